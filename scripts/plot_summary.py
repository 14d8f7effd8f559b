"""Draw the summary figure of a night."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.figures.style import save_figure
from tfpeaks.figures.summary import plot_summary
from tfpeaks.histograms.maps import Histograms
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.slow_oscillations.power import SoPower
from tfpeaks.storage.records import load, load_arrays
from tfpeaks.workflow.job import running

with running(snakemake):
    figure = plot_summary(
        load(snakemake.input.signal, Signal),
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.hypnogram, Hypnogram),
        load(snakemake.input.so_power, SoPower),
        load_arrays(snakemake.input.peaks),
        load(snakemake.input.histograms, Histograms),
        snakemake.params.title,
    )
    save_figure(figure, snakemake.output.figure)
