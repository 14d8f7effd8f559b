"""A result's stages and events as MNE annotations."""

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tfpeaks.api.night import PreparedNight
from tfpeaks.errors import InputError
from tfpeaks.stages import SCORED, Stage

if TYPE_CHECKING:
    import mne

Spans = tuple[Any, Any, Any]
"""Starts and ends in seconds from the first sample, and a text for all or one for each."""


def _stages(result: Any, ready: PreparedNight) -> Spans:
    night = ready.night
    rows = np.isin(night.stages, SCORED)
    return night.onsets[rows], night.ends[rows], [Stage(code).name for code in night.stages[rows]]


def _artifacts(result: Any, ready: PreparedNight) -> Spans:
    return *ready.artifacts.intervals(), "BAD_artifact"


def _peaks(result: Any, ready: PreparedNight) -> Spans:
    starts = result.peaks["BoxTime"]
    return starts, starts + result.peaks["Duration"], "peak"


def _spindles(result: Any, ready: PreparedNight) -> Spans:
    spindles = result.spindles
    return spindles["start_s"], spindles["end_s"], "spindle"


def _slow_waves(result: Any, ready: PreparedNight) -> Spans:
    waves = result.slow_waves
    return waves["start_s"], waves["end_s"], "slow_wave"


_KINDS: dict[str, Callable[[Any, PreparedNight], Spans]] = {
    "stages": _stages,
    "artifacts": _artifacts,
    "spindles": _spindles,
    "slow_waves": _slow_waves,
    "peaks": _peaks,
}


def annotations_of(
    result: Any, ready: PreparedNight, kinds: Iterable[str] | None
) -> "mne.Annotations":
    """On the clock of the Raw that the EEG came from if it has one, else from the first sample."""
    import mne

    if kinds is None:
        kinds = ["stages", "artifacts", *["spindles"] * ("PValue" in result.peaks), "slow_waves"]
    chosen = [kinds] if isinstance(kinds, str) or not isinstance(kinds, Iterable) else list(kinds)
    if not chosen or not all(isinstance(kind, str) and kind in _KINDS for kind in chosen):
        raise InputError(f'"kinds" is {kinds!r:.80}. Give one or more of: {", ".join(_KINDS)}.')
    spans = (_KINDS[kind](result, ready) for kind in dict.fromkeys(chosen))
    table = pd.concat(pd.DataFrame({"start": a, "end": b, "text": text}) for a, b, text in spans)
    # MNE counts in microseconds, and warns of an annotation that passes the end by one.
    last_s = math.floor(ready.signal.recording_s * 1e6 + 1e-3) / 1e6
    starts, ends = table[["start", "end"]].to_numpy(float).T.round(6).clip(0, last_s)
    measured, first_s = ready.mne_origin or (None, 0)
    onsets = starts + round(first_s, 6)
    return mne.Annotations(onsets, ends - starts, table["text"].tolist(), orig_time=measured)
