"""Standardised effect sizes and confidence intervals."""

from collections.abc import Callable

import numpy as np
from scipy import special

from tfpeaks.group.linear import Fit
from tfpeaks.group.model import Design
from tfpeaks.utils.arrays import Floats


def effect_name(design: Design) -> str:
    """What `effect_size` measures in this design."""
    if design.kind == "continuous":
        return "partial r" if design.covariate_names or design.paired else "Pearson's r"
    if len(design.levels) > 2:
        return "partial eta squared"
    return "Hedges' g_z" if design.paired else "Hedges' g"


def effect_size(design: Design, fit: Fit) -> Floats:
    """Per bin. Hedges' g is over the residual SD, and g_z over that of the paired differences."""
    if design.kind == "continuous":
        return np.sign(fit.estimate) * np.sqrt(fit.explained)
    if len(design.levels) > 2:
        return fit.explained
    # Hedges' exact correction for bias; one degree of freedom leaves no finite mean to correct.
    half_df = np.where(fit.df > 1, fit.df, np.nan) / 2
    unbiasing = np.exp(special.gammaln(half_df) - special.gammaln(half_df - 0.5)) / np.sqrt(half_df)
    return unbiasing * statistic(design, fit) * _d_per_t(design, fit)


def statistic(design: Design, fit: Fit) -> Floats:
    """t, or F for more than two groups."""
    odds = fit.df * fit.explained / (1 - fit.explained)
    if len(design.levels) > 2:
        return odds / (len(design.levels) - 1)
    return np.sign(fit.estimate) * np.sqrt(odds)


def estimate_interval(fit: Fit, alpha: float) -> Floats:
    """The lower and upper limits (2 x bin) of the difference or slope."""
    margin = special.stdtrit(fit.df, 1 - alpha / 2) * fit.residual_sd * fit.error_scale
    return np.array([fit.estimate - margin, fit.estimate + margin])


def effect_interval(design: Design, fit: Fit, alpha: float) -> Floats:
    """The limits (2 x bin) of `effect_size`: by Fisher's z for r, else by noncentrality."""
    tails = np.array([[1 - alpha / 2], [alpha / 2]])
    observed = statistic(design, fit)
    if design.kind == "continuous":
        error = 1 / np.sqrt(np.where(fit.df > 1, fit.df - 1, np.nan))
        return np.tanh(np.arctanh(effect_size(design, fit)) - special.ndtri(tails) * error)
    if len(design.levels) > 2:
        effects = len(design.levels) - 1
        top = _reach(np.sqrt(observed * effects), fit.df, alpha) ** 2
        shift = _solve(lambda x: special.ncfdtr(effects, fit.df, x, observed), tails, top)
        return shift / (shift + effects + fit.df + 1)
    size = np.abs(observed)
    top = _reach(size, fit.df, alpha)
    shift = _solve(lambda x: special.nctdtr(fit.df, x, size), tails, top, special.ndtri(tails[1]))
    return np.where(observed < 0, -shift[::-1], shift) * _d_per_t(design, fit)


def _d_per_t(design: Design, fit: Fit) -> Floats:
    return fit.error_scale / (np.sqrt(2) if design.paired else 1)


def _reach(size: Floats, df: Floats, alpha: float) -> Floats:
    """A noncentrality above the upper limit; NaN for a fit too perfect to have an interval."""
    top = size * np.sqrt(special.chdtri(df, alpha / 4) / df) - special.ndtri(alpha / 4)
    return np.where(size < 1e3, top, np.nan)


def _solve(
    falling: Callable[[Floats], Floats], target: Floats, high: Floats, low: Floats | float = 0
) -> Floats:
    """Bisect for ``falling(x) = target``. The distributions give NaN only far beyond it."""
    for _ in range(50):
        middle = (low + high) / 2
        beyond = ~(falling(middle) > target)
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return np.where(np.isnan(high), np.nan, low)
