"""What the EEG itself says of a spindle: its frequency, amplitude, start and end."""

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.settings.schema import SpindleSettings
from tfpeaks.utils.arrays import Columns, Floats
from tfpeaks.utils.averages import ratio
from tfpeaks.utils.parallel import spans

SEARCH_HZ = 1  # the spectrum's summit is sought this far from the peak's frequency
EDGE_SHARE = 1 / 3  # a spindle starts and ends where its envelope is this share of its highest
_REACH_S = 3  # of the EEG that is looked at, to either side
_SUMMIT_S = 0.25  # the envelope's summit is sought this far from the peak's time
_WINDOW_S = 1.5  # of the Hann spectrum
_GRID_HZ = 0.05
_PASS_HZ, _STOP_HZ = 1.5, 3  # of the envelope's filter, from the spindle's frequency
_BLOCK_VALUES = 1 << 19


def measure_waveforms(
    signal: Signal, times_s: Floats, frequencies_hz: Floats, settings: SpindleSettings
) -> Columns:
    """A row for each peak. ``amplitude_uv`` is from trough to crest, where the spindle is largest.

    ``relative_power`` is the share of the power in ``total_hz`` that lies in ``band_hz``.
    """
    rate = signal.sampling_rate
    offsets = np.arange(-round(_REACH_S * rate), round(_REACH_S * rate))
    centres = np.rint((times_s - signal.start_s) * rate).astype(np.int64)
    table = np.empty((5, len(centres)))
    for span in spans(len(centres), max(1, int(_BLOCK_VALUES * _GRID_HZ / rate))):
        rows = slice(*span)
        pieces = signal.samples.take(centres[rows, None] + offsets, mode="clip")
        table[:2, rows] = _from_spectrum(
            pieces, offsets / rate, frequencies_hz[rows], signal, settings
        )
        table[2:, rows] = _from_envelope(pieces, offsets / rate, table[0, rows], rate)
    frequency, share, amplitude, before_s, after_s = table
    start_s = np.maximum(times_s + before_s, signal.start_s)
    end_s = np.minimum(times_s + after_s, signal.end_s)
    return {
        "start_s": start_s,
        "end_s": end_s,
        "duration_s": end_s - start_s,
        "frequency_hz": frequency,
        "amplitude_uv": amplitude,
        "relative_power": share,
    }


def _from_spectrum(
    pieces: Floats, offsets_s: Floats, near_hz: Floats, signal: Signal, settings: SpindleSettings
) -> tuple[Floats, Floats]:
    inside, size = np.abs(offsets_s) < _WINDOW_S / 2, round(signal.sampling_rate / _GRID_HZ)
    middle = pieces[:, inside] - pieces[:, inside].mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(middle * np.cos(np.pi * offsets_s[inside] / _WINDOW_S) ** 2, size))
    grid = np.round(np.fft.rfftfreq(size, 1 / signal.sampling_rate), 9)
    grid, power = grid[grid <= signal.usable_hz], power[:, grid <= signal.usable_hz] ** 2
    summit = np.argmax(power * (np.abs(grid - near_hz[:, None]) <= SEARCH_HZ), axis=1)
    # A spindle at the band's end spills over it, by as much as the window blurs its frequency.
    blur_hz = np.array([-1, 1]) / _WINDOW_S
    sigma, total = (
        power[:, (grid >= low) & (grid <= high)].sum(axis=1)
        for low, high in (settings.band_hz + blur_hz, settings.total_hz)
    )
    return grid[summit], np.minimum(ratio(sigma, total), 1)


def _from_envelope(
    pieces: Floats, offsets_s: Floats, frequencies_hz: Floats, rate: float
) -> tuple[Floats, Floats, Floats]:
    apart = np.abs(np.fft.fftfreq(len(offsets_s), 1 / rate) - frequencies_hz[:, None])
    gain = np.cos(np.pi / 2 * np.clip((apart - _PASS_HZ) / (_STOP_HZ - _PASS_HZ), 0, 1)) ** 2
    taper = np.sin(np.pi / 2 * np.clip(2 * (_REACH_S - np.abs(offsets_s)), 0, 1)) ** 2
    centred = pieces - pieces.mean(axis=1, keepdims=True)
    envelope = 2 * np.abs(np.fft.ifft(np.fft.fft(centred * taper) * gain))
    highest = envelope[:, np.abs(offsets_s) <= _SUMMIT_S].max(axis=1)
    low = envelope < EDGE_SHARE * highest[:, None]
    start_s = np.where(low & (offsets_s <= 0), offsets_s, offsets_s[0]).max(axis=1)
    end_s = np.where(low & (offsets_s >= 0), offsets_s, offsets_s[-1]).min(axis=1)
    within = (offsets_s >= start_s[:, None]) & (offsets_s <= end_s[:, None])
    return 2 * (envelope * within).max(axis=1), start_s, end_s
