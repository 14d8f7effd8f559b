"""Measure how a night's spindles lie on its slow waves, and test that against shuffled times."""

from tfpeaks.data.signal import Artifacts
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.spindles.coupling import measure_coupling
from tfpeaks.storage.records import load, load_arrays, save_arrays
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    coupling = measure_coupling(
        load_arrays(snakemake.input.spindles),
        load_arrays(snakemake.input.waves),
        load(snakemake.input.so_phase, SoPhase),
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.hypnogram, Hypnogram),
        settings.coupling,
    )
    write_table(snakemake.output.table, coupling)
    save_arrays(snakemake.output.summary, coupling)
