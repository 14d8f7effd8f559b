"""The scored stages of a night."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from tfpeaks.eeg import Clock
from tfpeaks.errors import InputError
from tfpeaks.stages import Stage
from tfpeaks.utils.arguments import as_seconds, read_arguments
from tfpeaks.utils.arrays import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

_SCORINGS = ("given", "automatic", "corrected")
_IN_YASA = {"WAKE": "W", "ART": "ARTIFACT", "UNS": "UNKNOWN"}
_SLACK_S = 1e-6  # rounding in onsets and durations neither opens a hole nor makes an overlap


@dataclass(frozen=True, eq=False)
class Hypnogram:
    """Entries of onset and duration in seconds, and a `Stage` code (or its name) for each.

    Timedeltas become seconds, and a masked stage is unknown.

    Time that no entry covers is unscored, and a hypnogram without entries stands for a night that
    was not scored at all. Three fields say how it is fitted to a recording: ``start`` is the clock
    time of second 0 if the file gave clock times, ``open_ended`` that the last stage lasts to the
    end of the recording, and ``epoch_s`` the length assumed for a file of one label per epoch.

    ``scoring`` is "given", "automatic", or "corrected" for automatic stages that were edited.
    Automatic stages have the classifier's ``confidence`` in each entry, from 0 to 1, and the labels
    of the channels that they were ``staged_from``.
    """

    onsets: Floats
    durations: Floats
    stages: Ints
    warnings: tuple[str, ...] = field(default=(), kw_only=True)
    start: Clock | None = field(default=None, kw_only=True)
    open_ended: bool = field(default=False, kw_only=True)
    epoch_s: float | None = field(default=None, kw_only=True)
    source: str = field(default="The hypnogram", kw_only=True)
    scoring: str = field(default="given", kw_only=True)
    confidence: Floats | None = field(default=None, kw_only=True)
    staged_from: tuple[str, ...] = field(default=(), kw_only=True)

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
        if self.confidence is not None and np.shape(self.confidence) != onsets.shape:
            raise InputError(f"{self.source} needs one confidence for each stage, or None.")
        if self.scoring not in _SCORINGS:
            raise InputError(f'"scoring" must be one of: {", ".join(_SCORINGS)}.')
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
        if self.confidence is not None:
            object.__setattr__(self, "confidence", np.asarray(self.confidence, dtype=float)[order])

    @classmethod
    def from_yasa(cls, hypnogram: Any) -> "Hypnogram":
        """The stages of a ``yasa.Hypnogram``, with its start time and its confidence."""
        if not all(hasattr(hypnogram, name) for name in ("hypno", "n_stages", "proba")):
            raise InputError(
                f"Hypnogram.from_yasa() takes a yasa.Hypnogram, not {type(hypnogram).__name__}. "
                "For YASA's numbers, make one with yasa.Hypnogram.from_integers()."
            )
        if hypnogram.n_stages != 5:
            raise InputError(
                f"The YASA hypnogram has {hypnogram.n_stages} kinds of stage. Give one that tells "
                "WAKE, N1, N2, N3 and REM apart."
            )
        onsets = hypnogram.timedelta.total_seconds().to_numpy()
        start, proba = hypnogram.start, hypnogram.proba
        stages: Any = [_IN_YASA.get(label, label) for label in hypnogram.hypno]
        return cls(
            onsets,
            np.full(len(onsets), 1 / hypnogram.sampling_frequency),
            stages,
            start=None if start is None else start.to_pydatetime(warn=False).replace(tzinfo=None),
            source="The YASA hypnogram",
            scoring="automatic" if hypnogram.scorer == "YASA" else "given",
            confidence=None if proba is None else proba.max(axis=1).to_numpy(),
        )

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

    def to_table(self) -> "pd.DataFrame":
        """Columns ``onset_s``, ``duration_s`` and ``stage``, and ``yasa_confidence`` if known."""
        import pandas as pd

        names = [Stage(code).name for code in self.stages]
        table = {"onset_s": self.onsets, "duration_s": self.durations, "stage": names}
        if self.confidence is not None:
            table["yasa_confidence"] = self.confidence.round(3)
        return pd.DataFrame(table)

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
