"""Automatic stages against the scorers', on real nights: python -m benchmarks.staging"""

import logging
from collections.abc import Iterator

import numpy as np
from scipy.signal import resample_poly
from sklearn.metrics import cohen_kappa_score

from benchmarks.real_nights import real_nights
from tfpeaks import Eeg, Hypnogram, analyze, stage_sleep
from tfpeaks.data.epochs import epoch_stages
from tfpeaks.stages import SCORED

# Each of these takes two analyses.
WITH_HISTOGRAMS = ("whole night", "6 gap(s) of 600 s", "reference")


def kappa(found: Hypnogram, scored: Hypnogram) -> float:
    """Cohen's, over the 30 s epochs that have one of the five stages in both."""
    theirs = epoch_stages(scored, found.onsets, found.durations)
    both = np.isin(theirs, SCORED) & np.isin(found.stages, SCORED)
    return cohen_kappa_score(found.stages[both], theirs[both])


def correlation(eeg: Eeg, found: Hypnogram, scored: Hypnogram) -> float:
    """Of the SO-power histograms, over the bins that both have."""
    one, other = (analyze(eeg, night).histograms.so_power for night in (found, scored))
    both = np.isfinite(one + other)
    return np.corrcoef(one[both], other[both])[0, 1]


def with_gaps(eeg: Eeg, count: int, length_s: float, seed: int = 0) -> Eeg:
    """Missing samples in stretches at random times."""
    samples, length = eeg.samples.copy(), round(length_s * eeg.sampling_rate)
    for first in np.random.default_rng(seed).integers(len(samples) - length, size=count):
        samples[first : first + length] = np.nan
    return Eeg(samples, eeg.sampling_rate)


def cases() -> Iterator[tuple[str, Eeg, Hypnogram]]:
    """The whole night with changes, and the shorter recordings as they are."""
    eeg, night = real_nights()["ucddb018"]
    samples, rate = eeg.samples, eeg.sampling_rate
    yield "whole night", eeg, night
    for gain in (0.5, 4, -1):
        yield f"times {gain}", Eeg(gain * samples, rate), night
    for count, length_s in ((1, 3600), (6, 600), (300, 5)):
        yield f"{count} gap(s) of {length_s} s", with_gaps(eeg, count, length_s), night
    times_s = np.arange(len(samples)) / rate
    without_n3 = np.where((times_s >= 7400) & (times_s < 11_000), np.nan, samples)
    yield "a gap over most of N3", Eeg(without_n3, rate), night
    for hz in (64, 50):
        yield f"at {hz} Hz", Eeg(resample_poly(samples, hz, round(rate)), hz), night
    yield "first 2 h alone", Eeg(samples[: round(7200 * rate)], rate), night
    for name in ("reference", "excerpt1", "excerpt3"):
        yield name, *real_nights()[name]


if __name__ == "__main__":
    logging.getLogger("tfpeaks").setLevel(logging.ERROR)
    print("| recording | kappa | r | mean confidence |\n|---|---|---|---|")
    for name, eeg, scored in cases():
        found = stage_sleep(eeg)
        r = f"{correlation(eeg, found, scored):.3f}" if name in WITH_HISTOGRAMS else ""
        confidence = np.nanmean(found.confidence)
        print(f"| {name} | {kappa(found, scored):.3f} | {r} | {confidence:.2f} |", flush=True)
