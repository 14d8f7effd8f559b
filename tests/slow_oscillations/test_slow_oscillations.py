import numpy as np
import pandas as pd
import pytest

from tests.signals import no_artifacts, scored, signal_of
from tfpeaks.data.signal import Artifacts
from tfpeaks.preprocessing.artifacts import detect_artifacts
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.slow_oscillations.measure_power import measure_so_power
from tfpeaks.slow_oscillations.phase import measure_so_phase
from tfpeaks.slow_oscillations.power import RawSoPower, SoPower, normalize_so_power
from tfpeaks.utils.arrays import wrap

TIMES = np.arange(60000) / 100


@pytest.fixture(scope="module")
def prepared(reference_eeg):
    signal = signal_of(reference_eeg.samples)
    return signal, detect_artifacts(signal, DEFAULTS.artifacts.replace(threshold_sd=4.5))


def normalized(raw, night, name):
    return normalize_so_power(raw, night, DEFAULTS.so_power.replace(normalization=name))


@pytest.mark.parametrize(
    ("name", "atol"), [("none", 0.01), ("p5shift", 0.01), ("proportion", 1e-4)]
)
def test_reference_power(reference, reference_night, prepared, name, atol):
    theirs = pd.read_csv(reference / "so_power.csv")
    ours = normalized(measure_so_power(*prepared, DEFAULTS.so_power), reference_night, name)
    np.testing.assert_allclose(ours.times, theirs.time_s)
    np.testing.assert_allclose(ours.values, theirs[name], atol=atol, rtol=0)


def test_reference_phase(reference, prepared):
    peaks = pd.read_csv(reference / "peaks_fast.csv").query("120 < PeakTime < 5026 - 120").dropna()
    ours = measure_so_phase(*prepared, DEFAULTS.so_phase).at(peaks.PeakTime.to_numpy())
    assert np.nanpercentile(np.abs(wrap(ours - peaks.SOphase)), 95) <= 0.05


def test_power_of_a_sine_is_half_its_squared_amplitude():
    signal = signal_of(40 * np.sin(2 * np.pi * 0.9 * TIMES) + 40 * np.sin(2 * np.pi * 10 * TIMES))
    raw = measure_so_power(signal, no_artifacts(signal), DEFAULTS.so_power.replace(outlier_sd=99))
    np.testing.assert_allclose(raw.db, 10 * np.log10(800), atol=0.02)
    np.testing.assert_allclose(raw.proportion, 0.5, atol=0.002)


def test_phase_is_zero_on_the_crest_and_missing_on_artifacts():
    signal = signal_of(40 * np.cos(2 * np.pi * 0.8 * TIMES), start_s=7)
    artifacts = no_artifacts(signal)
    artifacts.mask[-1000:] = True
    phase = measure_so_phase(signal, artifacts, DEFAULTS.so_phase)
    times = np.random.default_rng(0).uniform(200, 400, 5000)
    assert np.abs(wrap(phase.at(times) - 2 * np.pi * 0.8 * times)).max() < 0.01
    assert np.isnan(phase.at(np.array([589.994, 589.996]))).tolist() == [False, True]


def test_percentiles_come_from_sleep_alone():
    db = np.r_[np.full(20, -50.0), np.arange(100.0)]
    raw = RawSoPower(15 + 15 * np.arange(120.0), db, db)
    night = scored(("W", 310), ("N2", 2000))
    np.testing.assert_allclose(normalized(raw, night, "p5shift").values, db - 4.5)
    np.testing.assert_allclose(normalized(raw, night, "p2.5shift").values, db - 2)
    np.testing.assert_allclose(normalized(raw, night, "percent").values, (db - 0.5) / 0.98)
    awake = normalized(raw, scored(("W", 3000)), "p5shift")
    assert awake.values[0] == 0
    assert "all clean time" in awake.warnings[0]


def test_power_is_interpolated_held_and_missing_on_artifacts():
    power = SoPower(np.array([15.0, 30, 45]), np.array([1, np.nan, 5]), "none")
    artifacts = Artifacts(np.arange(60) == 40, 1, 0)
    np.testing.assert_equal(power.at(np.array([0, 30, 40, 59.0]), artifacts), [1, 3, np.nan, 5])
