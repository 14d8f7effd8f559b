"""Which column of a hypnogram's table has the stages, and which their times."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from tfpeaks.errors import InputError
from tfpeaks.readers.hypnogram.layout import Parts, is_time
from tfpeaks.readers.hypnogram.scoring import UndecidedError
from tfpeaks.readers.hypnogram.stage_labels import code_of, stage_named
from tfpeaks.readers.text.clocks import moment
from tfpeaks.readers.text.decode import fold, listed, quoted
from tfpeaks.readers.text.headers import Role, heading, words_of
from tfpeaks.readers.text.numbers import is_missing, number
from tfpeaks.stages import SCORED, Stage
from tfpeaks.utils import limits

_TIME_ROLES = (Role.ONSET, Role.END, Role.DURATION, Role.DATE, Role.EPOCH, Role.INDEX)


class Column(NamedTuple):
    """A column of the entries. ``position`` counts from 0."""

    position: int
    title: str
    role: Role | None
    cells: Sequence[str]

    @property
    def values(self) -> list[float]:
        """Its numbers."""
        return [value for value in map(number, self.cells) if value is not None]

    @property
    def is_clock(self) -> bool:
        """Whether it holds times such as 22:30:00."""
        return any(map(moment, self.cells[:20]))

    @property
    def is_in_epochs(self) -> bool:
        """Whether its title gives epochs as the unit, as ``Start epoch`` does."""
        words = words_of(self.title)
        return len(words) > 1 and words[-1] in ("epoch", "epochs")

    @property
    def could_be_times(self) -> bool:
        """Whether it holds numbers or clock times."""
        cells = [cell for cell in self.cells[:200] if not is_missing(cell)]
        return sum(map(is_time, cells)) > len(cells) / 3

    @property
    def is_counter(self) -> bool:
        """Whether it counts upwards in ones, perhaps leaving a few out."""
        steps = [b - a for a, b in pairwise(self.values)]
        return bool(steps) and min(steps) >= 1 and steps.count(1) >= 0.75 * len(steps)

    @property
    def could_be_codes(self) -> bool:
        """Whether it holds a few small whole numbers, and perhaps one more such as 99."""
        values = {value for value in map(number, set(self.cells)) if value is not None}
        if self.role is Role.STAGE or not values:
            return bool(values)
        small = [value for value in values if value.is_integer() and abs(value) < 20]
        is_few = len(values) <= min(limits.STAGE_CODES, len(small) + 1)
        return bool(small) and is_few and not (self.position == 0 and self.is_counter)


def columns_of(parts: Parts) -> list[Column]:
    """The columns of a table's entries."""
    return [
        Column(i, title, heading(title).role, [row.cell(i) for row in parts.rows])
        for i, title in enumerate(parts.titles)
    ]


def stage_column(
    columns: Sequence[Column], codes: Mapping[str, Stage], wanted: str | int | None, name: str
) -> Column:
    """The column that was asked for, or the only one that can hold the stages."""
    if len(columns) == 1 and (wanted is None or not columns[0].title):
        return columns[0]
    if wanted is not None:
        return _asked_for(columns, str(wanted).strip(), name)
    free = [column for column in columns if column.role not in (*_TIME_ROLES, Role.UNUSED)]
    stages = {column.position: _named_stages(column, codes) for column in free}
    variety = {position: len(set(own) & set(SCORED)) for position, own in stages.items()}
    named = [column for column in free if variety[column.position]]
    coded = [column for column in free if not variety[column.position] and column.could_be_codes]
    coded = [column for column in coded if column.title or any(column.values)] or coded[:1]
    # RemLogic repeats the current stage beside every event, and names the event apart.
    events = [c for c in named if c.role is Role.EVENT]
    events = [c for c in events if variety[c.position] == max(variety.values())]
    titled = [column for column in named + coded if column.role is Role.STAGE]
    worded = [column for column in free if column.role in (Role.STAGE, Role.EVENT)]
    found = events or titled or named or coded or worded[:1]
    if not found:
        raise InputError(
            f"{name} has no column of sleep stages. Check that it is the hypnogram, or set "
            '"hypnogram_column" and "stage_codes".'
        )
    if not all(_agree(found[0], other, stages) for other in found[1:]):
        raise UndecidedError(
            f"{name} has several columns that could be the stages: {_listed(found)}. Choose one "
            'with "hypnogram_column" in the sample sheet.'
        )
    return found[0]


def _named_stages(column: Column, codes: Mapping[str, Stage]) -> list[Stage | None]:
    words = {cell for cell in set(column.cells) if number(cell) is None}
    stages = {cell: codes.get(code_of(cell), stage_named(cell)) for cell in words}
    return [stages.get(cell) for cell in column.cells]


def _agree(first: Column, other: Column, stages: Mapping[int, list[Stage | None]]) -> bool:
    """Whether two columns hold one scoring, though one may have names and the other numbers."""
    if not set(stages[other.position]).isdisjoint(SCORED):
        return stages[first.position] == stages[other.position]
    if set(stages[first.position]).isdisjoint(SCORED):
        return first.cells == other.cells
    return len(set(zip(first.cells, other.cells, strict=True))) == len(set(first.cells))


