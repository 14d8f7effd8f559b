"""Draw the cohort's maps."""

from tfpeaks.figures.group_maps import (
    plot_effect_sizes,
    plot_group_histograms,
    plot_subjects_per_bin,
)
from tfpeaks.figures.group_panels import save_png_and_pdf
from tfpeaks.figures.group_traits import plot_components, plot_reliability
from tfpeaks.group.cohort import SALIENT, Stack, design_of
from tfpeaks.storage.findings import load_findings
from tfpeaks.storage.quality import load_cohort
from tfpeaks.storage.records import load
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    stack, found = load(snakemake.input.stack, Stack), load_findings(snakemake.input)
    design, title = design_of(load_cohort(snakemake), settings.group), snakemake.params.title
    figures = {
        "group_histograms": plot_group_histograms(stack, design, found, settings.group, title),
        "effect_sizes": plot_effect_sizes(stack, design, found, settings.group, title),
        "subjects_per_bin": plot_subjects_per_bin(stack, design, found, title),
        "reliability": plot_reliability(stack, found, title),
        "components": plot_components(stack, design, found, title),
    }
    if salient := stack.salient():
        parts = design, load_findings(snakemake.input, SALIENT), settings.group
        figures["salient_histograms"] = plot_group_histograms(
            salient, *parts, f"{title}, salient peaks"
        )
    for name, figure in figures.items():
        save_png_and_pdf(figure, snakemake.output[f"{name}_png"], snakemake.output[f"{name}_pdf"])
