"""The probability that a spacecraft hits a catalogued object over its life."""

import datetime as dt
from dataclasses import asdict
from typing import Any

import numpy as np

from orbitrisk.astro import timescales
from orbitrisk.astro.atmosphere import DRAG_COEFFICIENT
from orbitrisk.astro.earth import WGS72_RADIUS_KM
from orbitrisk.base.arguments import (
    DAY_S,
    YEAR_S,
    as_choice,
    as_list,
    as_optional,
    as_positive,
    as_seconds,
    as_threads,
    as_time,
    as_whole,
)
from orbitrisk.base.errors import InputError, warn
from orbitrisk.base.meta import Meta, Timeline
from orbitrisk.base.provenance import result_meta, simd_level
from orbitrisk.base.types import DurationLike, Floats, PathLike, Progress, TimeLike
from orbitrisk.engine.flux import ASSUMPTIONS, DEFAULT_AREA_M2, SMOOTHING_KM, DebrisEnvironment
from orbitrisk.formats.readers import as_solar_activity
from orbitrisk.mission import lifetime
from orbitrisk.mission.formulas import pc_of_expected
from orbitrisk.mission.lifetime import Phase, decay_phases
from orbitrisk.mission.methods import METHODS, Methods, Rate
from orbitrisk.mission.verdict import PC_LIMIT, mission_doubts, verdicts
from orbitrisk.model.orbit import Orbit, orbit_row
from orbitrisk.model.types import CatalogLike, SizesLike
from orbitrisk.result import Result

LONGEST_MISSION_S = 100 * YEAR_S

_LOW_ECCENTRICITY = 0.05


def is_table_of_1992(catalog: CatalogLike) -> bool:
    return [str(one) for one in as_list(catalog)] == ["1992"]


