"""Whether a trait of the recordings goes with the compared column."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tfpeaks.utils.arrays import Floats

ALPHA = 0.05
_PERMUTATIONS = 1999
_LEAST_UNITS = 4
_ROUNDING = 1e-9


def goes_with(
    trait: Sequence[str], compared: Sequence[str] | Sequence[float], subjects: Sequence[str]
) -> bool:
    """By a permutation test, or because the groups of a small study share no value of the trait.

    ``compared`` holds the names of groups, or numbers. The nights that one subject has in one
    group count as one, with the fraction of them that has each value of the trait.
    """
    keys = list(zip(subjects, compared, strict=True))
    units = {key: row for row, key in enumerate(dict.fromkeys(keys))}
    if len(units) < _LEAST_UNITS or len(set(trait)) < 2 or len(set(compared)) < 2:
        return False
    shares = np.zeros((len(units), len(set(trait))))
    np.add.at(shares, [units[key] for key in keys], _indicators(trait))
    shares /= shares.sum(axis=1, keepdims=True)
    values: list[Any] = [value for _, value in units]
    if isinstance(values[0], str):
        groups = _indicators(values)
        if _separates(groups, shares):
            return True
        predictors = groups / np.sqrt(groups.sum(axis=0))
    else:
        ordered = np.sort(values)  # twice the mean rank of equal values, less a constant
        ranks = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")
        predictors = ranks[:, None] / len(values)
    return (
        _p_value(predictors, (shares - shares.mean(axis=0)) / np.sqrt(shares.sum(axis=0))) <= ALPHA
    )


def _indicators(labels: Sequence[object]) -> Floats:
    """A row per label and a column per distinct one."""
    distinct, codes = np.unique(np.array(labels), return_inverse=True)
    return np.eye(len(distinct))[codes]


def _separates(groups: Floats, shares: Floats) -> bool:
    """Whether each value is in one group only, and at least two values each recur."""
    counts = groups.T @ shares
    return bool(((counts > 0).sum(axis=0) == 1).all() and (counts.sum(axis=0) >= 2).sum() >= 2)


def _p_value(predictors: Floats, centred: Floats) -> float:
    """The statistic is Pearson's chi-square for groups, and Kruskal and Wallis's H for ranks."""

    def statistic(rows: Floats) -> float:
        return float(((predictors.T @ rows) ** 2).sum())

    random, least = np.random.default_rng(0), statistic(centred) * (1 - _ROUNDING)
    as_large = sum(statistic(random.permutation(centred)) >= least for _ in range(_PERMUTATIONS))
    return (1 + as_large) / (1 + _PERMUTATIONS)
