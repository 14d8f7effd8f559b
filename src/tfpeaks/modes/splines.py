"""A histogram as a least-squares cubic tensor spline, which assumes nothing about its shape."""

import numpy as np
from scipy.interpolate import BSpline

from tfpeaks.modes.results import Spline
from tfpeaks.modes.surface import Surface
from tfpeaks.utils.arrays import Floats

_DEGREE = 3


def fit_spline(surface: Surface, knots: tuple[int, int], periodic: bool) -> Spline:
    """Fit with evenly spaced knots, ends included: so many on the SO axis, so many in frequency.

    They span the bins that hold data, or for a periodic spline the circle from -pi to pi.
    """
    frequency_knots = _clamped(surface.frequencies, knots[1])
    bin_knots = _round_the_circle(knots[0]) if periodic else _clamped(surface.bins, knots[0])
    down = BSpline.design_matrix(surface.frequencies, frequency_knots, _DEGREE).toarray()
    across = BSpline.design_matrix(surface.bins, bin_knots, _DEGREE, extrapolate=True).toarray()
    # A periodic spline's last three coefficients repeat its first three.
    distinct = across.shape[1] - _DEGREE * periodic
    repeats = np.eye(distinct)[np.arange(across.shape[1]) % distinct]
    coefficients = _least_squares(surface, down, across @ repeats) @ repeats.T
    fitted = (down @ coefficients @ across.T)[surface.known]
    return Spline(
        frequency_knots, bin_knots, coefficients, surface.whole(fitted), surface.r_squared(fitted)
    )


def _clamped(centres: Floats, count: int) -> Floats:
    return np.pad(np.linspace(centres[0], centres[-1], count), _DEGREE, mode="edge")


def _round_the_circle(count: int) -> Floats:
    return -np.pi + 2 * np.pi / (count - 1) * np.arange(-_DEGREE, count + _DEGREE)


def _least_squares(surface: Surface, down: Floats, across: Floats) -> Floats:
    """The coefficients from the normal equations. Any that no bin determines is the mean."""
    known = surface.known
    mean = surface.values[known].mean()
    per_row = np.einsum("fx,xb,xd->fbd", known, across, across)
    normal = np.einsum("fa,fc,fbd->abcd", down, down, per_row, optimize=True)
    target = down.T @ np.where(known, surface.values - mean, 0) @ across
    solution = np.linalg.lstsq(normal.reshape(target.size, -1), target.ravel(), rcond=1e-12)[0]
    return mean + solution.reshape(target.shape)
