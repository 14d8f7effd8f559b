"""Times, truth values, threads and paths, in the forms in which Python users hold them."""

import datetime

import numpy as np
import pandas as pd
import pytest

import tfpeaks
from tests.signals import scored
from tfpeaks import Hypnogram, InputError
from tfpeaks.api.night import prepared
from tfpeaks.settings.load import DEFAULTS

TIMEDELTAS = {
    "python": lambda seconds: [datetime.timedelta(seconds=s) for s in seconds],
    "numpy ms": lambda seconds: np.array(seconds, "m8[s]").astype("m8[ms]"),
    "numpy minutes": lambda seconds: np.array(seconds, "m8[s]").astype("m8[m]"),
    "index": lambda seconds: pd.to_timedelta(seconds, unit="s").as_unit("ns"),
    "series": lambda seconds: pd.Series(pd.to_timedelta(seconds, unit="s")),
}


@pytest.fixture(params=TIMEDELTAS)
def timedeltas(request):
    return TIMEDELTAS[request.param]


def test_a_hypnogram_from_timedeltas_has_its_minutes_of_sleep(timedeltas):
    night = Hypnogram(timedeltas([0, 600]), timedeltas([600, 1800]), ["W", "N2"])
    assert tfpeaks.sleep_statistics(night).value["total_sleep"] == 30
    assert night.stage_at(timedeltas([60, 660])).tolist() == [5, 2]
    start, end = timedeltas([900, 1500])
    assert tfpeaks.sleep_statistics(night, start, end).value["total_sleep"] == 10


def test_the_time_range_and_lengths_may_be_timedeltas(eeg, timedeltas):
    start, end = timedeltas([60, 480])
    signal, _, _ = prepared(eeg, None, DEFAULTS, start_s=start, end_s=end)
    np.testing.assert_array_equal(signal.samples, eeg.samples[6000:48_000])
    assert len(tfpeaks.split_epochs(eeg, start)) == 10


def test_a_timedelta_for_minutes_is_not_read_as_seconds():
    night = scored(("N2", 1200), ("REM", 600))
    counts = [len(tfpeaks.nrem_periods(night, pd.Timedelta(minutes=m))) for m in (15, 25)]
    assert counts == [1, 0]


@pytest.mark.parametrize("moment", [np.datetime64("2020-01-01T23:00"), datetime.time(23)])
def test_dates_and_clock_times_are_no_seconds(eeg, moment):
    with pytest.raises(InputError, match="subtract the start"):
        Hypnogram([moment], [30], ["N2"])
    with pytest.raises(InputError, match="subtract the start"):
        tfpeaks.analyze(eeg, start_s=moment)


@pytest.mark.parametrize(
    ("invert", "sign"),
    [(no, 1) for no in ("no", "False", "0", "", 0, None, False, np.False_)]
    + [(yes, -1) for yes in ("yes", "TRUE", 1, 1.0, True, np.True_)],
)
def test_invert_does_what_it_says(eeg, invert, sign):
    signal, _, _ = prepared(eeg, None, DEFAULTS, invert=invert)
    np.testing.assert_array_equal(signal.samples, sign * eeg.samples)


@pytest.mark.parametrize(
    "call", ["analyze", "band_power", "delta_power", "tf_sigma", "spindle_indices"]
)
@pytest.mark.parametrize("invert", ["maybe", np.nan, [False]])
def test_what_is_neither_yes_nor_no_is_refused(eeg, night, call, invert):
    with pytest.raises(InputError, match=r'"invert" is .* Give True or False'):
        getattr(tfpeaks, call)(eeg, night, invert=invert)


def test_no_means_no_for_the_other_truth_arguments(eeg):
    assert len(tfpeaks.split_epochs(eeg, 70, keep_short="no")) == 8
    assert tfpeaks.power_spectrum(eeg, db="no").unit == "µV²/Hz"
    raised = tfpeaks.Eeg(eeg.samples + 500, 100)
    offset = tfpeaks.amplitude_spectrum(raised, remove_mean="no").values[0]
    assert offset == pytest.approx(500, rel=0.01)
    assert Hypnogram([0], [30], ["W"], open_ended="no").open_ended is False
    assert "µV" in tfpeaks.plots.traces(eeg, normalize="no").axes[0].get_ylabel()


def test_threads_may_be_none(eeg):
    expected = tfpeaks.find_peaks(eeg)
    pd.testing.assert_frame_equal(tfpeaks.find_peaks(eeg, threads=None), expected)
    assert len(tfpeaks.analyze(eeg, threads=None).peaks) == len(expected)
    assert len(tfpeaks.compare_spindles(eeg, threads=None).events)
    with pytest.raises(InputError, match='"threads"'):
        tfpeaks.find_peaks(eeg, threads="many")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder. The working folder is another, and must stay empty."""
    home, current = tmp_path / "home", tmp_path / "current"
    home.mkdir()
    current.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("USERPROFILE", str(home))
    monkeypatch.chdir(current)
    yield home
    assert not list(current.iterdir())


def test_files_are_written_to_the_home_folder(eeg, home):
    tfpeaks.analyze(eeg).save_matlab("~/x.mat")
    tfpeaks.compare_spindles(eeg).save_edf("~/x.edf")
    assert sorted(path.name for path in home.iterdir()) == ["x.edf", "x.mat"]


def test_files_are_read_from_the_home_folder(eeg, home):
    np.save(home / "eeg.npy", eeg.samples)
    (home / "stages.txt").write_text("W\nN2\nN2\n")
    (home / "artifacts.csv").write_text("start_s,end_s\n0,100\n")
    np.testing.assert_allclose(tfpeaks.read_eeg("~/eeg.npy", None, 100).samples, eeg.samples, 1e-6)
    assert len(tfpeaks.list_channels("~/eeg.npy")) == 1
    assert len(tfpeaks.read_channels("~/eeg.npy", sampling_rate=100)) == 1
    assert tfpeaks.read_hypnogram("~/stages.txt").ends[-1] == 90
    assert prepared(eeg, None, DEFAULTS, artifacts="~/artifacts.csv")[1].mask[:10_000].all()
    for call in (tfpeaks.load_spectrogram, tfpeaks.closeup):
        with pytest.raises(InputError) as caught:
            call("~/absent")
        assert str(home / "absent") in str(caught.value)


def test_a_path_that_cannot_be_written_is_an_input_error(eeg, tmp_path):
    result = tfpeaks.analyze(eeg)
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "x.mat"):
        with pytest.raises(InputError, match="cannot be written"):
            result.save_matlab(path)
    with pytest.raises(InputError, match="Give a path"):
        result.save_matlab(None)
