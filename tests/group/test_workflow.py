"""The group rules, run by Snakemake on short simulated nights."""

import json
import zipfile

import numpy as np
import pandas as pd

from tests.studies import SPINE_ONLY, add_night, snakemake, write_study

GROUP_RULES = {
    "compare_histograms",
    "tabulate_group",
    "plot_group",
    "plot_measures",
    "plot_gallery",
}


def test_a_small_study_gets_its_files_and_a_new_label_reruns_only_group_rules(tmp_path):
    rows = [
        add_night(tmp_path, name, seed=seed) | {"group": group}
        for seed, (name, group) in enumerate([("b", "=1+1"), ("007", r"$\oops$")])
    ]
    settings = SPINE_ONLY | {
        "group": {"enabled": True},
        "regions": {"theta": None, "everything": {"frequency_hz": [4, 25], "so_phase": [0, 360]}},
    }
    write_study(tmp_path, rows, **settings)
    folder = tmp_path / "results" / "group" / "EEG"
    targets = ["summary.json", "group_histograms.png", "regions_by_group.png", "gallery"]
    targets = [f"results/group/EEG/{name}" for name in targets]
    snakemake(tmp_path, *targets)

    with np.load(folder / "histograms.npz") as stack:
        assert stack["recordings"].tolist() == ["007", "b"]
        with np.load(tmp_path / "results/recordings/b/EEG/histograms.npz") as own:
            np.testing.assert_array_equal(stack["so_phase"][1], own["so_phase"])
    regions = pd.read_csv(folder / "regions.csv", dtype={"recording": str}).set_index("region")
    assert "theta" not in regions.index
    assert regions.loc["everything"].value.tolist() == [1, 1]
    assert regions.loc["everything"].group.tolist() == [r"$\oops$", "'=1+1"]
    with np.load(tmp_path / "results/recordings/b/EEG/work/peaks.npz") as peaks:
        assert regions.loc["everything"].peaks.iloc[1] == peaks["InHistograms"].sum()
    problems, size, *_ = json.loads((folder / "summary.json").read_text())["notes"]
    assert "1 of 1 in =1+1" in problems
    assert "too small" in size
    assert b"/FontFile2" in (folder / "group_histograms.pdf").read_bytes()

    snakemake(tmp_path, *targets, "--report", "report.zip")
    with zipfile.ZipFile(tmp_path / "report.zip") as report:
        assert any(name.endswith("gallery_001.png") for name in report.namelist())

    write_study(tmp_path, [rows[1], rows[0] | {"group": "other"}], **settings)
    assert set(snakemake(tmp_path, *targets, "--dry-run").jobs) == GROUP_RULES
