"""Measure a night's regions of interest, and its peaks per band and stage."""

from tfpeaks.data.signal import Artifacts, spectrogram_top_hz
from tfpeaks.histograms.bands import measure_bands
from tfpeaks.histograms.regions import measure_regions, region_measures
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.slow_oscillations.power import RawSoPower
from tfpeaks.storage.atomic import read_json
from tfpeaks.storage.records import load, load_arrays, save, save_arrays
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    peaks, so_power = load_arrays(snakemake.input.peaks), load(snakemake.input.so_power, RawSoPower)
    artifacts = load(snakemake.input.artifacts, Artifacts)
    night = load(snakemake.input.hypnogram, Hypnogram)
    top_hz = spectrogram_top_hz(
        read_json(snakemake.input.eeg_verdict)["usable_hz"], settings.spectrogram
    )
    regions = measure_regions(peaks, so_power, artifacts, night, top_hz, settings)
    save_arrays(snakemake.output.regions, regions)
    save(snakemake.output.measures, region_measures(regions))
    save_arrays(snakemake.output.bands, measure_bands(peaks, artifacts, night, top_hz, settings))
