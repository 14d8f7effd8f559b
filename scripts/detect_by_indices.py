"""Compute the sigma index and relative spindle power, and their events."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.spindles.indices import detect_by_indices
from tfpeaks.storage.records import load, save_arrays
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    found = detect_by_indices(
        load(snakemake.input.signal, Signal),
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.hypnogram, Hypnogram),
        settings.spindle_indices,
    )
    write_table(snakemake.output.series, found.series)
    write_table(snakemake.output.table, found.events)
    write_table(snakemake.output.stages, found.stages)
    save_arrays(snakemake.output.events, found.events)
    save_arrays(snakemake.output.summary, found.stages)
