"""One file for each night, where a folder has several: one per channel, or one per format."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tfpeaks.readers.edf.header import EDF_SUFFIXES
from tfpeaks.readers.study.folder import Found
from tfpeaks.readers.study.montage import first_label, names_eeg, suggest_labels
from tfpeaks.readers.text.packed import without_gz


class Night(NamedTuple):
    """``alias`` is the file's path without ``.gz`` or a channel's label, for pairing and naming."""

    file: Path
    alias: Path
    passed_over: Sequence[Path]


def one_file_each(recordings: Mapping[Path, Found | None]) -> list[Night]:
    """Files in one folder are of one night if their names differ only in label or suffix."""
    groups = defaultdict(list)
    for path, found in recordings.items():
        groups[path.parent, _without_label(path, found)].append(path)
    nights = []
    for (folder, stem), paths in groups.items():
        labels = {path: found.labels if (found := recordings[path]) else [] for path in paths}
        is_eeg = {path: any(map(names_eeg, labels[path])) for path in paths}
        if not any(is_eeg.values()) and len({without_gz(path).stem for path in paths}) > 1:
            # Variables that are named after their files, and not channels.
            nights += [Night(path, without_gz(path), ()) for path in paths]
            continue
        best = suggest_labels([sorted({label for own in labels.values() for label in own})])[1]
        ranks = {
            path: (
                not is_eeg[path],
                not first_label(labels[path], best),
                path.suffix.lower() not in EDF_SUFFIXES,
                path.suffix.lower() == ".gz",
            )
            for path in paths
        }
        file, *others = sorted(paths, key=ranks.__getitem__)
        alias = without_gz(file)
        if is_eeg[file] and (others or stem):
            alias = folder / f"{stem or 'eeg'}{alias.suffix}"
        nights.append(Night(file, alias, others))
    return nights


def _without_label(path: Path, found: Found | None) -> str:
    """The name of a file, without the label of its only channel at its start or end."""
    stem = without_gz(path).stem
    if not found or len(found.labels) != 1 or found.labels[0].lower() == "eeg":
        return stem
    label = r"[\W_]*".join(re.findall(r"[^\W_]+", found.labels[0]))
    return re.sub(rf"(?i)(^|[\W_]+){label}$|^{label}[\W_]+", "", stem) if label else stem
