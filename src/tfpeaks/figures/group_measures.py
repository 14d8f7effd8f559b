"""A family of measures, a panel each, with every subject as a point."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tfpeaks.data.measures import Measures
from tfpeaks.figures.group_panels import plot_message, short, wrapped
from tfpeaks.figures.style import SERIES, new_figure, plain
from tfpeaks.group.averages import means_by
from tfpeaks.group.families import comparison_name, unit_values
from tfpeaks.group.inference import size_notes, usable
from tfpeaks.group.model import Design
from tfpeaks.group.wording import describe_test
from tfpeaks.settings.schema import GroupSettings
from tfpeaks.utils.arrays import Floats

MOST_PANELS = 72
_SYMBOLS = {"Hedges' g": "g", "Hedges' g_z": "$g_z$", "partial eta squared": "η²"}

TextRows = Sequence[Mapping[str, str]]


def plot_family(
    family: Measures,
    design: Design,
    tests: TextRows,
    reliability: TextRows,
    settings: GroupSettings,
    title: str,
) -> Figure:
    """``tests`` and ``reliability`` are the family's rows of the tables of those names."""
    values = unit_values(design, family)
    values[~usable(design, values)] = np.nan
    known = np.flatnonzero(np.isfinite(values).any(axis=0))
    if not known.size:
        return plot_message(title, "No recording has any of these measures.")
    shown = known[:MOST_PANELS]
    overall = {row["measure"]: row for row in tests if row["comparison"] == comparison_name(design)}
    agreement = {row["measure"]: row for row in reliability}
    columns = 3 if len(shown) <= 9 else 6
    rows = math.ceil(len(shown) / columns)
    width = columns * max(2.35, 0.55 * len(design.levels) + 0.7)
    note = wrapped(_footnote(design, settings, len(known) - len(shown)), width - 0.4)
    top, bottom = 1.1, 0.65 + 0.13 * (note.count("\n") + 1)
    height = top + bottom + 2.6 * rows - 1.1
    # Fixed margins: solving the layout of dozens of panels would take longer than drawing them.
    with new_figure(width, height, title, layout=None) as figure:
        figure.suptitle(plain(title), y=1 - 0.12 / height, fontsize=11, fontweight="bold")
        margins = {"left": 0.7 / width, "right": 1 - 0.2 / width, "wspace": 0.5, "hspace": 0.73}
        grid = figure.add_gridspec(
            rows, columns, top=1 - top / height, bottom=bottom / height, **margins
        )
        for place, index in enumerate(shown.tolist()):
            axes, name = figure.add_subplot(grid[place]), family.names[index]
            _draw_subjects(axes, values[:, index], design)
            axes.set_ylabel(short(family.units[index], 28), fontsize=8)
            _add_heading(axes, name, overall.get(name), agreement.get(name))
        figure.text(0.12 / width, 0.08 / height, note, fontsize=7.5, color="0.25", va="bottom")
    return figure


def _footnote(design: Design, settings: GroupSettings, omitted: int) -> list[str]:
    sentences = ["Each point is a subject, with their nights averaged."]
    if design.kind != "continuous":
        sentences.append("Bars are means.")
    if design.kind != "none":
        sentences += [
            f"Effect sizes ({comparison_name(design)}) have uncorrected "
            f"{100 * (1 - settings.alpha):g}% intervals; p is corrected for this family, and bold "
            "if significant.",
            describe_test(design, settings),
        ]
    if omitted:
        sentences.append(f"{omitted} more measures are only in the tables.")
    return [*sentences, *design.notes, *size_notes(design, settings)]


def _draw_subjects(axes: Axes, values: Floats, design: Design) -> None:
    level_of, size = design.level_of, np.clip(900 / len(values), 3, 22)
    x = design.values
    if design.kind == "continuous":
        axes.set_xlabel(short(design.column), fontsize=8, labelpad=1)
    else:
        # Golden-ratio steps spread the points evenly, and alike in every panel.
        x = level_of + 0.4 * ((0.5 + design.subject_of * 0.618034) % 1 - 0.5)
        levels = np.arange(len(design.levels))
        means = means_by(values, level_of, len(levels))
        axes.hlines(means, levels - 0.3, levels + 0.3, color="black", linewidth=1.3, zorder=3)
        crowded = max(map(len, design.levels)) > max(6, 20 // len(levels))
        slant: dict[str, Any] = {"rotation": 20, "ha": "right", "rotation_mode": "anchor"}
        axes.set_xticks(levels, [short(n, 17) for n in design.levels], **slant if crowded else {})
        axes.set_xlim(-0.6, len(levels) - 0.4)
    if design.paired:
        lines = np.split(np.column_stack([x, values]), np.flatnonzero(np.diff(design.blocks)) + 1)
        axes.add_collection(LineCollection(lines, colors="0.75", linewidths=0.6, zorder=1))
    colours = np.array(SERIES)[level_of % len(SERIES)]
    axes.scatter(x, values, size, colours, alpha=0.85, linewidths=0, zorder=2)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:.6g}".replace("-", "−"))
    axes.tick_params(labelsize=8)


def _add_heading(
    axes: Axes, name: str, test: Mapping[str, str] | None, agreement: Mapping[str, str] | None
) -> None:
    lines = []
    if test and test["p_fwe"]:
        size, low, high = (_number(test[f"effect_{part}"]) for part in ("size", "low", "high"))
        lines.append(f"{_SYMBOLS.get(test['effect'], 'r')} = {size} [{low}, {high}]")
    elif test:
        lines.append("not tested")
    facts = [f"p = {float(test['p_fwe']):.2g}"] if test and test["p_fwe"] else []
    facts += [f"ICC = {_number(agreement['icc'])}"] if agreement else []
    lines += [", ".join(facts)] if facts else []
    weight = "bold" if test and test["significant"] == "1" else "normal"
    heading = "\n".join(textwrap.wrap(name.replace("_", " "), 30, max_lines=2, placeholder="…"))
    axes.set_title(plain(heading), y=1.0, pad=5 + 9.5 * len(lines), fontsize=9, fontweight=weight)
    style = {"ha": "center", "va": "bottom", "fontsize": 7.5, "fontweight": weight, "color": "0.2"}
    axes.text(0.5, 1.02, "\n".join(lines), style, transform=axes.transAxes)


def _number(text: str) -> str:
    return f"{float(text):.2f}".replace("-", "−") if text else "?"
