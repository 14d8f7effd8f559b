"""Count the peaks into both histograms."""

from tfpeaks.data.signal import Artifacts, spectrogram_top_hz
from tfpeaks.histograms.count import make_histograms
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.slow_oscillations.power import SoPower
from tfpeaks.storage.atomic import read_json
from tfpeaks.storage.records import load, load_arrays, save
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    top_hz = spectrogram_top_hz(
        read_json(snakemake.input.eeg_verdict)["usable_hz"], settings.spectrogram
    )
    histograms = make_histograms(
        load_arrays(snakemake.input.peaks),
        load(snakemake.input.so_power, SoPower),
        load(snakemake.input.so_phase, SoPhase),
        load(snakemake.input.artifacts, Artifacts),
        load(snakemake.input.hypnogram, Hypnogram),
        top_hz,
        settings.histograms,
        settings.chance.alpha,
    )
    save(snakemake.output.histograms, histograms)
