"""Write the annotated peaks as CSV."""

from tfpeaks.storage.records import load_arrays
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake):
    write_table(snakemake.output.table, load_arrays(snakemake.input.peaks))
