"""What noise gives, and what is told from it: python -m benchmarks.chance [PART ...]"""

import logging
import sys
from itertools import pairwise

import numpy as np
import pandas as pd

from benchmarks.noises import RATE, SPECTRA, bursts, noise, power_law
from tfpeaks import Eeg, analyze, compare_groups, fit_modes
from tfpeaks.analysis import Result
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.simulation.cohort import demo_cohort
from tfpeaks.simulation.night import simulate_demo_night
from tfpeaks.utils.arrays import Floats, runs

BAND_EDGES_HZ = (4, 8, 12, 16, 20, 25)
MAPS = ("so_power", "salient_so_power", "so_phase", "salient_so_phase")


def salient_shares(peaks: pd.DataFrame, edges: tuple[float, ...] = BAND_EDGES_HZ) -> Floats:
    """The share of the counted peaks with p <= 0.01, in each band."""
    counted = peaks[peaks.InHistograms == 1]
    bands = (counted[counted.PeakFrequency.between(*band)] for band in pairwise(edges))
    return np.array([(band.PValue <= 0.01).mean() for band in bands])


def calibration() -> None:
    """Percent of peaks with p <= 0.01 in each band of 8 hours of noise, and its modes."""
    cases = [(name, "fast") for name in SPECTRA]
    cases += [("drifting slope", preset) for preset in ("precision", "draft", "paper")]
    for seed, (name, preset) in enumerate(cases):
        settings = {"peaks": {"preset": preset}}
        result = analyze(Eeg(noise(SPECTRA[name], 8, seed), RATE), None, settings)
        modes = fit_modes(result.histograms, result.peaks).table
        print(
            f"{name}, {preset}: {result.quality['peaks_per_min']:.0f} peaks/min;",
            (100 * salient_shares(result.peaks)).round(1),
            f"{len(modes)} modes, {modes.above_chance.sum():.0f} above chance",
        )


def slope() -> None:
    """Significant bins between ten and ten people with slopes near 1.5 and 2.5, an hour each."""
    for per_minute in (0, 4):
        results = []
        for seed in range(20):
            random = np.random.default_rng([1, seed])
            samples = noise(power_law(random.normal(1.5 + seed % 2, 0.1)), 1, seed, cycle_s=3600)
            times = np.sort(random.choice(np.arange(5, 3595, 3), 60 * per_minute, replace=False))
            results.append(analyze(Eeg(samples + bursts(len(samples), times, 13, 15), RATE)))
        print(f"{per_minute} spindles a minute:", _significant(results, [0, 1] * 10))


def demo() -> None:
    """The significant bins of the demo's cohort, for five seeds."""
    for seed in range(5):
        cohort = demo_cohort(DEFAULTS.demo.replace(seed=seed))
        nights = map(simulate_demo_night, cohort)
        results = [analyze(night.eeg, night.hypnogram) for night in nights]
        who = [night.group for night in cohort], [night.subject for night in cohort]
        print(f"seed {seed}:", _significant(results, *who))


def _significant(results: list[Result], groups: list, subjects: list | None = None) -> str:
    histograms = [result.histograms.without_thin_rows() for result in results]
    hz, text = histograms[0].frequency_bins, ""
    for name in MAPS:
        test = compare_groups([one[name] for one in histograms], groups, subjects=subjects)
        text += f"\n  {name}: {test.significant.sum()} of {test.tested.sum()} bins"
        for sign, word in ((-1, "first"), (1, "second")):
            rows = (test.significant & (sign * test.estimate > 0)).any(axis=1)
            for start, stop in zip(*runs(rows), strict=True):
                text += f"; {hz[start]:g}-{hz[stop - 1]:g} Hz more in the {word} group"
    return text


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for part in (calibration, slope, demo):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(part.__doc__, flush=True)
            part()
