"""The real recordings beside the checkout, each with its stages where it has any."""

from functools import cache

import numpy as np

from benchmarks.inputs import SHARED
from tfpeaks import Eeg, Hypnogram, read_eeg, read_hypnogram

SCALP = ("F3", "F4", "C3", "C4", "O1", "O2")


@cache
def real_nights() -> dict[str, tuple[Eeg, Hypnogram]]:
    """The reference, the whole night, the two excerpts and the montage's scalp channels."""
    folder = SHARED / "nights"
    onsets, stages = np.loadtxt(SHARED / "reference" / "stages.csv", delimiter=",", skiprows=1).T
    nights = {
        "reference": (
            Eeg(np.loadtxt(SHARED / "reference" / "eeg.csv"), 100),
            Hypnogram(onsets[:-1], np.diff(onsets), stages[:-1].astype(int)),
        ),
        "ucddb018": (
            read_eeg(folder / "ucddb018.edf"),
            read_hypnogram(folder / "ucddb018_hypnogram.txt"),
        ),
    }
    for name, rate in (("excerpt1", 100), ("excerpt3", 50)):
        codes = np.loadtxt(folder / "dreams" / f"Hypnogram_{name}.txt", skiprows=1)
        nights[name] = (
            Eeg(np.loadtxt(folder / "dreams" / f"{name}.txt", skiprows=1), rate),
            Hypnogram(5.0 * np.arange(len(codes)), np.full(len(codes), 5.0), np.maximum(codes, 1)),
        )
    for site in SCALP:
        nights[site] = read_eeg(folder / "montage.edf", site), Hypnogram.unscored()
    return nights
