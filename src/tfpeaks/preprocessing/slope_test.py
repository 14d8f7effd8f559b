"""Flag stretches whose spectrum does not fall with frequency, as that of EEG does."""

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.errors import InputError
from tfpeaks.settings.schema import SlopeSettings
from tfpeaks.spectra.long_windows import summarise_windows
from tfpeaks.utils.arrays import Bools, Floats


def too_flat(signal: Signal, settings: SlopeSettings) -> Bools:
    """True on the samples nearest to a window whose log-log slope is above the threshold."""
    low_hz, high_hz = settings.band_hz[0], min(settings.band_hz[1], signal.usable_hz)

    def slopes(frequencies: Floats, density: Floats) -> Floats:
        band = (frequencies >= low_hz) & (frequencies <= high_hz)
        if np.count_nonzero(band) < 2:
            raise InputError(
                f"{signal.source} has no spectrum between {low_hz:g} and {high_hz:g} Hz for the "
                'slope test. Widen "artifacts.slope.band_hz".'
            )
        x = np.log(frequencies[band])
        x -= x.mean()
        return (np.log(np.maximum(density[:, band], 1e-300)) * x).sum(axis=1) / (x * x).sum()

    times, slope = summarise_windows(
        signal,
        settings.window_s,
        settings.step_s,
        settings.time_half_bandwidth,
        settings.tapers,
        slopes,
    )
    if not times.size:
        return np.zeros(len(signal.samples), dtype=bool)
    halfway = np.ceil(((times[1:] + times[:-1]) / 2 - signal.start_s) * signal.sampling_rate - 1e-6)
    lengths = np.diff(halfway.astype(int), prepend=0, append=len(signal.samples))
    return np.repeat(slope > settings.threshold, lengths)
