"""Means and ratios that are missing, and raise no warning, where there is nothing to divide by."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tfpeaks.utils.arrays import Floats


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """The quotient, NaN unless the denominator is above zero."""
    below = np.asarray(denominator)
    return np.asarray(numerator) / np.where(below > 0, below, np.nan)


def finite_mean(values: NDArray[Any]) -> Any:
    """The mean along the first axis of the values that are there."""
    present = np.isfinite(values)
    return np.where(present, values, 0).sum(axis=0) * ratio(1, present.sum(axis=0))
