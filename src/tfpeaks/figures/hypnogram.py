"""The hypnogram, on an axis in hours."""

import numpy as np
from matplotlib.axes import Axes

from tfpeaks.data.signal import Artifacts
from tfpeaks.figures.style import ARTIFACT
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.stages import SCORED, Stage

_ARTIFACT_ROW = int(Stage.ARTIFACT)
_SCORING_LABELS = {"automatic": "Automatic", "corrected": "Corrected"}


def draw_hypnogram(axes: Axes, night: Hypnogram, artifacts: Artifacts | None = None) -> None:
    """Stages as a line, broken where nothing is scored, with REM bold and artifacts above."""
    level = np.where(np.isin(night.stages, SCORED), night.stages, np.nan)
    joined = np.isclose(
        night.ends, np.r_[night.onsets[1:], np.inf][: len(level)], rtol=0, atol=0.01
    )
    hours = np.column_stack([night.onsets, night.ends, night.ends]) / 3600
    levels = np.column_stack([level, level, np.where(joined, level, np.nan)])
    axes.plot(hours.ravel(), levels.ravel(), color="black", linewidth=0.9)
    rem = night.stages == Stage.REM
    axes.hlines(level[rem], hours[rem, 0], hours[rem, 1], color="black", linewidth=3)
    rows = {int(stage): stage.name for stage in SCORED}
    if artifacts is not None:
        starts, ends = artifacts.intervals()
        spans = np.column_stack([starts, ends - starts]) / 3600
        axes.broken_barh(spans.tolist(), (_ARTIFACT_ROW - 0.3, 0.6), color=ARTIFACT, linewidth=0.3)
        rows[_ARTIFACT_ROW] = "Artifact"
    if not night.is_scored:
        axes.text(0.5, 0.4, "No hypnogram", transform=axes.transAxes, ha="center", color="0.4")
    if night.scoring in _SCORING_LABELS:
        axes.set_ylabel(_SCORING_LABELS[night.scoring])
    axes.set_yticks(list(rows), list(rows.values()))
    axes.set_ylim(0.5, max(rows) + 0.5)
