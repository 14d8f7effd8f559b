"""Which EEG channel the recordings of a study have in common, judged by their labels."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from tfpeaks.errors import InputError
from tfpeaks.readers.eeg.channels import (
    Channel,
    electrodes_of,
    is_unnamed,
    label_key,
    numbers_a_cap,
    pick_channel,
)
from tfpeaks.readers.eeg.units import microvolts_in
from tfpeaks.readers.text.decode import fold

# From the best region for spindles to the worst.
_REGIONS = (("C3", "C4", "Cz"), ("F3", "F4", "Fz"), ("Fpz", "Pz", "O1", "O2", "Fp1", "Fp2"))
_SCALP = re.compile(r"(fp|af|f|f[ct]|c|t|[ct]p|p|po|o)(z|[1-9]|10)")
_NOT_EEG = re.compile(
    r"(?<![a-z])(e[cokm]g|batt(ery)?|acc(el\w*)?|gyro\w*|d[xyz]|temp\w*|light|s[pa]o2|oxy\w*|ppg|"
    r"pleth|pulse|hr|resp\w*|flow|snore|activity|position|[lr]oc|chin|legs?)(?![a-z])"
)
_SLOWEST_HZ = 20


def names_eeg(label: str) -> bool:
    """Whether a label says that its channel is EEG: by that word, or by a site on the scalp."""
    return "eeg" in fold(label) or _SCALP.fullmatch("".join(_electrodes(label)[:1])) is not None


def may_be_eeg(channel: Channel) -> bool:
    """False if the label, the unit or the rate shows that a channel is something else."""
    label, rate_hz, unit = channel
    is_slow = rate_hz is not None and rate_hz < _SLOWEST_HZ
    has_other_unit = unit and "v" not in fold(unit) and unit.strip("?-.").lower() not in ("", "n/a")
    is_other = _NOT_EEG.search(fold(label)) or (has_other_unit and not microvolts_in(unit))
    return not is_slow and (names_eeg(label) or not is_other)


def suggest_labels(files: Sequence[Sequence[str]]) -> tuple[str, list[str]]:
    """A name, and the labels to try in order, for the one derivation that most of the files have.

    Both are empty if the labels do not say which channel is the right one.
    """
    montages = Counter(tuple(labels) for labels in files if not numbers_a_cap(labels))
    best: tuple[str, list[str]] = ("", [])
    most = 0
    for name, family in _candidates(list(montages)):
        used = {montage: first_label(montage, family) for montage in montages}
        count = sum(montages[montage] for montage, label in used.items() if label)
        if count > most:
            best, most = (name, [label for label in family if label in used.values()]), count
    return best


def first_label(labels: Sequence[str], wanted: Sequence[str]) -> str | None:
    """The first of the wanted labels that a file has, or can derive, beyond doubt."""
    if is_unnamed(labels):
        return next((label for label in wanted if label == labels[0]), None)
    for label in wanted:
        with suppress(InputError):
            if not pick_channel(labels, label, "").warnings:
                return label
    return None


def _electrodes(label: str) -> list[str]:
    """`electrodes_of`, also for ``C3M2`` and ``EEGC3``."""
    return electrodes_of(
        re.sub(r"(?<=[\dz])(?=[am][12]$)", "-", label_key(label).removeprefix("eeg"))
    )


def _without_brackets(label: str) -> str:
    return label[1:-1] if label[:1] + label[-1:] == "[]" else label


def _candidates(montages: Sequence[Sequence[str]]) -> Iterator[tuple[str, list[str]]]:
    """Labels that mean one derivation, the best first. Only a mastoid and its ear are pooled."""
    labels = sorted({_without_brackets(label) for montage in montages for label in montage} - {""})
    sited = {label: parts for label in labels if (parts := _electrodes(label))}
    bipolar = [label for label, parts in sited.items() if _SCALP.fullmatch("".join(parts[1:]))]
    for region in _REGIONS:
        for site in (site for site in region if not site.endswith("z")):
            side = 2 if int(site[-1]) % 2 else 1
            yield site, [f"{site}-M{side}", f"{site}-A{side}"]
        for site in region:
            own = (label for label, parts in sited.items() if parts[0] == site.lower())
            yield from ((site, [label]) for label in own if label not in bipolar)
    for site in (site for region in _REGIONS for site in region):
        yield from ((site, [label]) for label in bipolar if sited[label][0] == site.lower())
    # Other labels say too little to choose by, so one must be plain "EEG" or a file's only EEG.
    for montage in montages:
        said = [label for label in montage if names_eeg(label)]
        plain = [label for label in said if label_key(label) == "eeg"]
        if len(plain or said) == 1:
            yield (plain or said)[0], plain or said
