"""Events as an EDF+ file of annotations alone, to lay over the recording in a viewer."""

import datetime
from collections.abc import Mapping

import edfio

from tfpeaks.eeg import Clock
from tfpeaks.spindles.wording import DETECTOR_NAMES
from tfpeaks.storage.atomic import writing
from tfpeaks.utils.arrays import Columns
from tfpeaks.utils.paths import PathLike

_EDF_YEARS = range(1985, 2085)


def save_events(path: PathLike, events: Mapping[str, Columns], clock: Clock | None) -> None:
    """Write each detector's events, in seconds from the recording's first sample.

    The header holds the recording's start, by which viewers align two files, and nothing else of
    the recording's own header.
    """
    annotations = [
        edfio.EdfAnnotation(round(start, 3), round(end - start, 3), DETECTOR_NAMES[detector])
        for detector, own in events.items()
        for start, end in zip(own["start_s"].tolist(), own["end_s"].tolist(), strict=True)
    ]
    date = None
    if isinstance(clock, datetime.datetime):
        date, clock = clock.date() if clock.year in _EDF_YEARS else None, clock.time()
    file = edfio.Edf(
        [],
        recording=edfio.Recording(startdate=date),
        starttime=clock,
        # edfio cannot write a file with neither a signal nor an annotation.
        annotations=annotations or [edfio.EdfAnnotation(0, None, "No events")],
    )
    with writing(path) as partial:
        file.write(partial)
