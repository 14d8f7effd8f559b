"""The parts that the figures of a cohort share: map panels, colour bars, labels, footnotes."""

import textwrap
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from tfpeaks.figures.style import (
    DIVERGING,
    MISSING,
    SEQUENTIAL,
    mark_phase_axis,
    new_figure,
    plain,
    save_figure,
    so_power_label,
)
from tfpeaks.group.cohort import Stack
from tfpeaks.group.model import EVERYONE, Design
from tfpeaks.utils.arrays import Bools, Floats
from tfpeaks.utils.paths import PathLike

PANEL_IN = 2.75
_CHARACTERS_PER_IN = 18


def save_png_and_pdf(figure: Figure, png: PathLike, pdf: PathLike) -> None:
    """Solve the layout once for both files, since that takes longer than drawing them."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    save_figure(figure, png, pdf, dpi=200)


def plot_message(title: str, *sentences: str) -> Figure:
    """In place of a figure that this cohort cannot give."""
    with new_figure(6.5, 1.8, title) as figure:
        figure.text(0.5, 0.42, wrapped(sentences, 5.2), ha="center", va="center")
    return figure


def level_titles(design: Design) -> list[str]:
    """Each group's name and size."""
    names = ["All subjects"] if design.levels == (EVERYONE,) else design.levels
    return [f"{short(name)} (n = {size})" for name, size in zip(names, design.sizes, strict=True)]


def short(text: str, length: int = 22) -> str:
    """A user's text, safe and short enough for a label."""
    half = (length - 1) // 2
    return plain(text if len(text) <= length else f"{text[:half]}…{text[-half:]}")


def draw_cohort_map(
    axes: Axes, stack: Stack, histogram: str, values: Floats, name: str, **colours: Any
) -> AxesImage:
    """A panel of a row of maps, without the columns that no recording reaches.

    It is an image: for each mesh, a PDF would hold a bitmap of the whole figure in memory.
    """
    x, y = _edges(stack.bins(histogram)), _edges(stack.frequency_bins)
    place: dict[str, Any] = {"extent": (x[0], x[-1], y[0], y[-1]), "origin": "lower"}
    colours.setdefault("cmap", SEQUENTIAL)
    image = axes.imshow(values, aspect="auto", interpolation="none", **place, **colours)
    axes.set(title=name, facecolor=MISSING, xlabel=so_power_label(stack.normalization))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    if histogram == "so_phase":
        axes.set_xlabel("SO-phase (rad; 0 is the crest)")
        mark_phase_axis(axes.xaxis)
    elif (reached := np.flatnonzero(np.isfinite(stack.so_power).any(axis=(0, 1)))).size:
        axes.set_xlim(x[reached[0]], x[reached[-1] + 1])
    if (cell := axes.get_subplotspec()) and cell.is_first_col():
        axes.set_ylabel("Frequency (Hz)")
    return image


def add_colour_bar(
    image: AxesImage, beside: Iterable[Axes], label: str, integer: bool = False
) -> None:
    """One bar to the right of a row of panels."""
    panels = list(beside)
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10], integer=integer)
    bar = panels[0].figure.colorbar(
        image, ax=panels, label=label, ticks=ticks, aspect=22, pad=0.04 / len(panels)
    )
    bar.outline.set_linewidth(0.5)


def add_footnote(figure: Figure, *sentences: str) -> None:
    """Small text under the panels."""
    text = wrapped(sentences, figure.get_figwidth() - 0.4)
    figure.supxlabel(text, x=0.012, ha="left", fontsize=7.5, color="0.25")


def wrapped(sentences: Iterable[str], width_in: float) -> str:
    """Small text, broken into lines."""
    return plain(textwrap.fill(" ".join(sentences), int(width_in * _CHARACTERS_PER_IN)))


def sequential(values: Floats, from_zero: bool = True) -> dict[str, Any]:
    """Colour limits that a few extreme bins cannot stretch."""
    known = values[np.isfinite(values)]
    low, high = np.percentile(known, [0.05, 99.95]) if known.size else (0, 1)
    low = 0 if from_zero else low
    return {"vmin": low, "vmax": high if high > low else low + 1}


def diverging(values: Floats) -> dict[str, Any]:
    """As `sequential`, about zero."""
    reach = sequential(np.abs(values))["vmax"]
    return {"vmin": -reach, "vmax": reach, "cmap": DIVERGING}


def outline(axes: Axes, stack: Stack, histogram: str, chosen: Bools, tested: Bools) -> None:
    """Trace the edges of the chosen bins, or say that there are none."""
    if not chosen.any():
        text = "no significant bin" if tested.any() else "not tested"
        box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 2}
        axes.text(
            0.97, 0.97, text, transform=axes.transAxes, ha="right", va="top", bbox=box, size=8
        )
        return
    x, y = _edges(stack.bins(histogram)), _edges(stack.frequency_bins)
    padded = np.pad(chosen, 1)
    upright = np.argwhere(np.diff(padded[1:-1], axis=1))
    level = np.argwhere(np.diff(padded[:, 1:-1], axis=0))
    segments = [[(x[j], y[i]), (x[j], y[i + 1])] for i, j in upright]
    segments += [[(x[j], y[i]), (x[j + 1], y[i])] for i, j in level]
    # White beneath black shows on the palest and the darkest colours alike.
    for colour, width in (("white", 2), ("black", 0.9)):
        lines = LineCollection(segments, colors=colour, linewidths=width, capstyle="projecting")
        axes.add_collection(lines, autolim=False)


def _edges(centres: Floats) -> list[float]:
    inner = [(low + high) / 2 for low, high in pairwise(centres)] or [centres[0]]
    return [2 * centres[0] - inner[0], *inner, 2 * centres[-1] - inner[-1]]
