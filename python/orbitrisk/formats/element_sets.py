"""Element sets as the catalog formats deliver them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from orbitrisk.arguments import Bools, Floats, Ints, Texts, Times

# Each element's name, and the closed range in which it makes sense.
ELEMENT_RANGES = {
    "mean_motion_rev_day": (1e-8, 100),
    "eccentricity": (0, 1 - 1e-9),
    "inclination_deg": (0, 180),
    "node_deg": (-360, 720),
    "perigee_argument_deg": (-360, 720),
    "mean_anomaly_deg": (-360, 720),
    "bstar_per_earth_radius": (-1e3, 1e3),
}


@dataclass(frozen=True)
class ElementSets:
    ids: Ints
    names: Texts
    designators: Texts
    """As written."""
    epochs: Times
    """UTC, in microseconds."""
    elements: Floats
    """One row per set, in the order of ELEMENT_RANGES."""
    bad_checksum: Bools

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, rows: NDArray[np.integer] | Bools) -> Self:
        if rows.dtype == bool and rows.all():
            return self
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    def without(self, rows: Collection[int]) -> Self:
        return self.take(np.delete(np.arange(len(self)), list(rows))) if rows else self

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        columns = ([getattr(part, column.name) for part in parts] for column in fields(cls))
        return cls(*map(np.concatenate, columns))


def range_faults(elements: Floats) -> dict[int, str]:
    """For each row with an element out of range, the reason."""
    lows, highs = np.array(list(ELEMENT_RANGES.values())).T
    names = list(ELEMENT_RANGES)
    return {
        int(row): f"{names[k]} is {elements[row, k]:g}, outside {lows[k]:g} to {highs[k]:g}"
        for row, k in np.argwhere(~((elements >= lows) & (elements <= highs)))
    }
