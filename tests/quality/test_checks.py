import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import planted_faults as plant
from benchmarks.real_nights import real_nights
from tests.signals import no_artifacts, pink_noise, scored, signal_of
from tfpeaks import Eeg, Hypnogram, Stage
from tfpeaks.data.checks import Checks
from tfpeaks.data.repairs import Repairs
from tfpeaks.quality.checks import check_night
from tfpeaks.simulation.faults import lead_off
from tfpeaks.simulation.night import simulate_night
from tfpeaks.stages import SLEEP
from tfpeaks.storage.records import load, save


@pytest.mark.parametrize(("minutes", "rate"), [(6, 100), (20, 50), (45, 128)])
def test_simulated_nights_have_no_problem(minutes, rate):
    night = simulate_night(minutes, minutes, sampling_rate=rate)
    assert plant.checks_of(night.eeg, night.hypnogram).problems == ()


@pytest.mark.parametrize("name", ["reference", "ucddb018", "excerpt1", "excerpt3", "F4", "O1"])
def test_real_nights_have_no_problem(shared, name):
    assert plant.checks_of(*real_nights()[name]).problems == ()


@pytest.mark.parametrize("minutes", [10, 25])
def test_naps_have_no_problem(reference_eeg, reference_night, minutes):
    for start_s in range(0, 3500, 850):
        nap = Eeg(reference_eeg.samples[100 * start_s :][: 6000 * minutes], 100)
        assert plant.checks_of(nap, plant.moved(reference_night, -start_s)).problems == ()


def test_a_scoring_without_n3_has_no_problem(reference_parts):
    signal, artifacts, night = reference_parts
    assert check_night(signal, artifacts, plant.renamed(night, {Stage.N3: Stage.N2})).problems == ()


@settings(max_examples=8)
@given(factor=st.floats(1e-6, 1e6), sign=st.sampled_from([1, -1]))
def test_the_unit_and_the_polarity_do_not_matter(simulated_parts, factor, sign):
    signal, *others = simulated_parts
    scaled = dataclasses.replace(signal, samples=sign * factor * signal.samples)
    checks, plain = check_night(scaled, *others), check_night(signal, *others)
    assert checks.problems == ()
    assert checks.stage_fit == pytest.approx(plain.stage_fit)
    np.testing.assert_allclose(
        checks.spectrum_db, plain.spectrum_db + 20 * np.log10(factor), 0, 1e-6
    )


@given(
    seconds=st.sampled_from([2, 4, 7, 61, 310, 650, 1000]),
    clean_share=st.sampled_from([0, 0.01, 0.5, 1]),
    runs=st.lists(st.tuples(st.sampled_from(Stage), st.integers(1, 900)), min_size=1, max_size=6),
)
def test_any_length_artifacts_and_stages_can_be_checked(seconds, clean_share, runs):
    signal = signal_of(pink_noise(seconds))
    artifacts = no_artifacts(signal)
    artifacts.mask[round(clean_share * len(artifacts.mask)) :] = True
    checks = check_night(signal, artifacts, scored(*runs))
    assert len(checks.warnings) == len(checks.problems)
    assert not {"noisy_stretch", "gain_step", "not_eeg"} & set(checks.problems)


@pytest.mark.parametrize(
    ("kind", "size"), [("muscle", 1), ("loose lead", 5), ("loose lead", 30), ("drift", 10)]
)
def test_long_noise_is_found_to_its_edges(simulated, kind, size):
    eeg, night = simulated
    checks = plant.checks_of(plant.with_noise(eeg, kind, size, 900, 1400), night)
    assert checks.problems == ("noisy_stretch",)
    times = np.arange(eeg.duration_s)
    found = (times[:, None] >= checks.noisy_starts_s) & (times[:, None] < checks.noisy_ends_s)
    planted = (times >= 900) & (times < 1400) & np.isin(night.stage_at(times), SLEEP)
    assert np.count_nonzero(found.any(axis=1) != planted) <= 20


