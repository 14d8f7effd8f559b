"""The first steps of every library call that takes a recording, as the workflow takes them."""

from typing import TypedDict

from tfpeaks.api.intervals import Intervals, listed_artifacts
from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.eeg import Eeg, amplitude_warnings
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.preprocessing.artifacts import detect_artifacts, require_clean_time
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.settings.schema import Settings
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.progress import warn

Prepared = tuple[Signal, Artifacts, Hypnogram]


class SheetOptions(TypedDict, total=False):
    """The keywords of `analyze` that do what the sample sheet's columns of those names do."""

    start_s: float | None
    end_s: float | None
    invert: bool
    artifacts: Intervals | None


@reads_arguments
def prepared(
    eeg: Eeg,
    night: Hypnogram | None,
    settings: Settings,
    threads: int = 1,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
    invert: bool = False,
    artifacts: Intervals | None = None,
) -> Prepared:
    """The signal, its artifacts and the aligned stages, with their warnings logged."""
    if not isinstance(eeg, Eeg) or not isinstance(night, Hypnogram | None):
        raise InputError(
            "Pass the EEG as read_eeg() or Eeg(samples, sampling_rate) gives it, and the stages as "
            "read_hypnogram() or Hypnogram(onsets, durations, stages) does."
        )
    listed = listed_artifacts(artifacts, settings.epochs)
    if night is None or not night.is_scored:
        aligned = Hypnogram.unscored()
    else:
        aligned = align_hypnogram(night, eeg.duration_s, eeg.start)
    signal = prepare_signal(eeg, settings.signal, start_s, end_s, invert)
    found = detect_artifacts(signal, settings.artifacts, listed, threads)
    require_clean_time(signal, found, settings.artifacts)
    warn(logged_warnings(signal, found, aligned))
    return signal, found, aligned


def logged_warnings(signal: Signal, artifacts: Artifacts, night: Hypnogram) -> list[str]:
    """The warnings that `prepared` logs, and that no call needs to log again."""
    amplitude = amplitude_warnings(signal.samples, ~artifacts.mask)
    return [*signal.warnings, *artifacts.warnings, *night.warnings, *amplitude]
