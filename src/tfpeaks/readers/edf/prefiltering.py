"""The high-pass filter in the prefiltering field of an EDF signal, which is free text."""

import math
import re

from tfpeaks.readers.text.decode import fold

_NUMBER = r"(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:e[-+]?\d\d?)?"
_VALUE = rf"(?P<number>{_NUMBER})\s*(?P<unit>m?hz|m?s(?:ec(?:onds?)?)?(?![a-z]))?"
_SETTING = rf"[\s:=(\[]*(?:{_VALUE}|(?:dc|off|none)(?![a-z]))"
# The low-frequency filter (LFF) of clinical EEG is the high-pass.
_HIGH = r"(?<![a-z])(?:hpf?|lff?|hi(?:gh)?[-_ ]?pass|low?[-_ ]?cut(?:off)?)(?: ?filter)?"
_LOW = r"(?<![a-z])(?:lpf?|low?[-_ ]?pass)(?: ?filter)?"
_TIME_CONSTANT = r"(?<![a-z])(?:tc|tau|time[-_ ]?const(?:ant)?)"
_BAND = r"(?:^|(?<![a-z])(?:bpf?|band[-_ ]?pass)(?: ?filter)?)"
# Each way to state it, and the unit of a number that has none.
_FORMS = (
    (rf"^{_VALUE}\s*{_HIGH}", "hz"),
    (_HIGH + _SETTING, "hz"),
    (_TIME_CONSTANT + _SETTING, "s"),
    (rf"{_BAND}{_SETTING}\s*(?:-|–|to)\s*{_NUMBER}\s*k?hz", "hz"),
    (r"^(?:dc|no filter(?:s|ing)?|unfiltered)(?![a-z])", "hz"),
)


def highpass_in(prefiltering: str) -> float | None:
    """The cutoff in Hz, 0 if the text says that there is no high-pass, or None if it does not say.

    A time constant T is the cutoff 1 / (2 pi T).
    """
    text = fold(prefiltering).strip()
    for pattern, unit in _FORMS:
        if match := re.search(pattern, text, re.ASCII):
            cutoff_hz = _hertz(match, unit)
            low = re.search(_LOW + _SETTING, text, re.ASCII)
            low_hz = _hertz(low, "hz") if low else 0
            return low_hz if 0 < low_hz < cutoff_hz else cutoff_hz  # some exports swap the two
    return None


def _hertz(match: re.Match[str], default_unit: str) -> float:
    fields = match.groupdict()
    value = float((fields.get("number") or "0").replace(",", "."))
    unit = fields.get("unit") or default_unit
    value /= 1000 if unit.startswith("m") else 1
    return value if unit.endswith("hz") or not value else float(f"{1 / (2 * math.pi * value):.3g}")
