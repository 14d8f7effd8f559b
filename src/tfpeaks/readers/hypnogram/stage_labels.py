"""What the labels and numbers in hypnograms mean."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from tfpeaks.errors import InputError
from tfpeaks.readers.text.decode import fold, quoted
from tfpeaks.readers.text.numbers import is_missing, number
from tfpeaks.stages import Stage

StageCodes = str | Mapping[Any, str | Stage] | None
"""The name of a scheme, or ``{code: stage}``."""

_W, _N1, _N2, _N3, _REM = Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.REM
_UNKNOWN, _ARTIFACT = Stage.UNKNOWN, Stage.ARTIFACT

SCHEMES: Mapping[str, Mapping[int, Stage]] = {
    "dynamo": {stage.value: stage for stage in Stage},
    "aasm": {0: _W, 1: _N1, 2: _N2, 3: _N3, 4: _REM, -1: _ARTIFACT, -2: _UNKNOWN},
    "nsrr": {0: _W, 1: _N1, 2: _N2, 3: _N3, 4: _N3, 5: _REM, 6: _ARTIFACT, 9: _UNKNOWN},
    "eegtoolkit": {6: _W, 1: _N1, 2: _N2, 3: _N3, 4: _N3, 5: _REM},
    "dreams": {5: _W, 3: _N1, 2: _N2, 1: _N3, 0: _N3, 4: _REM}
    | dict.fromkeys((-1, -2, -3), _UNKNOWN),
}

# Labels are compared in lower case, without accents, spaces, punctuation and these words.
_FILLER = re.compile(r"(?:sleep|schlaf|sommeil|stages?|stadium|stade|state|phase|sdo|de(?=som))")
_NREM = r"(?:n|s|nrem|nonrem|nr|nremn|nonrapideyemovementn?)"
_NAMES = {
    _W: r"w|wk|wake|awake|waking|wakefulness|wach|e?veil|eveille|veille|[sn]0",
    _N1: _NREM + r"(?:1|i)",
    _N2: _NREM + r"(?:2|ii)",
    _N3: _NREM + r"(?:3|4|34|iii|iv)|n3n4|s3s4|sws|slowwave|deep|tief|(?:lent)?profond",
    _REM: r"r|rem|rapideyemovement|paradoxi?c?al|sp",
    _ARTIFACT: r"a|art|arte?i?fa[ck]ts?|m|mt|mvt|move|mou?vement(?:time)?|bewegung(?:szeit)?",
    _UNKNOWN: r"\?+|u|uns|unk|l|ns|none|(?:un|not|non?)(?:scored?|d|known|defined)|no|"
    r"unscorable|unsure|indeterminate|inconnu|noncote|unbekannt|nichtbewertet",
}
_NUMBERED = {"0": _W, "1": _N1, "2": _N2, "3": _N3, "4": _N3, "34": _N3}
_NUMBERED |= {"i": _N1, "ii": _N2, "iii": _N3, "iv": _N3}
_STIMULUS = re.compile(r"S  +\d+")  # as BrainVision pads its triggers
_SCORING = re.compile(
    r"(?:sleep|schlaf)?(?:stages?|staging|stadium|stadien|scor(?:e|ing))|hypnogram(?:me?)?|stades?"
)
_EVENTS = re.compile(
    r"light?s|licht|lumi|arousal|micro|apn|hypop|desat|spindle|spindel|fuseau|complex|snor|ronfl|"
    r"schnarch|limb|\bp?lms?\b|\bleg|mcap|position|supine|prone|record|calib|imped|spo2|^bad|rera|"
    r"notif|comment|marker|boundary|segment|^ar$|awakening"
)


@lru_cache(maxsize=4096)
def stage_named(label: str) -> Stage | None:
    """The stage that a label names, or None. A bare number names none."""
    if is_missing(label):
        return _UNKNOWN
    if len(label) > 80 or number(label) is not None or _STIMULUS.fullmatch(label):
        return None
    text = _without_suffix(label)
    if re.search(r"[^\w\s?'\"()\[\]/:.+#<>-]| -\d", text) and not re.search(r"[a-z] - \d", text):
        return None
    plain = re.sub(r"[^\w?]|_", "", text)
    core = _FILLER.sub("", plain)
    if not core:  # "Sleep" alone says too little
        return None
    if core != plain and core in _NUMBERED:
        return _NUMBERED[core]
    return next((stage for stage, names in _NAMES.items() if re.fullmatch(names, core)), None)


def _without_suffix(label: str) -> str:
    text = re.sub(r"@@.*|(?<=.)\|.*|\(\w\)$", "", fold(label))  # a linked channel, NSRR's code
    return re.sub(r"(?<=\d)\.0$", "", re.sub("[\u2010-\u2015]", "-", text))


class Spelling(NamedTuple):
    """``Sleep stage N2`` has the style ``sleepstagen`` and the frame ``sleepstage``."""

    style: str
    frame: str


@lru_cache(maxsize=4096)
def spelling_of(label: str) -> Spelling:
    """A label's letters, and those of them that are only the words around a stage's name."""
    letters = re.sub(r"[\W\d_]", "", _without_suffix(label[:200]))
    frame = "".join(_FILLER.findall(letters))
    return Spelling(frame if _FILLER.sub("", letters) in _NUMBERED else letters, frame)


def names_the_scoring(cell: str) -> bool:
    """Whether a cell says that its row is a stage, as ``SleepStage`` does, but not which."""
    return _SCORING.fullmatch(re.sub(r"[\s_.:-]", "", _without_suffix(cell))) is not None


@lru_cache(maxsize=4096)
def is_event(label: str) -> bool:
    """Whether a label names one of the usual events that are not stages."""
    return _EVENTS.search(fold(label)) is not None


@lru_cache(maxsize=4096)
def code_of(label: str) -> str:
    """A label as a key of stage codes: ``2.0`` is ``2``, and ``Light`` is ``light``."""
    value = number(label)
    return fold(label) if value is None else f"{value + 0:.15g}"


def parse_stage_codes(codes: StageCodes, where: str) -> dict[str, Stage]:
    """The stage of each code. Text is a scheme's name, or pairs such as ``0=W, 1=N1``."""
    if codes is None:
        return {}
    if isinstance(codes, str):
        if scheme := SCHEMES.get(codes.strip().lower()):
            return {str(code): stage for code, stage in scheme.items()}
        codes = code_pairs(codes) or codes
    if not isinstance(codes, Mapping):
        raise InputError(
            f'"stage_codes" {where} is {quoted(codes)}. Give one of {", ".join(SCHEMES)}, or '
            "each code's stage, as in {0: W, 1: N1, 2: N2, 3: N3, 5: REM}."
        )
    stages = {}
    for code, name in codes.items():
        stage = name if isinstance(name, Stage) else stage_named(str(name))
        if stage is None:
            raise InputError(
                f'"stage_codes" {where} gives {quoted(name)} for {quoted(code)}. Give one of W, '
                "N1, N2, N3, REM, artifact and unknown."
            )
        stages[code_of(str(code).strip())] = stage
    return stages


def code_pairs(text: str) -> dict[str, str] | None:
    """The pairs in ``0=W, 1=N1`` or ``{0: W, 1: N1}``, or None if the text is not such a list."""
    parts = [re.split("[=:]", part) for part in re.split("[,;]", text.strip("{} ")) if part.strip()]
    if not parts or any(len(part) != 2 for part in parts):
        return None
    pairs = {code.strip("\"' "): name.strip("\"' ") for code, name in parts}
    return pairs if len(pairs) == len(parts) else None
