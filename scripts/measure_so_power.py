"""Measure SO-power in each clean window."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.slow_oscillations.measure_power import measure_so_power
from tfpeaks.storage.records import load, save
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    signal = load(snakemake.input.signal, Signal)
    artifacts = load(snakemake.input.artifacts, Artifacts)
    save(snakemake.output.so_power, measure_so_power(signal, artifacts, settings.so_power))
