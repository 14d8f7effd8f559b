"""Each frequency's background power: a low percentile over the clean part of the night."""

import math
from dataclasses import dataclass

import numpy as np

from tfpeaks.data.signal import Artifacts
from tfpeaks.errors import InputError
from tfpeaks.settings.schema import BaselineSettings
from tfpeaks.spectra.blocks import BlockSpectrogram
from tfpeaks.utils.arrays import Bools, Floats, Ints
from tfpeaks.utils.compiled import helper, kernel, plain_float32
from tfpeaks.utils.parallel import map_in_threads, spans
from tfpeaks.utils.progress import progress

BLOCK_COLUMNS = 1024
# The values held at once: this many, or this share of a very long recording's.
HELD_VALUES, HELD_SHARE = 30_000_000, 0.05


@dataclass(frozen=True, eq=False)
class Baseline:
    """Background ``power`` in uV^2/Hz (float32) at ``frequencies`` in Hz.

    ``floor`` is the lowest value of power over baseline in the whole recording, gaps aside.
    """

    frequencies: Floats
    power: Floats
    floor: float


def estimate_baseline(
    spectrogram: BlockSpectrogram,
    artifacts: Artifacts,
    settings: BaselineSettings,
    threads: int = 1,
) -> Baseline:
    """The exact Hazen percentile over columns whose centre is no artifact, zeros left out.

    Only each frequency's lowest values are held. If a high percentile makes even those too many,
    the frequencies are taken in several bands, each with its own reading of the spectrogram.
    """
    clean = ~artifacts.at(spectrogram.times)
    share, width = settings.percentile / 100, len(spectrogram.frequencies)
    needed = math.ceil(share * clean.sum()) + 2
    room = needed * 3 // 2 + 1
    band_width = max(1, int(max(HELD_VALUES, HELD_SHARE * len(clean) * width) / room))
    power, least = np.empty((2, width), np.float32)
    for band in (slice(*span) for span in spans(width, band_width)):
        lowest = _LowestValues(band, needed, room)
        lowest.gather(spectrogram, clean, threads)
        power[band], least[band] = lowest.quantile(share), lowest.least
    return Baseline(spectrogram.frequencies, power, float((least / power).min()))


class _LowestValues:
    """For a band of frequencies, at least the ``needed`` lowest clean values of each.

    ``values[f, :held[f]]`` has every value seen under ``limit[f]``, as its bits, which order as
    positive floats do. Limits only fall, so a thread that sifts with an old one passes on too much,
    never too little, and the result is the same.
    """

    def __init__(self, band: slice, needed: int, room: int) -> None:
        width = band.stop - band.start
        self.band, self.needed = band, needed
        self.values = np.empty((width, room), np.int32)
        self.held, self.counted = np.zeros((2, width), np.int64)
        self.limit, self.least = np.full((2, width), np.inf, np.float32)

    def gather(self, spectrogram: BlockSpectrogram, clean: Bools, threads: int) -> None:
        def sift(span: tuple[int, int]) -> tuple[Floats, Ints, Ints, Floats]:
            power = plain_float32(spectrogram.columns(*span)[:, self.band])
            return _sift(power, clean[slice(*span)], self.limit.copy())

        # In scattered order the limits fall early, even if power sinks all night.
        blocks = spans(len(clean), BLOCK_COLUMNS)
        blocks.sort(key=lambda span: span[0] / BLOCK_COLUMNS * math.sqrt(2) % 1)
        limit_bits = self.limit.view(np.int32)
        for values, rows, counted, least in progress(
            map_in_threads(sift, blocks, threads), len(blocks), "Baseline"
        ):
            _append(self.values, self.held, limit_bits, self.needed, values.view(np.int32), rows)
            self.counted += counted
            self.least = np.minimum(self.least, least)

    def quantile(self, share: float) -> Floats:
        if not self.counted.all():
            raise InputError(
                "The EEG has no stretch free of artifacts and gaps to take a baseline from. "
                'Check the channel and the time range, or raise "artifacts.threshold_sd".'
            )
        ranks = np.clip(share * self.counted - 0.5, 0, self.counted - 1)
        quantiles = np.empty(len(ranks))
        for row, rank in enumerate(ranks):
            bits = self.values[row, : self.held[row]]
            pair = [_at_rank(bits, math.floor(rank)), _at_rank(bits, math.ceil(rank))]
            below, above = np.array(pair, np.int32).view(np.float32).tolist()
            quantiles[row] = below + (above - below) * (rank % 1)
        return quantiles


@kernel("float32[:, ::1], boolean[::1], float32[::1]")
def _sift(power: Floats, clean: Bools, limit: Floats) -> tuple[Floats, Ints, Ints, Floats]:
    """The clean positive values under the limit, and the indices of their frequencies.

    Also, per frequency, the number of all clean positive values, and the least value outside gaps.
    """
    width = power.shape[1]
    values, rows = np.empty(power.size + 1, np.float32), np.empty(power.size + 1, np.int32)
    counted, least, size = np.zeros(width, np.int32), np.empty(width, np.float32), 0
    least[:] = np.inf
    for column in range(len(power)):
        line, has_power, has_low = power[column], False, False
        for row in range(width):
            has_power |= line[row] > 0
            has_low |= line[row] < limit[row]
        for row in range(width if has_power else 0):
            least[row] = min(least[row], line[row])
            counted[row] += clean[column] & (line[row] > 0)
        for row in range(width if has_power and has_low and clean[column] else 0):
            values[np.uint64(size)], rows[np.uint64(size)] = line[row], row
            size += (line[row] > 0) & (line[row] < limit[row])
    return values[:size], rows[:size], counted, least


@kernel("int32[::1], int64")
def _at_rank(values: Ints, rank: int) -> int:
    """The positive value with that rank from 0, found bit by bit in loops without branches."""
    found = 0
    for bit in range(30, -1, -1):
        trial, lower = np.int32(found | 1 << bit), np.int32(0)
        for index in range(len(values)):
            lower = np.int32(lower + (values[index] < trial))
        found = found | 1 << bit if lower <= rank else found
    return found


@helper()
def _keep_lowest(values: Ints, count: int) -> int:
    """Move the lowest values to the front, and give the highest of them."""
    highest, size = _at_rank(values, count - 1), 0
    for value in values:
        values[np.uint64(size)] = value
        size += value < highest
    values[size:count] = highest
    return highest


@kernel("int32[:, ::1], int64[::1], int32[::1], int64, int32[::1], int32[::1]")
def _append(store: Ints, held: Ints, limit: Ints, needed: int, values: Ints, rows: Ints) -> None:
    for index in range(len(values)):
        row = np.uint32(rows[index])
        store[row, np.uint64(held[row])] = values[index]
        held[row] += 1
        if held[row] == store.shape[1]:
            held[row], limit[row] = needed, _keep_lowest(store[row], needed)
