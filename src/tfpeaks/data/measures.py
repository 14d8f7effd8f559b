"""Named numbers that describe a recording: what each analysis hands to the group tests."""

from dataclasses import dataclass

from tfpeaks.utils.arrays import Floats


@dataclass(frozen=True, eq=False)
class Measures:
    """``values`` is recording x measure, NaN where undefined; one recording makes one row.

    A measure whose unit is ``rad`` is an angle.
    """

    names: tuple[str, ...]
    units: tuple[str, ...]
    values: Floats
