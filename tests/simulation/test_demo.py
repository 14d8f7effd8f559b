"""The default demo shows what was planted in it, and nothing else."""

import numpy as np
import pytest

from tfpeaks.analysis import analyze
from tfpeaks.api.groups import compare_groups
from tfpeaks.readers.eeg.read import read_eeg
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.simulation.cohort import demo_cohort
from tfpeaks.simulation.night import simulate_demo_night
from tfpeaks.storage.simulated import save_simulated_night

COHORT = demo_cohort(DEFAULTS.demo)
MAPS = ("so_power", "so_phase", "salient_so_power")
SUBJECTS = np.array([night.subject for night in COHORT])


def as_stored(night, folder):
    """Rounding to EDF's 16 bits moves some low peaks, and the workflow sees the rounded night."""
    save_simulated_night(night, folder / "a.edf", folder / "a.txt", folder / "a.csv")
    return read_eeg(folder / "a.edf")


def test_the_difference_the_traits_and_the_artifacts_are_found(tmp_path):
    nights = [simulate_demo_night(night) for night in COHORT]
    results = [analyze(as_stored(night, tmp_path), night.hypnogram) for night in nights]
    problems = [(n.fault, r.quality["problems"]) for n, r in zip(COHORT, results, strict=True)]
    expected = [("line", ["interference"]), ("lead_off", ["quiet_stretch"])]
    assert [pair for pair in problems if any(pair)] == expected
    hz = results[0].histograms.frequency_bins
    maps = {n: np.array([r.histograms[n] for r in results]) for n in MAPS}

    for stack in maps.values():
        test = compare_groups(stack, [night.group for night in COHORT], subjects=SUBJECTS)
        found_hz = hz[np.nonzero(test.significant)[0]]
        assert found_hz.size >= 20
        assert found_hz.min() >= 12 and found_hz.max() <= 15

    shared = np.isfinite(maps["so_power"]).all(axis=(0, 1))
    assert np.ptp(results[0].histograms.so_power_bins[shared]) > 15
    likeness = np.corrcoef(maps["so_power"][:, :, shared].reshape(len(COHORT), -1))
    np.fill_diagonal(likeness, -1)
    twice = np.isin(SUBJECTS, [night.subject for night in COHORT if night.night == "night2"])
    assert (SUBJECTS[likeness.argmax(axis=1)] == SUBJECTS)[twice].all()

    flagged, kinds = [], np.concatenate([night.truth["kind"] for night in nights])
    for night, result in zip(nights, results, strict=True):
        times, (starts, ends) = night.truth["time_s"][:, None], result.artifacts.to_numpy().T
        flagged.extend(((times >= starts) & (times < ends)).any(axis=1))
    artifacts = np.char.endswith(kinds, "artifact")
    assert np.compress(artifacts, flagged).all()
    assert np.compress(~artifacts, flagged).mean() == pytest.approx(0, abs=0.015)
