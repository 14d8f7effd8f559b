"""The tables and splines of a recording's modes, and the tables of a cohort's."""

from collections.abc import Mapping, Sequence

import numpy as np

from tfpeaks.modes.describe import NUMBERS, OF_THE_FIT
from tfpeaks.modes.match import MATCHED, VALUES, CohortModes, RecordingModes
from tfpeaks.modes.results import ModeFits, fit_rows, fits_by_name, mode_columns
from tfpeaks.storage.records import save_arrays
from tfpeaks.storage.tables import read_rows, write_rows, write_table
from tfpeaks.utils.paths import PathLike


def save_modes(modes: ModeFits, table: PathLike, fits: PathLike, splines: PathLike) -> None:
    """Write a row for each mode, a row for each fit, and the splines that could be made."""
    write_table(table, mode_columns(modes))
    _write_fits(modes, fits)
    arrays = {
        f"{name}_{part}": value
        for name, fit in fits_by_name(modes).items()
        if fit.spline
        for part, value in vars(fit.spline).items()
        if part != "fitted"
    }
    save_arrays(splines, arrays)


def load_recording_modes(table: PathLike, fits: PathLike) -> RecordingModes:
    """Read the two tables that `save_modes` wrote."""
    rows = read_rows(table)
    modes = {name: np.array([float(row.get(name) or "nan") for row in rows]) for name in NUMBERS}
    modes["histogram"] = np.array([row["histogram"] for row in rows], dtype=str)
    return RecordingModes(modes, {row["histogram"]: row["status"] for row in read_rows(fits)})


def save_cohort_modes(
    cohort: CohortModes,
    who: Sequence[Mapping[str, str]],
    table: PathLike,
    fits: PathLike,
    matches: PathLike,
) -> None:
    """Write the cohort's modes, their fits, and a row for each recording and each of those modes.

    ``who`` has the ``name``, ``subject`` and ``night`` of each recording.
    """
    columns = {name: cohort.table[name] for name in ("mode", "histogram", *OF_THE_FIT)}
    by_mode = zip(*cohort.matches, strict=True)
    found = [sum(row["status"] == MATCHED for row in rows) for rows in by_mode]
    write_table(table, columns | {"recordings": found})
    _write_fits(cohort.mean, fits)
    rows = [
        {"recording": one["name"], **one, **row}
        for one, own in zip(who, cohort.matches, strict=True)
        for row in own
    ]
    names = ("recording", "subject", "night", "mode", "histogram", "status", *VALUES)
    write_rows(matches, rows, names)


def _write_fits(modes: ModeFits, path: PathLike) -> None:
    rows = fit_rows(modes)
    write_rows(path, rows, rows[0])
