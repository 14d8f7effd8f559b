"""NREM periods, after Feinberg and Floyd."""

import numpy as np

from tfpeaks.data.epochs import epoch_numbers, epoch_stages, require_hypnogram
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.spectra.estimator import require_positive
from tfpeaks.stages import Stage
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.arrays import Ints, runs

_SLACK = 1e-9


@reads_arguments
def nrem_periods(
    night: Hypnogram,
    min_minutes: float = DEFAULTS.nrem_periods.min_minutes,
    break_minutes: float = DEFAULTS.nrem_periods.break_minutes,
    *,
    first_ends_at_rem: bool = DEFAULTS.nrem_periods.first_ends_at_rem,
    epoch_s: float = DEFAULTS.epochs.epoch_s,
) -> list[Ints]:
    """The N2 and N3 epochs of each NREM period, numbered from 1.

    A period has at least ``min_minutes`` of them between two breaks, and a break is an unbroken run
    of ``break_minutes`` of REM, or of wake. With ``first_ends_at_rem``, the first period also ends
    at the first REM epoch after it has its minutes.
    """
    require_hypnogram(night)
    require_positive("min_minutes", min_minutes)
    require_positive("break_minutes", break_minutes)
    require_positive("epoch_s", epoch_s)
    numbers = epoch_numbers(0, night.ends.max(initial=0), epoch_s)
    stages = epoch_stages(night, (numbers - 1.0) * epoch_s, epoch_s)
    least, shortest_break = (
        max(int(np.ceil(minutes * 60 / epoch_s - _SLACK)), 1)
        for minutes in (min_minutes, break_minutes)
    )
    counting = numbers[np.isin(stages, (Stage.N2, Stage.N3))]
    breaks = []
    for stage in (Stage.REM, Stage.W):
        starts, stops = runs(stages == stage)
        breaks += list(numbers[starts[stops - starts >= shortest_break]])

    periods = _long_stretches(counting, breaks, least)
    if periods and first_ends_at_rem:
        long_enough = (numbers > periods[0][least - 1]) & (numbers < periods[0][-1])
        later_rem = numbers[long_enough & (stages == Stage.REM)]
        periods = _long_stretches(counting, [*breaks, *later_rem[:1]], least)
    return periods


def _long_stretches(counting: Ints, breaks: list[int], least: int) -> list[Ints]:
    stretches = np.split(counting, np.searchsorted(counting, sorted(breaks)))
    return [stretch for stretch in stretches if len(stretch) >= least]
