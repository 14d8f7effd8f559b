"""Draw each family of measures, with every subject as a point."""

from tfpeaks.figures.group_measures import plot_family
from tfpeaks.figures.style import save_figure
from tfpeaks.group.cohort import design_of
from tfpeaks.storage.findings import load_families
from tfpeaks.storage.quality import load_cohort
from tfpeaks.storage.tables import read_rows
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    design = design_of(load_cohort(snakemake), settings.group)
    tables = read_rows(snakemake.input.tests), read_rows(snakemake.input.reliability)
    for name, family in load_families(snakemake.input, len(design.unit_of)).items():
        tests, reliability = ([row for row in rows if row["family"] == name] for rows in tables)
        title = f"{snakemake.params.title}, {name.replace('_', ' ')}"
        figure = plot_family(family, design, tests, reliability, settings.group, title)
        save_figure(
            figure, *(snakemake.output[f"{name}_by_group_{kind}"] for kind in ("png", "pdf"))
        )
