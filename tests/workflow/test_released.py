"""What release 0.1.0 promised: its rule names, and its results folders."""

import os
import shutil
import subprocess
from importlib import metadata

import numpy as np
import pytest
import yaml

import tfpeaks
from tests.studies import SNAKEFILE, SPINE_ONLY, snakemake, write_study
from tests.workflow.runs import BASE_ROWS, SNAKEMAKE, change_settings

RELEASE = "d469d1a"
A = "results/recordings/a/EEG"
RULES = """
all annotate_peaks assess_quality compare_histograms compare_spindles compute_spectrogram
detect_artifacts detect_by_indices detect_tf_sigma estimate_baseline export_matlab extract_peaks
find_nrem_periods fit_modes gather_quality gather_summaries gather_verdicts list_all_peaks
make_histograms match_modes measure_band_power measure_regions measure_sleep measure_so_phase
measure_so_power normalize_so_power plot_closeup plot_gallery plot_group plot_measures
plot_summary read_eeg read_hypnogram record_provenance refine_peaks refuse_run sharpen_peaks
simulate_night stack_histograms tabulate_group trace_prominence write_methods write_page
write_peak_table write_report
""".split()  # noqa: SIM905


def test_every_released_rule_can_be_named(finished_study, tmp_path):
    listed = subprocess.check_output(
        [*SNAKEMAKE, "--list-rules"], cwd=tmp_path, text=True
    ).splitlines()
    assert set(RULES) <= {line.partition(" ")[0] for line in listed}
    forced = snakemake(finished_study, "--dry-run", "--forcerun", "make_histograms").jobs
    assert forced["make_histograms"] == 2
    assert "extract_peaks" not in forced
    change_settings(finished_study, baseline={"percentile": 3})
    until = snakemake(finished_study, "--until", "estimate_baseline").jobs
    assert until == {"estimate_baseline": 2}


@pytest.fixture
def released_study(base_study, tmp_path):
    """One night, analysed by the release itself."""
    if not metadata.version("snakemake").startswith("9.27."):
        pytest.skip("the release runs only on Snakemake 9.27")
    archive = ["git", "-C", SNAKEFILE.parent, "archive", RELEASE]
    packed = subprocess.run(archive, capture_output=True)
    if packed.returncode:
        pytest.skip("needs the project's git history")
    code, study = tmp_path / "release", tmp_path / "study"
    code.mkdir()
    subprocess.run(["tar", "-x", "-C", code], input=packed.stdout, check=True)
    study.mkdir()
    for name in ("a.edf", "a.txt"):
        shutil.copy2(base_study / name, study)
    known = yaml.safe_load((code / "config.yaml").read_text())
    off = {section: value for section, value in SPINE_ONLY.items() if section in known}
    write_study(study, BASE_ROWS[:1], **off | {"sleep_statistics": {"enabled": True}})
    environment = os.environ | {"PYTHONPATH": str(code / "src")}
    snakemake(study, snakefile=code / "Snakefile", env=environment)
    return study


def test_a_released_folder_opens_and_takes_a_new_run(released_study):
    def results():
        night = released_study / A
        power = tfpeaks.load_spectrogram(night, 60, 120)[0]
        with np.load(night / "histograms.npz") as histograms:
            arrays = [power, histograms["so_power"], histograms["so_phase"]]
        return [(night / "peaks.csv").read_bytes(), *(array.tobytes() for array in arrays)]

    before = results()
    mine = released_study / A / "mine.csv"
    mine.write_text("mine")
    write_study(released_study, BASE_ROWS[:1], **SPINE_ONLY)
    snakemake(released_study)
    assert results() == before
    assert mine.exists()
    assert not (released_study / A / "sleep_statistics.csv").exists()
    assert snakemake(released_study).jobs == {}
