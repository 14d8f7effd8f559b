"""Automatic stages, by the real classifier."""

import edfio
import numpy as np
import pytest

import tfpeaks
from benchmarks.staging import kappa, with_gaps
from tests.signals import pink_noise
from tfpeaks import Eeg, InputError, Stage
from tfpeaks.data.epochs import cut_hypnogram
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.simulation.faults import lead_off
from tfpeaks.sleep.staging import _staged_range
from tfpeaks.sleep.staging_input import epochs_of
from tfpeaks.storage.stage_table import is_edited, is_unchanged_copy, offer_table
from tfpeaks.workflow.staged_night import stage_recording


@pytest.fixture(scope="module")
def psg(tmp_path_factory):
    """Ten minutes and 20 s. The left EOG and C3 go flat after 400 s, and the chin is too slow."""
    path = tmp_path_factory.mktemp("psg") / "psg.edf"
    labels = ["C3", "C4", "LOC", "ROC", "Chin"]
    samples = {label: pink_noise(620, seed=seed) for seed, label in enumerate(labels)}
    samples["C3"][40_000:] = samples["LOC"][40_000:] = 0
    samples["Chin"] = samples["Chin"][::100]
    signals = [
        edfio.EdfSignal(one, len(one) / 620, label=label, physical_dimension="uV")
        for label, one in samples.items()
    ]
    edfio.Edf(signals).write(path)
    return path


@pytest.fixture(scope="module")
def staged(psg):
    return tfpeaks.stage_sleep(tfpeaks.read_eeg(psg, "C3"))


def test_a_real_night_with_gaps_at_half_the_amplitude(shared):
    eeg = tfpeaks.read_eeg(shared / "nights" / "ucddb018.edf")
    scored = tfpeaks.read_hypnogram(shared / "nights" / "ucddb018_hypnogram.txt")
    found = tfpeaks.stage_sleep(with_gaps(Eeg(eeg.samples / 2, 128), 6, 600))
    assert kappa(found, scored) >= 0.75
    assert 60 < (found.stages == Stage.UNKNOWN).sum() <= 126
    assert found.warnings == ()


def test_the_gain_changes_nothing_and_a_lead_off_is_unscored(reference_eeg):
    samples = lead_off(reference_eeg.samples[:180_000], 100, start_s=600, end_s=900)
    small, large = (tfpeaks.stage_sleep(Eeg(gain * samples, 100)) for gain in (0.25, 8))
    assert small.stages.tolist() == large.stages.tolist()
    assert np.flatnonzero(small.stages == Stage.UNKNOWN).tolist() == [*range(20, 30)]
    assert "only 0.4 h" in small.warnings[0]


def test_the_files_eog_and_emg_are_used_where_they_cover_the_night(psg, staged):
    assert staged.staged_from == ("C3", "LOC")
    assert "The EMG (Chin) was not used" in staged.warnings[-1]
    eeg = tfpeaks.read_eeg(psg, "C4")
    night = tfpeaks.stage_sleep(eeg, emg=Eeg(pink_noise(620, seed=9), 100))
    assert night.staged_from == ("C4", "ROC", "EMG")
    assert (night.ends[-1], night.stages.all()) == (620, True)
    alone = tfpeaks.stage_sleep(eeg, eog=False, emg=False)
    assert alone.staged_from == ("C4",)
    assert not np.allclose(alone.confidence, night.confidence)


def test_analyze_stages_only_when_told_and_says_so(psg, staged):
    eeg, draft = tfpeaks.read_eeg(psg, "C3"), {"peaks": {"preset": "draft"}}
    plain = tfpeaks.analyze(eeg, None, draft)
    assert plain.quality["scoring"] == "none"
    assert '"auto_stage"' in " ".join(plain.warnings)
    result = tfpeaks.analyze(eeg, None, draft | {"auto_stage": True}, end_s=360)
    assert result.quality["scoring"] == "automatic"
    assert "auto_stages" in result.quality["problems"]
    assert result.quality["stage_confidence"] == cut_hypnogram(staged, 0, 360).confidence.mean()
    assert tfpeaks.plots.hypnogram(staged).axes[0].get_ylabel() == "Automatic"


def test_a_channel_that_is_absent_or_has_long_gaps_gives_way(psg):
    options = dict.fromkeys(("sampling_rate", "unit", "start_s", "end_s", "invert"))
    sources = [options | {"labels": [label]} for label in ("Cz", "C3", "C4")]
    assert stage_recording(psg, sources, DEFAULTS).staged_from[0] == "C4"
    with pytest.raises(InputError, match='no channel "Cz"'):
        stage_recording(psg, sources[:1], DEFAULTS)


def test_the_table_comes_back_and_its_corrections_are_kept(staged, tmp_path):
    path, table = tmp_path / "night.csv", staged.to_table()
    offer_table(path, table.iloc[:5])
    offer_table(path, table)
    back = tfpeaks.read_hypnogram(path)
    assert Stage.UNKNOWN in staged.stages
    assert back.stage_at(staged.onsets).tolist() == staged.stages.tolist()
    assert (back.warnings, is_edited(path), is_unchanged_copy(path, path)) == ((), False, True)

    table.loc[3, "stage"] = "ARTIFACT"
    table.to_csv(path, index=False, sep=";", decimal=",")  # as a spreadsheet may save it
    offer_table(path, staged.to_table())
    assert tfpeaks.read_hypnogram(path).stage_at(95) == Stage.ARTIFACT
    assert (is_edited(path), tfpeaks.read_hypnogram(path).scoring) == (True, "corrected")


def test_gaps_are_filled_without_a_step():
    ramp = np.arange(12_000.0)
    ramp[1000:2000] = ramp[3500:6000] = np.nan
    epochs = epochs_of(prepare_signal(Eeg(ramp, 100), DEFAULTS.signal))
    assert epochs.usable.tolist() == [True, False, True, True]
    steps = np.diff(epochs.joined(np.array([0, 2, 3])).ravel())
    assert np.bincount(steps.astype(int)).tolist() == [3, 8996]


@pytest.mark.parametrize(
    ("hours", "asked", "staged_hours"),
    [(8, (1, 2), (0, 8)), (72, (22, 30), (21, 31)), (72, (0, 3), (0, 10)), (24, (6, 20), (6, 20))],
)
def test_a_short_range_is_staged_within_its_night(hours, asked, staged_hours):
    found = _staged_range(Eeg(np.zeros(hours * 3600), 1), *(3600 * hour for hour in asked))
    assert found == tuple(3600 * hour for hour in staged_hours)


def test_what_cannot_be_staged_is_refused(monkeypatch):
    eeg = Eeg(pink_noise(120), 100)
    with pytest.raises(InputError, match="automatic staging needs 300 s"):
        tfpeaks.stage_sleep(eeg)
    with pytest.raises(InputError, match="start and end together"):
        tfpeaks.stage_sleep(eeg, eog=Eeg(pink_noise(60), 100))
    monkeypatch.setattr("tfpeaks.utils.extras.find_spec", lambda name: None)
    with pytest.raises(InputError, match='extra "staging"'):
        tfpeaks.stage_sleep(eeg)
