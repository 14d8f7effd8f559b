"""The edges of the epochs on which a scoring's stages start."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from tfpeaks.readers.hypnogram.scoring import ROUNDING_S

_USUAL_EPOCHS_S = (30.0, 20.0)
_JITTER_S = 1.0  # of times that are cut to whole seconds
_MOST_STEPS = 0.75
_FEWEST_AMONG_STRAYS = 10


class Grid(NamedTuple):
    """``onsets`` are sorted and lie on its edges; ``steps`` of their gaps are whole epochs."""

    onsets: Sequence[float]
    epoch_s: float
    slack_s: float
    steps: int

    def misses(self, time_s: float) -> bool:
        """Whether a time is off the edges. They may shift, as after a pause in the recording."""
        first, last = bisect_left(self.onsets, time_s), bisect_right(self.onsets, time_s)
        around = self.onsets[max(first - 1, 0) : last + 1]
        is_steady = _misfit_s(around[-1] - around[0], self.epoch_s) <= self.slack_s
        return is_steady and all(_misfit_s(time_s - t, self.epoch_s) > self.slack_s for t in around)

    def extended(self, onsets: Sequence[float]) -> "Grid":
        """With those of some sorted onsets that follow each other by whole epochs, in threes."""
        joined = _joined(onsets, self.epoch_s, self.slack_s)
        more = {t for (a, b), (c, d) in pairwise(joined) if b == c for t in (a, b, d)}
        return self._replace(onsets=sorted({*self.onsets, *more}))


def epoch_grid(onsets: Sequence[float], epoch_s: float) -> Grid | None:
    """The grid that most of some sorted, distinct onsets lie on, if there is one."""
    steps = [b - a for a, b in pairwise(onsets)]
    if not steps:
        return None
    step_s, count = Counter(round(step, 2) for step in steps).most_common(1)[0]
    every_epoch = [step_s] if count >= 3 and 1 <= step_s < 30 else []
    for length_s in (epoch_s, *_USUAL_EPOCHS_S, *every_epoch):
        most_s = _JITTER_S if len(steps) >= 3 and length_s >= 20 else 0
        joined = _joined(onsets, length_s, most_s + ROUNDING_S)
        if len(joined) >= _MOST_STEPS * len(steps):
            slack_s = max(_misfit_s(b - a, length_s) for a, b in joined) + ROUNDING_S
            return Grid(sorted(set(chain(*joined))), length_s, slack_s, len(joined))
    return _among_strays(onsets, epoch_s)


def _among_strays(onsets: Sequence[float], epoch_s: float) -> Grid | None:
    """Many onsets at one place in the epoch, while the others are scattered, as triggers are."""
    places = [round(onset % epoch_s, 1) % epoch_s for onset in onsets]
    (place, count), (_, rival), *_ = [*Counter(places).most_common(2), (0, 0)]
    if count < max(_FEWEST_AMONG_STRAYS, 4 * rival, len(onsets) / 10):
        return None
    edges = [onset for onset, own in zip(onsets, places, strict=True) if own == place]
    return Grid(edges, epoch_s, ROUNDING_S, count - 1)


def _joined(onsets: Sequence[float], epoch_s: float, slack_s: float) -> list[tuple[float, float]]:
    """The neighbours that are whole epochs apart."""
    apart = ((a, b) for a, b in pairwise(onsets) if b - a > epoch_s / 2)
    return [(a, b) for a, b in apart if _misfit_s(b - a, epoch_s) <= slack_s]


def _misfit_s(step_s: float, epoch_s: float) -> float:
    return abs((step_s + epoch_s / 2) % epoch_s - epoch_s / 2)
