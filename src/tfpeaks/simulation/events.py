"""The bursts and artifacts that are planted in a simulated night."""

import numpy as np

from tfpeaks.simulation.cycles import EPOCH_S
from tfpeaks.simulation.traits import Rhythm
from tfpeaks.utils.arrays import Columns, Floats, Ints

_MARGIN_S = 8  # no event is centred nearer to an end of the night
_REGULARITY = 4  # shape of the gamma intervals: like real spindles, bursts seldom follow at once
_MINUTES_PER_ARTIFACT = 25


def draw_bursts(
    rhythm: Rhythm,
    stages: Ints,
    depths: Floats,
    phase: Floats,
    rate: float,
    rng: np.random.Generator,
) -> Columns:
    """A row per burst, given the stage and depth of each epoch and the SO-phase of each sample."""
    preference = np.exp(-0.5 * ((depths - rhythm.depth) / rhythm.depth_sd) ** 2)
    per_sample = rhythm.per_min / (60 * rate) * preference * np.isin(stages, rhythm.stages)
    expected = per_sample[(np.arange(len(phase)) / (rate * EPOCH_S)).astype(np.int32)]
    expected *= np.exp(rhythm.coupling * np.cos(phase - rhythm.phase)) / np.i0(rhythm.coupling)
    margin = round(_MARGIN_S * rate)
    expected[:margin] = expected[-margin:] = 0
    # Time rescaling: on the clock of the expected count, intervals have a mean of 1.
    clock = np.cumsum(expected, out=expected)
    ticks = np.cumsum(rng.gamma(_REGULARITY, 1 / _REGULARITY, 2 * int(clock[-1]) + 20))
    centres = np.searchsorted(clock, ticks[ticks < clock[-1]])
    count = len(centres)
    return {
        "kind": np.full(count, rhythm.kind),
        "time_s": centres / rate,
        "duration_s": rng.uniform(1, 2, count),
        "frequency_hz": rng.normal(rhythm.frequency_hz, rhythm.frequency_sd_hz, count),
        "amplitude_uv": rhythm.amplitude_uv * rng.lognormal(0, 0.2, count),
        "so_phase": phase[centres].astype(np.float64),
    }


def draw_artifacts(duration_s: float, rng: np.random.Generator) -> Columns:
    """A row per artifact, with the columns of `draw_bursts`: muscle and movement in turn."""
    count = max(2, round(duration_s / 60 / _MINUTES_PER_ARTIFACT))
    muscle = np.arange(count) % 2 == 0
    return {
        "kind": np.where(muscle, "muscle_artifact", "movement_artifact"),
        "time_s": (np.arange(count) + rng.uniform(0.1, 0.9, count)) * duration_s / count,
        "duration_s": rng.uniform(3, 8, count),
        "frequency_hz": np.full(count, np.nan),
        "amplitude_uv": np.where(muscle, 50, 400) * rng.uniform(0.8, 1.2, count),
        "so_phase": np.full(count, np.nan),
    }


def plant(samples: Floats, events: Columns, rate: float, rng: np.random.Generator) -> None:
    """Add each event to the samples, under a Hann window that is as long as its duration."""
    names = ("kind", "time_s", "duration_s", "frequency_hz", "amplitude_uv")
    for kind, time_s, duration_s, hz, amplitude in zip(*(events[n] for n in names), strict=True):
        reach = int(duration_s * rate / 2)
        offsets = np.arange(-reach, reach + 1)
        angle = rng.uniform(0, 2 * np.pi)
        if kind == "muscle_artifact":
            wave = rng.standard_normal(len(offsets))
        elif kind == "movement_artifact":
            wave = np.cos(np.pi * offsets / rate + angle) + 0.05 * rng.standard_normal(len(offsets))
        else:
            wave = np.cos(2 * np.pi * hz * offsets / rate + angle)
        window = np.cos(np.pi * offsets / (rate * duration_s)) ** 2
        samples[round(time_s * rate) + offsets] += amplitude * window * wave
