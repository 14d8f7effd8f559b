"""What sets people apart: night-to-night reliability and principal components."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tfpeaks.figures.group_panels import (
    PANEL_IN,
    add_colour_bar,
    add_footnote,
    diverging,
    draw_cohort_map,
    plot_message,
    short,
)
from tfpeaks.figures.style import DIVERGING, SERIES, new_figure
from tfpeaks.group.cohort import HISTOGRAMS, Stack
from tfpeaks.group.findings import Findings, Stability, scored_labels
from tfpeaks.group.model import Design
from tfpeaks.utils.arrays import Floats

_MOST_COMPONENTS = 6


def plot_reliability(stack: Stack, found: Mapping[str, Findings], title: str) -> Figure:
    """The intraclass correlation of each bin, and how often a night points to its own subject."""
    stabilities = {histogram: findings.stability for histogram, findings in found.items()}
    sentences = [_identified(HISTOGRAMS[name], one) for name, one in stabilities.items()]
    if not any(np.isfinite(one.icc).any() for one in stabilities.values()):
        reason = "Too few subjects have two nights for an intraclass correlation."
        return plot_message(title, reason, *sentences)
    with new_figure(2 * PANEL_IN + 1.6, 3.9, f"{title}, night-to-night reliability") as figure:
        row = figure.subplots(1, 2, sharey=True)
        for axes, (histogram, one) in zip(row, stabilities.items(), strict=True):
            name = f"{HISTOGRAMS[histogram]} (up to {one.subjects.max()} subjects)"
            colours = {"vmin": -1, "vmax": 1, "cmap": DIVERGING}
            image = draw_cohort_map(axes, stack, histogram, one.icc, name, **colours)
        add_colour_bar(image, row, "Intraclass correlation between nights")
        add_footnote(figure, *sentences, "Grey: too few subjects.")
    return figure


def plot_components(
    stack: Stack, design: Design, found: Mapping[str, Findings], title: str
) -> Figure:
    """The leading components of both histograms, and everyone's scores on the first two."""
    count = min(_MOST_COMPONENTS, max(len(one.components.explained) for one in found.values()))
    if not count:
        return plot_message(title, "Principal components need two subjects with shared bins.")
    _, values = scored_labels(stack.subjects, design)
    with new_figure(2.4 * count + 4.2, 5.8, f"{title}, principal components") as figure:
        grid = figure.subplots(2, count + 1, width_ratios=[1] * count + [1.15])
        for row, (histogram, findings) in zip(grid, found.items(), strict=True):
            components = findings.components
            shown = min(count, len(components.explained))
            colours = diverging(components.loadings)
            for index, axes in enumerate(row[:shown]):
                name = f"PC {index + 1} ({components.explained[index]:.0%} of variance)"
                loading = components.loadings[index]
                image = draw_cohort_map(axes, stack, histogram, loading, name, **colours)
            for axes in row[shown : count if shown else None]:
                axes.set_axis_off()
            if shown:
                add_colour_bar(image, row[:count], "Loading")
                _draw_scores(row[-1], components.scores, values, design)
    return figure


def _identified(name: str, stability: Stability) -> str:
    if not len(stability.nights):
        return ""
    return (
        f"By {name}, the nearest other night is the same person's for "
        f"{stability.same_subject.sum()} of {len(stability.nights)} nights "
        f"(chance: {100 * stability.chance.mean():.2g}%)."
    )


def _draw_scores(axes: Axes, scores: Floats, values: Floats, design: Design) -> None:
    has_second = scores.shape[1] > 1
    x, y = scores[:, 0], scores[:, 1] if has_second else np.zeros(len(scores))
    size, unknown = np.clip(1200 / len(x), 5, 28), np.isnan(values)
    axes.set(xlabel="PC 1 score", ylabel="PC 2 score" * has_second, title="Subjects")
    handles, names = [], []
    if design.kind == "continuous":
        points = axes.scatter(x, y, size, values, linewidths=0)
        axes.figure.colorbar(points, ax=axes, label=short(design.column))
    elif design.kind == "none":
        axes.scatter(x, y, size, SERIES[0], linewidths=0)
    else:
        for level, name in enumerate(design.levels):
            own, colour = values == level, SERIES[level % len(SERIES)]
            handles.append(axes.scatter(x[own], y[own], size, colour, linewidths=0))
            names.append(short(name, 12))
    if unknown.any():
        handles.append(axes.scatter(x[unknown], y[unknown], size, "0.5", marker="x", linewidths=1))
        names.append("not tested")
    if handles:
        axes.legend(handles, names, fontsize=8, frameon=True, handletextpad=0)