def mission_risk(
    catalog: CatalogLike,
    orbit: Orbit | int | str,
    duration: DurationLike | None,
    area_m2: float,
    *,
    method: str | None = None,
    mass_kg: float | None = None,
    sizes: SizesLike | None = None,
    default_area_m2: float = DEFAULT_AREA_M2,
    spacecraft: int = 1,
    weighting: str = "simple",
    length_m: float | None = None,
    drag_coefficient: float = DRAG_COEFFICIENT,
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
        catalog: A `Catalog`, or whatever `read_catalog` takes; or "1992", the Kaman primer's
            densities.
        orbit: An `Orbit`; or the catalog number or the name of the vehicle.
        duration: How long the orbit is held. None, with a mass, for a decay alone.
        area_m2: The vehicle's cross section, for collisions and for drag.
        method: "flux" (the default), "kinetic", "enhanced", "pseudo-collision" or "all".
        mass_kg: Adds the decay that follows the operating phase.
        sizes: `Sizes`, or the paths of tables of sizes.
        default_area_m2: For the objects that have no size.
        spacecraft: How many fly this mission, for `pc_constellation`.
        weighting: How `kinetic` weighs an ellipse's shells: "simple" or "exact".
        length_m: The sum of two objects' lengths, for `pseudo-collision`; else the radius of the
            mean cross section.
        drag_coefficient: For the decay.
        solar_activity: "low", "mean", "high", or the path of CelesTrak's SW-All.csv.
        horizon: A decay is cut after this long.
        start: The mission's start; by default the catalog's median epoch.
        strict: Refuse a faulty record instead of leaving it out.
        threads: How many to use; by default, all the cores that the process may use.
        progress: Called now and then with the fraction done.

    Returns:
        A row for each method: method, flux_per_km2_year, speed_km_s, cross_section_m2, pc,
        under_limit, expected_collisions, pc_constellation, density_km3, verdict and
        pc_largest_sizes. A mass adds pc_operating, pc_decay and lifetime_days.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        DownloadError: Live data could not be fetched, and there is no cached copy.
        InputError: An argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> catalog = orbitrisk.synthetic_catalog()
        >>> orbit = orbitrisk.Orbit(550, 550, 53)
        >>> orbitrisk.mission_risk(catalog, orbit, "5y", area_m2=400).meta["verdict"]
        'fail'

    References:
        Kaman Sciences, On-Orbit Collision Hazard Analysis in Low Earth Orbit Using the Poisson
        Probability Distribution (1992); Dittberner et al., Examining Simplifying Assumptions of
        Probability of Collisions in LEO; TRW task A-106, on the collision probability of the Apollo
        spacecraft.
    """
    simd_level()
    area_m2, count = as_positive(area_m2, "area_m2"), as_whole(spacecraft, "spacecraft", 1)
    duration_s = _duration_s(duration, mass_kg)
    names = _method_names(method, is_table_of_1992(catalog))
    debris = None
    if not is_table_of_1992(catalog):
        debris, orbit = DebrisEnvironment.of(
            catalog, start, sizes, default_area_m2, strict
        ).seen_by(orbit)
    if not isinstance(orbit, Orbit):
        raise InputError("the 1992 table has no objects to be the primary; give the orbit")
    methods = Methods(
        debris,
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
    meta = _meta(debris, orbit, names, settings)

    phases = [Phase(orbit, duration_s)]
    if mass_kg is not None:
        begins = debris.start if debris else as_time(start or dt.datetime.now(dt.UTC), "start")
        ballistic = lifetime.ballistic_m2_kg(area_m2, mass_kg, drag_coefficient)
        activity = as_solar_activity(solar_activity, strict)
        path = lifetime.decay(
            orbit, ballistic, activity, timescales.after(begins, duration_s).flat[0], horizon
        )
        phases += decay_phases(path, orbit.inclination_deg)
        meta["settings"] |= {"mass_kg": as_positive(mass_kg, "mass_kg")}
        meta["settings"] |= path.meta["settings"]
        meta["lifetime_days"] = path.meta["lifetime_days"]
        meta["inputs"] += path.meta["inputs"]
        meta["warnings"] += path.meta["warnings"]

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
    meta["doubts"] = mission_doubts(debris, orbit, meta, pc_largest)
    columns["verdict"] = verdicts(columns["pc"], meta["doubts"])
    columns["under_limit"] = columns["verdict"] == "pass"
    columns["pc_largest_sizes"] = np.full(len(names), pc_largest)
    return Result(columns, meta | {"verdict": columns["verdict"][0]})


def _duration_s(duration: DurationLike | None, mass_kg: float | None) -> float:
    if duration is None and mass_kg is None:
        raise InputError("give `duration`; or `mass_kg`, for a decay alone")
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
            "`method='kinetic'`"
        )
    return ("kinetic",)


def _meta(
    debris: DebrisEnvironment | None, orbit: Orbit, names: tuple[str, ...], settings: dict[str, Any]
) -> Meta:
    meta = result_meta("mission_risk", [], settings, assumptions=list(ASSUMPTIONS))
    perigee_km, apogee_km = orbit_row(orbit)[:2]
    if debris is not None:
        low_km, high_km = debris.orbits[:, 0], debris.orbits[:, 1]
        met = (low_km <= apogee_km + SMOOTHING_KM) & (high_km >= perigee_km - SMOOTHING_KM)
        middle_km = (perigee_km + apogee_km) / 2
        meta = debris.meta("mission_risk", settings) | {
            "objects_crossing": int(met.sum()),
            "objects_with_default_size": int(np.isnan(debris.stated_areas_m2[met]).sum()),
            "objects_bracketing": int(((low_km <= middle_km) & (middle_km <= high_km)).sum()),
            "sun_synchronous_share": debris.sun_synchronous_share(),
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
                "kinetic's simple weighting is for low eccentricities; see `weighting='exact'`"
            )
    return meta


def _columns(
    names: tuple[str, ...],
    operating: list[Rate],
    expected: Floats,
    spacecraft: int,
    meta: Meta,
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


def _timeline(phases: list[Phase], names: tuple[str, ...], expected: Floats) -> Timeline:
    """Each phase's orbit, with the day on which it ends and the Pc so far."""
    return {
        "days": np.cumsum([phase.duration_s / DAY_S for phase in phases]).tolist(),
        "perigee_km": [phase.orbit.perigee_km for phase in phases],
        "apogee_km": [phase.orbit.apogee_km for phase in phases],
        "pc": dict(zip(names, pc_of_expected(expected.cumsum(axis=0)).T.tolist(), strict=True)),
    }
