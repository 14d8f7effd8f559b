"""Delta power across the night, with the NREM periods shaded."""

import numpy as np
from matplotlib.figure import Figure

from tfpeaks.data.signal import Artifacts
from tfpeaks.figures.hypnogram import draw_hypnogram
from tfpeaks.figures.style import SERIES, new_figure
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import Settings
from tfpeaks.spectra.wording import band_wording
from tfpeaks.utils.arrays import Columns


def plot_periods(
    periods: Columns,
    epochs: Columns,
    artifacts: Artifacts,
    night: Hypnogram,
    settings: Settings,
    title: str,
) -> Figure:
    """The hypnogram, and under it each clean epoch's delta power with each period's mean."""
    hours = (epochs["start_s"] + settings.epochs.epoch_s / 2) / 3600
    starts, ends = periods["start_s"] / 3600, periods["end_s"] / 3600
    with new_figure(9, 4.5, title, layout=None) as figure:
        margins = {"left": 0.09, "right": 0.98, "top": 0.91, "bottom": 0.17, "hspace": 0.1}
        stages, delta = figure.subplots(2, sharex=True, height_ratios=[1, 2.4], gridspec_kw=margins)
        draw_hypnogram(stages, night, artifacts)
        for rows, colour, label in (
            (epochs["period"] > 0, SERIES[0], "Clean epoch of a period"),
            (epochs["period"] == 0, "0.6", "Other clean epoch"),
        ):
            delta.plot(hours[rows], epochs["delta_uv2"][rows], ".", color=colour, ms=4, label=label)
        delta.hlines(periods["delta_uv2"], starts, ends, color="black", label="Mean of the period")
        top = delta.get_xaxis_transform()
        for number, start, end in zip(periods["period"], starts, ends, strict=True):
            for axes in (stages, delta):
                axes.axvspan(start, end, color=SERIES[4], alpha=0.2, linewidth=0, zorder=0)
            delta.text((start + end) / 2, 0.98, number, transform=top, ha="center", va="top")
        if not len(starts):
            delta.text(0.5, 0.94, "No NREM period", transform=delta.transAxes, ha="center")
        delta.set(
            xlim=(artifacts.start_s / 3600, artifacts.end_s / 3600),
            ylim=(0, 1.12 * np.fmax.reduce(epochs["delta_uv2"], initial=0) or 1),
            xlabel="Time (h)",
            ylabel=f"Power in {band_wording(settings.nrem_periods.delta_hz)} (µV²)",
        )
        figure.legend(loc="lower center", ncols=3)
    return figure
