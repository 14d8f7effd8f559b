"""Add modes to a fit one at a time, for as long as each earns its place."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np
from scipy.ndimage import maximum_filter

from tfpeaks.modes.models import Model
from tfpeaks.modes.shapes import HEIGHT, PARAMETERS
from tfpeaks.modes.solve import Solution, solve
from tfpeaks.settings.schema import ModeFitSettings
from tfpeaks.utils.arrays import Floats

MIN_STANDARD_ERRORS = 4.5
"""How far a mode must stand out of the counting noise.

Overlapping bins make noise smooth, so that a bump in it raises adjusted R^2 as a true mode does.
"""

_PROMISING_ERRORS = 2.5  # a start that stands out by less is not worth a fit
_MAX_SUMMITS = 20  # looked at in the histogram, and in each residual
_MAX_REFUSALS = 3  # trial fits that may fail before a list of summits is given up
_TRIAL, _FINAL = (1e-4, 40), (1e-6, 500)  # tolerance and most steps


def search_modes(model: Model, settings: ModeFitSettings) -> Solution:
    """The fit, started from the histogram's own summits and then from those of the residual."""
    best = solve(model, model.background, *_FINAL)
    summits = _summits(model, model.values)
    while len(model.modes(best.parameters)) < settings.max_modes:
        better = _add_mode(model, best, summits, settings)
        if better is None:
            summits = iter(())
            better = _add_mode(model, best, _summits(model, model.values - best.fitted), settings)
        if better is None:
            break
        best = better
    return best


def adjusted_r_squared(model: Model, solution: Solution) -> float:
    """R^2, less what as many parameters would explain by chance in independent bins."""
    bins = len(model.values)
    unexplained = 1 - model.surface.r_squared(solution.fitted)
    return 1 - unexplained * (bins - 1) / (bins - len(solution.parameters))


def _summits(model: Model, values: Floats) -> Iterator[tuple[int, int]]:
    """The row and column of the local maxima, tallest first, once single bins are smoothed out."""
    surface = model.surface
    across, along = surface.row_correlation, surface.column_correlation
    weights = across @ model.known @ along
    smooth = across @ surface.spread(values, 0) @ along / np.where(model.known, weights, 1)
    smooth[~model.known] = -np.inf
    highest = maximum_filter(smooth, 3, mode=("nearest", "wrap" if model.periodic else "nearest"))
    rows, columns = np.nonzero(model.known & (smooth == highest))
    order = np.argsort(-smooth[rows, columns], kind="stable")[:_MAX_SUMMITS]
    return zip(rows[order], columns[order], strict=True)


def _add_mode(
    model: Model, best: Solution, summits: Iterator[tuple[int, int]], settings: ModeFitSettings
) -> Solution | None:
    """The first fit with one more mode that is worth keeping. It uses up the summits it tries."""
    if len(model.values) < 2 * (len(best.parameters) + len(PARAMETERS)):
        return None
    for start in islice(_promising_starts(model, best, summits), _MAX_REFUSALS):
        trial = solve(model, start, *_TRIAL)
        if _is_better(model, best, trial, settings):
            trial = solve(model, trial.parameters, *_FINAL)
            if _is_better(model, best, trial, settings):
                return trial
    return None


def _promising_starts(
    model: Model, best: Solution, summits: Iterator[tuple[int, int]]
) -> Iterator[Floats]:
    """For each summit, the seed that best matches the residual, if it does so well enough."""
    residual = model.values - best.fitted
    inverse = np.linalg.pinv(best.derivatives @ best.derivatives.T, hermitian=True)
    for row, column in summits:
        score, start = _PROMISING_ERRORS, None
        for seed in model.seeds(row, column):
            change = model.effect(seed, best.fitted)
            size = change @ change
            # Only the part of the seed that the present parameters cannot imitate is evidence.
            change -= inverse @ (best.derivatives @ change) @ best.derivatives
            errors = _standard_errors(model, residual, change)
            if errors > score:
                seed[HEIGHT] = residual @ change / size
                score, start = errors, np.append(best.parameters, seed)
        if start is not None:
            yield start


def _is_better(model: Model, best: Solution, trial: Solution, settings: ModeFitSettings) -> bool:
    before, after = (adjusted_r_squared(model, solution) for solution in (best, trial))
    errors = _standard_errors(model, model.values - best.fitted, trial.fitted - best.fitted)
    modes = model.modes(trial.parameters)
    bumps = [mode[HEIGHT] * model.shape(mode) for mode in modes]
    return (
        after - before >= settings.min_gain * abs(before)
        and errors >= MIN_STANDARD_ERRORS
        and all(model.shows(mode, trial.fitted) for mode in modes)
        and all(_overlap(*pair) <= settings.max_overlap for pair in combinations(bumps, 2))
    )


def _standard_errors(model: Model, residual: Floats, change: Floats) -> float:
    """How much of ``change`` the residual holds, in standard errors of counting noise."""
    error = model.surface.standard_error(change)
    return float(residual @ change / error) if error > 0 else 0.0


def _overlap(first: Floats, second: Floats) -> float:
    return float(np.minimum(first, second).sum() / np.maximum(first, second).sum())
