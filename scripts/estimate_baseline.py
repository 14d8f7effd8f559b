"""Estimate each frequency's background power from the artifact-free columns."""

from tfpeaks.data.signal import Artifacts
from tfpeaks.peaks.baseline import estimate_baseline
from tfpeaks.storage.records import load, save
from tfpeaks.storage.spectrogram import open_spectrogram
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    spectrogram = open_spectrogram(snakemake.input.spectrogram)
    artifacts = load(snakemake.input.artifacts, Artifacts)
    baseline = estimate_baseline(spectrogram, artifacts, settings.baseline, snakemake.threads)
    save(snakemake.output.baseline, baseline)
    table = {"frequency_hz": baseline.frequencies, "baseline": baseline.power}
    write_table(snakemake.output.table, table)
