"""Simulate one recording of the demo."""

from tfpeaks.simulation.cohort import DemoNight
from tfpeaks.simulation.night import simulate_demo_night
from tfpeaks.storage.simulated import save_simulated_night
from tfpeaks.workflow.job import running

with running(snakemake):
    night, files = simulate_demo_night(DemoNight(**snakemake.params.night)), snakemake.output
    save_simulated_night(night, files.eeg, files.hypnogram, files.truth)
