"""Mark the time that stays out of the baseline."""

from tfpeaks.data.signal import Artifacts
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.peaks.baseline_time import outside_baseline
from tfpeaks.storage.records import load, save
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    artifacts = load(snakemake.input.artifacts, Artifacts)
    night = load(snakemake.input.hypnogram, Hypnogram)
    save(snakemake.output.artifacts, outside_baseline(artifacts, night, settings))
