"""Join the recordings' quality figures in one table."""

from tfpeaks.storage.atomic import read_json
from tfpeaks.storage.tables import write_rows
from tfpeaks.workflow.job import running

with running(snakemake):
    rows = []
    for unit, path in zip(snakemake.params.units, snakemake.input.quality, strict=True):
        quality = read_json(path)
        quality["warnings"] = " | ".join(quality["warnings"])
        rows.append({"recording": unit["name"], "channel": unit["channel"], **quality})
    write_rows(
        snakemake.output.table, rows, rows[0] if rows else ("recording", "channel", "warnings")
    )
