"""The other files on which the reading of a hypnogram depends. Free of numpy, for planning."""

import os
import re
from contextlib import suppress
from pathlib import Path

_BIDS_FOLDER = re.compile(r"i?eeg|beh|(sub|ses)-.+")


def hypnogram_companions(path: Path) -> list[Path]:
    """The files beside or above a hypnogram that are read with it."""
    header = marker_header(path)
    return [header] if header else sidecars_of(path)


def marker_header(path: Path) -> Path | None:
    """The .vhdr file that gives the sampling rate of a .vmrk file."""
    headers = (path.with_suffix(suffix) for suffix in (".vhdr", ".VHDR"))
    return next(filter(Path.is_file, headers), None) if path.suffix.lower() == ".vmrk" else None


def sidecars_of(path: Path) -> list[Path]:
    """The JSON files that describe a BIDS table, from the most general to its own.

    One applies if it lies beside the table or above it, and has no other parts in its name.
    """
    if path.suffix.lower() != ".tsv":
        return []
    folders = [Path(os.path.normpath(path.absolute())).parent]
    while len(folders) < 4 and _BIDS_FOLDER.fullmatch(folders[-1].name):
        folders.append(folders[-1].parent)
    parts = set(path.stem.split("_"))
    found = []
    for folder in reversed(folders) if path.stem.endswith("_events") else ():
        with suppress(OSError):
            names = sorted(folder.glob("*events.json"), key=lambda file: len(file.name))
            found += [file for file in names if set(file.stem.split("_")) <= parts]
    own = folders[0] / f"{path.stem}.json"
    return [file for file in dict.fromkeys([*found, own]) if file.is_file()]
