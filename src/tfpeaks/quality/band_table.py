"""The power of a few bands in short windows: the one table that the checks of a night share."""

from dataclasses import dataclass

import numpy as np

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.utils.arrays import Bools, Floats, Ints, any_between, mask_of_runs, runs

WINDOW_S = 4  # resolves 0.25 Hz, which tells the drift of a lead from slow waves
STEP_S = 2  # Hann windows that overlap by half use every sample
EDGES_HZ = np.array([0.25, 0.75, 2, 4, 8, 12, 16, 20, 25, 30, 35, 40, 45])
"""Bands stop under the mains frequencies."""

_MEDIAN_FROM_HZ = 16  # no sleep rhythm is this fast, so what is narrow there is interference
_MEDIAN_TO_MEAN = 1 / np.log(2)  # the power of noise in one bin is exponentially distributed
_SET_ASIDE_S = 180  # the detector finds no artifact this long: it was listed, or a lead was off
_LEAST_POWER = 1e-60  # keeps the logarithm of exact silence finite
_BLOCK_SAMPLES = 1 << 18


@dataclass(frozen=True, eq=False)
class BandTable:
    """``db`` is the power density, with a row per window and a column per usable band.

    ``times`` are the windows' centres, ``step_s`` apart. A ``present`` window has no missing
    sample and is not set aside as a long artifact. A ``clean`` one has no artifact at all.
    """

    db: Floats
    times: Floats
    step_s: float
    present: Bools
    clean: Bools

    @property
    def top_hz(self) -> float:
        """Where the highest band ends."""
        return float(EDGES_HZ[self.db.shape[1]])

    def bands(self, low_hz: float, high_hz: float) -> Floats:
        """The columns between two band edges, or the highest band if the signal has none there."""
        first, stop = np.searchsorted(EDGES_HZ, (low_hz, high_hz))
        return self.db[:, min(int(first), self.db.shape[1] - 1) : stop]

    def level(self, low_hz: float, high_hz: float) -> Floats:
        """The mean of those columns, in dB."""
        return self.bands(low_hz, high_hz).mean(axis=1)

    def count(self, seconds: float) -> int:
        """How many windows span this time."""
        return round(seconds / self.step_s)


def band_table(signal: Signal, artifacts: Artifacts) -> BandTable:
    """The table of a signal. It has no rows if the signal is shorter than a window."""
    rate = signal.sampling_rate
    width, step = round(WINDOW_S * rate), round(STEP_S * rate)
    firsts = np.arange(0, len(signal.samples) - width + 1, step)
    edges_hz = EDGES_HZ[: np.searchsorted(EDGES_HZ, signal.usable_hz + 1e-6)]
    bins = np.rint(edges_hz * width / rate).astype(int)
    power = np.empty((len(firsts), len(bins) - 1))
    per_block = _BLOCK_SAMPLES // width + 1
    for start in range(0, len(firsts), per_block):
        rows = slice(start, start + per_block)
        density = densities(windows_at(signal, firsts[rows]), rate)
        for band, low_hz in enumerate(edges_hz[:-1]):
            part = density[:, bins[band] : bins[band + 1]]
            if low_hz < _MEDIAN_FROM_HZ:
                power[rows, band] = part.mean(axis=1)
            else:
                power[rows, band] = np.sort(part)[:, part.shape[1] // 2] * _MEDIAN_TO_MEAN
    starts, stops = runs(artifacts.mask)
    long = stops - starts >= _SET_ASIDE_S * rate
    absent = signal.missing | mask_of_runs(starts[long], stops[long], len(signal.samples))
    present = ~any_between(absent, firsts, firsts + width)
    clean = present & ~any_between(artifacts.mask, firsts, firsts + width)
    times = signal.start_s + (firsts + width / 2) / rate
    return BandTable(decibels(power), times, step / rate, present, clean)


def windows_at(signal: Signal, firsts: Ints) -> Floats:
    """A row of samples, less their mean, for each window that starts at one of these samples."""
    width = round(WINDOW_S * signal.sampling_rate)
    windows = np.lib.stride_tricks.sliding_window_view(signal.samples, width)[firsts]
    return windows - windows.mean(axis=1, keepdims=True)


def densities(windows: Floats, rate: float) -> Floats:
    """Each row's one-sided power per Hz, in bins that are ``1 / WINDOW_S`` Hz apart."""
    taper = np.hanning(windows.shape[1] + 1)[:-1]
    spectra = np.fft.rfft(windows * (taper * np.sqrt(2 / (rate * (taper @ taper)))))
    return spectra.real**2 + spectra.imag**2


def decibels(power: Floats) -> Floats:
    """Ten times the logarithm, finite for a power of zero too."""
    return 10 * np.log10(np.maximum(power, _LEAST_POWER))


def block_means(values: Floats, use: Bools, size: int) -> tuple[Floats, Bools]:
    """The mean of the used rows in each block of ``size``, and whether a third or more are used."""
    firsts = np.arange(0, len(use), size)
    counts = np.add.reduceat(use.astype(int), firsts)
    sums = np.add.reduceat(values * use[:, None], firsts)
    return sums / np.maximum(counts, 1)[:, None], 3 * counts >= size