def _asked_for(columns: Sequence[Column], wanted: str, name: str) -> Column:
    found = [column for column in columns if fold(column.title) == fold(wanted)]
    found = found or [column for column in columns if str(column.position + 1) == wanted]
    if len(found) != 1:
        raise InputError(
            f"{name} has {'more than one' if found else 'no'} column {quoted(wanted)}. It has: "
            f'{_listed(columns)}. Set "hypnogram_column" to a title, or to a position from 1.'
        )
    return found[0]


def _listed(columns: Sequence[Column]) -> str:
    return listed((column.title or f"{column.position + 1} (no title)" for column in columns), 30)


def time_columns(
    columns: Sequence[Column], stage: Column, preamble: str, name: str
) -> dict[Role, Column]:
    """The column of each kind of time that the table gives, by its title or else its content."""
    others = [column for column in columns if column is not stage and any(column.cells)]
    found: dict[Role, Column] = {}
    if re.search(r"^\*Duration_sec", preamble, re.MULTILINE | re.IGNORECASE) and len(others) == 1:
        return {Role.END: others[0]}  # Visbrain
    # Seconds need no start time, so they come before a clock, and both before epoch numbers.
    for column in sorted(others, key=lambda column: (column.is_in_epochs, column.is_clock)):
        if (role := _time_role(column)) and (role is not Role.INDEX or column.is_counter):
            found.setdefault(role, column)
    if Role.ONSET not in found:
        found = {role: column for role, column in found.items() if column.role}  # no bare "offset"
        unknown = [c for c in others if c.role in (None, Role.UNUSED) and c.could_be_times]
        found = _by_content(unknown, columns, stage, name) | found
    return found


def _time_role(column: Column) -> Role | None:
    words = words_of(column.title)
    if column.role is Role.ONSET and "date" in words and not column.could_be_times:
        return Role.DATE
    if column.role in (Role.DATE, Role.EPOCH) and column.is_clock:
        is_midnight = all(cell.endswith(" 00:00:00") for cell in column.cells)
        return Role.DATE if is_midnight else Role.ONSET
    if words[:1] == ["offset"] and all(column.values):  # FieldTrip's offset is 0, and no end
        return Role.END
    return column.role if column.role in _TIME_ROLES else None


def _by_content(
    unknown: list[Column], columns: Sequence[Column], stage: Column, name: str
) -> dict[Role, Column]:
    found = {}
    if unknown and unknown[0].is_counter:
        counter = found[Role.INDEX] = unknown.pop(0)
        if unknown and unknown[0].values[:-1] == counter.values[1:]:  # second by second
            return {Role.ONSET: counter, Role.END: unknown[0]}
    unknown = [c for c in unknown if len(c.cells) < 2 or c.is_clock or not c.could_be_codes]
    unknown = [c for c in unknown if not c.title or c.is_clock or _rises(c.values)]
    if not unknown:
        return found
    first = unknown[0]
    if first.title and not first.is_clock:
        raise InputError(
            f"{name} has a column {quoted(first.title)}, which could hold times. Give them in "
            'seconds under the title "onset" or "end", or remove the column.'
        )
    for second in columns[first.position + 1 :][:1]:
        if second is not stage and not second.title and (second.could_be_times or _is_luna(second)):
            role = Role.END if _are_ends(first, second) else Role.DURATION
            return found | {Role.ONSET: first, role: second}
    if first.position < stage.position or first.values[:1] in ([], [0]):
        return found | {Role.ONSET: first}
    raise InputError(
        f"{name} has numbers beside its stages that could be onsets, ends or durations. Title "
        'their column "onset", "end" or "duration".'
    )


def _rises(values: Sequence[float]) -> bool:
    return len(values) > 1 and all(b > a for a, b in pairwise(values))


def _is_luna(column: Column) -> bool:
    """Whether a column has ends as Luna writes them: none, a duration, or up to the next."""
    return any(cell in (".", "...") or cell.startswith("+") for cell in column.cells)


def _are_ends(onsets: Column, second: Column) -> bool:
    """Whether the untitled column after the onsets has ends, and not durations."""
    if _is_luna(second) or any(cell.startswith(("e:", "0+")) for cell in second.cells[:20]):
        return True
    if onsets.is_clock:
        shared = set(onsets.cells) & set(second.cells)
        return second.is_clock and (len(shared) > len(onsets.cells) / 4 or second.cells[0] >= "01")
    cells = zip(map(number, onsets.cells), map(number, second.cells), strict=True)
    pairs = [(a, b) for a, b in cells if a is not None and b is not None]
    starts = {a for a, _ in pairs}
    as_ends, as_durations = (sum(b + k * a in starts for a, b in pairs) for k in (0, 1))
    return as_ends >= as_durations and sum(b >= a for a, b in pairs) >= 0.9 * len(pairs)
