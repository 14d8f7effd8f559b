"""Meyer's watershed with ridge lines, 8-connected, from the maxima downward.

The priority queue of the textbook algorithm is replaced by one sort and a sweep, with the same
result. A pixel that has a labelled neighbour when the sweep comes to it would be in the queue, and
is decided at once. Any other is marked WAITING. A neighbour that is labelled later would queue it
at the neighbour's own priority, so it is then decided before the sweep goes on.

Images get a frame of one pixel and are flattened, so that every pixel has eight neighbours.
"""

from typing import Any

import numpy as np

from tfpeaks.utils.arrays import Floats, Ints
from tfpeaks.utils.compiled import helper, kernel

WAITING = -1
PIXEL_BITS = 32
PIXEL_MASK = (1 << PIXEL_BITS) - 1
DIGITS, DIGIT_BITS = 3, 11


def flood(image: Floats) -> tuple[Ints, Floats]:
    """Basins of a float32 image without negative values, and the highest value by label.

    Basins are numbered from 1 in row-major order of their maxima, and ridges are 0. The labels
    keep their frame of zeros: ``basins[1:-1, 1:-1]`` has the image's shape.
    """
    framed = np.full((image.shape[0] + 2, image.shape[1] + 2), -1, np.float32)
    framed[1:-1, 1:-1] = image
    return _flood(framed, _falling(framed.view(np.int32)))


@helper(inline=True)
def _digit(key: int, digit: int) -> Any:
    return np.uint64((key >> (PIXEL_BITS + digit * DIGIT_BITS)) & ((1 << DIGIT_BITS) - 1))


@kernel("int32[:, ::1]")
def _falling(bits: Ints) -> Ints:
    """Keys of value and pixel, by falling value: a radix sort of the floats' bits."""
    rows, width = bits.shape
    keys, spare = np.empty((2, (rows - 2) * (width - 2)), np.int64)
    for row in range(1, rows - 1):
        line, line_keys = bits[row][1:], keys[(row - 1) * (width - 2) :]
        for column in range(width - 2):
            rank = np.int64(~line[column] & 0x7FFFFFFF)
            line_keys[column] = (rank << PIXEL_BITS) + row * width + column + 1
    places = np.zeros((DIGITS, 1 << DIGIT_BITS), np.uint32)
    for key in keys:
        for digit in range(DIGITS):
            places[digit, _digit(key, digit)] += 1
    for digit in range(DIGITS):
        place, start = places[digit], 0
        for value in range(len(place)):
            place[value], start = start, start + place[value]
        for key in keys:
            value = _digit(key, digit)
            spare[place[value]] = key
            place[value] += 1
        keys, spare = spare, keys
    return keys


@helper(inline=True)
def _steps(width: int) -> tuple[int, ...]:
    return (-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1)


@helper(allocates=True)
def _unsurpassed(image: Floats) -> Ints:
    """1 where no neighbour is higher."""
    rows, width = image.shape
    flags = np.zeros(rows * width, np.uint8)
    for row in range(1, rows - 1):
        above, line, below = image[row - 1], image[row], image[row + 1]
        line_flags = flags[row * width + 1 :]
        for left in range(width - 2):
            highest = max(line[left], line[left + 2])
            for across in range(3):
                highest = max(highest, above[left + across], below[left + across])
            line_flags[left] = line[left + 1] >= highest
    return flags


