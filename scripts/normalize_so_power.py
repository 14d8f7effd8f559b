"""Put SO-power on the histogram's axis."""

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.slow_oscillations.power import RawSoPower, normalize_so_power
from tfpeaks.storage.records import load, save
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    raw = load(snakemake.input.so_power, RawSoPower)
    so_power = normalize_so_power(
        raw, load(snakemake.input.hypnogram, Hypnogram), settings.so_power
    )
    save(snakemake.output.so_power, so_power)
    table = {"time_s": raw.times, "so_power": so_power.values, "so_power_db": raw.db}
    write_table(snakemake.output.table, table)
