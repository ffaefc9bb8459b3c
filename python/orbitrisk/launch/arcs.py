"""A cloud's low passes for every liftoff of a window, from propagations at a few: the anchors."""

import functools
import hashlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core
from orbitrisk.astro import timescales
from orbitrisk.astro.atmosphere import DRAG_COEFFICIENT
from orbitrisk.astro.earth import EQUATOR_KM
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats, Progress
from orbitrisk.base.workers import Workers
from orbitrisk.engine.force_tables import ForceTables, force_tables
from orbitrisk.engine.forces import REFLECTIVITY, ForceModel, force_settings
from orbitrisk.engine.window import Window
from orbitrisk.launch.cloud_plan import CloudPlan
from orbitrisk.model.launch_states import (
    LaunchStates,
    eccentricities,
    inertial_states,
    picked_states,
)

REUSE_GOAL_M = 50.0

_REUSE_LIMIT_M = 1000.0
_CLOSEST_ANCHORS_S = 600.0
_ROWS_PAST_THE_END_S = 600.0
_DIFFERENT_PASS_S = 2700.0
_HERE = Workers(1, 1)


@dataclass(frozen=True)
class Launch:
    """All that decides the arcs. Flight times count from the earliest state."""

    states: LaunchStates
    window: Window
    gap_s: float
    model: ForceModel
    area_m2: float
    mass_kg: float
    """For the samples that have none."""

    @property
    def first_state_s(self) -> float:
        return float(self.states.times_s.min())

    @property
    def flight(self) -> Window:
        """From the first state of the first liftoff to the end of the last gap."""
        start = timescales.after(self.window.start, self.first_state_s).flat[0]
        return Window(
            start, self.window.span_s + float(np.ptp(self.states.times_s)) + self.gap_s, ""
        )

    def fingerprint(self) -> dict[str, Any]:
        rows = np.column_stack([self.states.times_s, self.states.states, self.states.masses_kg])
        return {
            "states": hashlib.sha256(rows.tobytes()).hexdigest(),
            "window": str(self.window),
            "gap_s": self.gap_s,
            "area_m2": self.area_m2,
            "mass_kg": self.mass_kg,
            **force_settings(self.model),
        }

    def bodies(self, tables: ForceTables, states: LaunchStates, delays_s: Floats) -> Floats:
        ratios = self.area_m2 / np.nan_to_num(states.masses_kg, nan=self.mass_kg)
        starts_s = states.times_s - self.first_state_s
        return np.vstack(
            [
                tables.bodies(
                    starts_s + delay_s,
                    states.states,
                    "ITRF",
                    DRAG_COEFFICIENT * ratios,
                    REFLECTIVITY * ratios,
                )
                for delay_s in delays_s
            ]
        )


@dataclass(frozen=True)
class Arcs:
    index: NDArray[Any]
    rows: NDArray[np.float32]
    """(rows, anchors, 6)."""
    samples: int
    window_s: float
    ceiling_km: float
    reentered: int
    escaped: int
    unsure_ends: int
    """The samples that end on different passes for different anchors."""
    reuse_error_m: float

    @functools.cached_property
    def cloud(self) -> _core.Cloud:
        return _core.Cloud(self.index, self.rows, self.samples, self.window_s)


def _propagated(
    launch: Launch,
    tables: ForceTables,
    states: LaunchStates,
    anchors: int,
    ceiling_km: float,
    reuse_error_m: float = 0.0,
    workers: Workers = _HERE,
    progress: Progress = None,
) -> Arcs:
    window_s = launch.window.span_s
    bodies = launch.bodies(tables, states, np.linspace(0, window_s, anchors))
    plan = CloudPlan(tables, bodies, anchors, window_s, launch.gap_s, EQUATOR_KM + ceiling_km)
    index, rows, fates, ends_s = plan.run(workers, progress)
    lives_s = np.minimum(ends_s.reshape(anchors, -1) - bodies[: len(states), 0], launch.gap_s)
    fates = np.where(lives_s < launch.gap_s, fates.reshape(anchors, -1), 0)
    reentered, escaped = (int((fates == fate).any(axis=0).sum()) for fate in (1, 2))
    unsure = int((np.ptp(lives_s, axis=0) > _DIFFERENT_PASS_S)[(fates == 1).any(axis=0)].sum())
    return Arcs(
        index, rows, len(states), window_s, ceiling_km, reentered, escaped, unsure, reuse_error_m
    )


