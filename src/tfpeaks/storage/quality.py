"""The cohort's quality figures: as a table for users, and as the group steps read them."""

from collections.abc import Mapping, Sequence
from typing import Any

from tfpeaks.storage.atomic import read_json
from tfpeaks.storage.tables import write_rows
from tfpeaks.utils.paths import PathLike

_SEPARATORS = {"warnings": " | ", "problems": "|", "repaired": "|", "staged_from": "|"}


def write_quality_table(path: PathLike, nights: Sequence[Mapping[str, Any]]) -> None:
    """Write ``quality.csv``."""
    rows = [
        {**night, **{name: mark.join(night[name]) for name, mark in _SEPARATORS.items()}}
        for night in nights
    ]
    write_rows(path, rows, rows[0] if rows else ("recording", "channel", *_SEPARATORS))


def load_cohort(job: Any) -> list[dict[str, Any]]:
    """The ``cohort`` of a channel's job, each recording with its ``quality`` row."""
    nights = read_json(job.input.quality)[job.wildcards["channel"]]["nights"]
    return [who | {"quality": row} for who, row in zip(job.params.cohort, nights, strict=True)]
