"""How long an orbit lasts under drag, and the orbits that it passes through."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from orbitrisk import _core
from orbitrisk.astro.atmosphere import DRAG_COEFFICIENT, REENTRY_KM, decay_profiles
from orbitrisk.astro.earth import WGS72_RADIUS_KM
from orbitrisk.astro.solar_activity import UNCOVERED_EFFECT, SolarActivity
from orbitrisk.base.arguments import DAY_S, YEAR_S, as_positive, as_seconds, as_time
from orbitrisk.base.errors import InputError, warn
from orbitrisk.base.provenance import result_meta
from orbitrisk.base.timestamps import format_time
from orbitrisk.base.types import DurationLike, PathLike, TimeLike
from orbitrisk.formats.readers import as_solar_activity
from orbitrisk.model.orbit import Orbit, orbit_row
from orbitrisk.result import Result

_PERIGEE_STEP_KM = 5.0  # the flux is smoothed over as much
_APOGEE_STEP_SHARE = 0.03
_MOST_PHASES = 200
HORIZON = "200y"

_LONGEST_HORIZON_S = 1000 * YEAR_S
_BALLISTIC_RANGE_M2_KG = (1e-6, 1e3)
# Above this apogee, the Sun and the Moon move a perigee more than drag does.
THIRD_BODY_APOGEE_KM = 10_000


def decay(
    orbit: Orbit,
    ballistic_m2_kg: float,
    activity: SolarActivity,
    start: np.datetime64,
    horizon: DurationLike,
) -> Result:
    if (horizon_s := as_seconds(horizon, "horizon")) > _LONGEST_HORIZON_S:
        raise InputError(f"horizon must be at most 1000y, not {horizon!r}")
    if not _BALLISTIC_RANGE_M2_KG[0] <= ballistic_m2_kg <= _BALLISTIC_RANGE_M2_KG[1]:
        raise InputError(
            f"drag coefficient times area over mass is {ballistic_m2_kg:.3g} m^2/kg; check "
            "the units"
        )
    # Most orbits come down early, and the air of later years is then never computed.
    for reach_s in sorted({min(years * YEAR_S, horizon_s) for years in (1, 10, np.inf)}):
        points = _core.decay(
            orbit_row(orbit),
            ballistic_m2_kg,
            *decay_profiles(activity, start, reach_s, orbit_row(orbit)[2]),
        )
        if decayed := points[-1, 1] - WGS72_RADIUS_KM <= REENTRY_KM:
            break

    warnings = list(activity.warnings)
    if not decayed:
        warnings.append(
            f"the orbit does not decay within {horizon_s / YEAR_S:g} years; it is cut at "
            "that horizon"
        )
    if orbit.apogee_km > THIRD_BODY_APOGEE_KM:
        warnings.append(
            "the Sun and the Moon are left out of the decay, and can change so high an "
            "orbit's lifetime many times over"
        )
    if not activity.covers(
        start.astype("datetime64[s]") + points[:, 0].astype("timedelta64[s]")
    ).all():
        warnings.append(
            f"{activity} does not cover the whole decay; for the rest, {UNCOVERED_EFFECT}"
        )
    settings = {
        "ballistic_m2_kg": ballistic_m2_kg,
        "solar_activity": str(activity),
        "decay_start": format_time(start),
        "horizon_years": horizon_s / YEAR_S,
    }
    meta = result_meta(
        "orbit_decay",
        filter(None, [activity.origin]),
        settings,
        warnings,
        lifetime_days=points[-1, 0] / DAY_S if decayed else None,
    )
    altitudes_km = points[:, 1:] - WGS72_RADIUS_KM
    return Result(
        {
            "days": points[:, 0] / DAY_S,
            "perigee_km": altitudes_km[:, 0],
            "apogee_km": altitudes_km[:, 1],
        },
        meta,
    )


def ballistic_m2_kg(area_m2: float, mass_kg: float, drag_coefficient: float) -> float:
    return (
        as_positive(drag_coefficient, "drag_coefficient")
        * as_positive(area_m2, "area_m2")
        / as_positive(mass_kg, "mass_kg")
    )


def orbit_decay(
    orbit: Orbit,
    area_m2: float,
    mass_kg: float,
    *,
    drag_coefficient: float = DRAG_COEFFICIENT,
    solar_activity: PathLike = "mean",
    start: TimeLike | None = None,
    horizon: DurationLike = HORIZON,
) -> Result:
    """Perigee and apogee under drag, until the perigee is down to 100 km or the horizon comes.

    Args:
        orbit: At the start.
        area_m2: The mean cross section.
        mass_kg: The vehicle's mass.
        drag_coefficient: Without a unit.
        solar_activity: "low", "mean", "high", or the path of CelesTrak's SW-All.csv.
        start: UTC; by default now.
        horizon: A decay is cut after this long.

    Returns:
        A row for each step: days, perigee_km and apogee_km. `meta["lifetime_days"]` is None if the
        orbit outlasts the horizon.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        InputError: An argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> orbit = orbitrisk.Orbit(300, 300, 51.6)
        >>> path = orbitrisk.orbit_decay(orbit, area_m2=1, mass_kg=100, start="2026-01-01")
        >>> round(path.meta["lifetime_days"])
        23

    References:
        The air is NRLMSISE-00, by Picone et al. (2002).
    """
    when = as_time(dt.datetime.now(dt.UTC) if start is None else start, "start")
    path = decay(
        orbit,
        ballistic_m2_kg(area_m2, mass_kg, drag_coefficient),
        as_solar_activity(solar_activity),
        when,
        horizon,
    )
    warn(path.meta["warnings"])
    return path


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
