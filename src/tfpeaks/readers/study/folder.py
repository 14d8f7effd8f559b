"""Find the recordings and hypnograms in a folder."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tfpeaks.errors import InputError
from tfpeaks.readers.edf.header import EDF_SUFFIXES, is_edf, read_edf_header
from tfpeaks.readers.eeg.formats import open_recording
from tfpeaks.readers.eeg.text_format import TextRecording
from tfpeaks.readers.eeg.traces import Recording
from tfpeaks.readers.hypnogram.read import read_hypnogram
from tfpeaks.readers.hypnogram.scoring import UndecidedError
from tfpeaks.readers.text.tables import read_table

_RECORDING_SUFFIXES = (*EDF_SUFFIXES, ".npy", ".mat")
_TEXT_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".asc")
_HYPNOGRAM_SUFFIXES = (".xml", ".json", ".xlsx", ".hyp", ".annot", ".eannot")
_OTHER_SUFFIXES = (".vhdr", ".set", ".fif", ".mff", ".trc", ".xls", ".gz", ".zip", ".h5")
_NOT_DATA = re.compile(
    r"(participants|recordings|dataset_description|readme.*|records.*|sha\d+sums|licen[cs]e|"
    r".*_(channels|electrodes|scans|sessions|coordsystem|description))\.\w+|.*_(eeg|events)\.json",
    re.IGNORECASE,
)
_SAYS_HYPNOGRAM = re.compile(
    r"hypno|stag(e|ing)|scoring|nsrr|profusion|\.(hyp|e?annot)$", re.IGNORECASE
)
_LARGE_TEXT_BYTES = 200_000


@dataclass
class Contents:
    """A recording is None if it is damaged. ``faults`` is about recordings and hypnograms that
    cannot be read as they are, and ``others`` says why a file is neither."""

    recordings: dict[Path, Recording | None] = field(default_factory=dict)
    hypnograms: list[Path] = field(default_factory=list)
    faults: dict[Path, str] = field(default_factory=dict)
    others: dict[Path, str] = field(default_factory=dict)


def as_recording(path: Path) -> Recording | None:
    """The file as a recording, or None if it is rather a hypnogram."""
    try:
        recording = open_recording(path)
    except InputError:
        if is_edf(path):
            if all(signal.is_annotations for signal in read_edf_header(path).signals):
                return None
        elif path.suffix.lower() not in _RECORDING_SUFFIXES:
            return None
        raise
    if not isinstance(recording, TextRecording):
        return recording
    if not recording.looks_like_eeg:
        return None
    is_large = path.stat().st_size > _LARGE_TEXT_BYTES
    return recording if is_large or hypnogram_fault(path, undecided=False) else None


def hypnogram_fault(path: Path, undecided: bool = True) -> InputError | None:
    """Why a file cannot be read as a hypnogram. A choice that is left open may count as none."""
    try:
        read_hypnogram(path)
    except UndecidedError as error:
        return error if undecided else None
    except InputError as error:
        return error
    return None


def survey(folder: Path) -> Contents:
    """Sort the files in a folder and beneath it by their content."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the recordings.")
    contents = Contents()
    for path in _files(folder):
        suffix = path.suffix.lower()
        if suffix in _OTHER_SUFFIXES:
            contents.others[path] = (
                "its format is not read. Unpack it, or export it as EDF or text."
            )
        elif suffix in _RECORDING_SUFFIXES + _TEXT_SUFFIXES + _HYPNOGRAM_SUFFIXES:
            _sort(path, contents)
    for path in list(contents.recordings):
        if not {"derivatives", "sourcedata"}.isdisjoint(path.relative_to(folder).parts):
            del contents.recordings[path]
            contents.others[path] = "in BIDS, its folder holds the same nights again."
    return contents


def _sort(path: Path, contents: Contents) -> None:
    """A damaged file goes by its name, so that the study takes it in once it is mended."""
    suffix, says_hypnogram = path.suffix.lower(), _SAYS_HYPNOGRAM.search(path.name)
    try:
        if suffix not in _HYPNOGRAM_SUFFIXES and (recording := as_recording(path)):
            contents.recordings[path] = recording
            return
        fault = hypnogram_fault(path)
    except InputError as error:
        fault = error
        if suffix in EDF_SUFFIXES and not says_hypnogram:
            contents.recordings[path], contents.faults[path] = None, str(fault)
            return
    if fault is None or says_hypnogram or isinstance(fault, UndecidedError):
        contents.hypnograms.append(path)
        contents.faults |= {path: str(fault)} if fault else {}
    else:
        contents.others[path] = str(fault)


def _files(folder: Path) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        here = Path(parent)
        is_results = "excluded.tsv" in names or {"recordings", "logs"} <= set(folders)
        if here.resolve() in seen or (is_results and here != folder):
            folders.clear()
            continue
        seen.add(here.resolve())
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        for name in sorted(names):
            if not name.startswith((".", "~$")) and not _NOT_DATA.fullmatch(name):
                yield here / name


def read_participants(folder: Path) -> dict[str, dict[str, str]]:
    """The rows of a BIDS ``participants.tsv`` by participant, if there is a usable one."""
    with suppress(InputError):
        rows = read_table(folder / "participants.tsv").rows
        if rows and rows[0].cells[0] == "participant_id":
            titles = list(enumerate(rows[0].cells))[1:]
            return {row.cells[0]: {t.lower(): row.cell(i) for i, t in titles} for row in rows[1:]}
    return {}
