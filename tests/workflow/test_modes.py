"""The rules of the modes give the library's numbers, and outlast a night that cannot be fitted."""

import pandas as pd

from tests.studies import SPINE_ONLY, add_night, snakemake, write_study
from tfpeaks.api.modes import fit_modes
from tfpeaks.histograms.maps import Histograms
from tfpeaks.storage.records import load, load_arrays


def test_modes_are_fitted_and_matched_beside_a_night_without_sleep(tmp_path):
    asleep = add_night(tmp_path, "asleep", minutes=45)
    (tmp_path / "wake.txt").write_text("W\n" * 24)
    rows = [asleep, add_night(tmp_path, "awake") | {"hypnogram": "wake.txt"}]
    settings = SPINE_ONLY | {"channels": ["C3-M2"], "modes": {}, "group": {}}
    write_study(tmp_path, rows, **settings)
    target = "results/group/C3-M2/matched_modes.csv"
    assert "too few bins hold data" in snakemake(tmp_path, target).output

    folder = tmp_path / "results/recordings/asleep/C3-M2"
    expected = fit_modes(load(folder / "histograms.npz", Histograms)).table.iloc[:, :8]
    pd.testing.assert_frame_equal(pd.read_csv(folder / "modes.csv").iloc[:, :8], expected)
    fast = pd.read_csv(tmp_path / target).query("mode == 'fast_sigma'")
    assert fast["status"].tolist() == ["matched", "too few bins hold data"]
    peaks = pd.DataFrame(load_arrays(folder / "work" / "peaks.npz"))
    spindles = peaks.query("12 < PeakFrequency < 15").nlargest(200, "Height")
    assert abs(fast["frequency_hz"].iloc[0] - spindles["PeakFrequency"].mean()) < 0.2

    write_study(tmp_path, rows, **settings | {"modes": {"match_distance": 3}})
    assert set(snakemake(tmp_path, target, "--dry-run").jobs) == {"match_modes"}
