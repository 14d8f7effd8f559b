"""From the labelled entries of any hypnogram file to stages that do not overlap."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tfpeaks.eeg import Clock
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.readers.hypnogram.stage_labels import (
    SCHEMES,
    code_of,
    is_event,
    parse_stage_codes,
    stage_named,
)
from tfpeaks.readers.text.clocks import clock_at
from tfpeaks.readers.text.decode import listed, quoted
from tfpeaks.readers.text.numbers import number
from tfpeaks.stages import NREM, SCORED, Stage
from tfpeaks.utils import limits
from tfpeaks.utils.times import length_text

_ROUNDING_S = 0.11  # holes and overlaps this small come from rounded times
_MARKER_S = 0.5  # stages that are all shorter than this only mark where each starts
_MOST_CONFLICT = 0.05  # share of the scored time that may have two stages, and become unscored


class UndecidedError(InputError):
    """The file is a hypnogram, but the user has to say how to read it."""


class NoStagesError(InputError):
    """The file can be read, but none of its labels is a stage."""


class Entry(NamedTuple):
    """A label with its times in seconds. ``place`` says where the file has it, for messages."""

    onset_s: float | None
    duration_s: float | None
    label: str
    place: str


@dataclass(frozen=True)
class Scoring:
    """What a file says, before its labels are understood."""

    entries: Sequence[Entry]
    epoch_s: float
    has_events: bool = False  # other things than stages may be listed
    assumes_epochs: bool = False  # the times rest on an epoch length that the file does not give
    is_complete: bool = False  # every epoch is numbered, so the last one ends too
    start: Clock | None = None  # of second 0
    on_clock: bool = False  # onsets count from the midnight that starts ``day``
    day: int | None = None
    own_codes: str | None = None  # the scheme that the format itself prescribes
    warnings: tuple[str, ...] = ()


class _Span(NamedTuple):
    onset_s: float
    end_s: float
    stage: Stage | None
    label: str


def build_hypnogram(scoring: Scoring, codes: Mapping[str, Stage], name: str) -> Hypnogram:
    """The stages of a scoring. ``codes`` is empty if the user gave none."""
    meanings = _meanings(scoring, codes, name)
    entries = _stage_entries(scoring, meanings, name)
    spans, open_ended = _spans(entries, meanings, scoring.epoch_s)
    firm, conflicts = _without_overlaps([s for s in spans if s.stage in SCORED], name)
    spans = _fill_holes(firm, [s for s in spans if s.stage not in SCORED])
    if not spans:
        raise InputError(f"The stages in {name} have no length. Check their times.")
    onsets, ends = np.array([span[:2] for span in spans]).T
    holes = onsets[1:] - ends[:-1]
    ends[:-1] = np.where(holes < _ROUNDING_S, onsets[1:], ends[:-1])
    origin_s = float(onsets[0]) if scoring.on_clock else 0.0
    return Hypnogram(
        np.round(onsets - origin_s, 7),
        np.round(ends - onsets, 7),
        np.array([span.stage or Stage.UNKNOWN for span in spans]),
        warnings=(*scoring.warnings, *conflicts, *_unscored_notes(spans, holes.tolist(), name)),
        start=clock_at(origin_s, scoring.day) if scoring.on_clock else scoring.start,
        open_ended=open_ended and not scoring.is_complete,
        epoch_s=scoring.epoch_s if scoring.assumes_epochs else None,
        source=name,
    )


def _meanings(scoring: Scoring, codes: Mapping[str, Stage], name: str) -> dict[str, Stage | None]:
    """The stage of each label, or None."""
    counts = Counter(entry.label for entry in scoring.entries)
    named = _named(list(counts), scoring.has_events)
    numbers = {label for label in counts if number(label) is not None}
    names_sleep = any(stage in NREM for stage in named.values())
    unknown = [label for label in counts if named[label] is None and code_of(label) not in codes]
    if len(unknown) > limits.STAGE_CODES and not scoring.has_events:
        raise InputError(
            f"{name} has {len(unknown)} different numbers or words where stages should be. "
            'Check that it is the hypnogram, or set "hypnogram_column".'
        )
    if scoring.own_codes:
        codes = {**codes, **parse_stage_codes(scoring.own_codes, name)}
    elif names_sleep and scoring.has_events:  # then numbers are triggers
        codes = {code: stage for code, stage in codes.items() if number(code) is None}
    elif 0 < len(numbers) <= limits.STAGE_CODES and not codes and len(numbers) > int(names_sleep):
        raise _bare_numbers(numbers, scoring, name)
    meanings = {label: codes.get(code_of(label), stage) for label, stage in named.items()}
    is_unscored = bool(counts) and not scoring.has_events and None not in meanings.values()
    if not is_unscored and not any(stage in SCORED for stage in meanings.values()):
        # Free text in an event list may be about the patient, so it is not quoted.
        labels = f" Its labels are {listed(map(quoted, counts))}." if counts else ""
        raise NoStagesError(
            f"{name} has no sleep stages.{'' if scoring.has_events else labels} Check that it is "
            'the hypnogram, or say what its labels mean with "stage_codes".'
        )
    return meanings


def _named(labels: Sequence[str], has_events: bool) -> dict[str, Stage | None]:
    """Beside other names for those stages, SP is a spindle and "S  1" a stimulus marker."""
    named = {label: stage_named(label) for label in labels}
    doubtful = [label for label in labels if has_events and re.fullmatch(r"SP|S +\d+", label)]
    certain = {stage for label, stage in named.items() if label not in doubtful}
    for label in doubtful:
        if not certain.isdisjoint([Stage.REM] if label == "SP" else NREM):
            named[label] = None
    return named


def _bare_numbers(labels: set[str], scoring: Scoring, name: str) -> InputError:
    seconds = dict.fromkeys(sorted(map(code_of, labels), key=float), 0.0)
    for entry, following in pairwise([*scoring.entries, scoring.entries[-1]]):
        if entry.label in labels:
            until_next_s = max(_onset(following) - _onset(entry), 0)
            seconds[code_of(entry.label)] += entry.duration_s or until_next_s or scoring.epoch_s
    lines = []
    for scheme in SCHEMES:
        stages = parse_stage_codes(scheme, name)
        minutes = {s: sum(seconds[c] for c in seconds if stages.get(c) is s) / 60 for s in SCORED}
        line = ", ".join(f"{stage.name} {total:.0f}" for stage, total in minutes.items())
        if unknown := [code for code in seconds if code not in stages]:
            line += f"; no meaning for {listed(unknown)}"
        lines.append(f"  {scheme}: {line}")
    return UndecidedError(
        f"{name} has numbers for stages ({listed(seconds)}), and their "
        'meaning differs between labs. Set "stage_codes" to {code: stage}, or to one of these '
        "schemes. In minutes, they would make of this file:\n" + "\n".join(lines)
    )


def _stage_entries(
    scoring: Scoring, meanings: Mapping[str, Stage | None], name: str
) -> list[Entry]:
    """The entries that are epochs, scored or not, in order of time."""
    most_s = limits.RECORDING_HOURS * 3600 * (1000 if scoring.assumes_epochs else 1)
    firm, others = [], []
    for entry in scoring.entries:
        onset_s, duration_s = entry.onset_s, entry.duration_s or 0
        fits = onset_s is not None and duration_s >= 0 and abs(onset_s) + duration_s <= most_s
        if meanings[entry.label] not in SCORED:
            is_trigger = scoring.has_events and not duration_s and number(entry.label) is not None
            is_marker = (scoring.has_events or not duration_s) and is_event(entry.label)
            if fits and not is_marker and not (is_trigger and meanings[entry.label] is None):
                others.append(entry)
        elif fits:
            firm.append(entry)
        else:
            raise InputError(
                f"{name} has a stage at {entry.place} whose time or duration is unreadable, "
                f"negative or beyond the limit of {limits.RECORDING_HOURS} h. Give seconds from "
                "the start of the recording, or clock times as hh:mm:ss."
            )
    taken = {entry.onset_s for entry in firm}
    edges = sorted({_onset(e) + length for e in firm for length in (0, e.duration_s or 0)})
    others = [
        entry
        for entry in others
        if (entry.duration_s or entry.onset_s not in taken)
        and (not scoring.has_events or _is_epoch(entry, edges, scoring.epoch_s))
    ]
    return sorted([*firm, *others], key=_onset)


def _onset(entry: Entry) -> float:
    return entry.onset_s or 0.0


def _is_epoch(entry: Entry, edges: Sequence[float], epoch_s: float) -> bool:
    """Whether an entry of an event list lies on the grid of the stages around it."""
    after = bisect_right(edges, _onset(entry))
    offsets = [_onset(entry) - edge for edge in edges[max(after - 1, 0) : after + 1]]
    on_grid = any(abs((o + epoch_s / 2) % epoch_s - epoch_s / 2) < _ROUNDING_S for o in offsets)
    is_whole = entry.duration_s is None or entry.duration_s > min(epoch_s, 20) - _ROUNDING_S
    return entry.label != "" and ("stage" in entry.label.lower() or (on_grid and is_whole))


def _spans(
    entries: Sequence[Entry], meanings: Mapping[str, Stage | None], epoch_s: float
) -> tuple[list[_Span], bool]:
    """Give each entry an end, and say whether the last one lasts to the end of the recording."""
    starts = Counter(map(_onset, entries))
    following = dict(pairwise(sorted(starts)))
    steps = Counter(round(b - a, 2) for a, b in following.items())
    step_s, count = steps.most_common(1)[0] if steps else (epoch_s, 0)
    lengths = [e.duration_s or 0 for e in entries if meanings[e.label] in SCORED]
    only_marks = max(lengths, default=0) < min(_MARKER_S, step_s / 2)
    # A list of every epoch, unlike a list of changes, shows where epochs are left out.
    repeats = sum(a.label == b.label for a, b in pairwise(entries))
    lists_epochs = count >= 0.75 * len(following) and repeats >= max(0.5 * len(following), 3)
    spans, open_ended = [], False
    for entry in entries:
        onset_s, duration_s = _onset(entry), entry.duration_s
        is_bare = duration_s == 0 and onset_s in following and starts[onset_s] == 1
        if duration_s is None or is_bare or (only_marks and duration_s < _MARKER_S):
            open_ended = onset_s not in following
            duration_s = following[onset_s] - onset_s if not open_ended else epoch_s
            if lists_epochs and (open_ended or duration_s > 1.5 * step_s):
                duration_s = step_s
        spans.append(_Span(onset_s, onset_s + duration_s, meanings[entry.label], entry.label))
    return [span for span in spans if span.end_s > span.onset_s], open_ended


def _without_overlaps(spans: Sequence[_Span], name: str) -> tuple[list[_Span], list[str]]:
    """Stages in order of time. What has two different stages becomes unscored."""
    kept: list[_Span] = []
    clashes: list[_Span] = []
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
        raise InputError(f"{fault} Keep one scoring, with one stage for each moment.")
    return kept, [f"{fault} That time is unscored."]


def _fill_holes(firm: Sequence[_Span], others: Sequence[_Span]) -> list[_Span]:
    """Add what is unscored, an artifact or not understood, where there is no stage."""
    ends = [span.end_s for span in firm]
    pieces, done_s = [], -np.inf
    for span in others:
        onset_s = max(span.onset_s, done_s)
        index = bisect_right(ends, onset_s)
        while onset_s < span.end_s:
            stop_s, resume_s = firm[index][:2] if index < len(firm) else (np.inf, np.inf)
            if min(stop_s, span.end_s) - onset_s > min(
                _ROUNDING_S, (span.end_s - span.onset_s) / 2
            ):
                pieces.append(span._replace(onset_s=onset_s, end_s=min(stop_s, span.end_s)))
            onset_s, index = resume_s, index + 1
        done_s = max(done_s, span.end_s)
    return sorted([*firm, *pieces], key=lambda span: span.onset_s)


def _unscored_notes(spans: Sequence[_Span], holes: Sequence[float], name: str) -> Iterator[str]:
    unknown = [span for span in spans if span.stage is None]
    if unknown:
        labels = listed(map(quoted, dict.fromkeys(span.label for span in unknown)))
        yield (
            f"{name} has labels that are not known as stages: {labels}. Their "
            f"{length_text(sum(span.end_s - span.onset_s for span in unknown))} stay unscored; "
            '"stage_codes" can give them a meaning.'
        )
    if real := [hole for hole in holes if hole >= _ROUNDING_S]:
        yield f"{name} has {len(real)} hole(s), {length_text(sum(real))} in all, left unscored."
    if not any(span.stage in SCORED for span in spans):
        yield f"{name} has no scored epoch."
