"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Sequence

from tfpeaks.errors import InputError

_MISSING = frozenset({"", "na", "n/a", "nan", "#n/a", "#nv", "<na>", "null"})
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]{3,8}[!?]")  # #DIV/0!
_AS_ASCII = str.maketrans("−－．０１２３４５６７８９", "--.0123456789")  # East Asian keyboards
_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,. '’\xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([,.])\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}", re.ASCII)


def is_missing(text: str) -> bool:
    """Whether a cell is blank, or says that it has no value."""
    return text.lower() in _MISSING or _SPREADSHEET_ERROR.fullmatch(text) is not None


def with_point(text: str) -> str | None:
    """A number with a decimal point and no grouping, or None. A lone mark is the decimal mark."""
    if len(text) > 400:  # longer than any number in double precision
        return None
    text = text if text.isascii() else text.translate(_AS_ASCII)
    if _PLAIN.fullmatch(text):
        return text
    if _COMMA.fullmatch(text):
        return text.replace(",", ".")
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    return None


def number(text: str) -> float | None:
    """The finite number in a cell, or None."""
    plain = with_point(text)
    return float(plain) if plain and math.isfinite(float(plain)) else None


def column_with_points(cells: Sequence[str], where: str, decimal_comma: bool) -> list[str]:
    """A column whose numbers have a decimal point and no grouping. Other cells stay as they are.

    ``1,250`` and ``1.250`` can be read in two ways. The column's other cells decide, or else
    ``decimal_comma``, which says that the file's separator goes with decimal commas.
    """
    doubtful = {cell: match[1] for cell in cells if (match := _EITHER.fullmatch(cell))}
    grouping = {
        mark
        for mark in sorted(set(doubtful.values()))
        if _groups_thousands(mark, cells, doubtful, where, decimal_comma)
    }
    return [
        cell.replace(doubtful[cell], "")
        if doubtful.get(cell) in grouping
        else with_point(cell) or cell
        for cell in cells
    ]


def _groups_thousands(
    mark: str, cells: Sequence[str], doubtful: dict[str, str], where: str, decimal_comma: bool
) -> bool:
    others = [cell for cell in cells if cell not in doubtful and with_point(cell)]
    groups = [match for cell in others if (match := _GROUPED.fullmatch(cell))]
    if any(match[1] == mark for match in groups):
        return True
    if any(mark in cell for cell in others):
        return False
    own = [cell for cell in doubtful if doubtful[cell] == mark]
    # Decimals are either padded in every cell or in none: 990 beside many like 1.020 is grouping.
    if others and sum(cell.endswith("0") and not cell.endswith("000") for cell in own) >= 5:
        return True
    looks_grouped = bool(others) or all(cell.endswith("0") for cell in own)
    is_usual = decimal_comma if mark == "," else not (decimal_comma and looks_grouped)
    if is_usual and not any("," in cell or "." in cell for cell in others):
        return False
    raise InputError(
        f'{where} has "{own[0]}", which could be {own[0].replace(mark, "")} or '
        f"{float(own[0].replace(mark, '.')):g}. Write numbers with a decimal point and without "
        "thousands separators."
    )


def positive(value: object, option: str, name: str) -> float | None:
    """An option that is either absent or a number above 0."""
    if value is None:
        return None
    result = number(str(value).strip())
    if result is None or result <= 0:
        raise InputError(f'"{option}" for {name} is {value!r}. Give a number above 0.')
    return result
