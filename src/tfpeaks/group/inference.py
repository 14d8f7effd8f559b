"""One design tested in every bin of a map, or every measure of a family, with error control."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from tfpeaks.group.averages import means_by, sums_by
from tfpeaks.group.effects import effect_name, effect_size, statistic
from tfpeaks.group.linear import BinModels, Fit, z_of
from tfpeaks.group.model import Design
from tfpeaks.group.permutations import exhaustive_count, orders, smallest_p
from tfpeaks.settings.schema import GroupSettings
from tfpeaks.utils.arrays import Bools, Floats, Ints
from tfpeaks.utils.progress import progress

_TIE = 1e-6  # in z: a relabelling that only renames the groups must count as reaching the data


@dataclass(frozen=True, eq=False)
class GroupTest:
    """Arrays are shaped like one subject's map, and NaN or false where not ``tested``.

    ``significant`` holds the family-wise error over the map (``p_fwe``, by permutation), and
    ``fdr_significant`` the false discovery rate (``p_fdr``, from the uncorrected ``p``).
    ``statistic`` is t, or F for more than two groups, on ``df`` residual degrees of freedom; ``z``
    has the same p. ``estimate`` is the second of ``levels`` minus the first, or the slope of a
    continuous column, adjusted for covariates; ``effect_name`` says what ``effect_size`` is.
    ``means`` (unadjusted) and ``counts`` (of subjects) have a first axis for ``levels``.
    """

    significant: Bools
    fdr_significant: Bools
    tested: Bools
    p: Floats
    p_fwe: Floats
    p_fdr: Floats
    z: Floats
    statistic: Floats
    df: Floats
    estimate: Floats
    effect_size: Floats
    means: Floats
    counts: Ints
    levels: tuple[str, ...]
    effect_name: str
    notes: tuple[str, ...]


def infer(design: Design, values: Floats, settings: GroupSettings) -> tuple[GroupTest, Fit]:
    """Test ``values``, unit x bin with NaN where missing."""
    present = usable(design, values)
    counts = _subject_counts(design, present)
    needed = np.maximum(settings.min_subjects, settings.min_share * design.sizes - 1e-9)
    eligible = np.logical_and.reduce(counts >= needed[:, None]) & (design.kind != "none")
    fit, z, p_fwe = _family_wise(design, values, present, eligible, settings)
    p = 2 * special.ndtr(-z)
    p_fdr = benjamini_hochberg(p)
    signed = len(design.levels) <= 2
    shown = np.where(present, values, np.nan) if design.paired else values
    test = GroupTest(
        significant=p_fwe <= settings.alpha,
        fdr_significant=p_fdr <= settings.alpha,
        tested=np.isfinite(z),
        p=p,
        p_fwe=p_fwe,
        p_fdr=p_fdr,
        z=np.sign(fit.estimate) * z if signed else z,
        statistic=statistic(design, fit),
        df=fit.df,
        estimate=fit.estimate if signed else np.full_like(z, np.nan),
        effect_size=effect_size(design, fit),
        means=_level_means(design, shown),
        counts=counts,
        levels=design.levels,
        effect_name=effect_name(design),
        notes=design.notes + size_notes(design, settings),
    )
    return test, fit


def rearranged(test: GroupTest, places: Ints) -> GroupTest:
    """The results for a flat list of bins, as a map that holds the bin ``places`` at each place."""
    arrays: dict[str, Any] = {
        name: value[..., places] for name, value in vars(test).items() if hasattr(value, "shape")
    }
    return replace(test, **arrays)


def usable(design: Design, values: Floats) -> Bools:
    """Which values count: the finite ones, and in a paired design only those with a partner."""
    present = np.isfinite(values)
    if design.paired:
        partnered = sums_by(present, design.blocks, len(set(design.subjects))) > 1
        present &= partnered[design.blocks]
    return present


def benjamini_hochberg(p: Floats) -> Floats:
    """The p-values adjusted for the false discovery rate among those that are not NaN."""
    rising = np.argsort(p)[: np.isfinite(p).sum()]
    scaled = p[rising] * len(rising) / np.arange(1, len(rising) + 1)
    adjusted = np.full_like(p, np.nan)
    adjusted[rising] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def size_notes(design: Design, settings: GroupSettings) -> tuple[str, ...]:
    """A sentence if no effect, however large, could be significant."""
    if design.kind == "none":
        return ()
    who = "The groups are" if design.kind == "groups" else "The cohort is"
    too_small = f"{who} too small for any result to be significant"
    free = len(design.subjects) - len(set(design.blocks))
    if design.sizes.min() < settings.min_subjects:
        return (f"{too_small}: a test needs {settings.min_subjects} subjects in each group.",)
    if free <= design.covariates.shape[1] + design.effects.shape[1]:
        return (f"{too_small}: the covariates use up every degree of freedom.",)
    if (least := smallest_p(design)) > settings.alpha:
        return (
            f"{too_small}: the permutation test cannot give a p below {least:.3g}. Uncorrected and "
            "FDR p-values rest wholly on normal errors, which so few subjects cannot confirm.",
        )
    sampled = not exhaustive_count(design, settings.permutations)
    if sampled and 1 / (settings.permutations + 1) > settings.alpha:
        return ('There are too few "group.permutations" for any result to be significant.',)
    return ()


def _subject_counts(design: Design, present: Bools) -> Ints:
    if design.kind == "continuous" and design.paired:
        present = sums_by(present, design.blocks, len(set(design.subjects))) > 0
        return present.sum(axis=0)[None]
    return sums_by(present, design.level_of, len(design.levels)).astype(int)


def _level_means(design: Design, values: Floats) -> Floats:
    if design.kind == "continuous" and design.paired:
        values = means_by(values, design.blocks, len(set(design.subjects)))
        return means_by(values, np.zeros(len(values), dtype=int), 1)
    return means_by(values, design.level_of, len(design.levels))


def _family_wise(
    design: Design, values: Floats, present: Bools, eligible: Bools, settings: GroupSettings
) -> tuple[Fit, Floats, Floats]:
    """The fit, its |z|, and how often a permutation's largest |z| reaches that."""
    nothing = np.full(values.shape[1], np.nan)
    if not eligible.any():
        return Fit(nothing, nothing, nothing, nothing, nothing), nothing, nothing
    models = BinModels(design, values, present, eligible)
    fit = models.fit()
    z = z_of(fit.explained, design.effects.shape[1], fit.df)
    tested = np.isfinite(z)
    if not tested.any():
        return fit, z, nothing
    models.keep(tested)
    exhaustive = exhaustive_count(design, settings.permutations)
    batches = orders(design, settings.permutations, settings.seed, models.batch)
    total = math.ceil((exhaustive or settings.permutations) / models.batch)
    largest = [models.largest_z(batch) for batch in progress(batches, total, "Permutations")]
    # A sample of orders is joined by the one observed, which reaches every z of its own.
    null = np.sort(np.concatenate([*largest, [] if exhaustive else [np.inf]]))
    p_fwe = (len(null) - np.searchsorted(null, z - _TIE)) / len(null)
    floor = max(smallest_p(design), 1 / len(null))
    return fit, z, np.where(tested, np.maximum(p_fwe, floor), np.nan)
