import numpy as np
import pandas as pd
import pytest

from tests.signals import signal_of
from tfpeaks.data.signal import Artifacts
from tfpeaks.peaks.baseline import estimate_baseline
from tfpeaks.peaks.extract import extract_peaks
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.utils.arrays import mask_of_runs


@pytest.fixture(scope="session")
def real_signal(reference_eeg):
    return signal_of(reference_eeg.samples)


@pytest.fixture(scope="session")
def real_spectrogram(real_signal):
    return compute_spectrogram(real_signal, DEFAULTS.spectrogram)


@pytest.fixture(scope="session")
def real_baseline(reference, real_signal, real_spectrogram):
    starts, stops = np.rint(pd.read_csv(reference / "artifacts.csv").to_numpy().T * 100).astype(int)
    artifacts = Artifacts(mask_of_runs(starts, stops, len(real_signal.samples)), 100, 0)
    return estimate_baseline(real_spectrogram, artifacts, DEFAULTS.baseline)


@pytest.fixture(scope="session")
def real_peaks(real_spectrogram, real_baseline):
    return extract_peaks(real_spectrogram, real_baseline, DEFAULTS)
