"""Which column of a hypnogram's table has the stages, and which of its rows."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from tfpeaks.errors import InputError
from tfpeaks.readers.hypnogram.choice import asked_for, undecided
from tfpeaks.readers.hypnogram.layout import Parts, is_time
from tfpeaks.readers.hypnogram.scoring import NoStagesError
from tfpeaks.readers.hypnogram.stage_labels import code_of, names_the_scoring, stage_named
from tfpeaks.readers.text.clocks import moment
from tfpeaks.readers.text.decode import quoted
from tfpeaks.readers.text.headers import Role, heading, words_of
from tfpeaks.readers.text.numbers import is_missing, number
from tfpeaks.stages import NREM, SCORED, Stage
from tfpeaks.utils import limits

TIME_ROLES = (Role.ONSET, Role.END, Role.DURATION, Role.DATE, Role.EPOCH, Role.INDEX)

_OTHER_MEASURE = re.compile(
    r"qualit|flag|reject|arte?i?fa[ck]t|arousal|apn|light|heart|puls|spo2|nois|"
    r"\b(hr|bpm|pos|body|clean|valid|good|bad)\b"
)
_NUMBERING = re.compile(r"\b(cycle|night|subject|session|id)\b")


class Column(NamedTuple):
    """A column of the entries. ``position`` counts from 0, and ``codes`` are a sidecar's."""

    position: int
    title: str
    role: Role | None
    cells: Sequence[str]
    codes: Mapping[str, Stage]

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

    def numbers_changes(self, stage: "Column") -> bool:
        """Whether it has the numbers of only those epochs at which the stage changes."""
        steps = [b - a for a, b in pairwise(self.values)]
        repeats = sum(a == b for a, b in pairwise(stage.cells[:-1]))
        is_sparse = len(steps) > 2 and min(steps) >= 1 and not self.is_counter
        return is_sparse and repeats <= len(steps) / 10 and all(v.is_integer() for v in self.values)

    @property
    def is_other_measure(self) -> bool:
        """Whether its title names something else than stages, or it is a flag of 0 and 1."""
        title = " ".join(words_of(self.title))
        if not title or re.search(r"sta[gd]|hypno", title):
            return False
        is_flag = self.role is None and len(self.cells) > 10 and set(self.values) <= {0, 1}
        is_numbering = _NUMBERING.search(title) and self.values == sorted(self.values)
        return bool(is_flag or is_numbering or _OTHER_MEASURE.search(title))

    @property
    def could_be_codes(self) -> bool:
        """Whether it holds a few small whole numbers, and perhaps one more such as 99."""
        values = {value for value in map(number, set(self.cells)) if value is not None}
        if self.role is Role.STAGE or not values:
            return bool(values)
        words = sum(number(cell) is None and stage_named(cell) is None for cell in self.cells)
        if self.role is None and words > len(self.values):  # prose with a few numbers
            return False
        small = [value for value in values if value.is_integer() and abs(value) < 20]
        is_few = len(values) <= min(limits.STAGE_CODES, len(small) + 1)
        return bool(small) and is_few and not (self.position == 0 and self.is_counter)


def columns_of(parts: Parts, codes: Mapping[str, Mapping[str, Stage]]) -> list[Column]:
    """The columns of a table's entries. ``codes`` are those of a sidecar, by title."""
    return [
        Column(i, t, heading(t).role, [row.cell(i) for row in parts.rows], codes.get(t, {}))
        for i, t in enumerate(parts.titles)
    ]


def rows_of_scoring(columns: Sequence[Column]) -> list[int]:
    """The rows that a column marks as stages, such as by ``SleepStage``, among other events."""
    for column in columns if len(columns) > 1 else ():
        kinds = set(column.cells) if column.role is not Role.UNUSED else set()
        own = {kind for kind in kinds if len(kind) < 30 and names_the_scoring(kind)}
        if own and not any(stage_named(kind) in NREM for kind in kinds):
            rows = [index for index, cell in enumerate(column.cells) if cell in own]
            rest = [index for index, cell in enumerate(column.cells) if cell not in own]
            # Rows of another kind that hold a scoring too are not passed over.
            if len(rows) > 1 and not any(_names_nrem(other, rest) for other in columns):
                return rows
    return []


