"""Screening of a simulation's own arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core, limits, timescales
from orbitrisk.arguments import Floats, as_floats, as_list, as_reals, as_times, as_whole
from orbitrisk.errors import InputError, warn
from orbitrisk.log import Log
from orbitrisk.progress import Progress
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result
from orbitrisk.screening.attached import attached_rows
from orbitrisk.screening.ephemeris_tracks import NOTABLE_ERROR_KM
from orbitrisk.screening.inputs import empty_catalog
from orbitrisk.screening.population import Population
from orbitrisk.screening.request import DEFAULT_MAX_EVENTS, Request
from orbitrisk.screening.risk import RiskSettings, assess_events
from orbitrisk.screening.rows import event_columns
from orbitrisk.screening.totals import coverage_meta
from orbitrisk.screening.window import Window
from orbitrisk.totals import with_totals
from orbitrisk.units import in_unit
from orbitrisk.workers import Workers


def screen_states(
    times: Any,
    positions_km: ArrayLike,
    velocities_km_s: ArrayLike,
    within_km: float | None = None,
    primaries: Any = None,
    *,
    volume: str | None = None,
    sigma_m: float | None = None,
    hbr_m: float | None = None,
    exclude: Any = None,
    min_speed_m_s: float | None = None,
    max_events: int = DEFAULT_MAX_EVENTS,
    threads: int | None = None,
    executor: Any = None,
    progress: Progress = None,
) -> Result:
    """`screen` for arrays of shape (objects, times, 3), in any one inertial frame.

    Objects are known by their index, as are `primaries` and `exclude`. A position of NaN marks a
    time at which an object is absent. `times` are UTC; or seconds, and then `enters` and `leaves`
    are too, and the column `time_s` replaces `tca`.
    """
    request = Request.of(within_km, volume, max_events, min_speed_m_s)
    workers, risk, log = Workers.of(threads, executor), RiskSettings.of(sigma_m, hbr_m), Log()
    times = in_unit(times, "times", "s")
    in_seconds = np.asarray(times).dtype.kind in "fiu"
    start: np.datetime64 = timescales.J2000
    times_s = np.empty(0)
    if in_seconds:
        times_s = as_floats(times, "times")
    elif (utc := as_times(times, "times")).size:
        start = utc.flat[0]
        times_s = timescales.seconds_between(start, utc)
    if times_s.ndim != 1 or len(times_s) < 2 or (np.diff(times_s) <= 0).any():
        raise InputError("times must be two or more, each later than the one before")
    window = Window.checked(start, float(times_s[-1] - times_s[0]), "the first time given")
    states = _states(positions_km, velocities_km_s, len(times_s))
    chosen = _primary_rows(primaries, len(states))
    excluded = [as_whole(row, "an excluded object", 0, len(states) - 1) for row in as_list(exclude)]
    if both := set(chosen).intersection(excluded):
        raise InputError(f"object {min(both)} is both a primary and excluded")
    states[excluded] = np.nan
    population = _population(times_s - times_s[0], states, chosen, excluded, log)

    found = request.find(population, window.span_s, workers, progress, log)
    attached = attached_rows(found, population, workers.threads)
    risks = assess_events(found, population, risk, workers.threads, log)
    columns = event_columns(found, attached, risks, population, None, window)
    settings = window.describe() | {"primaries": chosen, "exclude": excluded} | request.describe()
    if in_seconds:
        for name, seconds in (("tca", "time_s"), ("enters", "enters_s"), ("leaves", "leaves_s")):
            columns[name] = times_s[0] + found[seconds]
        columns = {"time_s" if name == "tca" else name: part for name, part in columns.items()}
        settings |= {"start": float(times_s[0]), "stop": float(times_s[-1])}
    meta = result_meta(
        "screen_states",
        [],
        settings | risk.describe(),
        **vars(log),
        **coverage_meta(population, range(len(states)), window.span_s),
        doubts=[],
    )
    warn(meta["warnings"])
    return Result(columns, with_totals(columns, meta))


def _states(positions_km: ArrayLike, velocities_km_s: ArrayLike, time_count: int) -> Floats:
    positions, velocities = (
        as_reals(positions_km, "positions_km"),
        as_reals(velocities_km_s, "velocities_km_s"),
    )
    if positions.shape != velocities.shape or positions.shape[1:] != (time_count, 3):
        raise InputError(
            f"positions_km {positions.shape} and velocities_km_s {velocities.shape} must both have "
            f"the shape (objects, {time_count}, 3)"
        )
    limits.check_count(len(positions), limits.MAX_OBJECTS, "objects", "screen fewer at once")
    states = np.concatenate([positions, velocities], axis=2)
    present = ~np.isnan(positions).any(axis=2)
    if len(odd := np.argwhere(present & ~(np.abs(states) < 1e12).all(axis=2))):
        raise InputError(f"the state of object {odd[0, 0]} at time {odd[0, 1]} is not finite")
    return states


def _primary_rows(primaries: Any, count: int) -> list[int]:
    if primaries is not None and not as_list(primaries):
        raise InputError("primaries is empty; leave it out to screen all against all")
    return list(
        dict.fromkeys(as_whole(row, "a primary", 0, count - 1) for row in as_list(primaries))
    )


def _population(
    times_s: Floats, states: Floats, primaries: list[int], excluded: list[int], log: Log
) -> Population:
    trajectories, ids, error_km = _core.from_grid(times_s, states)
    present = np.isfinite(states[..., :3].sum(axis=2))
    screened_s = np.where(
        present.all(axis=1), times_s[-1], (present[:, 1:] & present[:, :-1]) @ np.diff(times_s)
    )
    if np.count_nonzero(screened_s) < 2 or (primaries and not screened_s[primaries].any()):
        raise InputError("there is no pair to screen: an object needs states at two times in a row")
    for row in np.flatnonzero(screened_s < times_s[-1]):
        detail = f"screened for {screened_s[row]:g} of {times_s[-1]:g} s"
        log.leave_out(int(row), "", "excluded" if row in excluded else "states are NaN", detail)
    if error_km > NOTABLE_ERROR_KM:
        log.warnings.append(
            f"the states may be interpolated {error_km:.3g} km off, so events may be misplaced or "
            "missed. The steps are too long, or a burn or the velocities do not fit the positions"
        )
    return Population(
        trajectories,
        ids=ids,
        names=np.full(len(ids), "", object),
        groups=ids,
        is_primary=np.isin(ids, primaries),
        epochs_s=np.full(len(ids), np.nan),
        screened_s=screened_s[ids],
        bad_checksum=np.zeros(len(ids), bool),
        segments={},
        sets=empty_catalog()._sets,
    )
