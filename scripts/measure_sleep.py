"""Compute the standard sleep statistics of the analysed time."""

from tfpeaks.data.epochs import cut_hypnogram
from tfpeaks.data.signal import Artifacts
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.sleep.statistics import statistics_table
from tfpeaks.storage.records import load, save_arrays
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake):
    analysed = load(snakemake.input.artifacts, Artifacts)
    night = load(snakemake.input.hypnogram, Hypnogram)
    table = statistics_table(cut_hypnogram(night, analysed.start_s, analysed.end_s))
    write_table(snakemake.output.table, table)
    del table["definition"]
    save_arrays(snakemake.output.summary, table)
