"""Units of voltage in their many spellings."""

import re

from tfpeaks.readers.text.decode import fold

# A micro sign read in the wrong code page becomes one of the odd spellings here.
_PREFIXES = {
    1e-3: "n nano",
    1.0: "u μ micro mikro mu aμ i1⁄4 æ ƒe",
    1e3: "m milli",
}
_MICROVOLTS = {p: size for size, prefixes in _PREFIXES.items() for p in prefixes.split()}
_MICROVOLTS[""] = 1e6


def microvolts_in(unit: str) -> float | None:
    """How many microvolts one such unit is, or None if it is not a known unit of voltage."""
    match = re.fullmatch(r"(.*?)v(olts?)?", re.sub(r"[-\s()\[\]._]", "", fold(unit[:40])))
    return _MICROVOLTS.get(match[1]) if match else None


def split_unit(title: str) -> tuple[str, str]:
    """The label and the unit of a column titled ``C3 (uV)``, ``C3 [mV]`` or ``C3_uV``."""
    match = re.fullmatch(r"(.*?)(?:\s*[(\[](.*)[)\]]|(?:^|[_ /])([^\W\d_]+))", title[:200])
    unit = (match[2] or match[3] or "") if match else ""
    if match and unit and microvolts_in(unit):
        return match[1].strip(), unit
    return title, ""
