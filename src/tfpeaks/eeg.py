"""One channel of a recording."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tfpeaks.errors import InputError
from tfpeaks.utils.arrays import Bools, Floats, unmasked
from tfpeaks.utils.progress import warn

PLAUSIBLE_SD_UV = (1, 1000)
"""Samples whose SD is outside this range are probably not EEG in microvolts."""

Clock = datetime.datetime | datetime.time
"""A wall-clock moment, with its date where the file gives a usable one."""


class FileFacts(NamedTuple):
    """What else a channel's file holds: the high-pass that it names, and a reader of its ECG."""

    highpass_hz: float | None = None
    read_ecg: "Callable[[], Eeg | None] | None" = None


@dataclass(frozen=True, eq=False)
class Eeg:
    """One channel in microvolts at its native rate in Hz, with NaN where samples are missing.

    Masked samples become NaN. ``start`` is the clock time of the first sample, and ``source`` names
    the file in messages.
    """

    samples: Floats
    sampling_rate: float
    warnings: tuple[str, ...] = field(default=(), kw_only=True)
    channel: str = field(default="", kw_only=True)
    start: Clock | None = field(default=None, kw_only=True)
    source: str = field(default="The EEG", kw_only=True)

    def __post_init__(self) -> None:
        try:
            samples, rate = unmasked(self.samples), float(self.sampling_rate)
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


def from_file(eeg: Eeg, facts: FileFacts) -> Eeg:
    """Attach the facts. A changed copy loses them, since its times may differ from the file's."""
    object.__setattr__(eeg, "_file_facts", facts)
    return eeg


def file_facts(eeg: Eeg) -> FileFacts:
    """Empty unless the channel was read from a file."""
    return getattr(eeg, "_file_facts", FileFacts())


def amplitude_warnings(samples: Floats, counted: Bools) -> list[str]:
    """A warning if the counted samples are probably not in microvolts."""
    if not counted.any():
        return []
    with np.errstate(all="ignore"):  # the others may be infinite
        sd = float(samples.std(where=counted, dtype=np.float64))
    if PLAUSIBLE_SD_UV[0] <= sd <= PLAUSIBLE_SD_UV[1]:
        return []
    return [f'An SD of {sd:.3g} uV is implausible for EEG. Check "unit".']


def check_eeg(eeg: object) -> None:
    """For calls that take samples as they are: refuse what is no `Eeg`, and warn of its unit."""
    if not isinstance(eeg, Eeg):
        raise InputError(
            "Pass one channel as read_eeg() or Eeg(samples, sampling_rate) gives it, not as "
            f"{type(eeg).__name__}."
        )
    warn(amplitude_warnings(eeg.samples, np.isfinite(eeg.samples)))
