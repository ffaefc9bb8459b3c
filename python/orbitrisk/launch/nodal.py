"""`launch nodal`: the launch days, and the liftoffs, at which two orbits can cross."""

import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from orbitrisk import timescales
from orbitrisk.arguments import (
    DAY_S,
    DurationLike,
    Floats,
    PathLike,
    TimeLike,
    as_whole,
)
from orbitrisk.ensemble.forces import ForceModel
from orbitrisk.errors import InputError, warn
from orbitrisk.launch.protected import protected_orbits
from orbitrisk.launch.separation import NODAL_LIMIT_KM, nodal_separation
from orbitrisk.launch.states import LaunchStates
from orbitrisk.launch.study import (
    DEFAULT_AREA_M2,
    DEFAULT_MASS_KG,
    Study,
    make_launch,
)
from orbitrisk.launch.window import LaunchWindow, with_verdict
from orbitrisk.progress import Progress, part_of
from orbitrisk.result import Result
from orbitrisk.workers import Workers


def launch_nodal(
    states: LaunchStates | PathLike,
    protect: Any,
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
    executor: Any = None,
    progress: Progress = None,
) -> Result:
    """The distance between the orbits, where their planes meet, at its least during the gap.

    There is a row for each liftoff, with the cloud's 99.865-percentile bounds. With `days`, there
    is a row for each day instead, with the nominal sample's extremes over that day's window.
    The other arguments are those of `launch_gap`.
    """
    window = LaunchWindow.of(window_open, window_close, step, padding)
    launch = make_launch(states, window, gap, forces, area_m2, mass_kg, earth_fixed)
    if days is None:
        result = _detail(
            Study.of(launch, protect, extend, Workers.of(threads, executor)), window, arcs, progress
        )
    elif arcs is not None:
        raise InputError("arcs are for one day's window; leave out --arcs or --days")
    else:
        count = as_whole(days, "days", 1, 366)
        nominal = replace(launch, states=launch.states._rows([0]))
        study = Study.of(
            nominal, protect, extend, Workers.of(threads, executor), (count - 1) * DAY_S
        )
        result = _survey(study, window, count, progress)
    warn(result.meta["warnings"])
    return Result(result.columns, with_verdict(result.meta, []))


def _detail(
    study: Study, window: LaunchWindow, path: PathLike | None, progress: Progress
) -> Result:
    protected, arcs = study.prepare(path, part_of(progress, 0, 0.8))
    study.warn_if_sparse()
    found = [
        nodal_separation(
            arcs.cloud, one.orbit, window, study.workers.threads, part_of(progress, 0.8, 1)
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
    meta = study.meta(
        "launch_nodal", protected, arcs, window.settings() | {"step_s": window.step_s}
    )
    return Result(
        columns,
        meta | {"closures": [window.described(span) | {"object": name} for span, name in closures]},
    )


def _survey(study: Study, first: LaunchWindow, days: int, progress: Progress) -> Result:
    windows = [
        replace(first, start=timescales.after(first.start, day * DAY_S).flat[0])
        for day in range(days)
    ]
    protected_orbits(study.inputs, replace(study.launch, window=windows[-1]).flight, study.log)
    extremes_km, metas = [], []
    alone = replace(study, workers=Workers(1, 1))
    for day_km, meta in study.workers.map(partial(_one_day, alone), windows):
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
    whole = {
        "settings": metas[0]["settings"] | {"days": days},
        "warnings": list(dict.fromkeys(text for meta in metas for text in meta["warnings"])),
        "closures": [closure for meta in metas for closure in meta["closures"]],
    }
    return Result(columns, metas[-1] | whole)


def _one_day(study: Study, window: LaunchWindow) -> tuple[Floats, dict[str, Any]]:
    """The least and the greatest separation, and the day's own metadata."""
    day = replace(study, launch=replace(study.launch, window=window), log=copy.deepcopy(study.log))
    protected, arcs = day.prepare(None, None)
    found = [
        nodal_separation(arcs.cloud, one.orbit, window, 1, lambda _: None) for one in protected
    ]
    closures = [
        window.described(span) | {"object": one.name}
        for one, each in zip(protected, found, strict=True)
        for span in window.padded(each.spans)
    ]
    return (
        np.min([(each.least_km, each.greatest_km) for each in found], axis=0),
        day.meta("launch_nodal", protected, arcs, window.settings()) | {"closures": closures},
    )
