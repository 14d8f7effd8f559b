"""From the entries of a scoring to stretches of time that do not overlap."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tfpeaks.errors import InputError
from tfpeaks.readers.hypnogram.scoring import MARKER_S, ROUNDING_S, Entry, Meanings
from tfpeaks.stages import SCORED, Stage
from tfpeaks.utils.times import length_text

_MOST_CONFLICT = 0.05  # share of the scored time that may have two stages, and become unscored


class Span(NamedTuple):
    """An entry with its end. The stage is None if the label is not understood."""

    onset_s: float
    end_s: float
    stage: Stage | None
    label: str


def spans_of(
    entries: Sequence[Entry], meanings: Meanings, epoch_s: float
) -> tuple[list[Span], bool]:
    """Give each entry an end, and say whether the last one lasts to the end of the recording."""
    starts = Counter(entry.start_s for entry in entries)
    following = dict(pairwise(sorted(starts)))
    steps = Counter(round(b - a, 2) for a, b in following.items())
    step_s, count = steps.most_common(1)[0] if steps else (epoch_s, 0)
    lengths = [e.length_s for e in entries if meanings[e.label] in SCORED]
    only_marks = max(lengths, default=0) < min(MARKER_S, step_s / 2)
    # A list of every epoch, unlike a list of changes, shows where epochs are left out.
    repeats = sum(a.label == b.label for a, b in pairwise(entries))
    lists_epochs = count >= 0.75 * len(following) and repeats >= max(0.5 * len(following), 3)
    spans, open_ended = [], False
    for entry in entries:
        onset_s, duration_s = entry.start_s, entry.duration_s
        is_bare = duration_s == 0 and onset_s in following and starts[onset_s] == 1
        if duration_s is None or is_bare or (only_marks and duration_s < MARKER_S):
            open_ended = onset_s not in following
            duration_s = following[onset_s] - onset_s if not open_ended else epoch_s
            if lists_epochs and (open_ended or duration_s > 1.5 * step_s):
                duration_s = step_s
        spans.append(Span(onset_s, onset_s + duration_s, meanings[entry.label], entry.label))
    return [span for span in spans if span.end_s > span.onset_s], open_ended


def without_overlaps(spans: Sequence[Span], name: str) -> tuple[list[Span], list[str]]:
    """Stages in order of time. What has two different stages becomes unscored."""
    kept: list[Span] = []
    clashes: list[Span] = []
    for span in spans:
        last = kept[-1] if kept else None
        if last and span.onset_s < last.end_s:
            shared = span._replace(onset_s=max(span.onset_s, last.onset_s))
            shared = shared._replace(end_s=min(span.end_s, last.end_s), stage=Stage.UNKNOWN)
            if span.stage == last.stage or shared.end_s <= shared.onset_s:
                span = span._replace(onset_s=last.end_s)
            elif last.end_s - span.onset_s <= 1 and span.onset_s - last.onset_s > 1:
                kept[-1] = last._replace(end_s=span.onset_s)
            else:
                kept[-1:] = [last._replace(end_s=shared.onset_s), shared]
                clashes.append(shared)
                span = (span if span.end_s > last.end_s else last)._replace(onset_s=shared.end_s)
        if span.end_s > span.onset_s:
            kept.append(span)
    kept = [span for span in kept if span.end_s > span.onset_s]
    clash_s = sum(span.end_s - span.onset_s for span in clashes)
    if not clash_s:
        return kept, []
    fault = (
        f"{name} has stages that overlap for {length_text(clash_s)}, first at "
        f"{clashes[0].onset_s - kept[0].onset_s:.10g} s from the start of its scoring."
    )
    if clash_s > _MOST_CONFLICT * sum(span.end_s - span.onset_s for span in kept):
        raise InputError(
            f"{fault} Keep one scoring, with one stage for each moment, and give onsets and "
            "durations in seconds."
        )
    return kept, [f"{fault} That time is unscored."]


def fill_holes(firm: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    """Add what is unscored, an artifact or not understood, where there is no stage."""
    ends = [span.end_s for span in firm]
    pieces, done_s = [], -np.inf
    for span in others:
        onset_s = max(span.onset_s, done_s)
        index = bisect_right(ends, onset_s)
        while onset_s < span.end_s:
            stop_s, resume_s = firm[index][:2] if index < len(firm) else (np.inf, np.inf)
            if min(stop_s, span.end_s) - onset_s > min(ROUNDING_S, (span.end_s - span.onset_s) / 2):
                pieces.append(span._replace(onset_s=onset_s, end_s=min(stop_s, span.end_s)))
            onset_s, index = resume_s, index + 1
        done_s = max(done_s, span.end_s)
    return sorted([*firm, *pieces], key=lambda span: span.onset_s)