@pytest.mark.parametrize(
    ("name", "kind", "size", "start_s"),
    [
        ("reference", "loose lead", 20, 4300),
        ("excerpt1", "muscle", 0.5, 800),
        ("excerpt3", "loose lead", 20, 750),
    ],
)
def test_noise_is_not_taken_for_a_gain_step(shared, name, kind, size, start_s):
    eeg, night = real_nights()[name]
    spoiled = plant.with_noise(eeg, kind, size, start_s, start_s + 600)
    assert plant.checks_of(spoiled, night).problems == ("noisy_stretch",)


@pytest.mark.parametrize(("kind", "size"), [("muscle", 3), ("loose lead", 20)])
def test_noise_may_cover_most_of_the_night(simulated, kind, size):
    eeg, night = simulated
    checks = plant.checks_of(plant.with_noise(eeg, kind, size, 1440, 3600), night)
    assert checks.problems == ("noisy_stretch",)
    times = np.arange(1440, 3600)
    asleep_s = np.isin(night.stage_at(times), SLEEP).sum()
    assert (checks.noisy_ends_s - checks.noisy_starts_s).sum() == pytest.approx(asleep_s, rel=0.02)


def test_a_lead_off_that_is_kept_is_no_measure_of_calm_sleep(simulated):
    eeg, night = simulated
    parts = plant.prepared(Eeg(lead_off(eeg.samples, 100, start_s=2200), 100), night)
    repairs = Repairs(quiet_starts_s=(2200,), quiet_ends_s=(3600,))
    assert check_night(*parts, repairs).problems == ()


def test_an_arousal_is_no_noisy_stretch(simulated):
    eeg, night = simulated
    assert plant.checks_of(plant.with_noise(eeg, "muscle", 1, 900, 940), night).problems == ()


def test_a_little_muscle_tone_does_not_cost_a_night_its_n3(reference_parts):
    signal, artifacts, night = reference_parts
    deep = night.stage_at(artifacts.times) == Stage.N3
    tone = np.diff(plant.noise(len(deep) + 1, 100, "fast muscle"))
    spoiled = dataclasses.replace(signal, samples=signal.samples + 1.2 * tone * deep)
    assert check_night(spoiled, artifacts, night).problems == ()


def test_times_count_from_the_start_of_the_file(simulated):
    eeg, night = simulated
    spoiled = plant.with_gain(plant.with_noise(eeg, "muscle", 1, 900, 1200), 0.4, 2400)
    parts = plant.prepared(spoiled, night, start_s=450)
    checks = check_night(*parts)
    assert checks.problems == ("noisy_stretch", "gain_step")
    found = checks.noisy_starts_s[0], checks.noisy_ends_s[-1], *checks.gain_times_s
    assert found == pytest.approx((900, 1200, 2400), abs=10)
    assert "are not counted" in checks.warnings[0]
    assert "are counted" in check_night(*parts, leave_out_noise=False).warnings[0]


@pytest.mark.parametrize("factor", [0.1, 0.5, 2, 10])
@pytest.mark.parametrize("is_scored", [True, False])
def test_a_gain_step_is_found_with_its_time_and_size(simulated, factor, is_scored):
    eeg, night = simulated
    checks = plant.checks_of(plant.with_gain(eeg, factor, 1700), night if is_scored else None)
    assert checks.problems == ("gain_step",)
    assert checks.gain_times_s == pytest.approx([1700], abs=20)
    assert checks.gain_factors == pytest.approx([factor], rel=0.15)


@pytest.mark.parametrize("kind", ["white noise", "EMG", "ECG", "breathing", "pulse wave", "tone"])
def test_other_signals_are_not_eeg(kind):
    signal = signal_of(plant.other_signals(300, 100)[kind])
    checks = check_night(signal, no_artifacts(signal), Hypnogram.unscored())
    assert checks.problems == ("not_eeg",)


def test_checks_can_be_stored(simulated, tmp_path):
    eeg, night = simulated
    swapped = plant.renamed(night, {Stage.N1: Stage.N3, Stage.N3: Stage.N1})
    for checks in (Checks(), plant.checks_of(plant.with_gain(eeg, 0.5, 1700), swapped)):
        save(tmp_path / "checks.npz", checks)
        np.testing.assert_equal(vars(load(tmp_path / "checks.npz", Checks)), vars(checks))
