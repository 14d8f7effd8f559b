"""Faults in a study, from its files to its report."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import tfpeaks
from tests.studies import SPINE_ONLY, snakemake, write_study
from tests.workflow.runs import rescore, started
from tfpeaks.simulation import faults
from tfpeaks.simulation.night import simulate_night
from tfpeaks.storage.simulated import save_simulated_night

SETTINGS = SPINE_ONLY | {"report": {"enabled": True}, "group": {"permutations": 100}}
SETTINGS |= {"baseline": {"stages": ["N1", "N2", "N3", "REM"]}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, night = tmp_path_factory.mktemp("faulty"), simulate_night(20, 2)
    noisy = faults.loose_lead(night.eeg.samples, 100, start_s=240, end_s=420)
    signals = {"a": faults.line(noisy, 100), "b": faults.not_eeg(night.eeg.samples, 100)}
    for name, samples in signals.items():
        files = (folder / f"{name}{end}" for end in (".edf", ".txt", ".csv"))
        save_simulated_night(replace(night, eeg=replace(night.eeg, samples=samples)), *files)
    rows = [
        {"subject": name, "eeg": f"{name}.edf", "hypnogram": f"{name}.txt", "highpass_hz": hz}
        for name, hz in (("a", 0.3), ("b", ""))
    ]
    write_study(folder, rows, **SETTINGS)
    snakemake(folder)
    return folder


def test_the_workflow_repairs_a_night_as_the_library_does(study):
    eeg, night = tfpeaks.read_eeg(study / "a.edf"), tfpeaks.read_hypnogram(study / "a.txt")
    result = tfpeaks.analyze(eeg, night, SETTINGS, highpass_hz=0.3)
    assert result.quality["repaired"] == ["interference", "noisy_stretch"]
    for name in ("peaks", "stretches"):
        table = pd.read_csv(study / f"results/recordings/a/EEG/{name}.csv")
        pd.testing.assert_frame_equal(table, getattr(result, name), check_dtype=False)
    row = pd.read_csv(study / "results/quality.csv").iloc[0]
    assert (row.problems, row.highpass_hz) == ("|".join(result.quality["problems"]), 0.3)


def test_the_report_and_the_methods_say_what_was_found(study):
    summary = json.loads((study / "results/group/EEG/summary.json").read_text())
    assert [night["recording"] for night in summary["left_out"]] == ["b"]
    first_screen = (study / "results/report.html").read_text().partition("<h3>")[0]
    for words in ("An interference line", "A signal that is not EEG", "Check the channel"):
        assert words in first_screen
    assert "subtracted in 1 of 2" in (study / "results/methods.md").read_text()
    assert "quality.png" in (study / "results/recordings/a/EEG/index.html").read_text()


def test_a_baseline_from_stages_follows_a_rescoring(study):
    rescore(study, "a")
    jobs = started(snakemake(study, "results/recordings/a/EEG/baseline.csv"))["a"]
    assert jobs == {"read_hypnogram", "check_night", "choose_baseline_time", "estimate_baseline"}
