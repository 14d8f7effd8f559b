"""The ways to reorder a design: all of them if they are few, else a seeded sample."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from tfpeaks.group.model import Design, centred, numbered
from tfpeaks.utils.arrays import Floats, Ints


def exhaustive_count(design: Design, permutations: int) -> int | None:
    """The number of distinct orders of the model's rows, if at most ``permutations``."""
    count = _arrangements(_row_kinds(design), design.blocks)
    return count if count <= permutations else None


def orders(design: Design, permutations: int, seed: int, batch: int) -> Iterator[Ints]:
    """Batches of order x unit. A unit only ever takes the place of one in its own block."""
    blocks = design.blocks
    if exhaustive_count(design, permutations):
        kinds = _row_kinds(design)
        per_block = [list(_distinct_orders(units, kinds)) for units in _members(blocks)]
        every = (np.concatenate(parts) for parts in itertools.product(*per_block))
        while some := list(itertools.islice(every, batch)):
            yield np.array(some)
        return
    random = np.random.default_rng(seed)
    for done in range(0, permutations, batch):
        keys = blocks + random.random((min(batch, permutations - done), len(blocks)))
        yield np.argsort(keys, axis=1, kind="stable")


def smallest_p(design: Design) -> float:
    """The least p-value that relabelling these subjects can give, however large the effect.

    It is the share of labellings that merely rename the groups or mirror the values.
    """
    blocks = design.blocks
    if design.kind == "continuous":
        rest = centred(design.values[:, None], blocks)[:, 0]
        alike = 2 if all(_is_symmetric(rest[units]) for units in _members(blocks)) else 1
    else:
        shapes = Counter(
            blocks[design.level_of == level].tobytes() for level in range(len(design.levels))
        )
        alike = math.prod(map(math.factorial, shapes.values()))
    return min(1, alike / _arrangements(numbered(design.values.tolist()), blocks))


def _is_symmetric(values: Floats) -> bool:
    rising = np.sort(values)
    return bool(np.allclose(rising, -rising[::-1], atol=1e-9 * np.abs(values).max()))


def _row_kinds(design: Design) -> Ints:
    return numbered(list(map(tuple, np.column_stack([design.values, design.covariates]).tolist())))


def _members(blocks: Ints) -> list[Ints]:
    return np.split(np.arange(len(blocks)), np.flatnonzero(np.diff(blocks)) + 1)


def _arrangements(kinds: Ints, blocks: Ints) -> int:
    sizes, repeats = Counter(blocks), Counter(zip(blocks, kinds, strict=True))
    every, alike = (math.prod(map(math.factorial, n.values())) for n in (sizes, repeats))
    return every // alike


def _distinct_orders(units: Sequence[int] | Ints, kinds: Ints) -> Iterator[Ints]:
    """Choose the places of the first unit's kind, and fill the others in every way."""
    units = np.asarray(units, dtype=int)
    if not units.size:
        yield units
        return
    same = kinds[units] == kinds[units[0]]
    rests = list(_distinct_orders(units[~same], kinds))
    for places in itertools.combinations(range(len(units)), same.sum()):
        chosen = np.zeros(len(units), dtype=bool)
        chosen[list(places)] = True
        for rest in rests:
            order = np.empty_like(units)
            order[chosen], order[~chosen] = units[same], rest
            yield order
