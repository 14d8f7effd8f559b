"""Find each of the cohort's modes in each recording."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from tfpeaks.data.measures import Measures
from tfpeaks.histograms.maps import Histograms
from tfpeaks.modes.fit import fit_histograms
from tfpeaks.modes.names import name_modes
from tfpeaks.modes.results import FITTED, ModeFits, mode_columns
from tfpeaks.settings.schema import Settings
from tfpeaks.utils.arrays import Columns, Floats, Ints, select

MATCHED, ABSENT, BY_CHANCE = "matched", "no such mode", "not above chance"
VALUES = ("frequency_hz", "rate_per_min", "so_power", "so_phase", "coupling", "width_hz", "at_edge")
"""What a row says about a recording's mode."""

_RAYLEIGH_5_PERCENT = 3.0  # n R^2 of n evenly spread phases passes this once in 20


@dataclass(frozen=True, eq=False)
class RecordingModes:
    """A recording's table of modes, and the status of the fit of each histogram."""

    modes: Columns
    status: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class CohortModes:
    """``table`` has the modes of the ``mean`` histograms, with their names in ``mode``.

    ``matches`` has a list for each recording, with a row for each of those modes.
    """

    mean: ModeFits
    table: Columns
    matches: list[list[dict[str, Any]]]


def match_cohort(
    mean: Histograms, recordings: Iterable[RecordingModes], settings: Settings
) -> CohortModes:
    """Fit the mean histograms, name their modes, and match each recording's to them."""
    fitted = fit_histograms(mean, None, settings)
    columns = mode_columns(fitted)
    table = {"mode": np.array(name_modes(columns, settings.peak_bands), dtype=str)} | columns
    matches = [_rows(table, own, settings.modes.match_distance) for own in recordings]
    return CohortModes(fitted, table, matches)


def match_modes(cohort: Columns, own: Columns, max_distance: float) -> Ints:
    """For each mode of the cohort, the row of the recording's mode that is matched to it, or -1.

    The matching is one to one, with the least sum of squared distances. A mode that is left
    without a partner counts as ``max_distance``, so that no pair is further apart than that.
    """
    gains = np.maximum(max_distance**2 - _squared_distances(cohort, own), 0)
    rows, partners = linear_sum_assignment(gains, maximize=True)
    matched = np.full(len(gains), -1)
    matched[rows] = np.where(gains[rows, partners] > 0, partners, -1)
    return matched


def mode_measures(cohort: CohortModes) -> Measures:
    """The matched modes' frequency, rate, depth of sleep and phase, for the group tests."""
    normalization = cohort.mean.histograms.normalization
    depth = "dB" if normalization.endswith(("shift", "none")) else "share"
    shared = {"frequency_hz": ("frequency", "Hz"), "so_phase": ("phase", "rad")}
    of_power = shared | {
        "rate_per_min": ("rate", "per min"),
        "so_power": ("so_power", "%" if normalization == "percent" else depth),
    }
    names, units, values = [], [], []
    for index, mode in enumerate(cohort.table["mode"]):
        measured = of_power if cohort.table["histogram"][index] == "so_power" else shared
        for column, (suffix, unit) in measured.items():
            names.append(f"{mode}_{suffix}")
            units.append(unit)
            values.append([rows[index][column] for rows in cohort.matches])
    shape = len(names), len(cohort.matches)
    return Measures(tuple(names), tuple(units), np.reshape(values, shape).T)


def _squared_distances(cohort: Columns, own: Columns) -> Floats:
    """Cohort mode x own mode, in widths of the cohort's mode; infinite between histograms."""
    target = {name: column[:, None] for name, column in cohort.items()}
    across = own["centre"] - target["centre"]
    across = np.where(own["histogram"] == "so_phase", np.angle(np.exp(1j * across)), across)
    down = own["frequency_hz"] - target["frequency_hz"]
    squared = (down / target["width_hz"]) ** 2 + (across / target["width"]) ** 2
    return np.where(own["histogram"] == target["histogram"], squared, np.inf)


def _rows(cohort: Columns, own: RecordingModes, max_distance: float) -> list[dict[str, Any]]:
    rows = []
    by_chance = own.modes["above_chance"] == 0  # a mode that was not tested is matched too
    real = select(own.modes, ~by_chance)
    partners = match_modes(cohort, real, max_distance)
    likenesses = match_modes(cohort, select(own.modes, by_chance), max_distance)
    for name, histogram, partner, likeness in zip(
        cohort["mode"], cohort["histogram"], partners, likenesses, strict=True
    ):
        status = own.status[histogram]
        if status == FITTED:
            status = BY_CHANCE if likeness >= 0 else ABSENT
        row = {"mode": name, "histogram": histogram, "status": status}
        row |= dict.fromkeys(VALUES, np.nan)
        if partner >= 0:
            row |= {"status": MATCHED} | _values(select(real, partner))
        rows.append(row)
    return rows


def _values(mode: Columns) -> dict[str, Any]:
    values: dict[str, Any] = {name: mode[name] for name in VALUES if name in mode}
    if mode["histogram"] == "so_phase":
        return values | {"so_phase": mode["centre"]}
    prefers_a_phase = mode["peaks"] * mode["coupling"] ** 2 >= _RAYLEIGH_5_PERCENT
    return values | {
        "rate_per_min": mode["height"],
        "so_power": mode["centre"],
        "so_phase": mode["mean_so_phase"] if prefers_a_phase else np.nan,
    }
