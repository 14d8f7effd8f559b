"""``peaks_all.parquet``, written a part at a time."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from tfpeaks.peaks.inventory import Inventory
from tfpeaks.storage.atomic import writing
from tfpeaks.utils.arrays import Floats
from tfpeaks.utils.paths import PathLike


def save_inventory(path: PathLike, parts: Iterable[Inventory]) -> None:
    """Write one or more parts. Boundaries is a list of [s, Hz] pairs, HeightData one of numbers."""
    tables = map(_arrow_table, parts)
    first = next(tables)
    with (
        writing(path) as partial,
        partial.open("wb") as file,
        parquet.ParquetWriter(file, first.schema) as writer,
    ):
        for table in chain([first], tables):
            writer.write_table(table)


def _arrow_table(part: Inventory) -> pa.Table:
    columns = {name: pa.array(column, from_pandas=True) for name, column in part.table.items()}
    points = np.concatenate([np.empty((0, 2)), *part.boundaries])
    heights = np.concatenate([np.empty(0, np.float32), *part.heights])
    pairs = pa.ListArray.from_arrays(np.arange(0, points.size + 1, 2), points.ravel())
    columns["Boundaries"] = _lists(part.boundaries, pairs)
    columns["HeightData"] = _lists(part.heights, pa.array(heights))
    return pa.table(columns)


def _lists(entries: list[Floats], flat: pa.Array) -> pa.Array:
    return pa.ListArray.from_arrays(np.cumsum([0, *map(len, entries)]), flat)
