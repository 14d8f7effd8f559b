"""Check that a MATLAB file is whole. On some that are not, scipy crashes the process."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from tfpeaks.utils import limits

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CELL, _STRUCT, _OBJECT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 5, 16, 17
_COMPLEX_FLAG = 0x800


def check_structure(file: BinaryIO) -> None:
    """Raise ValueError, or the error of `struct` or `zlib`, unless every element fits its place."""
    head = file.read(_HEADER_BYTES)
    if 0 in head[:4]:  # version 4, which scipy reads in Python
        return
    order = "<" if head[126:] == b"IM" else ">"
    for kind, start, stop in _elements(file, order, _HEADER_BYTES, file.seek(0, io.SEEK_END)):
        source = file
        if kind == _COMPRESSED:
            file.seek(start)
            unpacked = zlib.decompressobj().decompress(file.read(stop - start), limits.MAT_BYTES)
            source = io.BytesIO(unpacked)
            ((kind, start, stop),) = _elements(source, order, 0, len(unpacked))
        _require(kind == _MATRIX)
        _check_matrix(source, order, start, stop, depth=0)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("an element does not fit its place")


def _elements(file: BinaryIO, order: str, at: int, end: int) -> Iterator[tuple[int, int, int]]:
    """The type of each element, and where its data start and stop."""
    while at < end:
        file.seek(at)
        kind, size = struct.unpack(f"{order}II", file.read(8))
        start = at + 8
        if kind >> 16:  # up to four bytes, kept within the tag
            kind, size, start = kind & 0xFFFF, kind >> 16, at + 4
            _require(size <= 4)
        _require(start + size <= end)
        yield kind, start, start + size
        at = start + size if kind == _COMPRESSED else at + 8 * math.ceil((start - at + size) / 8)


def _check_matrix(file: BinaryIO, order: str, start: int, stop: int, depth: int) -> None:
    parts = list(_elements(file, order, start, stop))
    if not parts:  # an empty matrix
        return

    def integers(index: int) -> tuple[int, ...]:
        file.seek(parts[index][1])
        data = file.read(min(parts[index][2] - parts[index][1], 128))
        return struct.unpack(f"{order}{len(data) // 4}i", data)

    flags, _ = integers(0)
    kind, values = flags & 0xFF, 2 if flags & _COMPLEX_FLAG else 1
    # Flags, shape and name come first. Containers then name their fields, and others hold values.
    plain = {_CELL: 3, _STRUCT: 5, _OBJECT: 6, _SPARSE: 5 + values, _FUNCTION: 3, _OPAQUE: 4}
    count = plain.get(kind, 3 + values)
    _require(depth < limits.NESTING and len(parts) >= count)
    _require(all(part[0] in _PLAIN_TYPES for part in parts[:count]))
    _require(kind == _OPAQUE or len(integers(1)) > 0)  # a shape without sides
    members = 1 if kind in (_FUNCTION, _OPAQUE) else 0
    if kind in (_CELL, _STRUCT, _OBJECT):
        _, names_start, names_stop = parts[count - 1]
        fields = 1 if kind == _CELL else (names_stop - names_start) // integers(count - 2)[0]
        _require(0 <= math.prod(integers(1)) <= limits.TABLE_CELLS)
        members = math.prod(integers(1)) * fields
    _require(len(parts) == count + members)
    for member, member_start, member_stop in parts[count:]:
        _require(member == _MATRIX)
        _check_matrix(file, order, member_start, member_stop, depth + 1)
