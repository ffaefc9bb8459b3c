"""The ensemble propagator's public face."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import frames, limits, timescales
from orbitrisk.arguments import (
    Floats,
    Texts,
    TimeLike,
    Times,
    as_floats,
    as_threads,
    as_time,
    as_times,
)
from orbitrisk.ensemble.force_tables import force_tables
from orbitrisk.ensemble.forces import (
    DRAG_COEFFICIENT,
    REFLECTIVITY,
    ForceModel,
    as_force_model,
)
from orbitrisk.errors import InputError, warn
from orbitrisk.progress import Progress

FATES = np.array(["in orbit", "re-entered", "escaped"], object)

_RADIUS_RANGE_KM = (6350, 925_000)
_FASTEST_KM_S = 50


class Ensemble(NamedTuple):
    """The states of propagated samples, and how each ended."""

    positions_km: Floats
    """Of shape (samples, times, 3); NaN once a sample has ended."""
    velocities_km_s: Floats
    fates: Texts
    """`in orbit`, `re-entered` (below 80 km) or `escaped` (past 925,000 km, or on the Moon)."""
    ends: Times
    """When each re-entered or escaped; else NaT."""


def first_odd_state(states: Floats) -> tuple[int, str] | None:
    """The first row that no Earth orbit in km and km/s could have, and why."""
    radii_km, speeds_km_s = np.linalg.norm(states.reshape(-1, 2, 3), axis=2).T
    low_km, high_km = _RADIUS_RANGE_KM
    for odd, values, complaint in (
        (
            radii_km > high_km,
            radii_km,
            "the position is {:.6g} from the Earth's centre, which looks like metres; give km",
        ),
        (
            radii_km < low_km,
            radii_km,
            "the position is {:.6g} km from the Earth's centre, which is underground",
        ),
        (
            speeds_km_s > _FASTEST_KM_S,
            speeds_km_s,
            "the speed is {:.6g}, which looks like metres per second; give km/s",
        ),
    ):
        if odd.any():
            return int(odd.argmax()), complaint.format(values[odd.argmax()])
    return None


def propagate_ensemble(
    epoch: TimeLike,
    positions_km: ArrayLike,
    velocities_km_s: ArrayLike,
    times: Any,
    *,
    frame: str = "GCRF",
    forces: ForceModel | str = "full",
    area_to_mass_m2_kg: ArrayLike = 0.01,
    drag_coefficient: ArrayLike = DRAG_COEFFICIENT,
    reflectivity: ArrayLike = REFLECTIVITY,
    threads: int | None = None,
    progress: Progress = None,
) -> Ensemble:
    """Integrate states of shape (samples, 3) from `epoch` to later UTC `times`.

    States go in and come out in `frame`. The area-to-mass ratio and the two coefficients are one
    number, or one per sample; zero turns a force off.
    """
    origin, utc, frame = (
        as_time(epoch, "epoch"),
        as_times(times, "times").ravel(),
        frames.standard_frame(frame),
    )
    positions = np.atleast_2d(as_floats(positions_km, "positions_km"))
    velocities = np.atleast_2d(as_floats(velocities_km_s, "velocities_km_s"))
    if positions.shape != velocities.shape or positions.shape[1:] != (3,):
        raise InputError("positions_km and velocities_km_s must both have the shape (samples, 3)")
    states = np.hstack([positions, velocities])
    if odd := first_odd_state(states):
        raise InputError(f"in row {odd[0]}, {odd[1]}")
    if (utc < origin).any():
        raise InputError("times must not be before the epoch")
    ratio, drag, pressure = (
        _per_sample(values, name, len(states))
        for name, values in {
            "area_to_mass_m2_kg": area_to_mass_m2_kg,
            "drag_coefficient": drag_coefficient,
            "reflectivity": reflectivity,
        }.items()
    )

    limits.check_count(len(states) * len(utc), limits.MAX_STATES, "states", "ask for fewer at once")
    model = as_force_model(forces)
    tai = timescales.to_tai(np.append(origin, utc), "UTC")
    times_s = timescales.seconds_between(tai[0], tai)
    tables = force_tables(model, origin, times_s.max() + 1, drag=bool((ratio * drag).any()))
    bodies = tables.bodies(np.zeros(len(states)), states, frame, ratio * drag, ratio * pressure)
    found, fates, ends_s = tables.core.propagate(bodies, times_s[1:], as_threads(threads), progress)
    if frame != "GCRF":
        found = frames.transformed(frames.conversion_matrices("GCRF", frame, tai[1:]), found)
    warn(model._doubts(origin, times_s.max()) if model.kind == "full" or frame == "ITRF" else [])
    ends = timescales.utc_from_tai(tables.tai(ends_s))
    ends[fates == 0] = np.datetime64("NaT", "ns")
    return Ensemble(found[..., :3], found[..., 3:], FATES[fates], ends)


def _per_sample(values: ArrayLike, name: str, count: int) -> Floats:
    array = as_floats(values, name, least=0)
    if array.shape not in ((), (count,)):
        raise InputError(f"{name} must be one number, or one for each of the {count} samples")
    return np.broadcast_to(array, count)
