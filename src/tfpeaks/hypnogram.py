"""The scored stages of a night."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tfpeaks.eeg import Clock
from tfpeaks.errors import InputError
from tfpeaks.stages import Stage
from tfpeaks.utils.arguments import as_seconds, read_arguments
from tfpeaks.utils.arrays import Floats, Ints

_SLACK_S = 1e-6  # rounding in onsets and durations neither opens a hole nor makes an overlap


@dataclass(frozen=True, eq=False)
class Hypnogram:
    """Entries of onset and duration in seconds, and a `Stage` code (or its name) for each.

    Timedeltas become seconds, and a masked stage is unknown.

    Time that no entry covers is unscored, and a hypnogram without entries stands for a night that
    was not scored at all. Three fields say how it is fitted to a recording: ``start`` is the clock
    time of second 0 if the file gave clock times, ``open_ended`` that the last stage lasts to the
    end of the recording, and ``epoch_s`` the length assumed for a file of one label per epoch.
    """

    onsets: Floats
    durations: Floats
    stages: Ints
    warnings: tuple[str, ...] = field(default=(), kw_only=True)
    start: Clock | None = field(default=None, kw_only=True)
    open_ended: bool = field(default=False, kw_only=True)
    epoch_s: float | None = field(default=None, kw_only=True)
    source: str = field(default="The hypnogram", kw_only=True)

    def __post_init__(self) -> None:
        onsets = as_seconds(f"{self.source}'s onsets", self.onsets)
        durations = as_seconds(f"{self.source}'s durations", self.durations)
        try:
            codes = [_stage(label) for label in self.stages]
        except (KeyError, TypeError, ValueError):
            known = ", ".join(f"{stage.value} {stage.name}" for stage in Stage)
            raise InputError(
                f"{self.source} needs onsets and durations in seconds, and stages from: {known}."
            ) from None
        if not onsets.shape == durations.shape == (len(codes),):
            raise InputError(f"{self.source} needs one onset and one duration for each stage.")
        if not (np.isfinite(onsets + durations).all() and (durations >= 0).all()):
            raise InputError(
                f"{self.source} has a missing time or a negative duration. Give both in seconds."
            )
        order = np.lexsort((durations, onsets))
        onsets, durations = onsets[order], durations[order]
        overlaps = np.flatnonzero((onsets + durations)[:-1] > onsets[1:] + _SLACK_S)
        if overlaps.size:
            raise InputError(
                f"{self.source} has two entries for the time from {onsets[overlaps[0] + 1]:g} s. "
                "Keep one stage for each moment."
            )
        vars(self).update(read_arguments(vars(self), Hypnogram.__annotations__))
        object.__setattr__(self, "onsets", onsets)
        object.__setattr__(self, "durations", durations)
        object.__setattr__(self, "stages", np.array(codes, dtype=np.int64)[order])

    @classmethod
    def unscored(cls) -> "Hypnogram":
        """The stand-in for a night without a hypnogram."""
        return cls(np.empty(0), np.empty(0), np.empty(0, dtype=int))

    @property
    def is_scored(self) -> bool:
        """False for the stand-in of a night without a hypnogram."""
        return len(self.stages) > 0

    @property
    def ends(self) -> Floats:
        """When each entry ends, in seconds."""
        return self.onsets + self.durations

    def stage_at(self, times_s: Floats) -> Ints:
        """The stage of the entry that covers each time, or 0."""
        times = as_seconds('"times_s"', times_s) + _SLACK_S
        if not self.is_scored:
            return np.zeros(times.shape, dtype=np.int64)
        entry = np.searchsorted(self.onsets, times, side="right") - 1
        return np.where((entry >= 0) & (times < self.ends[entry]), self.stages[entry], 0)


def _stage(label: Any) -> Stage:
    if label is np.ma.masked:
        return Stage.UNKNOWN
    return Stage[label.upper()] if isinstance(label, str) else Stage(label)
