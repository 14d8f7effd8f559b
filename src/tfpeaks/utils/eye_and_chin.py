"""Which channels of a recording show the eyes and the chin, by their labels."""

import re
from collections.abc import Sequence

_EOG = re.compile(r"eog|(?<![a-z])[lr]oc(?![a-z])|electroocul|eye(?!\w)|auge(?!\w)")
_EYE_SITE = re.compile(r"(eeg[ _]?)?e[12](?![0-9a-z])")
_NUMBERED_CAP = re.compile(r"(eeg[ _]?)?e3(?![0-9a-z])")  # whose E1 and E2 lie on the scalp
_LEFT = re.compile(r"(?<![a-z])(l|loc|leog|eogl|left(eye)?|links?|gauche|e1|eog ?1)(?![0-9a-z])")
_CHIN = re.compile(r"(?<![a-z])(emg)?[lrc]?(chin|kinn|menton|ment(al(is)?)?(?![a-z])|subment)")
# Only a label that names no other muscle: the EMG of a leg does not fall in REM as the chin's does.
_PLAIN_EMG = re.compile(r"(?=emg)(emg|ref|[am][12]|[-_:.\s\d()])+")


def eog_order(labels: Sequence[str]) -> list[int]:
    """The indices of the EOG channels, with the left eye first."""
    names = [label.strip().casefold() for label in labels]
    has_sites = not any(map(_NUMBERED_CAP.match, names))
    found = [
        index
        for index, name in enumerate(names)
        if _EOG.search(name) or (has_sites and _EYE_SITE.match(name))
    ]
    return sorted(found, key=lambda index: not _LEFT.search(names[index]))


def emg_order(labels: Sequence[str]) -> list[int]:
    """The indices of the chin's channels or, if none is named so, of those called just EMG."""
    names = [label.strip().casefold() for label in labels]
    chin = [index for index, name in enumerate(names) if _CHIN.search(name)]
    return chin or [index for index, name in enumerate(names) if _PLAIN_EMG.fullmatch(name)]
