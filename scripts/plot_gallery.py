"""Draw everyone's histograms, a page at a time."""

from tfpeaks.figures.gallery import plot_gallery
from tfpeaks.figures.style import save_figure
from tfpeaks.group.cohort import Stack, labels_of
from tfpeaks.storage.records import load
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    labels = labels_of(snakemake.params.cohort, settings.group)
    pages = plot_gallery(load(snakemake.input.stack, Stack), labels, snakemake.params.title)
    for number, figure in enumerate(pages, start=1):
        page = f"{snakemake.output.pages}/gallery_{number:03d}"
        save_figure(figure, f"{page}.png", f"{page}.pdf", dpi=110)
