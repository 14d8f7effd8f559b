"""Small signals with known content."""

import numpy as np

from tfpeaks import Eeg, Hypnogram
from tfpeaks.data.signal import Artifacts
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.settings.load import DEFAULTS


def pink_noise(seconds, rate=100, seed=0, sd=20):
    count = round(seconds * rate)
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=count))
    noise = np.fft.irfft(spectrum / np.maximum(np.fft.rfftfreq(count, 1 / rate), 1) ** 0.75, count)
    return noise * sd / noise.std()


def signal_of(samples, rate=100, **options):
    return prepare_signal(Eeg(samples, rate), DEFAULTS.signal, **options)


def no_artifacts(signal):
    return Artifacts(np.zeros(len(signal.samples), bool), signal.sampling_rate, signal.start_s)


def scored(*runs):
    """A hypnogram from (stage, seconds) pairs."""
    stages, durations = zip(*runs, strict=True)
    return Hypnogram(np.cumsum([0, *durations[:-1]]), durations, stages)
