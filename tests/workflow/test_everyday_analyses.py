import numpy as np
import pandas as pd
import pytest

import tfpeaks
from tests.studies import SPINE_ONLY, add_night, snakemake, write_study
from tfpeaks.data.measures import Measures
from tfpeaks.storage.records import load

SECTIONS = {
    "chance": "detect_spindles",
    "slow_waves": "detect_slow_waves",
    "tf_sigma": "detect_tf_sigma",
    "spindle_indices": "detect_by_indices",
    "spindle_agreement": "compare_spindles",
    "spectra": "measure_band_power",
    "nrem_periods": "find_nrem_periods",
    "sleep_statistics": "measure_sleep",
}
ON = {section: {"enabled": True} for section in SECTIONS} | {"nrem_periods": {"min_minutes": 3}}
SHEET = {"start_s": 45, "artifacts": [(300, 305)]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everyday")
    (folder / "listed.csv").write_text("epoch,sub_epoch\n11,1\n")
    row = add_night(folder, "007", minutes=20) | {"start_s": 45, "artifacts": "listed.csv"}
    write_study(folder, [row], **SPINE_ONLY | ON)
    tables = ["spindles", "coupling", "tf_sigma", "band_power", "nrem_periods", "sleep_statistics"]
    snakemake(folder, "all", *(f"results/group/EEG/{name}.csv" for name in tables))
    return folder, row


def test_the_library_gives_the_workflows_tables(study):
    folder, row = study
    eeg = tfpeaks.read_eeg(folder / row["eeg"])
    night = tfpeaks.read_hypnogram(folder / row["hypnogram"])
    sigma, indices, power, compared = (
        getattr(tfpeaks, name)(eeg, night, ON, **SHEET)
        for name in ("tf_sigma", "spindle_indices", "band_power", "compare_spindles")
    )
    result = tfpeaks.analyze(eeg, night, **SHEET)
    delta = tfpeaks.delta_power(eeg, night, ON, peaks=result.peaks, **SHEET)
    names = "peaks", "spindles", "spindle_stages", "slow_waves", "slow_wave_stages", "coupling"
    assert power.epochs.set_index("epoch").clean[11] == 0
    for name, table in {
        **{name: getattr(result, name) for name in names},
        "tf_sigma": sigma.candidates,
        "tf_sigma_stages": sigma.stages,
        "spindle_indices": indices.series,
        "spindle_index_events": indices.events,
        "spindle_index_stages": indices.stages,
        "spindle_events": compared.events,
        "spindle_agreement": compared.agreement,
        "band_power_epochs": power.epochs,
        "band_power_stages": power.stages,
        "nrem_periods": delta.periods,
        "delta_power": delta.epochs,
        "sleep_statistics": tfpeaks.sleep_statistics(night, start_s=45).reset_index(),
    }.items():
        written = pd.read_csv(folder / "results/recordings/007/EEG" / f"{name}.csv")
        assert len(written), name
        pd.testing.assert_frame_equal(written, table, check_dtype=False, rtol=1e-6, obj=name)


def test_the_cohorts_tables_and_measures_hold_the_recordings_numbers(study):
    group = study[0] / "results/group/EEG"
    table = pd.read_csv(group / "band_power.csv", dtype={"recording": str})
    assert set(table.recording) == {"007"}
    measures = load(group / "work/band_power_measures.npz", Measures)
    power = table.query("stage == 'N2' and band == 'delta'").power_uv2
    column = measures.names.index("N2 delta power")
    np.testing.assert_allclose(measures.values[:, column], 10 * np.log10(power))
    density = pd.read_csv(group / "spindles.csv").query("kind == 'fast' and stage == 'N2'")
    measures = load(group / "work/spindles_measures.npz", Measures)
    column = measures.names.index("fast N2 density")
    np.testing.assert_allclose(measures.values[:, column], density.events_per_minute)


def test_rescoring_or_another_alpha_does_not_repeat_the_p_values(study):
    folder, row = study
    write_study(folder, [row], **SPINE_ONLY | ON | {"chance": {"alpha": 0.05}})
    jobs = snakemake(folder, "--dry-run", "--forcerun", "check_night", "normalize_so_power").jobs
    assert jobs["annotate_peaks"] == jobs["measure_coupling"] == 1
    assert not jobs["compute_p_values"]


@pytest.mark.parametrize("on", [["spindle_agreement"], ["chance", "tf_sigma", "nrem_periods"]])
def test_only_the_analyses_that_are_on_run(study, on):
    folder, row = study
    write_study(folder, [row], **SPINE_ONLY | {section: ON[section] for section in on})
    forced = ["--forcerun", "annotate_peaks", "measure_so_phase"]
    jobs = snakemake(folder, "--dry-run", *forced).jobs
    assert [section for section, rule in SECTIONS.items() if jobs[rule]] == on
