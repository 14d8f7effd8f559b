"""Find the slow waves of a night."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.spindles.slow_waves import detect_slow_waves, slow_wave_summary
from tfpeaks.storage.records import load, save_arrays
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    files, output = snakemake.input, snakemake.output
    artifacts, night = load(files.artifacts, Artifacts), load(files.hypnogram, Hypnogram)
    waves = detect_slow_waves(load(files.signal, Signal), artifacts, night, settings.slow_waves)
    stages = slow_wave_summary(waves, artifacts, night)
    write_table(output.table, waves)
    write_table(output.stages, stages)
    save_arrays(output.waves, waves)
    save_arrays(output.summary, stages)
