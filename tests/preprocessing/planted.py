"""A simulated night to plant faults in, and ways to compare a repair with it."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.signal import welch

from tests.signals import signal_of
from tfpeaks.preprocessing.repair import repair_signal
from tfpeaks.simulation.night import simulate_night


class Cleaning(NamedTuple):
    quiet_stretches: bool = True
    interference: bool = True
    ecg: bool = True


ON, OFF = Cleaning(), Cleaning(False, False, False)


@cache
def clean(minutes=15, seed=0, rate=100):
    samples = simulate_night(minutes, seed, sampling_rate=rate).eeg.samples.astype(float)
    samples.flags.writeable = False
    return samples


def repaired(samples, rate=100, switches=ON, **options):
    return repair_signal(signal_of(samples, rate), switches, **options)


def problems(samples, rate=100):
    return repaired(samples, rate)[1].problems


def ratio_db(samples, other, low_hz, high_hz):
    """The power of ``samples`` over that of ``other``, both at 100 Hz, in a band."""
    hz, power = welch(np.array([samples, other]), 100, nperseg=1000, average="median")
    ours, theirs = power[:, (hz >= low_hz) & (hz <= high_hz)].mean(axis=1)
    return 10 * np.log10(ours / theirs)
