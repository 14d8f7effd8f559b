"""Summarise both histograms of a recording as modes and as splines."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from tfpeaks.histograms.maps import Histograms
from tfpeaks.modes.chance import Salience, salience_of
from tfpeaks.modes.describe import describe_modes
from tfpeaks.modes.models import Model, PhaseModel, PowerModel
from tfpeaks.modes.results import FITTED, HistogramFit, ModeFits, fit_warnings
from tfpeaks.modes.search import adjusted_r_squared, search_modes
from tfpeaks.modes.splines import fit_spline
from tfpeaks.modes.surface import Surface, phase_surface, power_surface
from tfpeaks.settings.schema import ModeFitSettings, Settings
from tfpeaks.utils.arrays import Columns
from tfpeaks.utils.progress import logger

_MIN_BINS = 5  # with data, along each axis


def fit_histograms(histograms: Histograms, peaks: Columns | None, settings: Settings) -> ModeFits:
    """Fit a few bumps, and a spline, to each histogram. A fit that fails says so in its status."""
    power, phase = settings.modes.so_power, settings.modes.so_phase
    salience = None if peaks is None else salience_of(peaks, histograms)
    # With more threads, sums would be taken in another order and the last digits would differ.
    with threadpool_limits(1):
        modes = ModeFits(
            histograms,
            _fit(
                power_surface(histograms, settings.histograms),
                lambda surface: PowerModel(surface, histograms.normalization, power.max_rotation),
                peaks,
                salience,
                power,
            ),
            _fit(
                phase_surface(histograms, peaks, settings.histograms),
                lambda surface: PhaseModel(surface, phase.max_rotation),
                peaks,
                salience,
                phase,
            ),
        )
    uncounted = peaks is None and np.isnan(histograms.so_power).all()
    if uncounted and np.isfinite(histograms.so_phase).any():
        status = "its counting noise is unknown, as the SO-power histogram is empty"
        modes = replace(modes, so_phase=HistogramFit(status))
    for warning in fit_warnings(modes):
        logger.warning(warning)
    return modes


def _fit(
    surface: Surface,
    make_model: Callable[[Surface], Model],
    peaks: Columns | None,
    salience: Salience | None,
    settings: ModeFitSettings,
) -> HistogramFit:
    if min(surface.values.shape) < _MIN_BINS or surface.known.sum() < _MIN_BINS**2:
        return HistogramFit("too few bins hold data")
    model, spline = make_model(surface), None
    try:
        spline = fit_spline(surface, settings.spline_knots, model.periodic)
        solution = search_modes(model, settings)
    except np.linalg.LinAlgError:
        return HistogramFit("the equations could not be solved", spline=spline)
    if not solution.converged:
        return HistogramFit("the fit did not converge", spline=spline)
    return HistogramFit(
        FITTED,
        modes=describe_modes(model, solution.parameters, peaks, salience),
        fitted=surface.whole(solution.fitted),
        r_squared=surface.r_squared(solution.fitted),
        adjusted_r_squared=adjusted_r_squared(model, solution),
        spline=spline,
    )
