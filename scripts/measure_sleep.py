"""Compute the standard sleep statistics between lights off and lights on."""

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.sleep.statistics import statistics_table
from tfpeaks.storage.atomic import read_json
from tfpeaks.storage.records import load, save_arrays
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake):
    start_s, end_s = snakemake.params.source["start_s"], snakemake.params.source["end_s"]
    if end_s is not None:
        end_s = min(end_s, read_json(snakemake.input.eeg_verdict)["recording_s"])
    table = statistics_table(load(snakemake.input.hypnogram, Hypnogram), start_s, end_s)
    write_table(snakemake.output.table, table)
    del table["definition"]
    save_arrays(snakemake.output.summary, table)
