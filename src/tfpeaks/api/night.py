"""The first steps of every library call that takes a recording, as the workflow takes them."""

from collections.abc import Sequence
from typing import TypedDict, Unpack

import numpy as np

from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.eeg import Eeg
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.preprocessing.artifacts import detect_artifacts, require_clean_time
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.settings.schema import Settings
from tfpeaks.utils.progress import logger

Intervals = Sequence[tuple[float, float]]
Prepared = tuple[Signal, Artifacts, Hypnogram]


class SheetOptions(TypedDict, total=False):
    """The keywords of `analyze` that do what the sample sheet's columns of those names do."""

    start_s: float | None
    end_s: float | None
    invert: bool
    artifacts: Intervals | None


def prepared(
    eeg: Eeg, night: Hypnogram | None, settings: Settings, **options: Unpack[SheetOptions]
) -> Prepared:
    """The signal, its artifacts and the aligned stages, with their warnings logged."""
    parts = prepare_night(eeg, night, settings, **options)
    for warning in dict.fromkeys(warning for part in parts for warning in part.warnings):
        logger.warning(warning)
    return parts


def prepare_night(
    eeg: Eeg,
    night: Hypnogram | None,
    settings: Settings,
    artifacts: Intervals | None = None,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
    invert: bool = False,
    threads: int = 1,
) -> tuple[Signal, Artifacts, Hypnogram]:
    """The signal, its artifacts with the listed ``(start_s, end_s)``, and the aligned stages."""
    if not isinstance(eeg, Eeg) or not isinstance(night, Hypnogram | None):
        raise InputError(
            "Pass the EEG as read_eeg() or Eeg(samples, sampling_rate) gives it, and the stages as "
            "read_hypnogram() or Hypnogram(onsets, durations, stages) does."
        )
    listed = np.asarray([] if artifacts is None else artifacts, dtype=float)
    if listed.size and not (listed.shape[1:] == (2,) and (listed[:, 0] <= listed[:, 1]).all()):
        raise InputError("List the artifacts as (start_s, end_s) pairs, each start before its end.")
    if night is None or not night.is_scored:
        aligned = Hypnogram.unscored()
    else:
        aligned = align_hypnogram(night, eeg.duration_s, eeg.start)
    signal = prepare_signal(eeg, settings.signal, start_s, end_s, invert)
    starts, ends = listed.reshape(-1, 2).T
    found = detect_artifacts(signal, settings.artifacts, (starts, ends), threads)
    require_clean_time(signal, found, settings.artifacts)
    return signal, found, aligned
