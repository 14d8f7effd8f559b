"""The shape of one mode of each histogram, and its derivatives.

A mode is six numbers, in the order of `PARAMETERS`. Frequencies and positions on the SO axis
broadcast against each other, so they may be a grid or a list of peaks.
"""

import numpy as np

from tfpeaks.utils.arrays import Floats

PARAMETERS = ("height", "frequency_hz", "centre", "width_hz", "width", "rotation")
HEIGHT, FREQUENCY, CENTRE, WIDTH_HZ, WIDTH, ROTATION = range(len(PARAMETERS))

_MAX_EXPONENT = 100  # tails are cut here, since subnormal numbers slow the arithmetic down


def gaussian(mode: Floats, frequencies: Floats, positions: Floats) -> list[Floats]:
    """The derivatives of a exp(-(u^2 / sf^2 + v^2 / sx^2) / 2); the first is the shape itself.

    With a positive rotation, the frequency rises with SO-power.
    """
    height, frequency, centre, sf, sx, rotation = mode
    cos, sin = np.cos(rotation), np.sin(rotation)
    df, dx = frequencies - frequency, positions - centre
    u, v = (cos * df - sin * dx) / sf, (sin * df + cos * dx) / sx
    shape = np.exp(-np.minimum((u * u + v * v) / 2, _MAX_EXPONENT))
    by_u, by_v = shape * u * (height / sf), shape * v * (height / sx)
    return [
        shape,
        cos * by_u + sin * by_v,
        cos * by_v - sin * by_u,
        by_u * u,
        by_v * v,
        by_u * v * sx - by_v * u * sf,
    ]


def von_mises(mode: Floats, frequencies: Floats, positions: Floats) -> list[Floats]:
    """The derivatives of a exp(-df^2 / 2 sf^2) exp((cos(dx + df sin t) - 1) / sx^2), as above."""
    height, frequency, centre, sf, sx, rotation = mode
    df, dx = frequencies - frequency, positions - centre
    lean = df * np.sin(rotation)
    cos = np.cos(dx) * np.cos(lean) - np.sin(dx) * np.sin(lean)
    sin = np.sin(dx) * np.cos(lean) + np.cos(dx) * np.sin(lean)
    fall = (1 - cos) / sx**2
    shape = np.exp(-np.minimum(fall + (df / sf) ** 2 / 2, _MAX_EXPONENT))
    value = height * shape
    by_centre = value * sin / sx**2
    return [
        shape,
        value * (df / sf**2) + by_centre * np.sin(rotation),
        by_centre,
        value * (df**2 / sf**3),
        value * fall * (2 / sx),
        by_centre * (-df * np.cos(rotation)),
    ]
