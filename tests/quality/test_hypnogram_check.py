import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import planted_faults as plant
from tfpeaks import Hypnogram, Stage
from tfpeaks.quality.checks import check_night
from tfpeaks.quality.hypnogram_advice import CONFUSIONS
from tfpeaks.readers.hypnogram.stage_labels import SCHEMES, parse_stage_codes
from tfpeaks.stages import SCORED

SWAP = {Stage.N1: Stage.N3, Stage.N3: Stage.N1}


@settings(max_examples=15)
@given(late_s=st.integers(90, 900), sign=st.sampled_from([1, -1]))
def test_the_offset_that_is_advised_fits(simulated_parts, late_s, sign):
    signal, artifacts, night = simulated_parts
    checks = check_night(signal, artifacts, plant.moved(night, sign * late_s))
    assert checks.problems == ("hypnogram_shifted",)
    assert checks.fitting_offset_s == pytest.approx(-sign * late_s, abs=30)
    corrected = plant.moved(night, sign * late_s + checks.fitting_offset_s)
    assert check_night(signal, artifacts, corrected).problems == ()


@pytest.mark.parametrize("late_s", [300, -120, 3600])
def test_a_shift_by_whole_epochs_is_found_exactly(reference_parts, late_s):
    signal, artifacts, night = reference_parts
    assert check_night(signal, artifacts, plant.moved(night, late_s)).fitting_offset_s == -late_s


def test_the_advice_includes_the_offset_that_is_already_set(simulated_parts):
    signal, artifacts, night = simulated_parts
    checks = check_night(signal, artifacts, plant.moved(night, 300), offset_s=100)
    assert checks.fitting_offset_s == -200
    assert "too late" in checks.warnings[0]
    assert '"hypnogram_offset_s" to -200' in checks.warnings[0]


def test_exchanged_stages_come_with_the_codes_that_fit(simulated_parts):
    signal, artifacts, night = simulated_parts
    codes = SCHEMES["dynamo"]
    checks = check_night(signal, artifacts, plant.renamed(night, SWAP), stage_codes=codes)
    assert checks.problems == ("hypnogram_mismatch",)
    assert (checks.scored_as, checks.looks_like) == (("N1", "N3"), ("N3", "N1"))
    advised = parse_stage_codes(checks.warnings[0].split('"')[-2], "")
    assert list(advised.values()) == [SWAP.get(stage, stage) for stage in codes.values()]


@pytest.mark.parametrize(("used", "right"), [("dynamo", "aasm"), ("aasm", "dynamo")])
def test_the_wrong_scheme_of_numbers_is_named(reference_parts, used, right):
    signal, artifacts, night = reference_parts
    read_as = {s: SCHEMES[used].get(code, Stage.UNKNOWN) for code, s in SCHEMES[right].items()}
    checks = check_night(signal, artifacts, plant.renamed(night, read_as))
    assert checks.problems == ("hypnogram_mismatch",)
    assert f"if it is {used}, try {right}" in checks.warnings[0]


@pytest.mark.parametrize(("used", "right"), CONFUSIONS)
def test_the_confusions_follow_from_the_readers_schemes(used, right):
    pairs = ((stage, SCHEMES[right].get(code)) for code, stage in SCHEMES[used].items())
    expected = {f"{a.name}={b.name}" for a, b in pairs if a in SCORED and b in SCORED}
    assert set(CONFUSIONS[used, right].split()) == expected


def test_unrelated_stages_do_not_fit(reference_parts):
    signal, artifacts, _ = reference_parts
    stages = np.random.default_rng(0).choice(SCORED, 28)
    other = Hypnogram(180.0 * np.arange(28), np.full(28, 180.0), stages)
    checks = check_night(signal, artifacts, other)
    assert (checks.problems, checks.scored_as) == (("hypnogram_mismatch",), ())
    assert np.isnan(checks.fitting_offset_s)
