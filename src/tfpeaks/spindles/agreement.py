"""How far the spindle detectors find the same events."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.spectra.spectrum import Band
from tfpeaks.spindles.events import is_searched, stacked
from tfpeaks.spindles.indices import INDICES
from tfpeaks.utils.arrays import Bools, Columns, Floats, select
from tfpeaks.utils.averages import ratio

_SLACK_S = 1e-6  # events that only touch do not overlap


def gather_events(
    tf_sigma: Columns | None,
    index_events: Columns | None,
    peaks: Columns,
    night: Hypnogram,
    sigma_hz: Band,
    salient: Columns | None = None,
) -> dict[str, Columns]:
    """Each detector's events, in order of time. A detector that is off is passed as None.

    The watershed's are the annotated ``peaks`` in ``sigma_hz`` that lie in artifact-free NREM.
    """
    found = {}
    if tf_sigma is not None:
        found["tf_sigma"] = select(tf_sigma, tf_sigma["selected"] == 1)
    if index_events is not None:
        found |= {name: select(index_events, index_events["detector"] == name) for name in INDICES}
    frequencies = peaks["PeakFrequency"]
    in_band = (frequencies >= sigma_hz[0]) & (frequencies < sigma_hz[1])
    sigma = select(peaks, in_band & is_searched(peaks["PeakStage"], night))
    found["watershed"] = {
        "time_s": sigma["PeakTime"],
        "start_s": sigma["BoxTime"],
        "end_s": sigma["BoxTime"] + sigma["Duration"],
        "stage": sigma["PeakStage"],
    }
    if salient is not None:
        found["salient"] = salient
    ordered = {}
    for detector, events in found.items():
        order = np.lexsort((events["time_s"], events["end_s"], events["start_s"]))
        names = ("time_s", "start_s", "end_s", "stage")
        ordered[detector] = {name: events[name][order] for name in names}
    return ordered


def event_table(events: Mapping[str, Columns]) -> Columns:
    """All detectors' events as one table."""
    return stacked(
        [{"detector": np.full(len(own["stage"]), name)} | own for name, own in events.items()]
    )


def in_nrem(events: Mapping[str, Columns], night: Hypnogram) -> dict[str, Columns]:
    """The events in the stages that every detector searches."""
    return {name: select(own, is_searched(own["stage"], night)) for name, own in events.items()}


def agreement_table(events: Mapping[str, Columns]) -> Columns:
    """For each ordered pair, how many of ``detector``'s events overlap one of ``other``'s.

    ``f1`` is the harmonic mean of that share and the share the other way round.
    """
    pairs = list(permutations(events, 2))
    shared = np.array([overlapped(events[a], events[b]).sum() for a, b in pairs], dtype=int)
    counts = np.array([len(events[a]["start_s"]) for a, _ in pairs], dtype=int)
    share = ratio(shared, counts)
    reverse = share[[pairs.index((b, a)) for a, b in pairs]]
    return {
        "detector": np.array([a for a, _ in pairs], dtype=str),
        "other": np.array([b for _, b in pairs], dtype=str),
        "events": counts,
        "also_found": shared,
        "share": share,
        "f1": np.where(share + reverse == 0, 0, ratio(2 * share * reverse, share + reverse)),
    }


def overlapped(events: Columns, others: Columns) -> Bools:
    """Whether each event shares any time with one of ``others``, which are sorted by start."""
    latest_end: Floats = np.append(-np.inf, np.maximum.accumulate(others["end_s"]))
    begun = np.searchsorted(others["start_s"], events["end_s"] - _SLACK_S)
    return latest_end[begun] > events["start_s"] + _SLACK_S
