"""How a file writes its scoring: in which words, on which grid, and with or without durations."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import accumulate, pairwise
from statistics import median_high

from tfpeaks.readers.hypnogram.grid import Grid, epoch_grid
from tfpeaks.readers.hypnogram.scoring import MARKER_S, ROUNDING_S, Entry, Meanings
from tfpeaks.readers.hypnogram.stage_labels import spelling_of
from tfpeaks.stages import NREM


class Habits:
    """Learnt from the NREM stages, since notes and events are mostly named like wake or REM.

    ``stages`` are the entries that are named like a stage, in order of time.
    """

    def __init__(self, stages: Sequence[Entry], meanings: Meanings, epoch_s: float) -> None:
        nrem = [entry for entry in stages if meanings[entry.label] in NREM]
        styles = _grouped(nrem or stages, lambda entry: spelling_of(entry.label).style)
        self.grid, models = max(((_grid(s, epoch_s), s) for s in styles), key=_weight)
        self._model = spelling_of(models[0].label)
        self._length_s = median_high(entry.length_s for entry in models)
        self.is_timed = self._length_s >= MARKER_S
        self._brief_s = min(self._length_s if self.is_timed else epoch_s, epoch_s, 20) / 2
        self._own_labels = {
            entry.label
            for rivals in _grouped(stages, lambda entry: meanings[entry.label])
            for entry in max(_grouped(rivals, lambda e: spelling_of(e.label).style), key=self._fit)
        }
        self._own = [entry for entry in stages if not self.is_foreign(entry)]
        repeats = sum(a.label == b.label for a, b in pairwise(self._own))
        self._lists_epochs = repeats > len(self._own) / 2
        if self.grid:  # wake before the first NREM stage, or after the last, may have other edges
            self.grid = self.grid.extended(sorted({entry.start_s for entry in self._own}))
        self.is_framed = any(self.in_frame(e) and meanings[e.label] not in NREM for e in stages)
        """Whether wake or REM has the same words around it as NREM, as in ``Sleep stage W``."""
        epochs = [e for e in self._own if e.length_s >= self._brief_s and not self.is_off_grid(e)]
        self._onsets = [entry.start_s for entry in epochs]
        self._reach = list(accumulate((e.start_s + e.length_s for e in epochs), max))

    def _fit(self, entries: Sequence[Entry]) -> tuple[bool, bool, bool, int]:
        odd = sum(self.is_off_grid(entry) or self.is_odd_length(entry) for entry in entries)
        is_model = spelling_of(entries[0].label).style == self._model.style
        return is_model, self.in_frame(entries[0]), odd <= len(entries) / 2, len(entries) - odd

    def in_frame(self, entry: Entry) -> bool:
        """Whether a label has the scoring's words around its name, if the scoring has any."""
        return bool(self._model.frame) and spelling_of(entry.label).frame == self._model.frame

    def is_unframed(self, entry: Entry) -> bool:
        """Whether a label lacks the words that the scoring has around all its names."""
        return self.is_framed and not self.in_frame(entry)

    def is_foreign(self, entry: Entry) -> bool:
        """Whether the scoring has another name for the stage of an entry."""
        return entry.label not in self._own_labels and not self.in_frame(entry)

    def is_off_grid(self, entry: Entry) -> bool:
        """Whether the scoring has epochs, and an entry starts within one."""
        return self.grid is not None and self.grid.misses(entry.start_s)

    def is_odd_length(self, entry: Entry) -> bool:
        """Whether an entry is far briefer than an epoch, but not a mere mark as the stages are."""
        is_usual_mark = not self.is_timed and entry.length_s <= 2 * self._length_s + 0.01
        return entry.length_s < self._brief_s and not is_usual_mark

    def lacks(self, entry: Entry) -> bool:
        """Whether the scoring needs an entry: to fill an epoch, or to part two of one name."""
        index = bisect_right(self._own, entry.start_s, key=lambda own: own.start_s)
        around = [own.label for own in self._own[max(index - 1, 0) : index + 1]]
        return index == 0 or around[:1] == around[1:] or self._lists_epochs

    def is_covered(self, entry: Entry) -> bool:
        """Whether the middle of an entry lies in a stage that has whole epochs."""
        middle_s = entry.start_s + entry.length_s / 2
        index = bisect_right(self._onsets, middle_s)
        return index > 0 and middle_s < self._reach[index - 1] - ROUNDING_S


def _grouped(entries: Sequence[Entry], key: Callable[[Entry], Hashable]) -> list[list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return list(groups.values())


def _grid(entries: Sequence[Entry], epoch_s: float) -> Grid | None:
    return epoch_grid(sorted({entry.start_s for entry in entries}), epoch_s)


def _weight(style: tuple[Grid | None, Sequence[Entry]]) -> tuple[float, bool, int]:
    """The time that entries account for, by their durations or as whole epochs."""
    grid, entries = style
    seconds = sum(entry.length_s for entry in entries if entry.length_s >= 10)
    seconds += grid.steps * grid.epoch_s if grid and grid.epoch_s >= 20 else 0
    return seconds, bool(spelling_of(entries[0].label).frame), len(entries)
