"""Spectra and spectrograms that know how they were made, and their bands."""

from dataclasses import dataclass, field, replace
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from tfpeaks.errors import InputError
from tfpeaks.spectra.estimator import Estimator
from tfpeaks.spectra.resolution import resolution_warnings
from tfpeaks.utils.arrays import Floats, Ints
from tfpeaks.utils.averages import finite_mean, ratio
from tfpeaks.utils.progress import warn

if TYPE_CHECKING:
    import pandas as pd

Band = tuple[float, float]
_SLACK_HZ = 1e-9


@dataclass(frozen=True, eq=False)
class Spectrum:
    """``values`` in ``unit`` at ``frequencies`` in Hz, by the ``method`` and ``formula`` it names.

    Means, integrals and shares are always taken of the linear values. If the spectrum is in
    decibels, the first two are then given in decibels too.
    """

    frequencies: Floats = field(repr=False)
    linear: Floats = field(repr=False)
    estimator: Estimator
    sampling_rate: float
    length_s: float
    resolution_hz: float

    @property
    def values(self) -> Floats:
        """One value per frequency; in a spectrogram, time x frequency."""
        return self._shown(self.linear)

    @property
    def unit(self) -> str:
        """The unit of ``values``."""
        return self.estimator.unit

    @property
    def method(self) -> str:
        """The estimator and its settings, in words."""
        return self.estimator.wording(self.length_s)

    @property
    def formula(self) -> str:
        """The estimator's formula, with its settings filled in."""
        return self.estimator.formula(self.length_s, self.sampling_rate)

    def band(self, low_hz: float, high_hz: float) -> Self:
        """The part between two frequencies, both included."""
        bins = self._bins(low_hz, high_hz)
        return replace(self, frequencies=self.frequencies[bins], linear=self.linear[..., bins])

    def mean(self, low_hz: float | None = None, high_hz: float | None = None) -> Any:
        """The mean of the values between two frequencies, both included."""
        return self._shown(self.linear[..., self._bins(low_hz, high_hz)].mean(axis=-1))

    def integral(self, low_hz: float | None = None, high_hz: float | None = None) -> Any:
        """The area between two frequencies: for a density, the band's power in µV².

        A bin counts by the part of its width that lies in the band, so adjoining bands add up.
        A warning is logged if the spectrum cannot resolve the band.
        """
        return self._shown(self._checked_area(low_hz, high_hz))

    def share(self, low_hz: float, high_hz: float, total_hz: Band | None = None) -> Any:
        """The band's integral over that of ``total_hz``, or of all frequencies."""
        total = self._checked_area(*(total_hz or (None, None)))
        return ratio(self._checked_area(low_hz, high_hz), total)

    def to_frame(self) -> "pd.DataFrame":
        """A table with a row per frequency."""
        import pandas as pd

        return pd.DataFrame({"frequency_hz": self.frequencies, "value": self.values})

    def _shown(self, linear: Floats) -> Floats:
        if not self.estimator.db:
            return linear
        with np.errstate(divide="ignore"):
            return self.estimator.db_factor * np.log10(linear)

    def _edges(self) -> tuple[Floats, Floats]:
        half, nyquist = self.resolution_hz / 2, self.sampling_rate / 2
        return np.maximum(self.frequencies - half, 0), np.minimum(self.frequencies + half, nyquist)

    def _limits(self, low_hz: float | None, high_hz: float | None) -> Band:
        lower, upper = self._edges()
        low, high = (
            lower[0] if low_hz is None else low_hz,
            upper[-1] if high_hz is None else high_hz,
        )
        numbers = isinstance(low, Real) and isinstance(high, Real)
        if not (numbers and lower[0] - _SLACK_HZ <= low <= high <= upper[-1] + _SLACK_HZ):
            raise InputError(
                f"The band from {low} to {high} Hz is not within this spectrum. Give two "
                f"frequencies from {lower[0]:g} to {upper[-1]:g} Hz, the lower first."
            )
        return low, high

    def _bins(self, low_hz: float | None, high_hz: float | None) -> slice:
        band = self._limits(low_hz, high_hz)
        bins = bins_between(self.frequencies, band)
        if bins.start == bins.stop:
            raise InputError(
                f"No frequency of this spectrum lies between {band[0]:g} and {band[1]:g} Hz. "
                'Widen the band, or ask for a finer grid with "resolution_hz".'
            )
        return bins

    def _checked_area(self, low_hz: float | None, high_hz: float | None) -> Floats:
        bands = {"the band": self._limits(low_hz, high_hz)}
        warn(resolution_warnings(self.estimator, self.length_s, bands))
        return self._area(low_hz, high_hz)

    def _area(self, low_hz: float | None, high_hz: float | None) -> Floats:
        (low, high), (lower, upper) = self._limits(low_hz, high_hz), self._edges()
        # The bins at 0 Hz and at Nyquist are half as wide, and not doubled: they count in full.
        inside = (np.clip(high, lower, upper) - np.clip(low, lower, upper)) / (upper - lower)
        return (self.linear * inside).sum(axis=-1) * self.resolution_hz


@dataclass(frozen=True, eq=False)
class Spectrogram(Spectrum):
    """A spectrum for each of ``times``, the windows' centres in seconds from the file's start.

    Means, integrals and shares have one value per window. ``epochs`` numbers the windows if they
    were chosen as epochs.
    """

    times: Floats = field(repr=False)
    epochs: Ints | None = field(default=None, repr=False)

    def average(self) -> Spectrum:
        """The mean spectrum of the windows that are not missing."""
        return Spectrum(
            self.frequencies,
            finite_mean(self.linear),
            self.estimator,
            self.sampling_rate,
            self.length_s,
            self.resolution_hz,
        )

    def to_frame(self) -> "pd.DataFrame":
        """A table with a row per window and a column per frequency."""
        import pandas as pd

        times, frequencies = pd.Index(self.times, name="time_s"), self.frequencies
        return pd.DataFrame(self.values, times, pd.Index(frequencies, name="frequency_hz"))


def band_area(spectrum: Spectrum, low_hz: float, high_hz: float) -> Floats:
    """The linear `Spectrum.integral`, for callers that warn of all their bands at once."""
    return spectrum._area(low_hz, high_hz)


def bins_between(frequencies: Floats, band: Band) -> slice:
    """The bins of a band that includes both its ends."""
    first, stop = np.searchsorted(frequencies, [band[0] - _SLACK_HZ, band[1] + _SLACK_HZ])
    return slice(first, max(first, stop))
