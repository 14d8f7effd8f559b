"""Write every trimmed region of the last pass, kept or not."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.peaks.baseline import Baseline
from tfpeaks.peaks.inventory import all_regions
from tfpeaks.storage.inventory import save_inventory
from tfpeaks.storage.records import load
from tfpeaks.storage.regions import load_regions
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    parts = all_regions(
        load(snakemake.input.signal, Signal),
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.baseline, Baseline),
        load_regions(snakemake.input.regions),
        settings,
        snakemake.threads,
    )
    save_inventory(snakemake.output.table, parts)
