"""Run the second pass within the first pass's peaks."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.peaks.second_pass import second_pass
from tfpeaks.storage.records import load, save_arrays
from tfpeaks.storage.regions import load_regions, save_regions
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    signal = load(snakemake.input.signal, Signal)
    artifacts = load(snakemake.input.artifacts, Artifacts)
    first = load_regions(snakemake.input.regions)
    regions = second_pass(signal, artifacts, first, settings, snakemake.threads)
    save_arrays(snakemake.output.peaks, regions.table)
    save_regions(snakemake.output.regions, regions)
