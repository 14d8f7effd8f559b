"""NREM periods, after Feinberg and Floyd."""

import math

import numpy as np

from tfpeaks.data.epochs import epoch_numbers, epoch_stages
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import NremPeriodSettings
from tfpeaks.stages import SCORED, Stage
from tfpeaks.utils.arrays import Bools, Ints, mask_of_runs, runs

_SLACK = 1e-9


def stages_by_epoch(night: Hypnogram, epoch_s: float) -> Ints:
    """The stage of each epoch from the first. Movement and artifact are unknown."""
    numbers = epoch_numbers(0, night.ends.max(initial=0), epoch_s)
    stages = epoch_stages(night, (numbers - 1.0) * epoch_s, epoch_s)
    return np.where(np.isin(stages, SCORED), stages, Stage.UNKNOWN)


def find_periods(stages: Ints, settings: NremPeriodSettings, epoch_s: float) -> list[Ints]:
    """The N2 and N3 epochs of each period, numbered from 1, for the result of `stages_by_epoch`."""
    least = epochs_in(settings.min_minutes, epoch_s)
    in_break = np.zeros(len(stages), dtype=bool)
    for stage in (Stage.REM, Stage.W, *[Stage.UNKNOWN] * settings.unscored_breaks):
        in_break |= mask_of_runs(*find_breaks(stages == stage, settings, epoch_s), len(stages))
    numbers = np.arange(len(stages)) + 1
    counting = numbers[np.isin(stages, (Stage.N2, Stage.N3)) & ~in_break]
    breaks = list(numbers[runs(in_break)[0]])

    periods = _long_stretches(counting, breaks, least)
    if periods and settings.first_ends_at_rem:
        long_enough = (numbers > periods[0][least - 1]) & (numbers < periods[0][-1])
        later_rem = numbers[long_enough & (stages == Stage.REM)]
        periods = _long_stretches(counting, [*breaks, *later_rem[:1]], least)
    return periods


def find_breaks(in_stage: Bools, settings: NremPeriodSettings, epoch_s: float) -> tuple[Ints, Ints]:
    """The first index of each break that one stage makes, and the index after its last.

    Runs at most ``bridge_minutes`` apart are joined, and must hold ``break_minutes`` of the stage.
    """
    starts, stops = runs(in_stage)
    apart = starts[1:] - stops[:-1] > math.floor(settings.bridge_minutes * 60 / epoch_s + _SLACK)
    starts, stops = (
        np.append(starts[:1], starts[1:][apart]),
        np.append(stops[:-1][apart], stops[-1:]),
    )
    so_far = np.append(0, np.cumsum(in_stage))
    long_enough = so_far[stops] - so_far[starts] >= epochs_in(settings.break_minutes, epoch_s)
    return starts[long_enough], stops[long_enough]


def epochs_in(minutes: float, epoch_s: float) -> int:
    """The fewest epochs that last so long."""
    return max(math.ceil(minutes * 60 / epoch_s - _SLACK), 1)


def _long_stretches(counting: Ints, breaks: list[int], least: int) -> list[Ints]:
    stretches = np.split(counting, np.searchsorted(counting, sorted(breaks)))
    return [stretch for stretch in stretches if len(stretch) >= least]
