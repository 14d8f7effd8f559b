from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfpeaks.api.modes import fit_modes
from tfpeaks.errors import InputError
from tfpeaks.modes.match import RecordingModes, match_cohort, match_modes, mode_measures
from tfpeaks.modes.mean import by_subject, cohort_mean
from tfpeaks.modes.names import name_modes
from tfpeaks.modes.results import mode_columns
from tfpeaks.settings.load import DEFAULTS


def table(hz, centres, histogram="so_power", **others):
    widths = {"width_hz": np.full(len(hz), 0.5), "width": np.ones(len(hz))}
    columns = {"histogram": np.broadcast_to(histogram, len(hz)), "frequency_hz": hz}
    return {k: np.array(v) for k, v in (columns | {"centre": centres} | widths | others).items()}


def test_subjects_weigh_the_same_and_missing_bins_are_not_zero(exact):
    nights = [
        replace(exact(), so_power=np.full((106, 121), rate)) for rate in (1.0, 3.0, 8.0, 11.0)
    ]
    nights[3].so_power[:, :20] = nights[2].so_power[:, :10] = nights[0].so_power[:, -1] = np.nan
    mean = cohort_mean([nights[:2], nights[2:3], nights[3:]], 0.5)
    np.testing.assert_allclose(mean.so_power[0, [0, 15, 50, -1]], [np.nan, 5, 7, 22 / 3])
    assert mean.so_power_minutes[50] == pytest.approx(9 / (1 / 120 + 1 / 60 + 1 / 60))
    np.testing.assert_allclose(mean.so_phase.sum(axis=1), 1)


def test_histograms_with_different_axes_are_not_averaged(exact):
    with pytest.raises(InputError, match="different bins"):
        cohort_mean([[exact()], [replace(exact(), so_power_bins=np.arange(121.0))]], 0.5)


def test_nights_are_gathered_by_subject():
    who = [{"subject": name[0], "name": name} for name in ("b2", "a1", "b1")]
    assert by_subject(who) == [[1], [2, 0]]


def test_matching_respects_the_distance_the_seam_and_the_histogram():
    cohort = table([13, 8], [0, 3], "so_phase")
    assert match_modes(cohort, table([8, 13.9], [-3, 0], "so_phase"), 2).tolist() == [1, 0]
    assert match_modes(cohort, table([8, 13.9], [-3, 0], "so_phase"), 1.5).tolist() == [-1, 0]
    assert match_modes(cohort, table([13, 8], [0, 3]), 2).tolist() == [-1, -1]
    assert match_modes(table([8], [3]), table([8], [-3]), 2).tolist() == [-1]


@given(*[st.lists(st.floats(10, 13), max_size=3)] * 2)
def test_matching_is_one_to_one_and_the_best_of_all_pairings(wanted, found):
    def cost(partners):
        pairs = zip(wanted, partners, strict=True)
        return sum(4 if own < 0 else ((hz - found[own]) / 0.5) ** 2 for hz, own in pairs)

    matched = match_modes(*(table(hz, np.zeros(len(hz))) for hz in (wanted, found)), 2)
    every = permutations([*range(len(found)), -1, -1, -1], len(wanted))
    assert cost(matched) == pytest.approx(min(map(cost, every)))
    assert len(set(matched[matched >= 0])) == np.sum(matched >= 0)


def test_names_follow_the_bands_and_never_repeat():
    modes = table(
        [13, 14, 10.5, 28, 13, 8, 8],
        [5, 15, 15, 0, 0.3, -3, -1.5],
        ["so_power"] * 4 + ["so_phase"] * 3,
        volume=[1, 2, 1, 1, 1, 1, 1],
    )
    assert name_modes(modes, {"sigma": (10, 16), **DEFAULTS.peak_bands}) == [
        *("fast_sigma_2", "fast_sigma", "slow_sigma", "28_hz"),
        *("fast_sigma_at_crest", "low_alpha_at_trough", "low_alpha_on_rise"),
    ]


def test_each_person_gets_their_own_values_and_none_for_a_mode_they_lack(counted):
    slow = (6, 10.7, 0.5, 15, 4, np.pi, 0)
    planted = [
        [(4, 13.3, 0.5, 9, 6, -0.4, 2), slow],
        [(8, 13.7, 0.5, 12, 6, 0.4, 2)],
        [(6, 13.5, 0.5, 10, 6, 0, 2), slow],
    ]
    nights = [counted(seed, clusters) for seed, clusters in enumerate(planted)]
    fitted = dict.fromkeys(["so_power", "so_phase"], "fitted")
    own = [RecordingModes(mode_columns(fit_modes(*night)), fitted) for night in nights]
    cohort = match_cohort(cohort_mean([[night[0]] for night in nights], 0.5), own, DEFAULTS)
    assert cohort.table["mode"].tolist() == ["slow_sigma", "fast_sigma", "fast_sigma_at_crest"]
    assert [rows[0]["status"] for rows in cohort.matches] == ["matched", "no such mode", "matched"]

    measures = mode_measures(cohort)
    values = dict(zip(measures.names, measures.values.T, strict=True))
    np.testing.assert_allclose(values["fast_sigma_frequency"], [13.3, 13.7, 13.5], atol=0.15)
    np.testing.assert_allclose(values["fast_sigma_rate"], np.multiply([4, 8, 6], 0.68), rtol=0.2)
    np.testing.assert_allclose(values["fast_sigma_so_power"], [9, 12, 10], atol=1.5)
    np.testing.assert_allclose(values["fast_sigma_phase"], [-0.4, 0.4, 0], atol=0.2)
    np.testing.assert_allclose(values["slow_sigma_frequency"], [10.7, np.nan, 10.7], atol=0.15)
    assert np.isnan(values["slow_sigma_phase"]).all()  # planted without coupling
    assert {u for n, u in zip(measures.names, measures.units, strict=True) if "phase" in n} == {
        "rad"
    }

    own[0].modes["above_chance"] = np.array([0, 1, 1])
    first = match_cohort(cohort.mean.histograms, own[:1], DEFAULTS).matches[0]
    assert [row["status"] for row in first] == ["not above chance", "matched", "matched"]
    assert np.isnan(first[0]["frequency_hz"])
