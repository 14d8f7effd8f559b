"""Collect one recording's quality figures and warnings."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.histograms.maps import Histograms
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.quality.assess import assess_quality
from tfpeaks.slow_oscillations.power import SoPower
from tfpeaks.storage.atomic import read_json, write_json
from tfpeaks.storage.records import load, load_arrays
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    so_power = load(snakemake.input.so_power, SoPower)
    histograms = load(snakemake.input.histograms, Histograms)
    quality = assess_quality(
        load(snakemake.input.signal, Signal),
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.hypnogram, Hypnogram),
        load_arrays(snakemake.input.peaks),
        (*so_power.warnings, *histograms.warnings),
        settings,
    )
    eeg = read_json(snakemake.input.eeg_verdict)
    source = {"label": eeg["label"], "sampling_rate_hz": eeg["sampling_rate"]}
    write_json(snakemake.output.quality, source | quality)
