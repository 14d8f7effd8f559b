"""The formats that MNE reads, and the several files of which such a recording consists.

Only names and small headers are looked at, and numpy is not imported, so planning stays quick.
"""

import glob
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tfpeaks.errors import InputError
from tfpeaks.readers.text.decode import decode, read_head
from tfpeaks.readers.text.packed import without_gz


class Format(NamedTuple):
    """A format's name, its reader in ``mne.io``, and the suffixes of the files that go with it."""

    name: str
    reader: str
    companions: tuple[str, ...] = ()


FORMATS = {
    ".vhdr": Format("BrainVision", "read_raw_brainvision", (".eeg", ".dat", ".seg", ".vmrk")),
    ".ahdr": Format("BrainVision", "read_raw_brainvision", (".eeg", ".amrk")),
    ".set": Format("EEGLAB", "read_raw_eeglab", (".fdt",)),
    ".fif": Format("FIF", "read_raw_fif"),
    ".eeg": Format("Nihon Kohden", "read_raw_nihon", (".21e", ".pnt", ".log")),
    ".mff": Format("EGI", "read_raw_egi"),
    ".raw": Format("EGI", "read_raw_egi"),
    ".cnt": Format("Neuroscan or ANT", "read_raw", (".evt", ".seg")),
    ".gdf": Format("GDF", "read_raw_gdf"),
    ".lay": Format("Persyst", "read_raw_persyst", (".dat",)),
    ".data": Format("Nicolet", "read_raw_nicolet", (".head",)),
    ".cdt": Format("Curry", "read_raw_curry", (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo")),
    ".nedf": Format("Neuroelectrics", "read_raw_nedf"),
}
TEXT_HEADERS = (".vhdr", ".ahdr", ".lay")

_NAMED_FILE = re.compile(r"^(?:Data|Marker)?File *= *(.+?) *$", re.IGNORECASE | re.MULTILINE)
_HEADER_BYTES = 1 << 16


def format_of(path: Path) -> Format | None:
    """The format that a file's suffix stands for, if it is one that MNE reads."""
    return FORMATS.get(without_gz(path).suffix.lower())


def main_file(path: Path) -> Path:
    """What MNE opens: the header beside a file of samples, or the .mff folder around a file."""
    if path.parent.suffix.lower() == ".mff" and path.suffix in (".xml", ".bin"):
        return path.parent
    headers = {".eeg": (".vhdr", ".ahdr"), ".dat": (".vhdr", ".lay"), ".fdt": (".set",)}
    return next(_beside(path, headers.get(path.suffix.lower(), ())), path)


def files_of(path: Path) -> list[Path]:
    """Every file on which the reading of a recording depends. The first stands for them all."""
    main = main_file(path)
    found = format_of(main)
    if found is None:
        return [path]
    files = [path, main, *_beside(main, found.companions)]
    with suppress(OSError, InputError):  # the reader says what is wrong
        files += sorted(_named_by(main))
    return [file for file in dict.fromkeys(files) if file.is_file()] or [path]


def _beside(path: Path, suffixes: tuple[str, ...]) -> Iterator[Path]:
    for suffix in suffixes:
        forms = (path.with_name(path.stem + form) for form in (suffix, suffix.upper()))
        if found := next(filter(Path.is_file, forms), None):
            yield found


def _named_by(main: Path) -> Iterator[Path]:
    """The files of a recording whose names need not be that of its main file."""
    suffix, folder = without_gz(main).suffix.lower(), main.parent
    if suffix == ".mff":
        yield from (file for file in main.iterdir() if file.suffix in (".xml", ".bin"))
    elif suffix in TEXT_HEADERS:
        for name in _NAMED_FILE.findall(decode(read_head(main, _HEADER_BYTES), main.name)):
            yield from (folder / name, folder / name.replace("\\", "/").rpartition("/")[2])
    elif suffix == ".set" and not main.with_suffix(".fdt").exists():  # it may have been renamed
        yield from (file for file in folder.glob("*.fdt") if main_file(file) == file)
    elif suffix == ".fif":  # beyond 2 GB, night.fif goes on in night-1.fif, and split-01 in 02
        name = glob.escape(main.name)
        for pattern in (name.replace(".fif", "-[0-9]*.fif"), re.sub(r"(?<=split-)\d+", "*", name)):
            yield from folder.glob(pattern)
