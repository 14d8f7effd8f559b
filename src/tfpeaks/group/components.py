"""Principal components of a cohort's histograms."""

from dataclasses import dataclass

import numpy as np

from tfpeaks.utils.arrays import Floats


@dataclass(frozen=True, eq=False)
class Components:
    """``loadings`` is component x bin, each of length 1; ``scores`` is subject x component.

    ``explained`` is each component's share of the variance. Bins that were not used are NaN.
    """

    mean: Floats
    loadings: Floats
    scores: Floats
    explained: Floats


def principal_components(values: Floats, count: int, min_share: float) -> Components:
    """Up to ``count`` components of subject x bin, centred and not scaled.

    Bins that under ``min_share`` of the subjects have are not used. In the others, a missing value
    adds nothing to the covariance, and the subject's scores are fitted to the bins that they have.
    """
    present = np.isfinite(values)
    has_any = present.any(axis=1)
    used = present.sum(axis=0) >= max(2, min_share * has_any.sum())
    present, rest = present[:, used], values[:, used]
    mean = np.full(values.shape[1], np.nan)
    mean[used] = np.nanmean(rest, axis=0)
    rest -= mean[used]
    rest[~present] = 0
    # Subjects are far fewer than bins, so the eigenvectors are taken on their side.
    variances, vectors = np.linalg.eigh(rest @ rest.T)
    noise = max(1e-10 * variances[-1], 1e-22 * np.nansum(mean**2))
    kept = np.flatnonzero(variances > noise)[::-1][:count]
    axes = vectors[:, kept].T @ rest / np.sqrt(variances[kept, None])
    for axis in axes:
        axis *= np.sign(axis[np.abs(axis).argmax()])
    scores = np.full((len(values), len(kept)), np.nan)
    for subject, has in enumerate(present):
        own = axes[:, has]
        # A score whose component lies almost wholly in missing bins would be an extrapolation.
        known = (own**2).sum(axis=1) > 0.1
        if known.any():
            scores[subject, known] = np.linalg.lstsq(own[known].T, rest[subject, has])[0]
    loadings = np.full((len(kept), values.shape[1]), np.nan)
    loadings[:, used] = axes
    return Components(mean, loadings, scores, variances[kept] / variances.sum())
