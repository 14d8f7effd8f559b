"""What the words in a file's path say: what kind of file it is, whose it is, and of which night."""

import re
from pathlib import PurePath

from tfpeaks.readers.text.decode import fold

SLEEP_EDF = re.compile(r"(S[CT]\d{3})(\d)[A-Z]\w-(?i:PSG|Hypnogram)")
NIGHT_WORD = r"(?i:night|nacht|nuit|noche|visit|session|ses)"
NIGHT = rf"{NIGHT_WORD}[-_ ]?\d+"
OCCASION = (
    r"(?i:naps?|siesta?e?|mslt|mwt|daytime|adapt(?:ation|ion)?|habituation|screening|base(?:line)?|"
    r"follow[-_ ]?up|recovery|rebound|deprivation|titration|diagnostic|pre|post|retest|before|"
    r"after)"
)
"""Words that tell one person's recordings apart without a number."""

_ROLE_WORDS = re.compile(
    r"psgs?|eegs?|raw|signals?|data|recordings?|[eb]dfs?|export|hyp(no(gramm?e?s?)?)?(aasm|r)?|sleep|"
    r"(sleep)?(stages?|staging|scoring|scored|scores?|profile)|stg|schlafprofil|nsrr|profusion|"
    r"events?|annots?|annotations?|labels?|markers?"
)


def name_key(path: PurePath) -> tuple[str, ...]:
    """What is left of a file's name without the words that say what kind of file it is."""
    if sleep_edf := SLEEP_EDF.fullmatch(path.stem):
        return sleep_edf.groups()
    words = re.findall(r"\d+|[^\W\d_]+", fold(path.stem).replace("r&k", ""))
    return tuple(word for word in words if not _ROLE_WORDS.fullmatch(word))


def occasions(path: PurePath) -> set[str]:
    """The `OCCASION` words of a path, each by its first letters: ``adapt`` is ``adaptation``."""
    words = re.findall(rf"(?<![a-z]){OCCASION}(?![a-z])", fold(path.with_suffix("").as_posix()))
    return {word[:3] for word in words if word != "base"}  # MASS calls its scoring "Base"
