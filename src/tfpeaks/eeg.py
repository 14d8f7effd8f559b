"""One channel of a recording."""

import datetime
import math
from dataclasses import dataclass, field

import numpy as np

from tfpeaks.errors import InputError
from tfpeaks.utils.arrays import Floats

PLAUSIBLE_SD_UV = (1, 1000)
"""Samples whose SD is outside this range are probably not EEG in microvolts."""

Clock = datetime.datetime | datetime.time
"""A wall-clock moment, with its date where the file gives a usable one."""


@dataclass(frozen=True, eq=False)
class Eeg:
    """One channel in microvolts at its native rate in Hz, with NaN where samples are missing.

    ``start`` is the clock time of the first sample, and ``source`` names the file in messages.
    """

    samples: Floats
    sampling_rate: float
    warnings: tuple[str, ...] = field(default=(), kw_only=True)
    channel: str = field(default="", kw_only=True)
    start: Clock | None = field(default=None, kw_only=True)
    source: str = field(default="The EEG", kw_only=True)

    def __post_init__(self) -> None:
        try:
            samples, rate = np.asarray(self.samples), float(self.sampling_rate)
            if samples.dtype not in (np.float32, np.float64):
                samples = samples.astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            raise InputError(
                f"{self.source} must be real numbers with a sampling rate in Hz. "
                "Pass an array of microvolts and a number."
            ) from None
        if samples.ndim != 1 or not samples.size:
            raise InputError(
                f"{self.source} has shape {samples.shape}. Pass one channel, as a "
                "one-dimensional array with at least one sample."
            )
        if not (math.isfinite(rate) and rate > 0):
            raise InputError(
                f"{self.source} has a sampling rate of {rate}. Give it in Hz, above 0."
            )
        object.__setattr__(self, "samples", samples)
        object.__setattr__(self, "sampling_rate", rate)

    @property
    def duration_s(self) -> float:
        """The length of the recording, gaps included."""
        return len(self.samples) / self.sampling_rate
