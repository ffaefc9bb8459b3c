"""How long an orbit lasts under drag."""

import datetime as dt

import numpy as np

from orbitrisk import _core
from orbitrisk.arguments import (
    DAY_S,
    YEAR_S,
    DurationLike,
    PathLike,
    TimeLike,
    as_positive,
    as_seconds,
    as_time,
)
from orbitrisk.earth import WGS72_RADIUS_KM
from orbitrisk.errors import InputError, warn
from orbitrisk.formats.timestamps import format_time
from orbitrisk.mission.atmosphere import REENTRY_KM, atmosphere
from orbitrisk.mission.orbit import Orbit
from orbitrisk.orbits.solar_activity import UNCOVERED_EFFECT, SolarActivity
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result

DRAG_COEFFICIENT = 2.2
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
            orbit._row, ballistic_m2_kg, *atmosphere(activity, start, reach_s, orbit._row[2])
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
    """Perigee and apogee by day, until the perigee is down to 100 km or the horizon comes.

    `meta["lifetime_days"]` is None if it does not decay by then. `solar_activity` is "low", "mean",
    "high" or the path of CelesTrak's SW-All.csv. `start` is now by default.
    """
    when = as_time(dt.datetime.now(dt.UTC) if start is None else start, "start")
    path = decay(
        orbit,
        ballistic_m2_kg(area_m2, mass_kg, drag_coefficient),
        SolarActivity.of(solar_activity),
        when,
        horizon,
    )
    warn(path.meta["warnings"])
    return path
