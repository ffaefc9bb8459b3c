"""An ephemeris's segments: unbroken runs of states, in TEME and TAI."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from orbitrisk import _core
from orbitrisk.astro import frames, timescales
from orbitrisk.astro.earth import ORBIT_RADII_KM
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats, Times

_FAR_PAST = np.datetime64("1900-01-01", "ns")
_FAR_FUTURE = np.datetime64("2250-01-01", "ns")


@dataclass(frozen=True)
class Segment:
    tai: Times
    states: Floats
    """(rows, 6), in km and km/s."""
    usable_tai: tuple[np.datetime64, np.datetime64]
    covariance_tai: Times = field(default_factory=lambda: np.empty(0, "datetime64[ns]"))
    covariances: Floats = field(default_factory=lambda: np.empty((0, 6, 6)))
    """On the object's own RTN axes, in km and s."""

    def states_at(self, tai: Times) -> Floats:
        times_s = timescales.seconds_between(self.tai[0], self.tai)
        trajectory, _, _ = _core.from_table(times_s, self.states, -np.inf, np.inf)
        positions, velocities = trajectory.propagate(
            timescales.seconds_between(self.tai[0], tai), 1
        )
        return np.concatenate([positions[0], velocities[0]], axis=1)

    def covariances_at(self, tai: Times) -> Floats:
        """Carried from both neighbours along the orbit, and blended. NaN outside those given."""
        result = np.full((len(tai), 6, 6), np.nan)
        known = self.covariance_tai
        if not len(known) or not (covered := (tai >= known[0]) & (tai <= known[-1])).any():
            return result
        wanted = tai[covered]
        rows = np.column_stack(
            [np.searchsorted(known, wanted, "right") - 1, np.searchsorted(known, wanted)]
        )
        states = self.states_at(np.column_stack([known[rows], wanted]).ravel())
        gaps_s = np.abs(known[rows] - wanted[:, None]) / timescales.SECOND
        result[covered] = _core.covariances_between(
            states.reshape(-1, 3, 6), self.covariances[rows], gaps_s
        )
        return result


def unknown_as_nan(covariances: Floats) -> Floats:
    """Zeros stand for "not known"."""
    return np.where(covariances[:, :3, :3].any(axis=(1, 2), keepdims=True), covariances, np.nan)


class SegmentTrack(NamedTuple):
    """A segment's part of a window, in seconds of the UTC clock from the window's start."""

    segment: Segment
    origin_tai: np.datetime64
    """The TAI of 0 s, for this part."""
    start_s: float
    stop_s: float
    trajectory: _core.Trajectories
    error_km: float
    """The estimate of the worst interpolation error."""
    error_time_s: float


def segment_tracks(
    segment: Segment, origin: np.datetime64, span_s: float
) -> Iterator[SegmentTrack]:
    """One track between each two leap seconds, at which the UTC clock steps back.

    A track runs on through the leap second at its end, so that no true instant is skipped.
    """
    table = timescales.leap_seconds()
    changes_tai = (table.starts_utc + table.offsets)[1:]
    starts = np.maximum(np.append(_FAR_PAST, changes_tai), segment.usable_tai[0])
    stops = np.minimum(np.append(changes_tai, _FAR_FUTURE), segment.usable_tai[1])
    for era in np.flatnonzero(starts < stops):
        origin_tai = origin + table.offsets[era]
        start_s = max(float(timescales.seconds_between(origin_tai, starts[era])), 0)
        stop_s = min(float(timescales.seconds_between(origin_tai, stops[era])), span_s)
        if start_s <= stop_s:
            times_s = timescales.seconds_between(origin_tai, segment.tai)
            made = _core.from_table(times_s, segment.states, start_s, stop_s)
            yield SegmentTrack(segment, origin_tai, start_s, stop_s, *made)


class RowError(InputError):
    """A fault in one row of a table, for the caller to place."""

    def __init__(self, reason: str, row: int = 0) -> None:
        super().__init__(reason)
        self.row = row


def make_segments(
    tai: Times, states: Floats, frame: str, frame_epoch_tai: np.datetime64 | None = None
) -> list[Segment]:
    """Two different states at one time are a burn, and divide the table."""
    radii_km = np.linalg.norm(states[:, :3], axis=1)
    low_km, high_km = ORBIT_RADII_KM
    if len(odd := np.flatnonzero((radii_km < low_km) | (radii_km > high_km))):
        raise RowError(
            f"the position is {radii_km[odd[0]]:.6g} km from the Earth's centre, which is no "
            "orbit. "
            "Give positions in km and velocities in km/s.",
            odd[0],
        )
    if len(back := np.flatnonzero(tai[1:] < tai[:-1])):
        raise RowError("the time is earlier than the one before it. Sort the states.", back[0] + 1)

    fresh = np.append(True, (tai[1:] > tai[:-1]) | (states[1:] != states[:-1]).any(axis=1))
    tai, states = tai[fresh], states[fresh]
    teme = frames.transformed(frames.to_teme_matrices(frame, tai, frame_epoch_tai), states)
    edges = [0, *(np.flatnonzero(tai[1:] == tai[:-1]) + 1), len(tai)]
    return [
        Segment(tai[a:b], teme[a:b], (tai[a], tai[b - 1]))
        for a, b in itertools.pairwise(edges)
        if b - a > 1
    ]