@helper(allocates=True)
def _label_maxima(image: Floats, labels: Ints, clock: Ints, plateau: Ints) -> Floats:
    """Label the regional maxima. A plateau is none if it goes on into a surpassed pixel."""
    flags, values = _unsurpassed(image), image.ravel()
    summits = np.empty(len(values) // 4 + 2, np.float32)
    count = 0
    for first in range(len(values)):
        if flags[first] != 1:
            continue
        plateau[0], flags[first] = first, 2
        done, size, is_maximum = 0, 1, True
        while done < size:
            for step in _steps(image.shape[1]):
                neighbour = np.uint32(plateau[done] + step)
                if values[neighbour] == values[first]:
                    is_maximum &= flags[neighbour] != 0
                    if flags[neighbour] == 1:
                        plateau[size], flags[neighbour] = neighbour, 2
                        size += 1
            done += 1
        if is_maximum:
            count += 1
            summits[count] = values[first]
            for pixel in plateau[:size]:
                labels[pixel], clock[pixel] = count, pixel - len(values)
    return summits[: count + 1]


@helper(inline=True)
def _look_around(labels: Ints, pixel: int, width: int) -> tuple[Any, Any, Any]:
    """The neighbours' highest label, whether they have no other, and whether one is waiting."""
    highest, lowest, signs = np.int32(0), np.uint32(PIXEL_MASK), np.int32(0)
    for step in _steps(width):
        label = labels[np.uint64(pixel + step)]
        highest = max(highest, label)
        lowest = min(lowest, np.uint32(label - 1))  # 0 and WAITING wrap round to the top
        signs = np.int32(signs | label)
    return highest, lowest == np.uint32(highest - 1), signs < 0


@helper()
def _drain(labels: Ints, clock: Ints, width: int, queue: Ints, size: int, now: int) -> int:
    """Decide the queued pixels, and the waiting ones that they reach, first come first served."""
    done = 0
    while done < size:
        pixel = np.uint32(queue[done])
        done += 1
        label, is_alone, any_waiting = _look_around(labels, pixel, width)
        if is_alone:
            labels[pixel], clock[pixel] = label, now + done
            if any_waiting:
                for step in _steps(width):
                    neighbour = np.uint64(pixel + step)
                    is_waiting = labels[neighbour] == WAITING
                    labels[neighbour] += is_waiting
                    queue[size] = neighbour
                    size += is_waiting
    return now + done


@helper()
def _shell_sort(values: Ints) -> None:
    """Sort in place; numba's own sort takes seconds to compile."""
    gap = len(values)
    while gap > 1:
        gap = max(1, gap * 3 // 8) | 1
        for last in range(gap, len(values)):
            value, place = values[last], last
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value


@helper()
def _queue_ties(labels: Ints, clock: Ints, width: int, keys: Ints, queue: Ints) -> int:
    """Queue pixels of equal value in the order in which their neighbours would have done so."""
    size = 0
    for key in keys:
        pixel = key & PIXEL_MASK
        if labels[pixel] > 0:
            continue
        if _look_around(labels, pixel, width)[0] == 0:
            labels[pixel] = WAITING
            continue
        earliest = len(labels) * 2
        for step in _steps(width):
            neighbour = np.uint64(pixel + step)
            earliest = min(earliest, clock[neighbour] if labels[neighbour] > 0 else earliest)
        queue[size] = (earliest << PIXEL_BITS) + pixel
        size += 1
    _shell_sort(queue[:size])
    return size


@kernel("float32[:, ::1], int64[::1]")
def _flood(image: Floats, keys: Ints) -> tuple[Ints, Floats]:
    width = image.shape[1]
    labels = np.zeros(image.size, np.int32)
    clock = np.empty(image.size, np.int32)  # when each pixel got its label
    queue = np.empty(image.size, np.int64)  # pixels, in the low bits
    summits = _label_maxima(image, labels, clock, queue)
    rank, now = 0, 0
    while rank < len(keys):
        key, stop = keys[np.uint64(rank)], rank + 1
        while stop < len(keys) and keys[np.uint64(stop)] >> PIXEL_BITS == key >> PIXEL_BITS:
            stop += 1
        pixel, size = np.uint32(key), 0
        if stop > rank + 1:
            size = _queue_ties(labels, clock, width, keys[rank:stop], queue)
        else:
            label, is_alone, any_waiting = _look_around(labels, pixel, width)
            if label == 0:
                labels[pixel] -= labels[pixel] == 0  # a maximum stays, any other is WAITING
            elif is_alone & any_waiting:
                queue[0], size = pixel, 1
            else:
                now += 1
                labels[pixel], clock[pixel] = label * is_alone, now
        if size:
            now = _drain(labels, clock, width, queue, size, now)
        rank = stop
    values, summits[0] = image.ravel(), np.inf
    for place in range(len(labels)):
        labels[place] = max(labels[place], 0)
        # A pixel that had to wait can be higher than the maximum whose basin it joins.
        if values[place] > summits[np.uint32(labels[place])]:
            summits[labels[place]] = values[place]
    return labels.reshape(image.shape), summits