def radial_errors_m(
    launch: Launch, tables: ForceTables, states: LaunchStates, arcs: Arcs, delay_s: float
) -> Floats:
    """Of the arcs against a direct propagation, along each sample's last passes."""
    late = np.sort(arcs.index, order="stop_s")[-2 * len(states) :]
    flight_s = np.unique(
        np.linspace(np.maximum(late["start_s"], late["stop_s"] - 5400), late["stop_s"], 6)
    )
    flight_s = flight_s[:: len(flight_s) // 100 + 1]
    direct = tables.core.propagate(
        launch.bodies(tables, states, np.array([delay_s])), delay_s + flight_s, 1, None
    )[0]
    reused = np.stack([arcs.cloud.states(delay_s, time_s) for time_s in flight_s], axis=1)
    errors_km = np.linalg.norm(reused[..., :3], axis=2) - np.linalg.norm(direct[..., :3], axis=2)
    errors_m: Floats = 1000 * np.abs(errors_km[np.isfinite(errors_km)])
    return errors_m


def _scouts(states: LaunchStates) -> LaunchStates:
    """The nominal sample, and those that the Moon and the air will treat most differently."""
    inertial = inertial_states(states)
    shapes = eccentricities(inertial)
    perigee_measures = np.sum(np.cross(inertial[:, :3], inertial[:, 3:]) ** 2, axis=1) / (
        1 + shapes
    )
    ranks = np.rint(np.array([0.001, 0.25, 0.75, 0.999]) * (len(states) - 1)).astype(int)
    return picked_states(
        states, np.unique([0, *np.argsort(shapes)[ranks], *np.argsort(perigee_measures)[ranks]])
    )


def choose_anchors(launch: Launch, tables: ForceTables, ceiling_km: float) -> tuple[int, float]:
    """The fewest with which a few samples meet the goal between anchors, and their error."""
    window_s, scouts = launch.window.span_s, _scouts(launch.states)
    most = max(math.ceil(window_s / _CLOSEST_ANCHORS_S) + 1, 4)
    anchors = 1
    while window_s > 0:
        arcs = _propagated(launch, tables, scouts, anchors, ceiling_km)
        inside_s = 0.42 * window_s / max(anchors - 1, 1)
        checks_s = (inside_s, window_s - inside_s, 0.55 * window_s if anchors > 1 else window_s)
        error_m = max(
            radial_errors_m(launch, tables, scouts, arcs, delay_s).max(initial=0)
            for delay_s in checks_s
        )
        if error_m <= REUSE_GOAL_M or (anchors == most and error_m <= _REUSE_LIMIT_M):
            return anchors, float(error_m)
        if anchors == most:
            raise InputError(
                "the orbit changes too quickly with the liftoff time: its arcs would be "
                f"{error_m / 1000:.3g} km "
                "off. That happens near re-entry or the Moon; split the window into shorter ones"
            )
        anchors = min(max(anchors + 1, anchors * 4 // 3), most)
    return 1, 0.0


def launch_tables(launch: Launch) -> ForceTables:
    flight = launch.flight
    return force_tables(launch.model, flight.start, flight.span_s + _ROWS_PAST_THE_END_S)


def propagate_arcs(launch: Launch, ceiling_km: float, workers: Workers, progress: Progress) -> Arcs:
    tables = launch_tables(launch)
    anchors, error_m = choose_anchors(launch, tables, ceiling_km)
    return _propagated(
        launch, tables, launch.states, anchors, ceiling_km, error_m, workers, progress
    )
