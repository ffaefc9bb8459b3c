"""The forces, tabulated for a stretch of time."""

from dataclasses import dataclass
from typing import Any

import erfa
import numpy as np

from orbitrisk import _core
from orbitrisk.astro import frames, timescales
from orbitrisk.astro.atmosphere import NO_AIR, air_table
from orbitrisk.base.arguments import DAY_S
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats, Times
from orbitrisk.engine.forces import ForceModel, activity_of, gravity_of
from orbitrisk.formats.icgem import GravityCoefficients

_MAX_SPAN_S = 370 * DAY_S
_EARTH_STEP_S = 3600.0
_SKY_STEP_S = 6 * 3600.0
_AU_KM = erfa.DAU / 1000


@dataclass(frozen=True)
class ForceTables:
    """Times are true seconds from the origin. The integration is in GCRF."""

    origin_tai: np.datetime64
    field: GravityCoefficients
    tables: tuple[Any, ...]
    """The other arguments of the core's forces. Unlike those, they pickle."""

    @property
    def core(self) -> _core.Forces:
        return _core.Forces(_core.GravityField(*self.field), *self.tables)

    def tai(self, seconds: Floats) -> Times:
        return timescales.after(self.origin_tai, seconds)

    def bodies(
        self,
        starts_s: Floats,
        states: Floats,
        frame: str,
        drag_m2_kg: Floats,
        pressure_m2_kg: Floats,
    ) -> Floats:
        """The rows that the core takes."""
        times_s, rows = np.unique(starts_s, return_inverse=True)
        matrices = frames.conversion_matrices(frame, "GCRF", self.tai(times_s))[rows]
        return np.column_stack(
            [starts_s, frames.transformed(matrices, states), drag_m2_kg, pressure_m2_kg]
        )


def _sun_and_moon(origin_tai: np.datetime64, span_s: float) -> _core.Trajectories:
    times_s = _SKY_STEP_S * np.arange(-1, span_s // _SKY_STEP_S + 3)
    dates = timescales.julian_dates(
        timescales.terrestrial_time(timescales.after(origin_tai, times_s))
    )
    sun = erfa.ufunc.epv00(*dates)[
        0
    ]  # the wrapper warns after 2100, where it is still good to 100 km
    tables = (
        sign * _AU_KM * np.hstack([state["p"], state["v"] / DAY_S])
        for sign, state in ((-1, sun), (1, erfa.moon98(*dates)))
    )
    return _core.joined([_core.from_table(times_s, table, -np.inf, np.inf)[0] for table in tables])


def force_tables(
    model: ForceModel, origin: np.datetime64, span_s: float, *, drag: bool = True
) -> ForceTables:
    if span_s > _MAX_SPAN_S:
        raise InputError(f"a numerical propagation may last a year, not {span_s / DAY_S:.0f} days")
    origin_tai = timescales.tai_of(origin)
    tai = timescales.after(origin_tai, _EARTH_STEP_S * np.arange(span_s // _EARTH_STEP_S + 2))
    to_earth_fixed, to_teme = (
        frames.conversion_matrices("GCRF", frame, tai)[:, :3, :3] for frame in ("ITRF", "TEME")
    )
    full = model.kind == "full"
    air = air_table(activity_of(model), origin, span_s) if full and drag else NO_AIR
    sky = _sun_and_moon(origin_tai, span_s) if full else _core.joined([])
    tables = (_EARTH_STEP_S, to_earth_fixed, to_teme, *air, sky, model.tolerance)
    return ForceTables(origin_tai, gravity_of(model), tables)
