"""The edges of the epochs on which a scoring's stages start."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from tfpeaks.readers.hypnogram.scoring import ROUNDING_S

_USUAL_EPOCHS_S = (30.0, 20.0)
_JITTER_S = 1.0  # of times that are cut to whole seconds
_MOST_STEPS = 0.75


class Grid(NamedTuple):
    """``onsets`` are sorted, and ``steps`` of the gaps between them are whole epochs."""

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


def epoch_grid(onsets: Sequence[float], epoch_s: float) -> Grid | None:
    """The grid that most of some sorted, distinct onsets lie on, if there is one."""
    steps = [b - a for a, b in pairwise(onsets)]
    if not steps:
        return None
    step_s, count = Counter(round(step, 2) for step in steps).most_common(1)[0]
    every_epoch = [step_s] if count >= 3 and 1 <= step_s < 30 else []
    for length_s in (epoch_s, *_USUAL_EPOCHS_S, *every_epoch):
        most_s = _JITTER_S if len(steps) >= 3 and length_s >= 20 else 0
        misfits = [_misfit_s(step, length_s) for step in steps if step > length_s / 2]
        misfits = [misfit for misfit in misfits if misfit <= most_s + ROUNDING_S]
        if len(misfits) >= _MOST_STEPS * len(steps):
            return Grid(onsets, length_s, max(misfits) + ROUNDING_S, len(misfits))
    return None


def _misfit_s(step_s: float, epoch_s: float) -> float:
    return abs((step_s + epoch_s / 2) % epoch_s - epoch_s / 2)
