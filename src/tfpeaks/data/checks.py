"""What the checks of a night found."""

import math
from dataclasses import dataclass, field

import numpy as np

from tfpeaks.utils.arrays import Floats


def _none() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Checks:
    """``problems`` are codes, and ``warnings`` says each of them in words, in the same order.

    Times are seconds from the start of the file. A gain step's factor is the amplitude after it
    over that before it. ``fitting_offset_s`` is the whole ``hypnogram_offset_s`` that would fit,
    and NaN unless the hypnogram is shifted. If the stages seem to have the wrong names, each stage
    in ``scored_as`` looks like the one at the same place in ``looks_like``. ``stage_fit`` is a
    correlation between the EEG and the stages as given, and NaN if they were not judged.
    ``spectrum_db`` is the median power density of clean sleep in a few bands, for comparing nights;
    it is NaN in bands that the signal lacks.
    """

    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    noisy_starts_s: Floats = field(default_factory=_none)
    noisy_ends_s: Floats = field(default_factory=_none)
    gain_times_s: Floats = field(default_factory=_none)
    gain_factors: Floats = field(default_factory=_none)
    fitting_offset_s: float = math.nan
    scored_as: tuple[str, ...] = ()
    looks_like: tuple[str, ...] = ()
    stage_fit: float = math.nan
    spectrum_db: Floats = field(default_factory=_none)
