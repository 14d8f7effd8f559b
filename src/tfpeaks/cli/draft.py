"""The sample sheet and the settings that `tfpeaks init` proposes for a folder."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tfpeaks.errors import InputError
from tfpeaks.readers.eeg.channels import first_label, suggest_labels
from tfpeaks.readers.eeg.edf_format import EdfRecording
from tfpeaks.readers.study.folder import Contents, hypnogram_fault, read_participants, survey
from tfpeaks.readers.study.pairing import name_recordings, pair_files
from tfpeaks.readers.study.sheet import is_covariate
from tfpeaks.readers.text.decode import listed

_CONFIG = """\
# Only what differs from the defaults. "tfpeaks settings" prints every setting.
recordings: {sheet}
channels: {channels}  # labels, or {{name: [labels tried in order]}}
stage_codes: null  # {codes}: dynamo, aasm, nsrr, eegtoolkit, dreams, or {{code: stage}}
"""


@dataclass(frozen=True)
class Draft:
    """The sheet's titles and rows, the text of the settings, and notes under their headings."""

    titles: Sequence[str]
    rows: Sequence[Mapping[str, str]]
    config: str
    notes: Mapping[str, Sequence[str]]


def draft_study(folder: Path, sheet: str) -> Draft:
    """A study of the recordings in a folder, with paths from the current folder."""
    contents = survey(folder)
    if not contents.recordings:
        fault = f"{folder} has no recording (EDF, BDF, text, .npy or .mat). Check the path."
        raise InputError("\n  ".join([fault, *_reasons(contents.others)]))
    pairs = _pairs(contents, folder)
    chosen = {recording: found[0] for recording, found in pairs.items() if found}
    rows = _rows(contents, chosen, folder)
    channels, channel_notes = _channels(contents)
    faults = {p: contents.faults[p] for p in (*pairs, *chosen.values()) if p in contents.faults}
    said = " ".join(faults.values())
    unrated = [p for p, found in contents.recordings.items() if found and not found.gives_rate]
    filled = {"hypnogram"} | {title for row in rows for title, cell in row.items() if cell}
    titles = [t for t in dict.fromkeys(t for row in rows for t in row) if t in filled]
    titles += ["sampling_rate"] * bool(unrated) + ["hypnogram_column"] * ("several columns" in said)
    to_set = [*channel_notes, *_first_of_each_kind(faults)]
    if unrated:
        to_set.append(f'"sampling_rate" in the sheet, for {listed(map(_shown, unrated))}.')
    codes = "SET THIS" if "numbers for stages" in said else "what numbers for stages mean"
    notes = {
        "Channel": [channels] if channels != "[]" else [],
        **_pairing_notes(pairs, contents.hypnograms),
        "Left out": _reasons(contents.others),
        "Still to be set or mended": to_set,
    }
    return Draft(titles, rows, _CONFIG.format(sheet=sheet, channels=channels, codes=codes), notes)


def _pairing_notes(
    pairs: Mapping[Path, Sequence[Path]], hypnograms: Sequence[Path]
) -> dict[str, list[str]]:
    paired = {hypnogram for found in pairs.values() for hypnogram in found}
    return {
        "Could not pair these recordings with a hypnogram": [
            _shown(recording) for recording, found in pairs.items() if not found
        ],
        "Could not pair these hypnograms with a recording": [
            _shown(hypnogram) for hypnogram in hypnograms if hypnogram not in paired
        ],
        "Several hypnograms fit": [
            f"{_shown(found[0])} is used, and not {listed(map(_shown, found[1:]))}"
            for found in pairs.values()
            if found[1:]
        ],
    }


def _shown(path: Path) -> str:
    """From the current folder if the file is near, so that the two can move together."""
    absolute = path.absolute()
    if ".." in absolute.parts:  # out of a linked folder, ".." does not lead back
        absolute = absolute.parent.resolve() / path.name
    relative = Path(os.path.relpath(absolute))
    return (absolute if relative.parts[:2] == ("..", "..") else relative).as_posix()


def _reasons(files: Mapping[Path, str]) -> list[str]:
    return [f"{_shown(path)}: {why.removeprefix(f'{path.name} ')}" for path, why in files.items()]


def _pairs(contents: Contents, folder: Path) -> dict[Path, list[Path]]:
    """The hypnograms of each recording, which may be the recording itself. Sound ones first."""
    recordings, hypnograms = (
        [path.relative_to(folder) for path in paths]
        for paths in (contents.recordings, contents.hypnograms)
    )
    pairs = {}
    for relative, found in pair_files(recordings, hypnograms).items():
        path = folder / relative
        pairs[path] = sorted((folder / h for h in found), key=contents.faults.__contains__)
        is_edf = isinstance(contents.recordings[path], EdfRecording)
        if not found and is_edf and not hypnogram_fault(path):
            pairs[path] = [path]
    return pairs


def _rows(contents: Contents, chosen: Mapping[Path, Path], folder: Path) -> list[dict[str, str]]:
    participants = read_participants(folder)
    names = name_recordings([path.relative_to(folder) for path in contents.recordings])
    rows = []
    for relative, (subject, night) in names.items():
        hypnogram = chosen.get(folder / relative)
        row = {"subject": subject, "night": night, "eeg": _shown(folder / relative)}
        row["hypnogram"] = _shown(hypnogram) if hypnogram else ""
        about = participants.get(subject, {})
        rows.append(row | {t: about[t] for t in about if t == "group" or is_covariate(t)})
    return rows


def _channels(contents: Contents) -> tuple[str, list[str]]:
    """The setting "channels" as YAML, and what is left to do about it."""
    files = {p: [c.label for c in r.channels] for p, r in contents.recordings.items() if r}
    if all(len(labels) == 1 for labels in files.values()):
        return "[]", []
    name, labels = suggest_labels(list(files.values()))
    lacking = [p for p, own in files.items() if own != [""] and not first_label(own, labels)]
    notes = []
    if lacking:
        notes.append(
            '"channels" in the settings, or "channel" in the sheet, for '
            f"{listed(map(_shown, lacking))}. The first has: "
            f"{listed((label or str(i) for i, label in enumerate(files[lacking[0]])), 40)}."
        )
    return json.dumps({name: labels} if labels[1:] else labels, ensure_ascii=False), notes


def _first_of_each_kind(faults: Mapping[Path, str]) -> Iterator[str]:
    """One whole message for each kind of fault, and the other files that have it."""
    kinds: dict[str, list[Path]] = {}
    for path, fault in faults.items():
        kinds.setdefault(fault.removeprefix(path.name)[:20], []).append(path)
    for first, *rest in kinds.values():
        yield faults[first] + (f"\nLikewise: {listed(p.name for p in rest)}." if rest else "")
