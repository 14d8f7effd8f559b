"""Decide whether a hypnogram fits its EEG, is shifted, has the wrong names, or is another's."""

import dataclasses
import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.quality.band_table import BandTable
from tfpeaks.quality.stage_fit import EXPECTED, Course, Offsets, course_of, fit_at_offsets, fit_of
from tfpeaks.stages import SCORED, Stage
from tfpeaks.utils.arrays import Bools

_LEAST_S = 900  # of scored EEG: chance decides the fit of less
_LEAST_DEPTH_SD = 0.55  # in stages; N2 with a few epochs of its neighbours shows too little
_POOR_FIT = (0.1, 0.35)  # under the 0.3 and 0.5 that the worst right scorings reach ...
_POOR_FIT_AT_S = (_LEAST_S, 3600)  # ... in this much time
_GOOD_FIT = 0.45  # a correction must reach about what the worst right scorings do
_SURE_TIMING = 3  # SDs: stages that change with the EEG belong to it, even where they fit poorly

_LEAST_SHIFT_S = 45  # scorers differ by an epoch in where they put a change
_EPOCH_S = 30  # so a shift is known to about an epoch, and real ones are often whole epochs
_LEAST_OVERLAP = 0.25  # of the largest; a small part of any night fits somewhere
_TIMING_PER_FIT = 10  # so that the fit finds the neighbourhood, and the timing the moment
_TIMING_GAIN = 2  # SDs by which a shift must improve the timing
_FIT_GAIN = 0.04  # Fisher's z in an hour, and by the square root less in more; chance gave 0.015
_TIMING_MARGIN = 0.4  # SDs over the best that chance gives among the smaller shifts
_INDEPENDENT_S = 50  # between shifts whose timings are unrelated
_HOUR_S, _HOUR_SLACK_S, _HOUR_TRIES = 3600, 30, 6  # clocks are often whole hours off

_RENAMING_GAIN = 0.12  # of the fit; exchanging rare stages gains less by chance
_AMPLE_STAGES = 4  # with fewer, or under an hour, stages that fit well are not second-guessed
_RENAMING_COST = 0.03  # per stage: N1 and REM look alike, so the simplest renaming is preferred
_RENAMING_TIMING = 2  # SDs; another night's stages can be renamed to fit, but not in their timing


@dataclass(frozen=True)
class Verdict:
    """``shift_s`` is to be added to the onsets, and ``renaming`` says what stages really are."""

    problem: str | None = None
    fit: float = math.nan
    corrected_fit: float = math.nan
    shift_s: float = 0.0
    renaming: dict[Stage, Stage] = field(default_factory=dict)
    stages_present: tuple[Stage, ...] = ()

    def corrected(self, night: Hypnogram) -> Hypnogram | None:
        """The hypnogram that fits, if there is one."""
        if self.problem and not (self.shift_s or self.renaming):
            return None
        stages = np.array([self.renaming.get(code, code) for code in night.stages.tolist()])
        return dataclasses.replace(night, onsets=night.onsets + self.shift_s, stages=stages)


def judge_hypnogram(table: BandTable, use: Bools, night: Hypnogram) -> Verdict:
    """The verdict from the windows in ``use``; no problem where they cannot show one."""
    if not night.is_scored or use.sum() < table.count(_LEAST_S):
        return Verdict()
    course = course_of(table, use, night)
    offsets = fit_at_offsets(course)
    now = len(course.seen) - 1
    stages = course.stages[course.seen & course.scored]
    judged = offsets.overlap_s[now] >= _LEAST_S and EXPECTED[stages, 0].std() >= _LEAST_DEPTH_SD
    fit = float(offsets.fit[now]) if judged else math.nan
    corrections = [_shift(course, offsets, fit), _renaming(course, fit) if judged else None]
    if found := [correction for correction in corrections if correction]:
        return max(found, key=lambda correction: correction[0])[1]
    near = abs(offsets.blocks) * course.block_s < _LEAST_SHIFT_S
    poor = offsets.fit[near].max() < np.interp(offsets.overlap_s[now], _POOR_FIT_AT_S, _POOR_FIT)
    unrelated = judged and poor and offsets.timing[now] < _SURE_TIMING
    return Verdict("hypnogram_mismatch" if unrelated else None, fit)


def _shift(course: Course, offsets: Offsets, fit: float) -> tuple[float, Verdict] | None:
    """The shift that fits clearly better than none, with its score."""
    now = len(course.seen) - 1
    scores = offsets.timing + _TIMING_PER_FIT * offsets.fit
    enough = offsets.overlap_s >= max(_LEAST_S, _LEAST_OVERLAP * offsets.overlap_s.max())
    if not enough.any():
        return None
    best = int(np.where(enough, scores, -np.inf).argmax())
    shift_s = float(offsets.blocks[best] * course.block_s)
    tries = 1 + abs(shift_s) / _INDEPENDENT_S
    if abs(math.remainder(shift_s, _HOUR_S)) <= _HOUR_SLACK_S:
        tries = min(tries, _HOUR_TRIES)
    # The largest of n Gaussian values is about sqrt(2 ln n).
    by_chance = math.sqrt(2 * math.log(tries)) + _TIMING_MARGIN
    gain = np.diff(np.arctanh(offsets.fit[[now, best]].clip(-0.99, 0.99))).item()
    if (
        abs(shift_s) < _LEAST_SHIFT_S
        or offsets.fit[best] < _GOOD_FIT
        or gain * math.sqrt(offsets.overlap_s[best] / _HOUR_S) < _FIT_GAIN
        or offsets.timing[best] < max(by_chance, offsets.timing[now] + _TIMING_GAIN)
    ):
        return None
    shift_s = _EPOCH_S * round(shift_s / _EPOCH_S)
    return scores[best], Verdict("hypnogram_shifted", fit, float(offsets.fit[best]), shift_s)


def _renaming(course: Course, fit: float) -> tuple[float, Verdict] | None:
    """The exchange of stages that fits clearly better than none, with its score."""
    rows = course.seen & course.scored
    present = np.unique(course.stages[rows])
    is_ample = len(present) >= _AMPLE_STAGES and rows.sum() * course.block_s >= _HOUR_S
    if fit >= _GOOD_FIT and not is_ample:
        return None
    namings = np.tile(np.arange(len(Stage)), (math.factorial(len(SCORED)), 1))
    namings[:, list(SCORED)] = list(itertools.permutations(SCORED))
    fits = fit_of(course.traits[rows], course.stages[rows], namings)
    changed = (namings != np.arange(len(Stage))).sum(axis=1)
    best = (fits - _RENAMING_COST * changed).argmax()
    if fits[best] < max(_GOOD_FIT, fit + _RENAMING_GAIN):
        return None
    renamed = dataclasses.replace(course, stages=namings[best][course.stages])
    timing = fit_at_offsets(renamed).timing[len(rows) - 1]
    if timing < _RENAMING_TIMING:
        return None
    renaming = {stage: Stage(namings[best, stage]) for stage in SCORED if stage in present}
    return timing + _TIMING_PER_FIT * fits[best], Verdict(
        "hypnogram_mismatch",
        fit,
        float(fits[best]),
        renaming={scored: real for scored, real in renaming.items() if scored != real},
        stages_present=tuple(renaming),
    )
