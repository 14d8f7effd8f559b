"""Hypnograms in XML: NSRR, Compumedics Profusion, RemLogic and Luna."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from tfpeaks.errors import InputError
from tfpeaks.readers.hypnogram.scoring import Scoring
from tfpeaks.readers.hypnogram.scoring_times import epoch_entries, settle_epoch, timed_scoring
from tfpeaks.readers.text.numbers import number
from tfpeaks.utils import limits

_EVENT_TAGS = ("scoredevent", "event", "instance")


def xml_scoring(text: str, name: str, epoch_s: float | None) -> Scoring:
    """The epochs of a Profusion file, or else the events of any other."""
    root = _parse(text, name)
    stated = next((number(_text(e)) for e in root.iter("epochlength")), None)
    lists = [e for e in root.iter("sleepstages") if e.find("sleepstage") is not None]
    if len(lists) > 1:
        raise InputError(f"{name} has {len(lists)} scorings. Export one of them.")
    length_s, is_assumed, notes = settle_epoch(stated, epoch_s, name)
    if lists:
        labels = [_text(stage) for stage in lists[0].iter("sleepstage")]
        entries = epoch_entries([(i, x, f"epoch {i + 1}") for i, x in enumerate(labels)], length_s)
        return Scoring(entries, length_s, False, is_assumed, own_codes="nsrr", warnings=notes)
    events = [element for element in root.iter() if element.tag in _EVENT_TAGS]
    labels = [e.get("class") or _child(e, "eventconcept", "name", "type") for e in events]
    return timed_scoring(
        labels,
        [f"event {index}" for index in range(1, len(events) + 1)],
        onsets=[_child(event, "start", "starttime") for event in events],
        durations=[_child(event, "duration") for event in events],
        ends=[_child(event, "stop", "stoptime") for event in events],
        epoch_s=length_s,
        has_events=True,
        name=name,
    )


def _parse(text: str, name: str) -> Element:
    """The tree, with tags in lower case and without namespaces. Entities are refused."""
    depth = count = 0
    try:
        # The text is decoded already, so its declaration, which may be wrong, is dropped.
        body = re.sub(r"^\s*<\?xml[^>]*>", "", text)
        parser = iterparse(io.StringIO(body), events=("start", "end"))
        for event, element in parser:
            if event == "end":
                element.tag = element.tag.rpartition("}")[2].lower()
            depth += 1 if event == "start" else -1
            count += event == "start"
            if depth > limits.NESTING or count > limits.TABLE_ROWS:
                raise InputError(
                    f"{name} is beyond the limit of {limits.NESTING} levels of nesting or "
                    f"{limits.TABLE_ROWS:,} elements. Check that it is the hypnogram."
                )
    except DefusedXmlException:
        raise InputError(
            f"{name} declares XML entities, which are not expanded. Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise InputError(f"{name} is damaged XML ({error}). Export it again.") from None
    return parser.root


def _text(element: Element) -> str:
    return (element.text or "").strip()


def _child(element: Element, *tags: str) -> str:
    return next((_text(child) for tag in tags for child in element.findall(tag)), "")
