"""Each spindle detector against a scorer's marks: python -m benchmarks.spindles"""

import logging
from typing import NamedTuple

import numpy as np

from benchmarks.inputs import SHARED
from benchmarks.real_nights import real_nights
from tfpeaks import analyze, spindle_indices, tf_sigma
from tfpeaks.settings.load import SettingsLike
from tfpeaks.utils.arrays import Floats

EXCERPTS = ("excerpt1", "excerpt3")
BAND_HZ, SLACK_S = (11, 16), 0.4


class Score(NamedTuple):
    events: int
    recall: float
    precision: float
    f1: float


def score(times_s: dict[str, Floats]) -> Score:
    """Over the given excerpts together. An event matches a mark that it lies in or near."""
    found, right = [], []
    for name, times in times_s.items():
        path = SHARED / "nights" / "dreams" / f"Visual_scoring2_{name}.txt"
        onsets, durations = np.loadtxt(path, skiprows=1).T
        near = (
            np.abs(np.asarray(times)[:, None] - onsets - durations / 2) <= durations / 2 + SLACK_S
        )
        found.extend(near.any(axis=0))
        right.extend(near.any(axis=1))
    recall, precision = float(np.mean(found)), float(np.mean(right))
    return Score(len(right), recall, precision, 2 * recall * precision / (recall + precision))


def spindle_times(name: str, settings: SettingsLike = None) -> Floats:
    """Those of the recommended detector."""
    spindles = analyze(*real_nights()[name], settings).spindles
    return spindles.time_s[spindles.frequency_hz.between(*BAND_HZ)].to_numpy()


def detected(name: str) -> dict[str, Floats]:
    """The times of each detector's events."""
    sigma = tf_sigma(*real_nights()[name]).events
    indices = spindle_indices(*real_nights()[name]).events
    peaks = analyze(*real_nights()[name]).peaks
    peaks = peaks[peaks.PeakStage.between(1, 3) & peaks.PeakFrequency.between(*BAND_HZ)]
    return {
        "salient spindles": spindle_times(name),
        **{
            f"  min_relative_power {share}": spindle_times(
                name, {"spindles": {"min_relative_power": share}}
            )
            for share in (0, 0.4, 0.6)
        },
        "TF-sigma": sigma.time_s[sigma.frequency_hz.between(*BAND_HZ)].to_numpy(),
        **{index: own.time_s.to_numpy() for index, own in indices.groupby("detector")},
        "all watershed peaks": peaks.PeakTime.to_numpy(),
    }


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    events = {name: detected(name) for name in EXCERPTS}
    print("detector: events, recall, precision, F1; F1 of each excerpt")
    for detector in events[EXCERPTS[0]]:
        own = {name: events[name].get(detector, np.empty(0)) for name in EXCERPTS}
        each = [score({name: times}).f1 for name, times in own.items()]
        print(f"{detector}: {np.round(score(own), 2).tolist()}; {np.round(each, 2).tolist()}")
