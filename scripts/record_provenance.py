"""Record how the results were made."""

from tfpeaks.storage.atomic import read_json, write_json
from tfpeaks.workflow.job import running
from tfpeaks.workflow.provenance import provenance

with running(snakemake):
    verdicts = (read_json(path) for path in snakemake.input.verdicts)
    record = provenance(snakemake.params.settings, snakemake.params.sheet, verdicts)
    write_json(snakemake.output.provenance, record)
