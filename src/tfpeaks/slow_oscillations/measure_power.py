"""Measure SO-power from the signal, before any hypnogram is known."""

import numpy as np

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.settings.schema import SoPowerSettings
from tfpeaks.slow_oscillations.power import RawSoPower
from tfpeaks.spectra.long_windows import summarise_windows
from tfpeaks.utils.arrays import Floats


def measure_so_power(signal: Signal, artifacts: Artifacts, settings: SoPowerSettings) -> RawSoPower:
    """Band power per window. Windows with an artifact, and the night's outliers, are missing."""

    def band_powers(frequencies: Floats, density: Floats) -> Floats:
        bands = (
            (frequencies >= low) & (frequencies <= min(high, signal.usable_hz))
            for low, high in (settings.band_hz, settings.total_band_hz)
        )
        return np.column_stack([density[:, band].sum(axis=1) for band in bands]) * frequencies[1]

    times, powers = summarise_windows(
        signal,
        settings.window_s,
        settings.step_s,
        settings.time_half_bandwidth,
        settings.tapers,
        band_powers,
    )
    half_s = round(settings.window_s * signal.sampling_rate) / signal.sampling_rate / 2
    powers[artifacts.within(times - half_s, times + half_s) | (powers <= 0).any(axis=1)] = np.nan
    db, proportion = 10 * np.log10(powers[:, 0]), powers[:, 0] / powers[:, 1]
    known = db[np.isfinite(db)]
    if len(known) > 1 and (spread := known.std(ddof=1)) > 0:
        outlier = np.abs(db - known.mean()) >= settings.outlier_sd * spread
        db[outlier] = proportion[outlier] = np.nan
    return RawSoPower(times, db, proportion)
