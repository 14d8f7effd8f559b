"""JSON hypnograms, turned into the tables that they stand for."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from tfpeaks.errors import InputError
from tfpeaks.readers.text.tables import Table, table_of
from tfpeaks.utils import limits


def json_table(text: str, name: str) -> Table:
    """A list of labels, of rows or of records, or an object that has such lists."""
    try:
        try:
            value = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            value = [json.loads(line) for line in text.split("\n") if line.strip()]
        return table_of(enumerate(_rows(value), 1), name)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"{name} is damaged JSON ({cause}). Export it again.") from None


def _cell(value: Any) -> str:
    return "n/a" if value is None or value == "" or isinstance(value, list | dict) else str(value)


def _rows(value: Any) -> Iterator[Sequence[str]]:
    if isinstance(value, dict):
        yield from _object_rows(value)
    elif value and all(isinstance(item, dict) for item in value):
        titles = list(dict.fromkeys(title for item in value for title in item))
        yield titles[: limits.TABLE_COLUMNS]
        yield from ([_cell(item.get(t)) for t in titles[: limits.TABLE_COLUMNS]] for item in value)
    elif value and isinstance(value[0], list) and any(isinstance(x, dict) for x in value[0]):
        yield from _rows(value[0])  # the stages, followed by lists of events
    else:
        yield from ([*map(_cell, x)] if isinstance(x, list) else [_cell(x)] for x in value)


def _object_rows(fields: dict[str, Any]) -> Iterator[Sequence[str]]:
    if fields and all(key.isdigit() for key in fields):  # by epoch
        yield ["epoch", "stage"]
        yield from ([key, _cell(value)] for key, value in fields.items())
        return
    lists = {}
    for key, value in fields.items():
        if isinstance(value, dict) and value and all(index.isdigit() for index in value):
            value = list(value.values())  # a column, as pandas writes it
        if isinstance(value, list):
            lists[key] = value
        elif not isinstance(value, dict):
            yield [f"# {key}: {_cell(value)}"]
    length = max(map(len, lists.values()), default=0)
    lists = {key: items for key, items in lists.items() if len(items) > length / 2}
    if len(lists) == 1 and isinstance((items := next(iter(lists.values())))[0], list | dict):
        yield from _rows(items)
    else:
        yield list(lists) if len(lists) > 1 else ["stage"]
        yield from ([*map(_cell, row)] for row in zip_longest(*lists.values()))
