"""Ways to spoil a recording or its hypnogram, and signals that are not EEG."""

from collections.abc import Mapping

import numpy as np

from tfpeaks import Eeg, Hypnogram, Stage
from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.data.checks import Checks
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.preprocessing.artifacts import detect_artifacts
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.quality.checks import check_night
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.utils.arrays import Floats

NOISES = {
    "muscle": (0, 0, np.inf),
    "fast muscle": (0, 15, np.inf),
    "loose lead": (2, 0, np.inf),
    "drift": (2, 0, 1),
}
"""The exponent of each kind's 1/f spectrum, and the ends of its band in Hz."""

Prepared = tuple[Signal, Artifacts, Hypnogram]


def prepared(eeg: Eeg, night: Hypnogram | None = None, start_s: float | None = None) -> Prepared:
    """What the checks take, with nothing repaired."""
    signal = prepare_signal(eeg, DEFAULTS.signal, start_s)
    scored = night is not None and night.is_scored
    aligned = align_hypnogram(night, eeg.duration_s, None) if scored else Hypnogram.unscored()
    return signal, detect_artifacts(signal, DEFAULTS.artifacts), aligned


def checks_of(eeg: Eeg, night: Hypnogram | None = None) -> Checks:
    """The checks after that preparation."""
    return check_night(*prepared(eeg, night))


def noise(count: int, rate: float, kind: str, seed: int = 0) -> Floats:
    """One of `NOISES`, with an SD of 1."""
    exponent, low_hz, high_hz = NOISES[kind]
    hz = np.fft.rfftfreq(count, 1 / rate)
    shape = np.maximum(hz, 0.3) ** (-exponent / 2) * ((hz >= low_hz) & (hz <= high_hz))
    white = np.random.default_rng(seed).normal(size=count)
    values = np.fft.irfft(np.fft.rfft(white) * shape, count)
    return values / values.std()


def with_noise(eeg: Eeg, kind: str, size: float, start_s: float, end_s: float) -> Eeg:
    """``size`` is a multiple of the recording's SD."""
    samples, rate = eeg.samples.astype(float), eeg.sampling_rate
    part = samples[round(start_s * rate) : round(end_s * rate)]
    part += size * samples.std() * noise(len(part), rate, kind, round(start_s))
    return Eeg(samples, rate)


def with_gain(eeg: Eeg, factor: float, start_s: float) -> Eeg:
    """Multiplied from a moment on."""
    samples = eeg.samples.astype(float)
    samples[round(start_s * eeg.sampling_rate) :] *= factor
    return Eeg(samples, eeg.sampling_rate)


def moved(night: Hypnogram, late_s: float) -> Hypnogram:
    """The same stages, later."""
    return Hypnogram(night.onsets + late_s, night.durations, night.stages)


def renamed(night: Hypnogram, names: Mapping[Stage, Stage]) -> Hypnogram:
    """The same times, with other stages."""
    stages = np.array([names.get(stage, stage) for stage in night.stages.tolist()])
    return Hypnogram(night.onsets, night.durations, stages)


def other_signals(seconds: float, rate: float, seed: int = 0) -> dict[str, Floats]:
    """What other channels of a polysomnogram hold, in about the range of microvolts."""
    count = round(seconds * rate)
    times, random = np.arange(count) / rate, np.random.default_rng(seed)
    white = random.normal(size=count)
    breaths = np.sin(2 * np.pi * 0.25 * times + 2 * np.sin(times / 20))
    beat_s = (times + 0.3 * np.sin(times / 5)) % 0.9

    def wave(at_s: float, width_s: float) -> Floats:
        return np.exp(-0.5 * ((beat_s - at_s) / width_s) ** 2)

    heart = 0.1 * wave(0.1, 0.025) + wave(0.25, 0.012) - 0.25 * wave(0.28, 0.012)
    heart += 0.3 * wave(0.52, 0.05)
    return {
        "white noise": 20 * white,
        "EMG": 10 * noise(count, rate, "fast muscle", seed) * (1.5 + np.sin(times / 40)) + white,
        "ECG": 800 * heart + 50 * breaths + 5 * white,
        "breathing": 200 * (breaths + 0.3 * breaths**2) + 3 * noise(count, rate, "loose lead"),
        "noisy breathing": 100 * breaths + 10 * white,
        "pulse wave": 100 * np.exp(np.cos(2 * np.pi * beat_s / 0.9)) + 0.2 * white,
        "oxygen saturation": np.round(95 + 3 * np.sin(times / 30)) + 0.01 * white,
        "tone": 50 * np.sin(2 * np.pi * 10 * times),
        "noisy tone": 50 * np.sin(2 * np.pi * 6.1 * times) + 10 * white,
    }
