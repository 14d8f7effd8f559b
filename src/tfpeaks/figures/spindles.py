"""A night's spindles: an example in the EEG, their frequencies, and their place on slow waves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tfpeaks.data.signal import Signal
from tfpeaks.figures.excerpt import Span, draw_excerpt, excerpt_span
from tfpeaks.figures.style import SERIES, mark_phase_axis, new_figure
from tfpeaks.settings.schema import SpindleSettings
from tfpeaks.spindles.coupling import wave_at
from tfpeaks.spindles.salient import of_kind
from tfpeaks.utils.arrays import Columns, Floats, select

EXCERPT_S = 20
_COLOURS = {"slow": SERIES[1], "fast": SERIES[0]}
_WAVE_COLOUR = SERIES[2]


def plot_spindles(
    spindles: Columns,
    waves: Columns | None,
    signal: Signal,
    settings: SpindleSettings,
    title: str = "",
    start_s: float | None = None,
) -> Figure:
    """By default the excerpt shows a spindle of median amplitude, if possible on a slow wave."""
    riding = (
        spindles if waves is None else select(spindles, wave_at(spindles["time_s"], waves) >= 0)
    )
    among = riding if len(riding["time_s"]) else spindles
    by_size = among["time_s"][np.argsort(among["amplitude_uv"])]
    span = excerpt_span(
        signal, EXCERPT_S, start_s, by_size[len(by_size) // 2] if by_size.size else 0
    )
    with new_figure(9, 5.6, title, layout=None) as figure:
        grid = figure.add_gridspec(2, 2, left=0.08, right=0.97, top=0.87, bottom=0.09)
        grid.update(hspace=0.45, wspace=0.25)
        _draw_example(figure.add_subplot(grid[0, :]), spindles, waves, signal, span)
        frequency, phase = figure.add_subplot(grid[1, 0]), figure.add_subplot(grid[1, 1])
        edges = np.linspace(*settings.band_hz, 25) - 1e-6
        edges[-1] = settings.band_hz[1]
        _draw_counts(frequency, spindles, "frequency_hz", edges)
        frequency.set(xlabel="Frequency (Hz)", title="All spindles")
        _draw_counts(phase, riding, "so_phase", np.linspace(-np.pi, np.pi, 19))
        phase.set(xlabel="SO-phase (rad; 0 is the crest)")
        phase.set_title("All spindles" if waves is None else "Spindles on a slow wave")
        mark_phase_axis(phase.xaxis)
    return figure


def _draw_example(
    axes: Axes, spindles: Columns, waves: Columns | None, signal: Signal, span: Span
) -> None:
    draw_excerpt(axes, signal, span)
    marked = [
        (f"{kind.capitalize()} spindle", of_kind(spindles, kind), (0.05, 0.95), colour, 0.3)
        for kind, colour in _COLOURS.items()
    ]
    if waves is not None:
        marked.append(("Slow wave", waves, (0, 0.04), _WAVE_COLOUR, 1))
    keys = []
    for name, events, height, colour, alpha in marked:
        shown = (events["end_s"] > span[0]) & (events["start_s"] < span[1])
        bars = np.column_stack([events["start_s"], events["duration_s"]])[shown].tolist()
        place = axes.get_xaxis_transform()
        axes.broken_barh(bars, height, fc=colour, ec="white", alpha=alpha, transform=place)
        keys.append(Patch(color=colour, alpha=alpha, label=name))
    axes.legend(handles=keys, ncols=3, loc="lower right", bbox_to_anchor=(1, 0.98))
    axes.set(xlabel="Time (s)", xlim=span)


def _draw_counts(axes: Axes, spindles: Columns, column: str, edges: Floats) -> None:
    highest = 1
    for kind, colour in _COLOURS.items():
        values = of_kind(spindles, kind)[column]
        counts = np.histogram(values[np.isfinite(values)], edges)[0]
        axes.stairs(counts, edges, color=colour, linewidth=1.8, label=f"{len(values)} {kind}")
        highest = max(highest, counts.max())
    axes.set(ylabel="Spindles", xlim=(edges[0], edges[-1]), ylim=(0, 1.25 * highest))
    axes.locator_params("y", integer=True)
    axes.legend(ncols=2, loc="upper left", borderaxespad=0)
