"""The probability that a spacecraft hits a catalogued object over its life."""

import datetime as dt
from dataclasses import asdict
from typing import Any

import numpy as np

from orbitrisk import timescales
from orbitrisk.arguments import (
    DAY_S,
    YEAR_S,
    DurationLike,
    Floats,
    PathLike,
    TimeLike,
    as_choice,
    as_list,
    as_optional,
    as_positive,
    as_seconds,
    as_threads,
    as_time,
    as_whole,
)
from orbitrisk.earth import WGS72_RADIUS_KM
from orbitrisk.errors import InputError, warn
from orbitrisk.mission import lifetime
from orbitrisk.mission.formulas import pc_of_expected
from orbitrisk.mission.methods import METHODS, SMOOTHING_KM, Methods, Rate
from orbitrisk.mission.orbit import Orbit
from orbitrisk.mission.phases import Phase, decay_phases
from orbitrisk.mission.surroundings import ASSUMPTIONS, DEFAULT_AREA_M2, Surroundings
from orbitrisk.mission.verdict import PC_LIMIT, mission_doubts, verdicts
from orbitrisk.orbits.solar_activity import SolarActivity
from orbitrisk.progress import Progress
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result
from orbitrisk.simd import simd_level

LONGEST_MISSION_S = 100 * YEAR_S

_LOW_ECCENTRICITY = 0.05


def is_table_of_1992(catalog: Any) -> bool:
    return [str(one) for one in as_list(catalog)] == ["1992"]


