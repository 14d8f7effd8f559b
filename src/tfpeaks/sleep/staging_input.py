"""Cut a channel into the whole epochs, without gaps, that the classifier takes."""

import math
from typing import NamedTuple

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.utils.arrays import Bools, Floats, Ints, mask_of_runs, runs

RATE_HZ, EPOCH_S, BAND_HZ = 100, 30, (0.4, 30)  # the classifier's own
_EPOCH = RATE_HZ * EPOCH_S
_BRIDGED = RATE_HZ // 10  # a line across so few samples changes an epoch less than a cut does

# The classifier compares each epoch's interquartile range with thresholds in microvolts. Their
# median is 19.5 to 20 for the EEG and 18.6 for the EOG, so it tells stages apart best about there.
# Those for the EMG span a factor of 30, and count for little, so the EMG is left as it is.
TYPICAL_UV = 20


class Epochs(NamedTuple):
    """Epoch x sample. A row is ``usable`` if at least half of it was recorded."""

    samples: Floats
    in_gap: Bools
    usable: Bools

    def joined(self, rows: Ints) -> Floats:
        """These epochs, with the recorded part of each repeated in place of its gaps.

        A row that is not usable is replaced by the next one that is. There is no step where pieces
        meet, since the classifier's filter would turn it into a slow wave.
        """
        usable = np.flatnonzero(self.usable)
        rows = usable[np.searchsorted(usable, rows).clip(max=len(usable) - 1)]
        index = np.concatenate(
            [row * _EPOCH + np.resize(np.flatnonzero(~self.in_gap[row]), _EPOCH) for row in rows]
        )
        steps = np.diff(self.samples.ravel()[index]) * (np.diff(index) == 1)
        return np.append(0, np.cumsum(steps)).reshape(-1, _EPOCH)


def epochs_of(signal: Signal, count: int | None = None) -> Epochs:
    """The epochs from the first sample of a signal at `RATE_HZ`: all of them, or ``count``."""
    length = (count or math.ceil(len(signal.samples) / _EPOCH)) * _EPOCH
    padding = 0, max(length - len(signal.samples), 0)
    samples = np.pad(signal.samples[:length], padding, mode="edge")
    missing = np.pad(signal.missing[:length], padding, constant_values=True)
    starts, stops = runs(missing)
    long = stops - starts > _BRIDGED
    in_gap = mask_of_runs(starts[long], stops[long], length)
    usable = missing.reshape(-1, _EPOCH).mean(axis=1) <= 0.5
    return Epochs(samples.reshape(-1, _EPOCH), in_gap.reshape(-1, _EPOCH), usable)


def amplitudes_uv(epochs: Floats) -> Floats:
    """The interquartile range of each epoch in the classifier's band."""
    from scipy.signal import butter, sosfiltfilt

    sections = butter(4, BAND_HZ, "bandpass", fs=RATE_HZ, output="sos")
    filtered = sosfiltfilt(sections, epochs.ravel()).reshape(epochs.shape)
    low, high = np.percentile(filtered, [25, 75], axis=1)
    return high - low
