"""A few seconds of EEG, to show what a detector marked."""

import numpy as np
from matplotlib.axes import Axes

from tfpeaks.data.signal import Signal
from tfpeaks.errors import InputError

Span = tuple[float, float]


def excerpt_span(signal: Signal, length_s: float, start_s: float | None, centre_s: float) -> Span:
    """``length_s`` within the signal, from ``start_s`` if given and otherwise around a time."""
    if start_s is None:
        start_s = round(centre_s - length_s / 2)
    elif not signal.start_s <= start_s < signal.end_s:
        raise InputError(
            f'"start_s" is {start_s}. Give a time from {signal.start_s:g} to {signal.end_s:g} s.'
        )
    start_s = max(min(start_s, signal.end_s - length_s), signal.start_s)
    return start_s, min(start_s + length_s, signal.end_s)


def draw_excerpt(axes: Axes, signal: Signal, span: Span) -> None:
    """The signal against seconds, broken where samples are missing."""
    first, stop = (round((time - signal.start_s) * signal.sampling_rate) for time in span)
    samples = np.where(signal.missing[first:stop], np.nan, signal.samples[first:stop])
    times = signal.start_s + (first + np.arange(len(samples))) / signal.sampling_rate
    axes.plot(times, samples, color="black", linewidth=0.6)
    axes.set(xlim=span, ylabel="EEG (µV)")
    axes.ticklabel_format(axis="x", useOffset=False)
