"""Automatic stages as a table for a person to correct. A corrected table is never replaced.

A hidden file beside the table lists the checksums of all that was written to it here.
"""

import hashlib
from pathlib import Path
from typing import Any

from tfpeaks.storage.atomic import write_text, writing
from tfpeaks.storage.tables import write_table
from tfpeaks.utils.paths import PathLike


def offer_table(path: PathLike, table: Any) -> None:
    """Write the table, unless the file that is there has been edited."""
    if is_edited(path):
        return
    with writing(path) as partial:
        write_table(partial, table)
        # First, so that a job that is killed here leaves no table that seems edited.
        write_text(_checksum_file(path), "\n".join(sorted({*_written(path), _checksum(partial)})))


def is_edited(path: PathLike) -> bool:
    """Whether there is a file, and it is none that `offer_table` wrote."""
    return Path(path).is_file() and not is_unchanged_copy(path, path)


def unused_edits_warning(path: PathLike) -> str:
    """For a table that was edited, while the automatic stages are still in use."""
    return (
        f"{path} has been edited, but the analysis used the automatic stages. To use your "
        'corrections, give that file as "hypnogram" in the sample sheet.'
    )


def is_unchanged_copy(given: PathLike, offered: PathLike) -> bool:
    """Whether a user's file is a table that `offer_table` wrote at ``offered``."""
    return _checksum(given) in _written(offered)


def _checksum(path: PathLike) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _checksum_file(path: PathLike) -> Path:
    return Path(path).with_name(f".{Path(path).name}.sha256")


def _written(path: PathLike) -> list[str]:
    file = _checksum_file(path)
    return file.read_text(encoding="utf-8").split() if file.is_file() else []
