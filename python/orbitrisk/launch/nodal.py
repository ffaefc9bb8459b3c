"""`launch nodal`: the launch days, and the liftoffs, at which two orbits can cross."""

import copy
from dataclasses import replace
from functools import partial

import numpy as np

from orbitrisk.astro import timescales
from orbitrisk.base.arguments import DAY_S, as_whole
from orbitrisk.base.errors import InputError, warn
from orbitrisk.base.meta import Closure, Meta
from orbitrisk.base.types import (
    DurationLike,
    Executor,
    FileLike,
    Floats,
    PathLike,
    Progress,
    TimeLike,
)
from orbitrisk.base.workers import Workers, part_of
from orbitrisk.engine.forces import ForceModel
from orbitrisk.launch.gap_analysis import DEFAULT_AREA_M2, DEFAULT_MASS_KG, GapAnalysis, make_launch
from orbitrisk.launch.protected import protected_orbits
from orbitrisk.launch.separation import NODAL_LIMIT_KM, nodal_separation
from orbitrisk.launch.window import LaunchWindow, with_verdict
from orbitrisk.model.launch_states import LaunchStates, picked_states
from orbitrisk.model.types import OrbitsLike
from orbitrisk.result import Result


def launch_nodal(
    states: LaunchStates | FileLike,
    protect: OrbitsLike,
    window_open: TimeLike,
    window_close: TimeLike,
    *,
    days: int | None = None,
    step: DurationLike = "60s",
    gap: DurationLike = "56h",
    padding: DurationLike = "0s",
    forces: ForceModel | str = "full",
    area_m2: float = DEFAULT_AREA_M2,
    mass_kg: float = DEFAULT_MASS_KG,
    extend: bool = False,
    arcs: PathLike | None = None,
    earth_fixed: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Result:
    """The distance between the orbits, where their planes meet, at its least during the gap.

    Args:
        states: The dispersed states, or the file of their table.
        protect: Ephemerides, catalogs of a few objects, or their files.
        window_open: The first liftoff, UTC.
        window_close: The last.
        days: Survey the same window on this many days.
        step: Between the rows. Closures do not depend on it.
        gap: How long each sample is followed.
        padding: Added to both ends of each closure.
        forces: "full", "j2", "two-body", or a `ForceModel`.
        area_m2: Of the launched object, for drag and radiation pressure.
        mass_kg: Of the launched object, if the states give none.
        extend: Carry an ephemeris that is too short past its end.
        arcs: A file of arcs: read if it exists, else written.
        earth_fixed: Accept states that look inertial.
        threads: How many to use; by default, all the cores that the process may use.
        executor: A `concurrent.futures.Executor` or a Dask client, to share the work among.
        progress: Called now and then with the fraction done.

    Returns:
        A row for each liftoff, with the cloud's 99.865-percentile bounds: liftoff, nodal_low_km,
        nodal_high_km and closed. With `days`, a row for each day, with the nominal sample's
        extremes: day, window_open, nodal_min_km, nodal_max_km and crosses.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        CoverageError: A protected object has no states for part of the gap.
        InputError: An argument is out of its range.

    Example:
        >>> import numpy as np, orbitrisk
        >>> nominal = orbitrisk.LaunchStates.from_arrays(1800, [6700, 0, 0, 0, 8.2, 3.0])
        >>> cloud = nominal.sampled(np.diag([1, 1, 1, 1e-6, 1e-6, 1e-6]), samples=1000)
        >>> station = orbitrisk.synthetic_catalog()[0]
        >>> window = "2026-01-01T06:00", "2026-01-01T06:02"
        >>> len(orbitrisk.launch_nodal(cloud, station, *window, gap="3h", forces="j2"))
        3

    References:
        Jenkin, McVey, Peterson and Sorge, Launch COLA Gap Analysis for Protection of the
        International Space Station (2013).
    """
    window = LaunchWindow.of(window_open, window_close, step, padding)
    launch = make_launch(states, window, gap, forces, area_m2, mass_kg, earth_fixed)
    if days is None:
        result = _detail(
            GapAnalysis.of(launch, protect, extend, Workers.of(threads, executor)),
            window,
            arcs,
            progress,
        )
    elif arcs is not None:
        raise InputError("arcs are for one day's window; leave out `arcs` or `days`")
    else:
        count = as_whole(days, "days", 1, 366)
        nominal = replace(launch, states=picked_states(launch.states, [0]))
        analysis = GapAnalysis.of(
            nominal, protect, extend, Workers.of(threads, executor), (count - 1) * DAY_S
        )
        result = _survey(analysis, window, count, progress)
    warn(result.meta["warnings"])
    return Result(result.columns, with_verdict(result.meta, []))


def _detail(
    analysis: GapAnalysis, window: LaunchWindow, path: PathLike | None, progress: Progress
) -> Result:
    protected, arcs = analysis.prepare(path, part_of(progress, 0, 0.8))
    analysis.warn_if_sparse()
    found = [
        nodal_separation(
            arcs.cloud, one.orbit, window, analysis.workers.threads, part_of(progress, 0.8, 1)
        )
        for one in protected
    ]
    closures = sorted(
        (span, one.name)
        for one, each in zip(protected, found, strict=True)
        for span in window.padded(each.spans)
    )
    columns = {
        "liftoff": window.times(window.liftoffs_s()),
        "nodal_low_km": np.min([each.low_km for each in found], axis=0),
        "nodal_high_km": np.min([each.high_km for each in found], axis=0),
        "closed": window.touched(span for span, _ in closures),
    }
    meta = analysis.meta(
        "launch_nodal", protected, arcs, window.settings() | {"step_s": window.step_s}
    )
    return Result(
        columns,
        meta | {"closures": [window.described(span) | {"object": name} for span, name in closures]},
    )


def _survey(analysis: GapAnalysis, first: LaunchWindow, days: int, progress: Progress) -> Result:
    windows = [
        replace(first, start=timescales.after(first.start, day * DAY_S).flat[0])
        for day in range(days)
    ]
    protected_orbits(
        analysis.inputs, replace(analysis.launch, window=windows[-1]).flight, analysis.log
    )
    extremes_km, metas = [], []
    alone = replace(analysis, workers=Workers(1, 1))
    for day_km, meta in analysis.workers.map(partial(_one_day, alone), windows):
        extremes_km.append(day_km)
        metas.append(meta)
        part_of(progress, 0, 1)(len(metas) / days)
    least_km, greatest_km = np.transpose(extremes_km)
    columns = {
        "day": np.arange(1, days + 1),
        "window_open": np.array([window.times(0) for window in windows]),
        "nodal_min_km": least_km,
        "nodal_max_km": greatest_km,
        "crosses": least_km < NODAL_LIMIT_KM,
    }
    whole: Meta = {
        "settings": metas[0]["settings"] | {"days": days},
        "warnings": list(dict.fromkeys(text for meta in metas for text in meta["warnings"])),
        "closures": [closure for meta in metas for closure in meta["closures"]],
    }
    return Result(columns, metas[-1] | whole)


def _one_day(analysis: GapAnalysis, window: LaunchWindow) -> tuple[Floats, Meta]:
    """The least and the greatest separation, and the day's own metadata."""
    day = replace(
        analysis, launch=replace(analysis.launch, window=window), log=copy.deepcopy(analysis.log)
    )
    protected, arcs = day.prepare(None, None)
    found = [
        nodal_separation(arcs.cloud, one.orbit, window, 1, lambda _: None) for one in protected
    ]
    closures: list[Closure] = [
        window.described(span) | {"object": one.name}
        for one, each in zip(protected, found, strict=True)
        for span in window.padded(each.spans)
    ]
    return (
        np.min([(each.least_km, each.greatest_km) for each in found], axis=0),
        day.meta("launch_nodal", protected, arcs, window.settings()) | {"closures": closures},
    )
