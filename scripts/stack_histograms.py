"""Stack the histograms of a channel's recordings."""

from tfpeaks.group.cohort import stack_histograms
from tfpeaks.histograms.maps import Histograms
from tfpeaks.storage.records import load, save
from tfpeaks.workflow.job import running

with running(snakemake):
    histograms = (load(path, Histograms) for path in snakemake.input.histograms)
    save(snakemake.output.stack, stack_histograms(histograms, snakemake.params.cohort))
