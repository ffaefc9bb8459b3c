"""The screening, from inputs to result."""

from typing import Any

import numpy as np

from orbitrisk.arguments import DurationLike, TimeLike, as_optional
from orbitrisk.errors import InputError, warn
from orbitrisk.log import Log, label
from orbitrisk.orbits.sizes import as_sizes
from orbitrisk.probability.plane import pc_rayleigh
from orbitrisk.progress import Progress
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result
from orbitrisk.screening.inputs import gather
from orbitrisk.screening.population import assemble
from orbitrisk.screening.request import DEFAULT_MAX_EVENTS, Request
from orbitrisk.screening.risk import RiskSettings, assess_events
from orbitrisk.screening.rows import event_columns
from orbitrisk.screening.totals import coverage_meta, with_primary_totals
from orbitrisk.screening.window import choose_window
from orbitrisk.workers import Workers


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
    executor: Any = None,
    progress: Progress = None,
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
        executor: A `concurrent.futures.Executor` or a Dask client, to run blocks of time on.
        progress: Called now and then with the fraction done.
    """
    request, workers = Request.of(within_km, volume, max_events), Workers.of(threads, executor)
    risk, log = RiskSettings.of(sigma_m, hbr_m, as_sizes(sizes, strict)), Log()
    rayleigh_side_m = as_optional(rayleigh_side_m, "rayleigh_side_m")
    if rayleigh_side_m and not risk.sigma_m:
        raise InputError("the Rayleigh method needs a position error; give --sigma-m too")
    inputs = gather(catalog, primaries, strict)
    window = choose_window(inputs, start, span)
    log.add_problems(risk.sizes.problems if risk.sizes else ())
    population = assemble(inputs, window, workers.threads, log)

    found = request.find(population, window.span_s, workers, progress)
    risks = assess_events(found, population, risk, workers.threads, log)
    columns = event_columns(found, risks, population, risk.sizes, window)
    if rayleigh_side_m and risk.sigma_m:
        columns["pc_rayleigh"] = pc_rayleigh(columns["miss_m"], risk.sigma_m, rayleigh_side_m)
    _warn_of_twins(Result(columns), log)

    meta = result_meta(
        "screen",
        [*inputs.origins, *(risk.sizes.origins if risk.sizes else ())],
        window.describe()
        | {"primaries": inputs.primary_ids, "volume": str(request.volume)}
        | risk.describe()
        | {"rayleigh_side_m": rayleigh_side_m},
        **vars(log),
        **coverage_meta(population, inputs.ephemerides, window.span_s),
        superseded_sets=len(inputs.catalog._all_sets) - len(inputs.catalog),
    )
    warn(meta["warnings"])
    return with_primary_totals(Result(columns, meta, risks.attachments))


def _warn_of_twins(events: Result, log: Log) -> None:
    """An ephemeris with no catalog number meets its own element set, slowly."""
    unknown = (events["primary"] < 0) & (events["secondary"] >= 0)
    twins = events[unknown & (events["speed_m_s"] < 100)]
    for row in np.unique(twins["primary"], return_index=True)[1][:5]:
        event = twins[row]
        log.warnings.append(
            f"{label(event['primary'], event['primary_name'])}, which has no catalog number, "
            "flies with object "
            f"{event['secondary']}. If they are one object, say so: --primary "
            f"{event['secondary']}=FILE"
        )
