"""What is masked is missing, and the value under the mask is never used."""

import numpy as np
import pytest

import tfpeaks
from tfpeaks import Eeg, Hypnogram, InputError


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int16])
def test_masked_samples_are_missing(dtype):
    samples = np.ma.array([1, 2, 3, 4], mask=[0, 1, 0, 1], dtype=dtype)
    np.testing.assert_array_equal(Eeg(samples, 100).samples, [1, np.nan, 3, np.nan])
    assert samples.data.tolist() == [1, 2, 3, 4]


def test_a_masked_stretch_is_an_artifact(eeg):
    seconds = np.arange(len(eeg.samples)) / 100
    samples = np.ma.masked_where((seconds >= 100) & (seconds < 130), eeg.samples)
    artifacts = tfpeaks.analyze(Eeg(samples, 100)).artifacts
    assert len(artifacts.query("start_s <= 100 and end_s >= 130")) == 1


def test_a_masked_stage_is_unknown():
    stages = np.ma.array([2, 2, 4], mask=[0, 1, 0])
    assert Hypnogram([0, 30, 60], [30, 30, 30], stages).stages.tolist() == [2, 0, 4]


def test_a_masked_time_is_refused(eeg):
    with pytest.raises(InputError):
        Hypnogram(np.ma.array([0, 30], mask=[0, 1]), [30, 30], [2, 2])
    with pytest.raises(InputError, match="masked"):
        tfpeaks.band_power(eeg, artifacts=np.ma.array([[10, 20]], mask=[[0, 1]]))


@pytest.mark.parametrize("form", [np.ma.array, list])
def test_masked_power_and_a_masked_choice_of_times_have_no_peak(form):
    times, frequencies = np.arange(4.0), np.arange(0, 30, 0.25)
    power = np.ma.array(np.tile(1 + 9 * np.exp(-((frequencies - 13) ** 2)), (4, 1)))
    power[1] = np.ma.masked
    valid = np.ma.array([True] * 4, mask=[0, 0, 1, 0])
    table = tfpeaks.find_frequency_peaks((form(power), times, frequencies), valid=valid)
    assert table.drop(columns="time_s").isna().all(axis=1).tolist() == [False, True, True, False]


@pytest.mark.parametrize("masked", ["groups", "covariates"])
def test_a_masked_label_or_covariate_leaves_its_map_out(masked):
    random = np.random.default_rng(0)
    maps = random.normal(size=(17, 2, 3))
    given = {"groups": np.arange(17) % 2, "covariates": random.normal(size=(17, 1))}
    rest = {name: values[1:] for name, values in given.items()}
    given[masked] = np.ma.array(given[masked])
    given[masked][0] = np.ma.masked
    found = tfpeaks.compare_groups(maps, **given, permutations=100)
    expected = tfpeaks.compare_groups(maps[1:], **rest, permutations=100)
    assert found.notes[0].startswith("Left out 1 ")
    assert expected.tested.all()
    np.testing.assert_allclose(found.statistic, expected.statistic)
