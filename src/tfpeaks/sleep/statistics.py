"""The standard sleep statistics, each with its definition."""

import numpy as np

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.stages import SCORED, SLEEP, Stage
from tfpeaks.utils.arrays import Columns, runs
from tfpeaks.utils.averages import ratio

DEFINITIONS = {
    "time_in_bed": ("min", "From the start of the first scored stage to the end of the last"),
    "sleep_period": ("min", "From sleep onset (the first N1, N2, N3 or REM) to the end of sleep"),
    "total_sleep": ("min", "Time in N1, N2, N3 and REM"),
    "sleep_efficiency": ("%", "Total sleep over time in bed"),
    "sleep_latency": ("min", "From the start of time in bed to sleep onset"),
    **{
        f"{stage.name}_latency": ("min", f"From sleep onset to the first {stage.name}")
        for stage in SLEEP[1:]
    },
    "wake_after_sleep_onset": ("min", "Wake within the sleep period"),
    "final_wake": ("min", "Wake after the sleep period"),
    "awakenings": ("count", "Runs of wake within the sleep period"),
    **{f"{stage.name}_minutes": ("min", f"Time in {stage.name}") for stage in SCORED},
    "unscored_minutes": ("min", "Time in bed that is unscored, or scored as movement or artifact"),
    **{f"{stage.name}_percent": ("%", f"Time in {stage.name} over total sleep") for stage in SLEEP},
}


def statistics_table(night: Hypnogram) -> Columns:
    """A row per statistic, from the exact times of the scoring. What is undefined is missing."""
    values = _statistics(night)
    units, definitions = zip(*DEFINITIONS.values(), strict=True)
    return {
        "statistic": np.array(list(DEFINITIONS)),
        "value": np.array([values.get(name, np.nan) for name in DEFINITIONS], dtype=np.float64),
        "unit": np.array(units),
        "definition": np.array(definitions),
    }


def _statistics(night: Hypnogram) -> dict[str, float]:
    scored = np.isin(night.stages, SCORED) & (night.durations > 0)
    if not scored.any():
        return {}
    stages, onsets, lengths = (
        night.stages[scored],
        night.onsets[scored] / 60,
        night.durations[scored] / 60,
    )
    ends = onsets + lengths
    minutes = {stage: lengths[stages == stage].sum() for stage in SCORED}
    in_bed, total = ends[-1] - onsets[0], sum(minutes[stage] for stage in SLEEP)
    values = {
        "time_in_bed": in_bed,
        "total_sleep": total,
        "sleep_efficiency": 100 * total / in_bed,
        "unscored_minutes": abs(round(in_bed - lengths.sum(), 6)),
        **{f"{stage.name}_minutes": minutes[stage] for stage in SCORED},
        **{f"{stage.name}_percent": float(ratio(100 * minutes[stage], total)) for stage in SLEEP},
    }
    awake = stages == Stage.W
    if awake.all():
        return values
    first, last = np.flatnonzero(~awake)[[0, -1]]
    return values | {
        "sleep_period": ends[last] - onsets[first],
        "sleep_latency": onsets[first] - onsets[0],
        "wake_after_sleep_onset": (lengths * awake)[first:last].sum(),
        "final_wake": (lengths * awake)[last:].sum(),
        "awakenings": len(runs(awake[first:last])[0]),
        **{
            f"{stage.name}_latency": onsets[stages == stage][0] - onsets[first]
            for stage in SLEEP
            if minutes[stage]
        },
    }
