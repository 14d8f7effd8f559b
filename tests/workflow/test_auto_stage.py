"""Automatic stages in the workflow."""

import edfio
import pytest

from tests.signals import pink_noise
from tests.studies import snakemake, write_study
from tfpeaks import Hypnogram, InputError
from tfpeaks.storage.records import load
from tfpeaks.workflow.auto_stage import AutoStage
from tfpeaks.workflow.study import load_study


def test_channels_share_one_hypnogram_and_an_edited_table_stays(tmp_path):
    signals = [
        edfio.EdfSignal(pink_noise(360, seed=seed), 100, label=label, physical_dimension="uV")
        for seed, label in enumerate(["AF7", "C3"])
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    table, text = tmp_path / "results/auto_stages/a.csv", "onset_s,stage,yasa_confidence\n0,N3,1\n"
    table.parent.mkdir(parents=True)
    table.write_text(text)
    rows = [{"subject": "a", "eeg": "a.edf"}]
    write_study(tmp_path, rows, auto_stage=True, channels=["AF7", "C3"])
    targets = [f"results/recordings/a/{channel}/work/hypnogram.npz" for channel in ("AF7", "C3")]

    assert snakemake(tmp_path, *targets).jobs["stage_sleep"] == 1
    one, other = (load(tmp_path / target, Hypnogram) for target in targets)
    assert one.confidence.tolist() == other.confidence.tolist()
    assert (one.scoring, one.staged_from) == ("automatic", ("C3",))
    assert "a.csv has been edited" in one.warnings[0]
    assert table.read_text() == text


def test_only_a_study_that_needs_yasa_is_refused_without_it(tmp_path, monkeypatch):
    monkeypatch.setattr("tfpeaks.utils.extras.find_spec", lambda name: None)
    config = {"recordings": str(tmp_path / "recordings.tsv"), "auto_stage": True}
    scored = {"subject": "a", "eeg": "a.edf", "hypnogram": "a.txt"}
    write_study(tmp_path, [scored])
    assert AutoStage(load_study(config)).state({"recording": "a"}) == "off"

    write_study(tmp_path, [scored, {"subject": "b", "eeg": "b.edf"}])
    study = load_study(config)
    with pytest.raises(InputError, match="needs YASA"):
        AutoStage(study)
    assert [study.title("EEG", recording) for recording in ("a", "b", None)] == [
        *("a, EEG", "b, EEG (automatic stages)", "EEG (partly automatic stages)")
    ]