def _names_nrem(column: Column, rows: Sequence[int]) -> bool:
    return len({stage_named(column.cells[index]) for index in rows} & set(NREM)) > 1


def stage_column(
    columns: Sequence[Column], codes: Mapping[str, Stage], wanted: str | int | None, name: str
) -> Column:
    """The column that was asked for, or the only one that can hold the stages."""
    if len(columns) == 1 and (wanted is None or not columns[0].title):
        return columns[0]
    titles = [column.title for column in columns]
    if wanted is not None:
        return columns[asked_for(titles, wanted, "column", name)]
    free = [column for column in columns if column.role not in (*TIME_ROLES, Role.UNUSED)]
    stages = {column.position: _named_stages(column, codes) for column in free}
    variety = {position: len(set(own) & set(SCORED)) for position, own in stages.items()}
    named = [column for column in free if variety[column.position]]
    if max(variety.values(), default=0) > 2:  # R is also a position, and Awake an event
        named = [c for c in named if variety[c.position] > 1 or c.title]
    numeric = [column for column in free if not variety[column.position] and column.could_be_codes]
    coded = [column for column in numeric if not column.is_other_measure]
    coded = [column for column in coded if column.title or any(column.values)] or coded[:1]
    # RemLogic repeats the current stage beside every event, and names the event apart.
    events = [c for c in named if c.role is Role.EVENT]
    events = [c for c in events if variety[c.position] == max(variety.values())]
    titled = [column for column in named + coded if column.role is Role.STAGE]
    worded = [column for column in free if column.role in (Role.STAGE, Role.EVENT)]
    worded = [column for column in worded if column in coded or column not in numeric]
    found = events or titled or named or coded or worded[:1]
    for column in worded if numeric and not (events or titled or named) else ():
        if column.role is Role.STAGE and set(stages[column.position]) == {Stage.UNKNOWN}:
            raise NoStagesError(
                f"{name} has no sleep stages: its column {quoted(column.title)} is unscored. Check "
                'that it is the hypnogram, or set "hypnogram_column".'
            )
    astray = max((variety[column.position] for column in named if not column.title), default=0)
    if found and found[0].title and found[0] in coded and len(set(found[0].cells)) < astray:
        raise InputError(
            f"{name} has rows with more cells than titles, and stage names that are not under "
            f"{quoted(found[0].title)}. Its numbers may have decimal commas. Write them with a "
            "decimal point, and give each column a title."
        )
    if not found:
        raise InputError(
            f"{name} has no column of sleep stages. Check that it is the hypnogram, or set "
            '"hypnogram_column" and "stage_codes".'
        )
    if not all(_agree(found[0], other, stages) for other in found[1:]):
        raise undecided(titles, [column.position for column in found], "column", name)
    return found[0]


def _named_stages(column: Column, codes: Mapping[str, Stage]) -> list[Stage | None]:
    words = {cell for cell in set(column.cells) if number(cell) is None or column.codes}
    known = {**codes, **column.codes}
    stages = {cell: known.get(code_of(cell), stage_named(cell)) for cell in words}
    return [stages.get(cell) for cell in column.cells]


def _agree(first: Column, other: Column, stages: Mapping[int, list[Stage | None]]) -> bool:
    """Whether two columns hold one scoring, though one may have names and the other numbers."""
    if not set(stages[other.position]).isdisjoint(SCORED):
        return stages[first.position] == stages[other.position]
    if set(stages[first.position]).isdisjoint(SCORED):
        return first.cells == other.cells
    return len(set(zip(first.cells, other.cells, strict=True))) == len(set(first.cells))
