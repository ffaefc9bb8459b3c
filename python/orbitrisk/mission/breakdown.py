"""What makes up a mission's risk: by object, by direction, and by orbit."""

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core
from orbitrisk.arguments import (
    YEAR_S,
    DurationLike,
    TimeLike,
    as_floats,
    as_positive,
    as_seconds,
    as_threads,
)
from orbitrisk.errors import InputError
from orbitrisk.mission.formulas import pc_of_expected
from orbitrisk.mission.methods import CYCLING_S, SMOOTHING_KM, drift_s
from orbitrisk.mission.orbit import Orbit, orbit_rows
from orbitrisk.mission.surroundings import DEFAULT_AREA_M2, Surroundings
from orbitrisk.orbits.census import Census
from orbitrisk.result import Result
from orbitrisk.totals import with_totals

_MOST_ORBITS = 1_000_000
_MOST_CYCLES = 1e7


def flux_by_object(
    catalog: Any,
    orbit: Orbit | int | str,
    duration: DurationLike = "1y",
    *,
    sizes: Any = None,
    start: TimeLike | None = None,
    threads: int | None = None,
) -> Result:
    """The objects that cross an orbit, by their share of the flux. `duration` matters only if the
    vehicle's node is known, as the drift of the nodes is then followed."""
    around, orbit = Surroundings.of(catalog, start, sizes).around(orbit)
    drift = drift_s(orbit, as_seconds(duration, "duration"))
    flux, flux_speed, _, _ = _core.object_fluxes(
        around.orbits, orbit._row, SMOOTHING_KM, drift, as_threads(threads)
    ).T
    rows = np.argsort(-flux, kind="stable")[: np.count_nonzero(flux)]
    columns = {
        "object": around.ids[rows],
        "name": around.names[rows],
        "flux_per_km2_year": flux[rows] * YEAR_S,
        "share": flux[rows] / flux.sum(),
        "speed_km_s": flux_speed[rows] / flux[rows],
        "area_m2": around.stated_areas_m2[rows],
    }
    return around.result("flux_by_object", columns, {"orbit": asdict(orbit)})


def impact_distribution(
    catalog: Any,
    orbit: Orbit | int | str,
    duration: DurationLike = "1y",
    *,
    start: TimeLike | None = None,
) -> Result:
    """The flux in bins from `low` to `high` of each `quantity`: speed_km_s; azimuth_deg, from
    straight ahead to either side; and elevation_deg, up or down."""
    around, orbit = Surroundings.of(catalog, start).around(orbit)
    found = _core.impact_distribution(
        around.orbits, orbit._row, SMOOTHING_KM, drift_s(orbit, as_seconds(duration, "duration"))
    )
    rows = [
        (name, k * step, (k + 1) * step, flux * YEAR_S, flux / (sum(fluxes) or 1))
        for name, (step, fluxes) in found.items()
        for k, flux in enumerate(fluxes)
    ]
    quantity, *numbers = zip(*rows, strict=True)
    columns = dict(
        zip(("low", "high", "flux_per_km2_year", "share"), map(np.array, numbers), strict=True)
    )
    return around.result(
        "impact_distribution",
        {"quantity": np.array(quantity, object), **columns},
        {"orbit": asdict(orbit)},
    )


def pseudo_collisions(
    catalog: Any,
    orbit: Orbit | int | str,
    length_m: float,
    *,
    step: DurationLike = "12h",
    start: TimeLike | None = None,
    threads: int | None = None,
) -> Result:
    """The TRW report's counts over 365 days, for each object that brackets a circular orbit.

    `length_m` is the sum of the two objects' lengths. `meta` has the report's three totals.
    """
    around, orbit = Surroundings.of(catalog, start).around(orbit)
    if CYCLING_S / (step_s := as_seconds(step, "step")) > _MOST_CYCLES:
        raise InputError(f"step must be 4s or more, not {step!r}")
    length_m = as_positive(length_m, "length_m")
    found = _core.pseudo_collisions(
        around.orbits,
        orbit._row,
        length_m / 1000,
        CYCLING_S,
        step_s,
        as_threads(threads),
    )
    rows = found.pop("brackets")
    columns = {
        name: column[rows]
        for name, column in {"object": around.ids, "name": around.names, **found}.items()
    }
    settings = {"orbit": asdict(orbit), "length_m": length_m}
    meta = around.result("pseudo_collisions", columns, settings).meta
    return Result(columns, with_totals(columns, meta))


def risk_map(
    catalog: Any,
    altitudes_km: ArrayLike,
    inclinations_deg: ArrayLike,
    duration: DurationLike,
    area_m2: float,
    *,
    sizes: Any = None,
    default_area_m2: float = DEFAULT_AREA_M2,
    threads: int | None = None,
) -> Result:
    """The `flux` method for a circular orbit at each altitude and inclination, with no decay."""
    altitudes, inclinations = (
        np.ravel(as_floats(*given))
        for given in ((altitudes_km, "altitudes_km"), (inclinations_deg, "inclinations_deg"))
    )
    if not 0 < len(altitudes) * len(inclinations) <= _MOST_ORBITS:
        raise InputError(f"a map needs from 1 to {_MOST_ORBITS:,} orbits")
    for extreme in (np.min, np.max):
        Orbit(extreme(altitudes), extreme(altitudes), extreme(inclinations))
    duration_s, area_m2 = as_seconds(duration, "duration"), as_positive(area_m2, "area_m2")
    around = Surroundings.of(catalog, None, sizes, default_area_m2)
    altitude_km, inclination_deg = (
        grid.ravel() for grid in np.meshgrid(altitudes, inclinations, indexing="ij")
    )
    vehicles = orbit_rows(altitude_km, altitude_km, inclination_deg)
    flux, flux_speed, hits_m2 = _core.total_fluxes(
        around.orbits,
        around.cross_sections_m2(area_m2),
        vehicles,
        SMOOTHING_KM,
        None,
        as_threads(threads),
    ).T
    met = np.where(flux > 0, flux, np.nan)
    columns = {
        "altitude_km": altitude_km,
        "inclination_deg": inclination_deg,
        "flux_per_km2_year": flux * YEAR_S,
        "speed_km_s": flux_speed / met,
        "cross_section_m2": np.nan_to_num(hits_m2 / met, nan=area_m2),
        "pc": pc_of_expected(hits_m2 / 1e6 * duration_s),
    }
    risks = around.result("risk_map", columns, {"duration_s": duration_s, "area_m2": area_m2})
    risks.meta["doubts"] = Census.of(around.catalog).doubts
    return risks
