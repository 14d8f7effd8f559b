"""Overlapping, half-open bins, and counting values into them."""

from dataclasses import dataclass

import numpy as np

from tfpeaks.settings.schema import SoPhaseBins, SoPowerBins
from tfpeaks.utils.arrays import Floats, Ints

# Range, width and step of the SO-power axis for each kind of normalisation.
_SO_POWER_AXES = {
    "shift": ((-5.0, 25.0), 4.0, 0.25),
    "percent": ((0.0, 100.0), 20.0, 1.0),
    "proportion": ((0.0, 1.0), 0.2, 0.01),
    "none": ((0.0, 45.0), 4.0, 0.25),
}
_AUTO_WIDTHS, _AUTO_STEPS = 5, 100


@dataclass(frozen=True, eq=False)
class Bins:
    """Bin ``k`` is ``[lows[k], highs[k])``, repeated every ``period`` if there is one."""

    centres: Floats
    lows: Floats
    highs: Floats
    period: float | None = None

    def count(self, values: Floats) -> Ints:
        """How many values each bin holds. NaN falls in none."""
        ordered = np.sort(values)
        shifts = (0,) if self.period is None else (-self.period, 0, self.period)
        return np.sum(
            [
                np.searchsorted(ordered, self.highs + shift)
                - np.searchsorted(ordered, self.lows + shift)
                for shift in shifts
            ],
            axis=0,
        )


def clipped_bins(span: tuple[float, float], width: float, step: float) -> Bins:
    """Centres from one end of the span to the other, with edges clipped to it."""
    centres = np.round(span[0] + step * np.arange(int((span[1] - span[0]) / step + 1e-9) + 1), 12)
    lows, highs = (np.clip(np.round(centres + side * width / 2, 12), *span) for side in (-1, 1))
    return Bins(centres, lows, highs)


def so_power_axis(
    settings: SoPowerBins, normalization: str
) -> tuple[tuple[float, float], float, float]:
    """Range, width and step: the user's where given, else those of the normalisation."""
    span, width, step = next(axis for kind, axis in _SO_POWER_AXES.items() if kind in normalization)
    span = settings.range if isinstance(settings.range, tuple) else span
    return span, settings.width or width, settings.step or step


def so_power_bins(settings: SoPowerBins, normalization: str, observed: Floats) -> Bins:
    """The SO-power axis. Only ``range: auto`` looks at the ``observed`` values."""
    span, width, step = so_power_axis(settings, normalization)
    if settings.range == "auto":
        known = observed[np.isfinite(observed)]
        if known.size and known.max() > known.min():
            span = (float(known.min()), float(known.max()))
            width, step = (span[1] - span[0]) / _AUTO_WIDTHS, (span[1] - span[0]) / _AUTO_STEPS
    return clipped_bins(span, settings.width or width, settings.step or step)


def so_phase_bins(settings: SoPhaseBins) -> Bins:
    """The SO-phase axis from -pi to pi, both ends present, wrapping round."""
    centres = np.linspace(-np.pi, np.pi, round(1 / settings.step_cycles) + 1)
    half = np.pi * settings.width_cycles
    return Bins(centres, centres - half, centres + half, 2 * np.pi)
