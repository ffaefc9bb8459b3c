"""NRLMSISE-00, averaged around an orbit's sphere, for the years of a decay."""

from typing import NamedTuple

import numpy as np

from orbitrisk import timescales
from orbitrisk.arguments import DAY_S, YEAR_DAYS, YEAR_S, Floats, Times
from orbitrisk.earth import POLAR_FLATTENING_KM, WGS72_RADIUS_KM
from orbitrisk.orbits.solar_activity import SolarActivity

REENTRY_KM = 100.0

_ALTITUDES_KM = np.concatenate(
    [np.arange(REENTRY_KM, 200, 10), np.arange(200, 1000, 25), np.arange(1000, 3001, 250)]
)
_LATITUDE_ARGUMENTS = np.radians([-67.5, -22.5, 22.5, 67.5])
_LONGITUDES_DEG = np.arange(0, 360, 72)
_SEASONS = 24


class Atmosphere(NamedTuple):
    """The arguments of the core's decay."""

    radii_km: Floats
    log_densities: Floats
    period_ends_s: Floats
    profiles: list[int]


def _profile(time: np.datetime64, indices: Floats, inclination_rad: float) -> Floats:
    """Over all local times, and the latitudes that the orbit passes."""
    import pymsis

    sin_latitude = np.sin(inclination_rad) * np.sin(_LATITUDE_ARGUMENTS)
    altitude_km, sine, longitude_deg = np.meshgrid(
        _ALTITUDES_KM, sin_latitude, _LONGITUDES_DEG, indexing="ij"
    )
    count = altitude_km.size
    found = pymsis.calculate(
        np.full(count, time),
        longitude_deg.ravel(),
        np.degrees(np.arcsin(sine)).ravel(),
        (altitude_km + POLAR_FLATTENING_KM * sine**2).ravel(),
        np.full(count, indices[0]),
        np.full(count, indices[1]),
        np.full((count, 7), indices[2]),
        version=0,
    )
    profile: Floats = np.log(found[:, 0].astype(float).reshape(len(_ALTITUDES_KM), -1).mean(axis=1))
    return profile


def _period_ends_s(activity: SolarActivity, horizon_s: float) -> Floats:
    """A table's days matter to a short life, and average out over a long one."""
    ends_days = np.arange(0, horizon_s / DAY_S, YEAR_DAYS / _SEASONS)
    if activity.table is not None:
        ends_days = np.concatenate(
            [
                np.arange(0, 60, 2),
                np.arange(60, 730, 10),
                np.arange(730, horizon_s / DAY_S, YEAR_DAYS / 12),
            ]
        )
    return np.append(ends_days[1:][ends_days[1:] * DAY_S < horizon_s] * DAY_S, horizon_s)


def atmosphere(
    activity: SolarActivity, start: np.datetime64, horizon_s: float, inclination_rad: float
) -> Atmosphere:
    ends_s = _period_ends_s(activity, horizon_s)
    starts_s = np.append(0, ends_s[:-1])
    origin = start.astype("datetime64[s]")
    rows: dict[object, int] = {}
    table: list[Floats] = []
    profiles = []
    for start_s, end_s in zip(starts_s, ends_s, strict=True):
        days: Times = origin + np.arange(start_s, end_s, DAY_S).astype("timedelta64[s]")
        indices = activity.indices(days).mean(axis=0)
        middle_s = (start_s + end_s) / 2
        # Without a table, each year is like the first.
        season = int(middle_s % YEAR_S / YEAR_S * _SEASONS)
        key = (season, *indices)
        if key not in rows:
            rows[key] = len(table)
            table.append(
                _profile(
                    timescales.after(origin, middle_s % YEAR_S).flat[0], indices, inclination_rad
                )
            )
        profiles.append(rows[key])
    return Atmosphere(_ALTITUDES_KM + WGS72_RADIUS_KM, np.concatenate(table), ends_s, profiles)
