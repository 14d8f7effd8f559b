"""The everyday analyses across a cohort: one tidy table each, and measures for the group tests."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from tfpeaks.data.measures import Measures
from tfpeaks.utils.arrays import Columns

Measure = tuple[str, str, float]
TESTED_PERIODS = 4  # later periods are reached by too few sleepers to compare
_TESTED_STAGES = ("N2", "N3", "NREM", "REM")


def cohort_table(tables: Sequence[Columns], cohort: Sequence[Mapping[str, str]]) -> Columns:
    """The rows of each recording's table, under its name, subject and night."""
    lengths = [len(next(iter(table.values()))) for table in tables]
    keys = {"recording": "name", "subject": "subject", "night": "night"}
    return {
        **{name: np.repeat([who[key] for who in cohort], lengths) for name, key in keys.items()},
        **{
            name: np.concatenate([table[name] for table in tables])
            for name in (tables[0] if tables else ())
        },
    }


def cohort_measures(analysis: str, tables: Sequence[Columns]) -> Measures:
    """A row per recording, with the measures of that analysis that are worth a group test."""
    rows = [list(_MEASURES[analysis](table)) for table in tables]
    units = {name: unit for row in rows for name, unit, _ in row}
    by_name = [{name: value for name, _, value in row} for row in rows]
    values = [[row.get(name, np.nan) for name in units] for row in by_name]
    shape = len(rows), len(units)
    return Measures(tuple(units), tuple(units.values()), np.array(values, float).reshape(shape))


def _rows(table: Columns) -> Iterator[dict]:
    return (dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True))


def _decibels(power: float) -> float:
    """Power is tested in decibels, where it is near to normally distributed."""
    return 10 * np.log10(power) if power > 0 else np.nan


def _spindles(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        name = f"{row['kind']} {row['stage']}"
        if row["stage"] in _TESTED_STAGES:
            yield f"{name} density", "spindles/min", row["events_per_minute"]
        if row["stage"] == "NREM" and row["kind"] != "all":
            yield f"{name} duration", "s", row["mean_duration_s"]
            yield f"{name} amplitude", "µV", row["mean_amplitude_uv"]
            yield f"{name} frequency", "Hz", row["mean_frequency_hz"]


def _slow_waves(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        if row["stage"] in _TESTED_STAGES:
            yield f"{row['stage']} density", "waves/min", row["events_per_minute"]
            yield f"{row['stage']} amplitude", "µV", row["mean_amplitude_uv"]
            yield f"{row['stage']} slope", "µV/s", row["mean_slope_uv_per_s"]


def _coupling(table: Columns) -> Iterator[Measure]:
    """Share and length are tested above chance, which grows with more waves and fewer spindles."""
    for row in _rows(table):
        if (kind := row["kind"]) != "all":
            yield f"{kind} on a slow wave", "share", row["share"]
            yield f"{kind} on a slow wave above chance", "share", row["share"] - row["chance_share"]
            yield f"{kind} SO-phase", "rad", row["mean_so_phase"]
            above = row["vector_length"] - row["chance_vector_length"]
            yield f"{kind} vector length above chance", "length", above


def _tf_sigma(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        if row["stage"] in _TESTED_STAGES:
            yield f"{row['stage']} rate", "events/min", row["events_per_minute"]
        if row["stage"] == "NREM":
            yield "NREM prominence", "dB", _decibels(row["mean_prominence"])
            yield "NREM width", "s", row["mean_width_s"]
            yield "NREM frequency", "Hz", row["mean_frequency_hz"]
            yield "NREM SO-phase", "rad", row["mean_so_phase"]


def _spindle_indices(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        if row["stage"] in _TESTED_STAGES:
            yield f"{row['detector']} {row['stage']} rate", "events/min", row["events_per_minute"]


def _spindle_agreement(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        if row["detector"] < row["other"]:
            yield f"{row['detector']} with {row['other']}", "F1", row["f1"]


def _band_power(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        if row["stage"] in _TESTED_STAGES:
            yield f"{row['stage']} {row['band']} power", "dB", _decibels(row["power_uv2"])
            yield f"{row['stage']} {row['band']} relative", "share", row["relative"]


def _nrem_periods(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        if row["period"] <= TESTED_PERIODS:
            period = f"period {row['period']}"
            yield f"{period} length", "min", row["minutes"]
            yield f"{period} delta power", "dB", _decibels(row["delta_uv2"])
            for name, value in row.items():
                if (band := name.removesuffix("_peaks_per_minute")) != name:
                    yield f"{period} {band} rate", "peaks/min", value


def _sleep_statistics(table: Columns) -> Iterator[Measure]:
    for row in _rows(table):
        yield str(row["statistic"]), str(row["unit"]), row["value"]


_MEASURES = {
    "spindles": _spindles,
    "slow_waves": _slow_waves,
    "coupling": _coupling,
    "tf_sigma": _tf_sigma,
    "spindle_indices": _spindle_indices,
    "spindle_agreement": _spindle_agreement,
    "band_power": _band_power,
    "nrem_periods": _nrem_periods,
    "sleep_statistics": _sleep_statistics,
}
