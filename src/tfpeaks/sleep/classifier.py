"""YASA's published classifier (Vallat and Walker 2021), given each night at its own amplitude."""

import warnings
from collections.abc import Mapping

import numpy as np

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.sleep.staging_input import RATE_HZ, TYPICAL_UV, amplitudes_uv
from tfpeaks.stages import SLEEP
from tfpeaks.utils.arrays import Floats

_SCALED = ("eeg", "eog")
_LEAST_SLEEP_EPOCHS = 20
_SAME_GAIN = 0.1


def classify(channels: Mapping[str, Floats]) -> Hypnogram:
    """A stage for each row of ``eeg``, and of ``eog`` and ``emg`` if given, in microvolts.

    The gains are taken from all epochs first, and then from those that were found to be sleep,
    since hours of wake can have any amplitude.
    """
    sizes = {kind: amplitudes_uv(channels[kind]) for kind in _SCALED if kind in channels}
    gains = {kind: TYPICAL_UV / float(np.median(size)) for kind, size in sizes.items()}
    night = _predict(channels, gains)
    asleep = np.isin(night.stages, SLEEP)
    if asleep.sum() < _LEAST_SLEEP_EPOCHS:
        return night
    better = {kind: TYPICAL_UV / float(np.median(size[asleep])) for kind, size in sizes.items()}
    if all(abs(better[kind] / gains[kind] - 1) < _SAME_GAIN for kind in gains):
        return night
    return _predict(channels, better)


def _predict(channels: Mapping[str, Floats], gains: Mapping[str, float]) -> Hypnogram:
    import mne
    import yasa
    from sklearn.exceptions import InconsistentVersionWarning

    kinds = list(channels)
    names = {f"{kind}_name": f"{kind} 1" for kind in kinds}  # MNE cannot pick one named as its type
    volts = np.array([channels[kind].ravel() * (gains.get(kind, 1) * 1e-6) for kind in kinds])
    with mne.use_log_level("error"), warnings.catch_warnings():
        # YASA's files hold the list of stage names as an older scikit-learn saved it.
        warnings.simplefilter("ignore", InconsistentVersionWarning)
        raw = mne.io.RawArray(volts, mne.create_info(list(names.values()), RATE_HZ, kinds))
        staging = yasa.SleepStaging(raw, **names)
        return Hypnogram.from_yasa(staging.predict())
