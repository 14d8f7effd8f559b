"""Readable names for the modes of a cohort."""

from collections.abc import Mapping

import numpy as np

from tfpeaks.utils.arrays import Columns


def name_modes(modes: Columns, bands: Mapping[str, tuple[float, float]]) -> list[str]:
    """Each mode's band, and for an SO-phase mode its place in the cycle: ``fast_sigma_at_crest``.

    Of modes that would share a name, the one with the most volume keeps it and the others are
    numbered from 2.
    """
    names = [""] * len(modes["histogram"])
    for index in np.argsort(-modes["volume"], kind="stable"):
        stem = _band(modes["frequency_hz"][index], bands)
        if modes["histogram"][index] == "so_phase":
            stem += _place(modes["centre"][index])
        name, number = stem, 1
        while name in names:
            number += 1
            name = f"{stem}_{number}"
        names[index] = name
    return names


def _band(frequency_hz: float, bands: Mapping[str, tuple[float, float]]) -> str:
    """The narrowest band that holds the frequency, or else the frequency itself."""
    holding = [
        (high - low, name) for name, (low, high) in bands.items() if low <= frequency_hz < high
    ]
    return min(holding)[1] if holding else f"{frequency_hz:.0f}_hz"


def _place(phase: float) -> str:
    if abs(phase) <= np.pi / 4:
        return "_at_crest"
    if abs(phase) >= 3 * np.pi / 4:
        return "_at_trough"
    return "_on_rise" if phase < 0 else "_on_fall"
