"""Compute the spectrogram and write it in blocks."""

from tfpeaks.data.signal import Signal
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.storage.records import load
from tfpeaks.storage.spectrogram import save_spectrogram
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    spectrogram = compute_spectrogram(load(snakemake.input.signal, Signal), settings.spectrogram)
    save_spectrogram(snakemake.output.spectrogram, spectrogram, snakemake.threads)
