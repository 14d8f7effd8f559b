"""The spectrogram of a whole night, on an axis in hours."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from tfpeaks.figures.style import MISSING
from tfpeaks.utils.arrays import Floats

POWER_LABEL = "Power (dB re 1 µV²/Hz)"


def limits(values: Floats, low: float, high: float) -> tuple[float, float]:
    """Two percentiles of the finite values, which differ."""
    known = values[np.isfinite(values)]
    bottom, top = np.percentile(known, (low, high)) if known.size else (0, 1)
    return float(bottom), float(top if top > bottom else bottom + 1)


def draw_overview(
    axes: Axes, overview: tuple[Floats, Floats, Floats], top_hz: float, scale: tuple[float, float]
) -> AxesImage:
    """Draw what `overview_spectrogram` gives, between the two dB of ``scale``."""
    times, frequencies, db = overview
    half_s, half_hz = (times[1] - times[0]) / 2, frequencies[1] / 2
    hours = (times[0] - half_s) / 3600, (times[-1] + half_s) / 3600
    image = axes.imshow(
        db.T,
        origin="lower",
        aspect="auto",
        extent=(*hours, -half_hz, frequencies[-1] + half_hz),
        cmap="magma",
        vmin=scale[0],
        vmax=scale[1],
    )
    axes.set(facecolor=MISSING, ylabel="Frequency (Hz)", ylim=(0, top_hz))
    return image
