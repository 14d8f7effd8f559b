"""The recommended detector, on planted spindles and against a scorer."""

import numpy as np
import pytest

from benchmarks.noises import bursts
from benchmarks.spindles import EXCERPTS, score, spindle_times
from tests.signals import pink_noise, scored, signal_of
from tfpeaks import Eeg, analyze, tf_sigma
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.spindles.salient import detect_spindles

# A slow oscillation out of step with the columns, with a spindle on every 8th crest and trough.
SO_HZ, LENGTH = 0.813, 120_000
FAST_S = np.arange(8, 968, 8) / SO_HZ
SLOW_S = np.arange(12.5, 968, 8) / SO_HZ
NIGHT = scored(("N2", 600), ("N3", 300), ("REM", 300))


@pytest.fixture(scope="module")
def eeg():
    samples = pink_noise(1200, sd=10) + 50 * np.cos(2 * np.pi * SO_HZ * np.arange(LENGTH) / 100)
    return Eeg(samples + bursts(LENGTH, FAST_S, 13.5, 20) + bursts(LENGTH, SLOW_S, 10.7, 25), 100)


@pytest.fixture(scope="module")
def result(eeg):
    return analyze(eeg, NIGHT)


@pytest.mark.parametrize(
    ("kind", "planted_s", "hz", "amplitude_uv", "phase"),
    [("fast", FAST_S, 13.5, 40, 0), ("slow", SLOW_S, 10.7, 50, np.pi)],
)
def test_planted_spindles_are_found_as_planted(result, kind, planted_s, hz, amplitude_uv, phase):
    found, planted_s = result.spindles.query("kind == @kind"), planted_s[planted_s < 900]
    near = np.abs(found.time_s.to_numpy()[:, None] - planted_s) < 0.3
    assert near.any(axis=0).mean() > 0.95 and near.any(axis=1).mean() > 0.95
    assert ((found.start_s < found.time_s) & (found.time_s < found.end_s)).all()
    row = result.spindle_stages.set_index(["kind", "stage"]).loc[kind, "NREM"]
    assert row.events_per_minute == pytest.approx(60 * SO_HZ / 8, rel=0.05)
    assert row.mean_frequency_hz == pytest.approx(hz, abs=0.05)
    assert row.mean_amplitude_uv == pytest.approx(amplitude_uv, rel=0.05)
    # A Hann window is above a third of its height for this share of its length.
    assert row.mean_duration_s == pytest.approx(1.5 * 2 / np.pi * np.arccos(3**-0.5), rel=0.05)
    assert abs(np.angle(np.exp(1j * (row.mean_so_phase - phase)))) < 0.03
    coupling = result.coupling.set_index("kind").loc[kind]
    assert abs(np.angle(np.exp(1j * (coupling.mean_so_phase - phase)))) < 0.05
    assert coupling.phase_p_value == 1 / 1001


@pytest.mark.parametrize("smooth_s", [0.3, 0.35])
def test_tf_sigma_has_no_phase_delay_whether_its_window_is_even_or_odd(eeg, smooth_s):
    events = tf_sigma(eeg, NIGHT, {"tf_sigma": {"smooth_s": smooth_s}}).candidates
    apart = events.time_s.to_numpy()[:, None] - FAST_S
    planted = (np.abs(apart) < 0.3).any(axis=1)
    assert abs(np.angle(np.exp(1j * events.so_phase[planted]).mean())) < 0.05
    late_s = 0.025 * (smooth_s == 0.3)  # the published times stay
    assert apart[np.abs(apart) < 0.3].mean() == pytest.approx(late_s, abs=0.01)


def test_a_split_peak_counts_once_and_a_broad_or_brief_burst_not_at_all():
    samples = pink_noise(60, sd=3) + bursts(6000, np.array([10.0, 50]), 13, 30, 2)
    samples += bursts(6000, np.array([20.0]), 13, 60, 0.3)
    samples[2950:3050] += np.random.default_rng(0).normal(0, 40, 100)
    times = np.array([10.3, 9.8, 20, 30, 50])
    peaks = {"PeakTime": times, "PValue": np.array([1e-3, 1e-5, 1e-5, 1e-5, 0.02])}
    peaks |= {"PeakFrequency": np.full(5, 13.3), "PeakStage": np.zeros(5, int)}
    parts = (
        signal_of(samples),
        Hypnogram.unscored(),
        SoPhase(np.zeros(6000), 100, 0),
        0.01,
        DEFAULTS.spindles,
    )
    assert detect_spindles(peaks, *parts)["time_s"].tolist() == [9.8]


def test_a_spectrogram_that_ends_within_the_band_gives_no_density(eeg):
    off = {"enabled": False}
    settings = {"spectrogram": {"max_hz": 14}, "tf_sigma": off, "spindle_agreement": off}
    stages = analyze(eeg, NIGHT, settings, end_s=400).spindle_stages
    assert stages.events_per_minute.isna().all()


def test_agreement_with_the_scorer_of_the_dreams_excerpts(shared):
    times = {name: spindle_times(name) for name in EXCERPTS}
    assert score(times).f1 >= 0.65
    assert all(score({name: own}).f1 >= 0.6 for name, own in times.items())
