"""Slepian's discrete prolate spheroidal sequences, without the slow import of scipy.signal."""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from tfpeaks.errors import InputError
from tfpeaks.utils.arrays import Floats


def dpss(length: int, time_half_bandwidth: float, count: int) -> Floats:
    """The first ``count`` tapers, ``count x length``, each of unit energy.

    Tapers 0, 2, ... are symmetric with a positive sum; the others are antisymmetric and start
    with a positive lobe.
    """
    if count > length or time_half_bandwidth >= length / 2:
        raise InputError(
            f"A window of {length} samples is too short for {count} tapers with a "
            f"time-half-bandwidth of {time_half_bandwidth:g}. Use a longer window or fewer tapers."
        )
    # They are the eigenvectors of a tridiagonal matrix (Percival and Walden 1993, section 8.3).
    index = np.arange(length)
    before_centre = (length - 1) / 2 - index
    diagonal = before_centre**2 * np.cos(2 * np.pi * time_half_bandwidth / length)
    beside = index[1:] * (length - index[1:]) / 2
    _, vectors = eigh_tridiagonal(
        diagonal, beside, select="i", select_range=(length - count, length - 1)
    )
    tapers = np.ascontiguousarray(vectors.T[::-1])
    tapers[0::2] *= np.where(tapers[0::2].sum(axis=1, keepdims=True) < 0, -1, 1)
    tapers[1::2] *= np.where((tapers[1::2] * before_centre).sum(axis=1, keepdims=True) < 0, -1, 1)
    return tapers
