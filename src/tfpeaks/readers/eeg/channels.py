"""The channels of a recording, and which of them a label asks for."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Integral
from typing import NamedTuple

from tfpeaks.errors import InputError
from tfpeaks.readers.text.decode import fold, listed, quoted

ChannelChoice = str | int | Sequence[str | int] | None
"""A label, an index from 0, or several of them to be tried in order."""

_SITES = {"C3": "M2 A2", "C4": "M1 A1", "Cz": "", "F3": "M2 A2", "F4": "M1 A1", "Fz": ""}
_SITES |= {"Fpz": "", "Pz": "", "O1": "M2 A2", "O2": "M1 A1", "Fp1": "M2 A2", "Fp2": "M1 A1"}
_NO_ELECTRODE = frozenset({"", "eeg", "data", "signal", "samples", "value", "values", "x", "0"})


class Channel(NamedTuple):
    """A channel as its file describes it. The rate is None, or the unit blank, if not stated."""

    label: str
    sampling_rate: float | None
    unit: str


class Pick(NamedTuple):
    """One channel's index, or two whose difference is meant."""

    label: str
    indices: tuple[int, ...]
    warnings: tuple[str, ...] = ()


def label_key(label: str) -> str:
    """A label without case, spaces and the prefix ``EEG``."""
    text = re.sub("[‐‑–—−]", "-", fold(label).strip())
    return "".join(re.sub(r"^eeg[\s_:-]+(?=\w)", "", text).split())


def loose_key(label: str) -> str:
    """`label_key` without punctuation and a trailing ``Ref``: ``C3:M2`` is ``C3-M2``."""
    return re.sub(r"[-_:/.]|(?<=\w)[-_:]ref$|^eeg(?=\w)", "", label_key(label))


def pick_channel(labels: Sequence[str], choice: ChannelChoice, name: str) -> Pick:
    """The channel, or the pair, that ``choice`` asks for among the labels of the file ``name``."""
    wanted = list(choice) if isinstance(choice, list | tuple) else [choice]
    wanted = [one for one in wanted if one is not None and str(one).strip()]
    if not wanted and len(labels) == 1:
        return Pick(labels[0], (0,))
    for one in wanted:
        if pick := _pick(labels, one, name):
            return pick
    if len(labels) == 1 and fold(labels[0]) in _NO_ELECTRODE and isinstance(wanted[0], str):
        note = f"{name} does not name its one channel, which is taken as {quoted(wanted[0])}."
        return Pick(wanted[0], (0,), (note,))
    fault = f"no channel {' or '.join(map(quoted, wanted))}" if wanted else "several channels"
    shown = (label or f"{index} (no label)" for index, label in enumerate(labels))
    raise InputError(
        f"{name} has {fault}. It has: {listed(shown, 300)}. "
        'Set "channels" in the settings, or "channel" in the sample sheet.'
    )


def _pick(labels: Sequence[str], wanted: object, name: str) -> Pick | None:
    if isinstance(wanted, Integral) and not isinstance(wanted, bool):
        return Pick(labels[int(wanted)], (int(wanted),)) if 0 <= int(wanted) < len(labels) else None
    label = str(wanted).strip()
    if (index := _find(labels, label, name)) is not None:
        return Pick(labels[index], (index,))
    if re.fullmatch(r"[0-9]{1,4}", label) and int(label) < len(labels):
        found = labels[int(label)]
        note = f"Channel {label} of {name}, counted from 0, is {quoted(found)}."
        return Pick(found, (int(label),), (note,) if found else ())
    return _derivation(labels, label, name)


def _derivation(labels: Sequence[str], label: str, name: str) -> Pick | None:
    """``C3-M2`` from ``C3`` and ``M2``, or from both against one reference."""
    electrodes = label_key(label).split("-")
    if len(electrodes) != 2 or not all(electrodes) or electrodes[0] == electrodes[1]:
        return None
    references = {key.partition("-")[2] for key in map(label_key, labels)} - {""}
    for suffix in ["", *(f"-{reference}" for reference in sorted(references))]:
        first, second = (_find(labels, electrode + suffix, name) for electrode in electrodes)
        if first is not None and second is not None:
            return Pick(label, (first, second))
    return None


def _find(labels: Sequence[str], label: str, name: str) -> int | None:
    keys: tuple[Callable[[str], str], ...] = (str, label_key, loose_key)
    for key in keys:
        matches = [i for i, other in enumerate(labels) if other and key(other) == key(label)]
        if len(matches) > 1:
            raise InputError(
                f"{name} has more than one channel {quoted(label)}. It has: "
                f"{listed((f'{i} {other}' for i, other in enumerate(labels)), 300)}. "
                'Set "channel" in the sample sheet to the number of the right one.'
            )
        if matches:
            return matches[0]
    return None


def suggest_labels(files: Sequence[Sequence[str]]) -> tuple[str, list[str]]:
    """A name, and the labels to try in order, for the EEG channel that most of the files have.

    Central electrodes come first, and against the opposite mastoid if the files allow it.
    """
    montages = Counter(map(tuple, files))
    labels = sorted({label for montage in montages for label in montage if label})
    families = {
        site: [f"{site}-{reference}" for reference in references.split()]
        + [
            label
            for label in labels
            if re.fullmatch(f"{site}([-_:/].+|[am][12])?", label_key(label), re.I)
        ]
        for site, references in _SITES.items()
    }
    families |= {label: [label] for label in labels if "eeg" in fold(label)}
    best: tuple[str, list[str]] = ("", [])
    most = 0
    for name, family in families.items():
        used = {montage: first_label(montage, family) for montage in montages}
        count = sum(montages[montage] for montage, label in used.items() if label)
        if count > most:
            best, most = (name, [x for x in dict.fromkeys(family) if x in used.values()]), count
    return best


def first_label(labels: Sequence[str], wanted: Sequence[str]) -> str | None:
    """The first of the wanted labels that a file has, or can derive, beyond doubt."""
    with suppress(InputError):
        return next((label for label in wanted if _pick(labels, label, "")), None)
    return None
