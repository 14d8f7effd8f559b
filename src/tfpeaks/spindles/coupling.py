"""How spindles lie on slow waves, each measure beside what shuffled times give."""

from collections.abc import Callable

import numpy as np

from tfpeaks.data.signal import Artifacts
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import CouplingSettings
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.spindles.events import is_searched
from tfpeaks.spindles.salient import KINDS, of_kind
from tfpeaks.utils.arrays import Columns, Floats, Ints
from tfpeaks.utils.parallel import spans

MIN_SPINDLES = 10  # fewer give no share, and fewer on slow waves no phase
NEARBY_S = 15  # a spindle is moved this far, so that it keeps its depth of sleep
_PLACES_PER_S = 10
_BLOCK_VALUES = 1 << 18
_NUMBERS = (
    *("spindles", "on_slow_wave", "share", "chance_share", "share_p_value"),
    *("mean_so_phase", "vector_length", "chance_vector_length", "phase_p_value"),
)


def measure_coupling(
    spindles: Columns,
    waves: Columns,
    so_phase: SoPhase,
    artifacts: Artifacts,
    night: Hypnogram,
    settings: CouplingSettings,
) -> Columns:
    """A row for each kind of spindle."""
    places = np.arange(artifacts.start_s, artifacts.end_s, 1 / _PLACES_PER_S)
    places = places[is_searched(night.stage_at(places), night) & ~artifacts.at(places)]
    covered = np.append(0, np.cumsum(wave_at(places, waves) >= 0))
    rows = []
    for kind in KINDS:
        own, random = of_kind(spindles, kind), np.random.default_rng(settings.seed)
        wave = wave_at(own["time_s"], waves)
        row: dict[str, float] = {"spindles": len(wave), "on_slow_wave": int(np.sum(wave >= 0))}
        if len(wave) >= MIN_SPINDLES:
            share = row["on_slow_wave"] / len(wave)
            row |= _overlap(
                share, _chances(own["time_s"], places, covered), random, settings.shuffles
            )
        if row["on_slow_wave"] >= MIN_SPINDLES:
            ridden = waves["start_s"][wave[wave >= 0]], waves["end_s"][wave[wave >= 0]]
            row |= _phase(own["time_s"][wave >= 0], *ridden, so_phase, random, settings.shuffles)
        rows.append(row)
    numbers = {name: np.array([row.get(name, np.nan) for row in rows]) for name in _NUMBERS}
    return {"kind": np.array(KINDS)} | numbers


def wave_at(times_s: Floats, waves: Columns) -> Ints:
    """The row of the slow wave on which each time falls, or -1."""
    last_begun = np.searchsorted(waves["start_s"], times_s, side="right") - 1
    return np.where(times_s < np.append(waves["end_s"], -np.inf)[last_begun], last_begun, -1)


def _chances(times_s: Floats, places_s: Floats, covered: Ints) -> Floats:
    """The share of the searched places near each time that lie on a slow wave.

    ``covered`` counts those before each place.
    """
    first, stop = (np.searchsorted(places_s, times_s + side * NEARBY_S) for side in (-1, 1))
    return (covered[stop] - covered[first]) / np.maximum(stop - first, 1)


def _overlap(
    share: float, chances: Floats, random: np.random.Generator, shuffles: int
) -> dict[str, float]:
    """Each spindle is moved to one of the searched places near it."""
    shuffled = _shuffled(lambda draws: draws < chances, len(chances), random, shuffles)
    return {
        "share": share,
        "chance_share": float(chances.mean()),
        "share_p_value": _p_value(shuffled, share),
    }


def _phase(
    times_s: Floats,
    starts_s: Floats,
    ends_s: Floats,
    so_phase: SoPhase,
    random: np.random.Generator,
    shuffles: int,
) -> dict[str, float]:
    """Each spindle is moved within its own wave.

    A wave that is no sinusoid dwells longer in some phases, so even uncoupled spindles have a mean
    vector. What is tested is therefore the distance from the mean vector of the shuffles.
    """

    def vectors(at_s: Floats) -> np.ndarray:
        return np.nan_to_num(np.exp(1j * so_phase.at_windows(at_s)))

    found = vectors(times_s).mean()
    shuffled = _shuffled(
        lambda draws: vectors(starts_s + draws * (ends_s - starts_s)),
        len(times_s),
        random,
        shuffles,
    )
    centre = np.append(shuffled, found).mean()
    return {
        "mean_so_phase": float(np.angle(found)),
        "vector_length": abs(found),
        "chance_vector_length": float(np.abs(shuffled).mean()),
        "phase_p_value": _p_value(np.abs(shuffled - centre), abs(found - centre)),
    }


def _shuffled(
    value_of: Callable[[Floats], np.ndarray], count: int, random: np.random.Generator, shuffles: int
) -> np.ndarray:
    """For each shuffle, the mean over the spindles of a value that follows from a uniform draw."""
    blocks = spans(shuffles, max(1, _BLOCK_VALUES // count))
    return np.concatenate(
        [value_of(random.random((stop - start, count))).mean(axis=1) for start, stop in blocks]
    )


def _p_value(shuffled: Floats, found: float) -> float:
    return (1 + np.count_nonzero(shuffled >= found)) / (1 + len(shuffled))
