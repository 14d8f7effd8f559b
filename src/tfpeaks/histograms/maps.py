"""The two histograms of a recording, of all its peaks and of the salient ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from tfpeaks.histograms.thin import masked_rows
from tfpeaks.utils.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Histograms(Mapping[str, Any]):
    """Both maps are frequency x bin, NaN where missing; fields also read like ``histograms.npz``.

    ``so_power`` is in peaks per minute, and each row of ``so_phase`` sums to 1. The ``*_bins`` are
    centres (Hz, the unit of ``normalization``, radians) and the ``*_minutes`` the counted time in
    each. ``full_rows`` marks the frequency rows that no end of the range has clipped. The phase
    bins at -pi and +pi are the same bin.

    ``row_peaks`` counts the peaks behind each row of ``so_phase``, and ``thin_rows`` marks the rows
    with under ``histograms.min_peaks``. Both are None where the counts are not known.

    The ``salient_*`` fields are the same for the peaks with a p-value up to ``salient_alpha``. They
    are None where the peaks were not tested.
    """

    so_power: Floats
    so_phase: Floats
    frequency_bins: Floats
    so_power_bins: Floats
    so_phase_bins: Floats
    so_power_minutes: Floats
    so_phase_minutes: Floats
    full_rows: Bools
    normalization: str
    warnings: tuple[str, ...] = ()
    row_peaks: Ints | None = None
    thin_rows: Bools | None = None
    salient_so_power: Floats | None = None
    salient_so_phase: Floats | None = None
    salient_row_peaks: Ints | None = None
    salient_thin_rows: Bools | None = None
    salient_alpha: float | None = None

    __eq__, __hash__ = object.__eq__, object.__hash__

    def without_thin_rows(self) -> Self:
        """A copy whose thin SO-phase rows are missing, as figures, modes and tests take it."""
        salient = self.salient_so_phase
        if salient is not None:
            salient = masked_rows(salient, self.salient_thin_rows)
        so_phase = masked_rows(self.so_phase, self.thin_rows)
        return replace(self, so_phase=so_phase, salient_so_phase=salient)

    def keys(self) -> list[str]:  # type: ignore[override]
        """The names of the fields."""
        return [field.name for field in fields(self)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        return len(self.keys())

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]
