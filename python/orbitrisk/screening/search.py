"""The screening, from inputs to result."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from orbitrisk import _core
from orbitrisk.arguments import DAY_S, DurationLike, TimeLike, as_positive, as_threads
from orbitrisk.errors import InputError, warn
from orbitrisk.formats.tables import plain_records
from orbitrisk.orbits.sizes import as_sizes
from orbitrisk.probability.plane import pc_rayleigh
from orbitrisk.result import Result
from orbitrisk.screening.inputs import Inputs, gather
from orbitrisk.screening.log import Log, label
from orbitrisk.screening.population import Population, assemble
from orbitrisk.screening.risk import RiskSettings, assess_events
from orbitrisk.screening.rows import event_columns
from orbitrisk.screening.totals import risk_by_object
from orbitrisk.screening.window import Window, choose_window
from orbitrisk.simd import simd_level
from orbitrisk.version import __version__
from orbitrisk.volume import Volume

DEFAULT_WITHIN_KM = 5.0
DEFAULT_MAX_EVENTS = 10_000_000


def screen(
    catalog: Any,
    start: TimeLike | None = None,
    span: DurationLike = "24h",
    within_km: float | None = None,
    primaries: Any = None,
    *,
    volume: str | None = None,
    sigma_m: float | None = None,
    hbr_m: float | None = None,
    sizes: Any = None,
    rayleigh_side_m: float | None = None,
    strict: bool = False,
    max_events: int = DEFAULT_MAX_EVENTS,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Find every local minimum of distance inside a volume, as rows in order of time.

    Args:
        catalog: A `Catalog`, an `Ephemeris` or a path, or a list of them.
        start: UTC. By default now if the catalog is fresh, else its median epoch.
        span: Such as "90min", "24h" or "7d".
        within_km: The radius of a spherical volume; 5 by default.
        primaries: Catalog numbers, ephemerides, catalogs or paths. By default, all against all.
        volume: Half-sizes in km, such as "box:2x5x2", in place of `within_km`.
        sigma_m: The error of a pair's relative position on each axis, for `pc`.
        hbr_m: The radius of both objects together; else from `sizes`; else 10 m.
        sizes: `Sizes`, or the paths of tables of sizes.
        rayleigh_side_m: Adds `pc_rayleigh`, the TRW report's value for a square of this side.
        strict: Refuse a faulty record instead of leaving it out.
        max_events: More events than this are refused, before they fill the memory.
        threads: By default, all the cores that the process may use.
        progress: Called now and then with the fraction done.
    """
    region = _volume(within_km, volume)
    workers = as_threads(threads)
    simd = simd_level()
    limit = int(min(as_positive(max_events, "max_events"), 2**62))
    sigma_m, hbr_m, rayleigh_side_m = (
        None if value is None else as_positive(value, name)
        for name, value in {
            "sigma_m": sigma_m,
            "hbr_m": hbr_m,
            "rayleigh_side_m": rayleigh_side_m,
        }.items()
    )
    if rayleigh_side_m and not sigma_m:
        raise InputError("the Rayleigh method needs a position error; give --sigma-m too")

    log = Log()
    inputs = gather(catalog, primaries, strict)
    window = choose_window(inputs, start, span)
    risk = RiskSettings(sigma_m, hbr_m, as_sizes(sizes, strict))
    log.add_problems(risk.sizes.problems if risk.sizes else ())
    population = assemble(inputs, window, workers, log)
    try:
        found = _core.find_close_approaches(
            population.trajectories,
            population.is_primary,
            population.groups,
            window.span_s,
            region.to_core(),
            limit,
            workers,
            progress,
        )
    except _core.TooManyEventsError as error:
        raise InputError(f"{error}, or raise --max-events") from None

    risks = assess_events(found, population, risk, workers, log)
    columns = event_columns(found, risks, population, risk.sizes, window)
    if rayleigh_side_m and sigma_m:
        columns["pc_rayleigh"] = pc_rayleigh(columns["miss_m"], sigma_m, rayleigh_side_m)
    _warn_of_twins(Result(columns), log)
    settings = {
        "volume": str(region),
        "sigma_m": sigma_m,
        "hbr_m": hbr_m,
        "hbr_rule": risk.hbr_rule(),
        "rayleigh_side_m": rayleigh_side_m,
    }
    origins = [*inputs.origins, *(risk.sizes.origins if risk.sizes else ())]
    events = Result(
        columns,
        {
            "version": __version__,
            "simd": simd,
            "inputs": [asdict(origin) for origin in dict.fromkeys(origins)],
            **_describe(inputs, population, window, settings),
            **vars(log),
        },
        risks.attachments,
    )
    totals = risk_by_object(events).columns if inputs.primary_ids else {}
    events.meta["primaries"] = plain_records(totals)
    warn(log.warnings)
    return events


def _volume(within_km: float | None, volume: str | None) -> Volume:
    if volume is None:
        radius_km = DEFAULT_WITHIN_KM if within_km is None else as_positive(within_km, "within_km")
        return Volume.parse(f"sphere:{radius_km!r}")
    if within_km is not None:
        raise InputError("give --within-km or --volume, not both")
    return Volume.parse(volume)


def _warn_of_twins(events: Result, log: Log) -> None:
    """An ephemeris with no catalog number meets its own element set, slowly."""
    unknown = (events["primary"] < 0) & (events["secondary"] >= 0)
    twins = events[unknown & (events["speed_m_s"] < 100)]
    for row in np.unique(twins["primary"], return_index=True)[1][:5]:
        event = twins[row]
        log.warnings.append(
            f"the ephemeris of {label(event['primary'], event['primary_name'])} flies with object "
            f"{event['secondary']}. If they are one object, say so: --primary "
            f"{event['secondary']}=FILE"
        )


def _describe(
    inputs: Inputs, population: Population, window: Window, settings: dict[str, Any]
) -> dict[str, Any]:
    ids, screened_s, is_primary = population.ids, population.screened_s, population.is_primary
    partial = screened_s < window.span_s
    days = dict.fromkeys(set(inputs.ephemerides) - set(ids.tolist()), 0.0)
    days |= zip(ids[partial].tolist(), (screened_s[partial] / DAY_S).tolist(), strict=True)
    return {
        "settings": {
            "start": window.text(0),
            "stop": window.text(window.span_s),
            "span_s": window.span_s,
            "start_rule": window.start_rule,
            "primaries": inputs.primary_ids,
            **settings,
        },
        "objects": len(np.unique(ids[screened_s > 0])),
        "superseded_sets": len(inputs.catalog._all_sets) - len(inputs.catalog),
        "primary_names": dict(
            zip(map(str, ids[is_primary]), population.names[is_primary], strict=True)
        ),
        "days_screened": {str(number): days[number] for number in sorted(days)},
    }
