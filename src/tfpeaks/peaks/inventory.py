"""Every region that reached trimming, with why it was rejected, its outline and its pixels."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.peaks.baseline import Baseline
from tfpeaks.peaks.extract import Search, first_search, judged_regions, segment_image
from tfpeaks.peaks.outlines import outline
from tfpeaks.peaks.refine import refined_frequencies
from tfpeaks.peaks.regions import Regions, pixels
from tfpeaks.peaks.second_pass import second_search
from tfpeaks.settings.schema import Settings
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.utils.arrays import Columns, Floats, select
from tfpeaks.utils.parallel import map_in_threads, spans
from tfpeaks.utils.progress import progress

SEGMENTS_PER_PART = 16


@dataclass(frozen=True, eq=False)
class Inventory:
    """Some regions. ``table`` also has Kept (0 or 1) and Reason (causes joined by ``+``).

    Per region, ``boundaries`` has its outline as (s, Hz) points, and ``heights`` its pixels' power
    over the baseline, ordered by time and then by frequency.
    """

    table: Columns
    boundaries: list[Floats]
    heights: list[Floats]


def all_regions(
    signal: Signal,
    artifacts: Artifacts,
    baseline: Baseline,
    first: Regions,
    settings: Settings,
    threads: int = 1,
) -> Iterator[Inventory]:
    """Repeat the last pass, given the first pass's baseline and peaks, a few minutes at a time."""
    if settings.peaks.second_pass:
        search = second_search(signal, artifacts, first, settings, threads)
    else:
        search = first_search(compute_spectrogram(signal, settings.spectrogram), baseline, settings)

    def part(span: tuple[int, int]) -> Inventory:
        regions, faults = judged_regions(search, range(*span))
        table, kept = regions.table, ~np.any(list(faults.values()), axis=0)
        if settings.peaks.refine_frequency:
            refined = table["PeakFrequency"].copy()
            window_s = settings.peaks.refine_window_s
            refined[kept] = refined_frequencies(select(table, kept), signal, window_s)
            faults["edge"] = kept & np.isnan(refined)
            table["PeakFrequency"] = np.where(faults["edge"], table["PeakFrequency"], refined)
        causes = [
            "+".join(name for name in faults if faults[name][row]) for row in range(len(kept))
        ]
        table["Reason"] = np.array(causes, dtype=str)
        table["Kept"] = (table["Reason"] == "").astype(np.int8)
        boundaries = [outline(regions, row) for row in range(len(regions))]
        return Inventory(table, boundaries, list(_heights(search, regions)))

    parts = spans(len(search.segments), SEGMENTS_PER_PART)
    return progress(map_in_threads(part, parts, threads), len(parts), "All regions")


def _heights(search: Search, regions: Regions) -> Iterator[Floats]:
    numbers = regions.table["SegmentNum"] - 1
    for number in np.unique(numbers).tolist():
        image, _ = segment_image(search, number)
        for row in np.flatnonzero(numbers == number).tolist():
            times, frequencies = pixels(regions.runs_of(row))
            yield image[times - number * search.segment_columns, frequencies]
