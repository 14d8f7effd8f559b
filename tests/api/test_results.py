"""Results behave like other Python objects."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import tfpeaks
from tfpeaks.settings.load import DEFAULTS

COPIES = [copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))]


@pytest.fixture(scope="module")
def result(eeg, night):
    return tfpeaks.analyze(eeg, night)


@pytest.mark.parametrize("copied", COPIES, ids=["deepcopy", "pickle"])
def test_every_result_can_be_copied(eeg, night, result, copied):
    maps = np.random.default_rng(0).normal(size=(16, 2, 3))
    for original, part in [
        (eeg, "samples"),
        (night, "stages"),
        (result, "peaks"),
        (result.histograms, "so_phase"),
        (tfpeaks.fit_modes(result.histograms), "table"),
        (tfpeaks.band_power(eeg, night), "stages"),
        (tfpeaks.delta_power(eeg, night), "epochs"),
        (tfpeaks.tf_sigma(eeg, night), "curve"),
        (tfpeaks.spindle_indices(eeg, night), "series"),
        (tfpeaks.compare_spindles(eeg, night), "events"),
        (tfpeaks.split_epochs(eeg), "starts_s"),
        (tfpeaks.power_spectrum(eeg), "values"),
        (tfpeaks.spectrogram(eeg), "values"),
        (tfpeaks.compare_groups(maps, [0, 1] * 8, permutations=100), "statistic"),
    ]:
        pd.testing.assert_frame_equal(
            pd.DataFrame(getattr(copied(original), part)), pd.DataFrame(getattr(original, part))
        )


@pytest.mark.parametrize("copied", COPIES, ids=["deepcopy", "pickle"])
def test_copied_settings_are_equal_and_still_read_only(copied):
    settings = copied(DEFAULTS)
    assert repr(settings) == repr(DEFAULTS)
    with pytest.raises(TypeError):
        settings.spectra.bands["delta"] = (1, 2)


def test_a_result_and_an_error_come_back_from_a_process_pool(eeg, night, result, tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        returned = pool.submit(tfpeaks.analyze, eeg, night).result()
        with pytest.raises(tfpeaks.InputError, match='"invert"'):
            pool.submit(tfpeaks.analyze, eeg, invert="maybe").result()
    returned.save_matlab(tmp_path / "returned.mat", spectrogram=True)
    result.save_matlab(tmp_path / "own.mat", spectrogram=True)
    assert (tmp_path / "returned.mat").read_bytes() == (tmp_path / "own.mat").read_bytes()
    assert returned.plot_closeup().axes


def test_histograms_read_like_a_dict(result):
    histograms = result.histograms
    assert "so_power" in histograms
    assert "spindles" not in histograms
    assert histograms.get("spindles") is None
    assert dict(histograms.items())["so_power"] is histograms.so_power
    assert list(histograms) == histograms.keys() == list(vars(histograms))
    assert histograms in {histograms}
