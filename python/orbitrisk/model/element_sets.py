"""Element sets as columns, and their SGP4 trajectories."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core
from orbitrisk.astro import timescales
from orbitrisk.base.arguments import DAY_S
from orbitrisk.base.types import Bools, Floats, Ints, Texts, Times

# By the core's Sgp4Failure: a short reason, and what happened.
FAILURE_REASONS = {
    1: ("decayed", "SGP4 reaches the ground"),
    2: ("decayed", "SGP4's eccentricity leaves its range"),
    3: ("runs away", "SGP4's drag terms diverge"),
}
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


class Sgp4Tracks(NamedTuple):
    """Trajectories, and the first failure on each side of each epoch."""

    trajectories: _core.Trajectories
    earliest_s: Floats
    latest_s: Floats
    failure_before: NDArray[np.uint8]
    failure_after: NDArray[np.uint8]


def sgp4_tracks(
    sets: ElementSets, origin: np.datetime64, span_s: float, threads: int
) -> Sgp4Tracks:
    """SGP4's clock counts days of 86,400 s, as in every other implementation."""
    epochs_s = timescales.seconds_between(origin, sets.epochs)
    origin_day = float(timescales.seconds_between(timescales.J2000, origin)) / DAY_S
    elements = np.column_stack([epochs_s, sets.elements])
    trajectories, limits = _core.from_elements(elements, origin_day, 0, span_s, threads)
    return Sgp4Tracks(trajectories, **limits)
