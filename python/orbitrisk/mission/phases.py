"""A mission as a series of orbits, each held for a time."""

from typing import NamedTuple

import numpy as np

from orbitrisk.arguments import DAY_S
from orbitrisk.mission.orbit import Orbit
from orbitrisk.result import Result

_PERIGEE_STEP_KM = 5.0  # the flux is smoothed over as much
_APOGEE_STEP_SHARE = 0.03
_MOST_PHASES = 200


class Phase(NamedTuple):
    orbit: Orbit
    duration_s: float


def decay_phases(path: Result, inclination_deg: float) -> list[Phase]:
    """The steps of a decay, merged while the orbit hardly changes. The node is then unknown."""
    lengths_s = np.diff(path["days"]) * DAY_S
    perigee_km, apogee_km = (
        (path[name][1:] + path[name][:-1]) / 2 for name in ("perigee_km", "apogee_km")
    )
    apogee_step_km = np.maximum(_APOGEE_STEP_SHARE * (apogee_km - perigee_km), _PERIGEE_STEP_KM)
    change = np.maximum(
        np.abs(np.diff(path["perigee_km"])) / _PERIGEE_STEP_KM,
        np.abs(np.diff(path["apogee_km"])) / apogee_step_km,
    )
    progress = np.cumsum(change) * min(1, _MOST_PHASES / max(change.sum(), 1))
    _, groups = np.unique(progress.astype(int), return_inverse=True)
    durations_s = np.bincount(groups, lengths_s)
    means_km = (
        np.bincount(groups, lengths_s * values) / durations_s for values in (perigee_km, apogee_km)
    )
    return [
        Phase(Orbit(low, max(low, high), inclination_deg), duration_s)
        for low, high, duration_s in zip(*means_km, durations_s, strict=True)
    ]
