"""The course of a simulated night: its stages, and a depth of sleep that moves through them."""

import numpy as np

from tfpeaks.stages import Stage
from tfpeaks.utils.arrays import Floats, Ints

EPOCH_S = 30
_CYCLE_EPOCHS = 180

# The parts of a cycle: stage, share of the first and of the last cycle, depth at start and end.
_CYCLE = (
    (Stage.N1, 0.04, 0.05, 0.05, 0.2),
    (Stage.N2, 0.29, 0.35, 0.2, 0.7),
    (Stage.N3, 0.32, 0.05, 0.7, 1.0),
    (Stage.N2, 0.20, 0.22, 0.62, 0.25),
    (Stage.REM, 0.13, 0.30, 0.03, 0.0),
    (Stage.W, 0.02, 0.03, 0.0, 0.0),
)


def sleep_cycles(epochs: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Each epoch's stage, and its depth from 0 (wake and REM) to 1 (the deepest N3).

    Cycles last about 90 minutes, with less N3 and more REM towards morning. A shorter night is one
    compressed cycle, so that it still has every stage.
    """
    awake = int(np.clip(0.05 * epochs, 1, 24))
    cycles = max(1, round(epochs / _CYCLE_EPOCHS))
    stages, depths = [np.full(awake, int(Stage.W))], [np.zeros(awake)]
    for cycle, length in enumerate(_divide(epochs - awake, np.ones(cycles), rng)):
        lateness = cycle / max(cycles - 1, 2)
        shares = np.array([first + (last - first) * lateness for _, first, last, _, _ in _CYCLE])
        for (stage, *_, start, end), part in zip(_CYCLE, _divide(length, shares, rng), strict=True):
            deepest = end - 0.2 * lateness if stage == Stage.N3 else end
            stages.append(np.full(part, int(stage)))
            depths.append(np.linspace(start, deepest, part))
    return np.concatenate(stages), np.concatenate(depths)


def _divide(total: int, shares: Floats, rng: np.random.Generator) -> Ints:
    """Whole parts of at least 1 that sum to ``total``, roughly in the given shares."""
    varied = np.cumsum(shares * rng.uniform(0.85, 1.15, len(shares)))
    edges = np.round(varied / varied[-1] * (total - len(shares))).astype(int)
    return 1 + np.diff(edges, prepend=0)
