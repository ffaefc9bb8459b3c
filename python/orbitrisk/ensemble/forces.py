"""The forces, tabulated for a stretch of time."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import erfa
import numpy as np

from orbitrisk import _core, frames, timescales
from orbitrisk.arguments import DAY_S, Floats, PathLike, Times, as_choice, as_positive, as_whole
from orbitrisk.earth_orientation import orientation_doubts
from orbitrisk.ensemble.air import NO_AIR, air_table
from orbitrisk.errors import InputError
from orbitrisk.formats.icgem import GravityCoefficients, parse_icgem
from orbitrisk.formats.source import Origin, load
from orbitrisk.orbits.solar_activity import SolarActivity

MU_KM3_S2 = 398600.4418
EQUATOR_KM = 6378.137
DRAG_COEFFICIENT = 2.2
REFLECTIVITY = 1.3

_EGM2008 = Path(__file__).with_name("egm2008.gfc")
_MAX_DEGREE = 120
_MAX_SPAN_S = 370 * DAY_S
_EARTH_STEP_S = 3600.0
_SKY_STEP_S = 6 * 3600.0
_AU_KM = erfa.DAU / 1000


@functools.cache
def _egm2008(degree: int) -> GravityCoefficients:
    return parse_icgem(load(_EGM2008), degree)


class ForceModel:
    """Which forces act. Wherever one is wanted, its kind alone will do.

    Args:
        kind: "full" (gravity field, Sun, Moon, drag, radiation pressure), "j2" or "two-body".
        degree: The degree and order of the full model's field, as far as the field goes.
        gravity: An ICGEM file, in place of EGM2008.
        solar_activity: "low", "mean", "high", or CelesTrak's space-weather CSV.
        tolerance: The relative error allowed in one step.
    """

    def __init__(
        self,
        kind: str = "full",
        *,
        degree: int = 70,
        gravity: PathLike | None = None,
        solar_activity: PathLike = "mean",
        tolerance: float = 2e-11,
    ) -> None:
        self.kind = as_choice(kind, ("full", "j2", "two-body"), "forces")
        self.tolerance = as_positive(tolerance, "tolerance")
        if not 1e-13 <= self.tolerance <= 1e-6:
            raise InputError(f"tolerance must be from 1e-13 to 1e-6, not {tolerance!r}")
        self._activity = SolarActivity.of(solar_activity)
        degree = as_whole(degree, "degree", 0, _MAX_DEGREE) if self.kind == "full" else 2
        source = None if gravity is None else load(gravity)
        field = _egm2008(degree) if source is None else parse_icgem(source, degree)
        if self.kind == "j2":
            zonal = np.arange(len(field.cosines)) == 3
            field = field._replace(cosines=field.cosines * zonal, sines=0 * field.sines)
        elif self.kind == "two-body":
            field = GravityCoefficients(MU_KM3_S2, EQUATOR_KM, 0, np.zeros(1), np.zeros(1))
        self._field = field
        self._gravity_origin = None if source is None else source.origin

    def __repr__(self) -> str:
        return f"<ForceModel {self.kind}, degree {self._field.degree}>"

    @property
    def origins(self) -> list[Origin]:
        return [origin for origin in (self._gravity_origin, self._activity.origin) if origin]

    def _settings(self) -> dict[str, Any]:
        """All that decides a propagation. A file is known by its hash."""
        weather = self._activity.origin
        return {
            "forces": self.kind,
            "degree": self._field.degree,
            "gravity": self._gravity_origin.sha256 if self._gravity_origin else "EGM2008",
            "solar_activity": weather.sha256 if weather else self._activity.level,
            "tolerance": self.tolerance,
        }

    def _doubts(self, origin: np.datetime64, span_s: float) -> list[str]:
        ends = timescales.after(origin, np.array([0, span_s]))
        doubts = [*self._activity.warnings, *orientation_doubts(timescales.to_tai(ends, "UTC"))]
        if self.kind == "full" and not self._activity.covers(ends).all():
            doubts.append(
                f"{self._activity} does not cover the dates; mean solar activity stands in"
            )
        return doubts


def as_force_model(forces: ForceModel | str) -> ForceModel:
    return forces if isinstance(forces, ForceModel) else ForceModel(forces)


@dataclass(frozen=True)
class ForceTables:
    """Times are true seconds from the origin. The integration is in GCRF."""

    origin_tai: np.datetime64
    core: _core.Forces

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
    tables = (
        sign * _AU_KM * np.hstack([state["p"], state["v"] / DAY_S])
        for sign, state in ((-1, erfa.epv00(*dates)[0]), (1, erfa.moon98(*dates)))
    )
    return _core.joined([_core.from_table(times_s, table, -np.inf, np.inf)[0] for table in tables])


def force_tables(
    model: ForceModel, origin: np.datetime64, span_s: float, *, drag: bool = True
) -> ForceTables:
    if span_s > _MAX_SPAN_S:
        raise InputError(f"a numerical propagation may last a year, not {span_s / DAY_S:.0f} days")
    origin_tai = timescales.to_tai(np.atleast_1d(origin), "UTC")[0]
    tai = timescales.after(origin_tai, _EARTH_STEP_S * np.arange(span_s // _EARTH_STEP_S + 2))
    to_earth_fixed, to_teme = (
        frames.conversion_matrices("GCRF", frame, tai)[:, :3, :3] for frame in ("ITRF", "TEME")
    )
    full = model.kind == "full"
    air = air_table(model._activity, origin, span_s) if full and drag else NO_AIR
    sky = _sun_and_moon(origin_tai, span_s) if full else _core.joined([])
    field = _core.GravityField(*model._field)
    return ForceTables(
        origin_tai,
        _core.Forces(field, _EARTH_STEP_S, to_earth_fixed, to_teme, *air, sky, model.tolerance),
    )