def mission_risk(
    catalog: Any,
    orbit: Orbit | int | str,
    duration: DurationLike | None,
    area_m2: float,
    *,
    method: str | None = None,
    mass_kg: float | None = None,
    sizes: Any = None,
    default_area_m2: float = DEFAULT_AREA_M2,
    spacecraft: int = 1,
    weighting: str = "simple",
    length_m: float | None = None,
    drag_coefficient: float = lifetime.DRAG_COEFFICIENT,
    solar_activity: PathLike = "mean",
    horizon: DurationLike = lifetime.HORIZON,
    start: TimeLike | None = None,
    strict: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """A row for each method: the flux on the operating orbit, and Pc over the whole life.

    The `verdict` is "pass", "fail" or "unknown"; `meta["doubts"]` says what stands against a pass.

    Args:
        catalog: A `Catalog` or paths; or "1992", the Kaman primer's table of densities.
        orbit: An `Orbit`, or the catalog number of the vehicle.
        duration: How long the orbit is held. None, with a mass, for a decay alone.
        area_m2: The vehicle's cross section, for collisions and for drag.
        method: "flux" (the default), "kinetic", "enhanced", "pseudo-collision" or "all".
        mass_kg: Adds the decay that follows the operating phase.
        sizes: `Sizes`, or the paths of tables of sizes.
        default_area_m2: For the objects that have no size.
        spacecraft: How many fly this mission, for `pc_constellation`.
        weighting: How `kinetic` weighs an ellipse's shells: "simple" or "exact".
        length_m: The sum of two objects' lengths, for `pseudo-collision`; else the radius of
            the mean cross section.
        drag_coefficient, solar_activity, horizon: As in `orbit_decay`.
        start: The mission's start; by default the catalog's median epoch.
    """
    simd_level()
    area_m2, count = as_positive(area_m2, "area_m2"), as_whole(spacecraft, "spacecraft", 1)
    duration_s = _duration_s(duration, mass_kg)
    names = _method_names(method, is_table_of_1992(catalog))
    around = None
    if not is_table_of_1992(catalog):
        around, orbit = Surroundings.of(catalog, start, sizes, default_area_m2, strict).around(
            orbit
        )
    if not isinstance(orbit, Orbit):
        raise InputError("the 1992 table has no objects to be the primary; give the orbit")
    methods = Methods(
        around,
        area_m2,
        orbit.apogee_km,
        as_choice(weighting, ("simple", "exact"), "weighting"),
        as_optional(length_m, "length_m"),
        as_threads(threads),
    )
    settings = {
        "orbit": asdict(orbit),
        "duration_s": duration_s,
        "area_m2": area_m2,
        "spacecraft": count,
        "weighting": methods.weighting,
        "pc_limit": PC_LIMIT,
    }
    meta = _meta(around, orbit, names, settings)

    phases = [Phase(orbit, duration_s)]
    if mass_kg is not None:
        begins = around.start if around else as_time(start or dt.datetime.now(dt.UTC), "start")
        ballistic = lifetime.ballistic_m2_kg(area_m2, mass_kg, drag_coefficient)
        activity = SolarActivity.of(solar_activity, strict)
        path = lifetime.decay(
            orbit, ballistic, activity, timescales.after(begins, duration_s).flat[0], horizon
        )
        phases += decay_phases(path, orbit.inclination_deg)
        meta["settings"] |= {"mass_kg": as_positive(mass_kg, "mass_kg"), **path.meta["settings"]}
        meta["lifetime_days"] = path.meta["lifetime_days"]
        for key in ("inputs", "warnings"):
            meta[key] += path.meta[key]

    rates, largest = [], 0.0
    for done, phase in enumerate(phases):
        if progress:
            progress(done / len(phases))
        rates.append([methods.rate(name, *phase) for name in names])
        # Whatever the method, a pass is checked by the one that has every object's size.
        flux = rates[-1][0] if names[0] == "flux" else methods.rate("flux", *phase)
        largest += flux.largest_per_s * phase.duration_s
    expected = np.array(
        [
            [rate.per_s * phase.duration_s for rate in row]
            for phase, row in zip(phases, rates, strict=True)
        ]
    )
    if mass_kg is not None:
        meta["timeline"] = _timeline(phases, names, expected)
    warn(meta["warnings"])
    columns = _columns(names, rates[0], expected, count, meta)
    pc_largest = float(pc_of_expected(largest))
    meta["doubts"] = mission_doubts(around, orbit, meta, pc_largest)
    columns["verdict"] = verdicts(columns["pc"], meta["doubts"])
    columns["under_limit"] = columns["verdict"] == "pass"
    columns["pc_largest_sizes"] = np.full(len(names), pc_largest)
    return Result(columns, meta | {"verdict": columns["verdict"][0]})


def _duration_s(duration: DurationLike | None, mass_kg: float | None) -> float:
    if duration is None and mass_kg is None:
        raise InputError("give --duration; or --mass-kg, for a decay alone")
    seconds = (
        0.0 if duration is None else as_seconds(duration, "duration", zero=mass_kg is not None)
    )
    if seconds > LONGEST_MISSION_S:
        raise InputError(f"duration must be at most 100y, not {duration!r}")
    return seconds


def _method_names(method: str | None, only_densities: bool) -> tuple[str, ...]:
    name = None if method is None else as_choice(method, (*METHODS, "all"), "method")
    if not only_densities:
        return METHODS if name == "all" else (name or "flux",)
    if name not in (None, "all", "kinetic"):
        raise InputError(
            f"the 1992 table has densities and no orbits, so {name} needs a catalog; use "
            "--method kinetic"
        )
    return ("kinetic",)


def _meta(
    around: Surroundings | None, orbit: Orbit, names: tuple[str, ...], settings: dict[str, Any]
) -> dict[str, Any]:
    meta = result_meta("mission_risk", [], settings, assumptions=list(ASSUMPTIONS))
    perigee_km, apogee_km = orbit._row[:2]
    if around is not None:
        low_km, high_km = around.orbits[:, 0], around.orbits[:, 1]
        met = (low_km <= apogee_km + SMOOTHING_KM) & (high_km >= perigee_km - SMOOTHING_KM)
        middle_km = (perigee_km + apogee_km) / 2
        meta = around.meta("mission_risk", settings) | {
            "objects_crossing": int(met.sum()),
            "objects_with_default_size": int(np.isnan(around.stated_areas_m2[met]).sum()),
            "objects_bracketing": int(((low_km <= middle_km) & (middle_km <= high_km)).sum()),
            "sun_synchronous_share": around.sun_synchronous_share(),
        }
        if not met.any():
            meta["warnings"].append(
                "no object of this catalog crosses the orbit; check that it is a full one"
            )
    if (apogee_km - perigee_km) / (apogee_km + perigee_km) > _LOW_ECCENTRICITY:
        if "pseudo-collision" in names:
            mean_km = (perigee_km + apogee_km) / 2 - WGS72_RADIUS_KM
            meta["warnings"].append(
                f"pseudo-collision takes the orbit as a circle at {mean_km:,.0f} km, which "
                "it is far from"
            )
        if "kinetic" in names and settings["weighting"] == "simple":
            meta["warnings"].append(
                "kinetic's simple weighting is for low eccentricities; see --weighting exact"
            )
    return meta


def _columns(
    names: tuple[str, ...],
    operating: list[Rate],
    expected: Floats,
    spacecraft: int,
    meta: dict[str, Any],
) -> dict[str, Any]:
    flux_km2_s, speed_km_s, section_m2, density_km3, _ = np.array(operating).T
    total = expected.sum(axis=0)
    columns = {
        "method": np.array(names, object),
        "flux_per_km2_year": flux_km2_s * YEAR_S,
        "speed_km_s": speed_km_s,
        "cross_section_m2": section_m2,
        "pc": pc_of_expected(total),
        "under_limit": np.zeros(len(names), bool),  # until the verdict is known
        "expected_collisions": total,
        "pc_constellation": pc_of_expected(spacecraft * total),
        "density_km3": density_km3,
    }
    if "lifetime_days" in meta:
        days = np.nan if meta["lifetime_days"] is None else meta["lifetime_days"]
        columns |= {
            "pc_operating": pc_of_expected(expected[0]),
            "pc_decay": pc_of_expected(expected[1:].sum(axis=0)),
            "lifetime_days": np.full(len(names), days),
        }
    return columns


def _timeline(phases: list[Phase], names: tuple[str, ...], expected: Floats) -> dict[str, Any]:
    """Each phase's orbit, with the day on which it ends and the Pc so far."""
    return {
        "days": np.cumsum([phase.duration_s / DAY_S for phase in phases]).tolist(),
        "perigee_km": [phase.orbit.perigee_km for phase in phases],
        "apogee_km": [phase.orbit.apogee_km for phase in phases],
        "pc": dict(zip(names, pc_of_expected(expected.cumsum(axis=0)).T.tolist(), strict=True)),
    }
