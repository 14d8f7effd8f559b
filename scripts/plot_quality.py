"""Draw the night before and after its repairs."""

from tfpeaks.data.checks import Checks
from tfpeaks.data.repairs import Repairs
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.figures.quality import plot_quality
from tfpeaks.figures.style import save_figure
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.storage.records import load
from tfpeaks.storage.unrepaired import load_unrepaired
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    signal = load(snakemake.input.signal, Signal)
    figure = plot_quality(
        load_unrepaired(snakemake.input.unrepaired, signal),
        signal,
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.hypnogram, Hypnogram),
        load(snakemake.input.repairs, Repairs),
        load(snakemake.input.checks, Checks),
        settings,
        snakemake.params.title,
    )
    save_figure(figure, snakemake.output.figure)
