import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

from tfpeaks.errors import InputError
from tfpeaks.simulation.night import simulate_night
from tfpeaks.stages import SCORED, Stage
from tfpeaks.utils.arrays import select


@pytest.fixture(scope="module")
def night():
    return simulate_night(60, seed=3, artifacts=False)


def of_kind(night, kind):
    return select(night.truth, night.truth["kind"] == kind)


def analytic(night, band_hz):
    band = signal.butter(4, band_hz, "bandpass", fs=night.eeg.sampling_rate, output="sos")
    return signal.hilbert(signal.sosfiltfilt(band, night.eeg.samples))


@settings(max_examples=20)
@given(st.floats(5, 25), st.integers(0, 2**32), st.sampled_from([40, 64, 100, 128.5, 200]))
def test_any_short_night_is_whole_and_has_every_stage(minutes, seed, rate):
    night = simulate_night(minutes, seed, sampling_rate=rate)
    assert set(night.hypnogram.stages) == set(SCORED)
    assert night.eeg.duration_s == pytest.approx(night.hypnogram.ends[-1], abs=1 / rate)
    assert night.eeg.duration_s == pytest.approx(60 * minutes, abs=15.01)
    assert np.abs(night.eeg.samples).max() < 1000


def test_a_long_night_trades_n3_for_rem():
    early, late = np.split(simulate_night(480, sampling_rate=40).hypnogram.stages, 2)
    assert np.sum(early == Stage.N3) > np.sum(late == Stage.N3)
    assert np.sum(early == Stage.REM) < np.sum(late == Stage.REM)


def test_slow_oscillations_deepen_with_stage(night):
    envelope = np.abs(analytic(night, (0.3, 1.5)))
    stages = night.hypnogram.stage_at(np.arange(len(envelope)) / 100)
    n1, n2, n3 = (envelope[stages == stage].mean() for stage in (Stage.N1, Stage.N2, Stage.N3))
    assert 3 * n1 < 2 * n2 < n3


@pytest.mark.parametrize(("kind", "preferred"), [("fast_spindle", 0), ("slow_spindle", np.pi)])
def test_spindles_lie_at_their_listed_phase_of_the_slow_oscillation(night, kind, preferred):
    spindles = of_kind(night, kind)
    phase = np.angle(analytic(night, (0.3, 1.5)))[np.round(spindles["time_s"] * 100).astype(int)]
    assert np.mean(np.cos(phase - spindles["so_phase"])) > 0.95
    assert np.cos(stats.circmean(phase) - preferred) > 0.5


def test_spindles_have_their_listed_time_and_frequency(night):
    spindles = of_kind(night, "fast_spindle")
    pieces = night.eeg.samples[
        np.round(spindles["time_s"] * 100).astype(int)[:, None] + range(-75, 75)
    ]
    hz, power = signal.periodogram(pieces, 100, "hann", nfft=4096)
    found = hz[hz > 12][power[:, hz > 12].argmax(axis=1)]
    assert np.median(np.abs(found - spindles["frequency_hz"])) < 0.1
    assert set(night.hypnogram.stage_at(spindles["time_s"])) == {Stage.N2, Stage.N3}


def test_spindles_come_in_proportion_to_the_rate_asked_for():
    counts = [
        len(of_kind(simulate_night(60, spindles_per_min=rate), "fast_spindle")["kind"])
        for rate in (0, 3, 9)
    ]
    assert counts[0] == 0
    assert counts[2] / counts[1] == pytest.approx(3, rel=0.15)


def test_traits_follow_the_subject_and_not_the_night():
    def frequency(subject, seed):
        night = simulate_night(90, seed, subject_seed=subject)
        return of_kind(night, "fast_spindle")["frequency_hz"].mean()

    first, second = ([frequency(s, 100 * night + s) for s in range(8)] for night in (1, 2))
    assert np.corrcoef(first, second)[0, 1] > 0.9


def test_artifacts_change_only_the_listed_times(night):
    spoiled = simulate_night(60, seed=3)
    listed = select(spoiled.truth, np.char.endswith(spoiled.truth["kind"], "artifact"))
    changed_s = np.flatnonzero(spoiled.eeg.samples != night.eeg.samples) / 100
    inside = np.abs(changed_s[:, None] - listed["time_s"]) <= listed["duration_s"] / 2 + 0.01
    assert inside.any(axis=0).all() and inside.any(axis=1).all()


@pytest.mark.parametrize(
    "bad", [{"minutes": 1}, {"minutes": np.nan}, {"sampling_rate": 20}, {"spindles_per_min": -1}]
)
def test_impossible_requests_are_refused_by_name(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        simulate_night(**bad)
