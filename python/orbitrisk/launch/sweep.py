"""Follows Pc between the listed liftoff times, to find where it passes the threshold."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from orbitrisk import _core
from orbitrisk.astro.earth import EARTH_SPIN
from orbitrisk.base.spans import Span, united
from orbitrisk.base.types import Floats
from orbitrisk.launch.pdc import DETECTION_RADIUS_KM, Estimate, estimate_pc, streak_rows
from orbitrisk.launch.window import LaunchWindow, closed_spans, grid_s

_CELL_S = 60.0
_GRID_STEP_S = 2.0
_EDGE_S = 0.1
_NEAREST_PER_STREAK = 3


def _crossing_delays_s(flight_s: Floats, states: Floats) -> Floats:
    """How much later the liftoff must be for the nearest samples of each streak to come closest.

    A cloud can be so small that it passes between two points of the grid; these cannot miss it.
    """
    offsets, rates = states[:, 1, :3] - states[:, 0, :3], states[:, 1, 3:] - states[:, 0, 3:]
    drifts = states[:, 1, :3] @ EARTH_SPIN.T - states[:, 0, 3:]
    drifts -= rates * (np.sum(drifts * rates, axis=1) / (np.sum(rates**2, axis=1) + 1e-12))[:, None]
    later_s = -np.sum(offsets * drifts, axis=1) / (np.sum(drifts**2, axis=1) + 1e-12)
    misses_km = np.linalg.norm(offsets + later_s[:, None] * drifts, axis=1)
    nearest = [
        rows[np.argsort(misses_km[rows])[:_NEAREST_PER_STREAK]] for rows in streak_rows(flight_s)
    ]
    return np.array([later_s[row] for rows in nearest for row in rows])


@dataclass
class PcSweep:
    """For one protected object."""

    cloud: _core.Cloud
    orbit: _core.ProtectedOrbit
    window: LaunchWindow
    samples: int
    radius_km: float
    threshold: float
    threads: int
    curve: dict[float, float] = field(default_factory=dict)
    """Pc at every liftoff that was tried."""
    uppers: dict[float, float] = field(default_factory=dict)
    """Its 95% bound, likewise."""
    worst: dict[int, tuple[float, Estimate]] = field(default_factory=dict)
    """By row: the liftoff of its step with the highest Pc."""

    def at(self, delay_s: float) -> Estimate:
        return self._noted(
            delay_s, self.cloud.approaches(self.orbit, delay_s, DETECTION_RADIUS_KM, self.threads)
        )

    def closed_within(self, span: Span) -> list[Span]:
        edges_s = grid_s(span, _CELL_S)
        cells = list(itertools.pairwise(edges_s)) or [span]
        # Near the threshold the estimate flickers; so short an opening is of no use.
        return united((part for cell in cells for part in self._closed_in_cell(cell)), _GRID_STEP_S)

    def unsure_spans(self) -> list[Span]:
        """Where the samples do not show Pc to be under the threshold."""
        delays_s, uppers = np.transpose(sorted(self.uppers.items()))
        return closed_spans(delays_s, uppers > self.threshold)

    def _noted(self, delay_s: float, conjunctions: tuple[Floats, Floats]) -> Estimate:
        estimate = estimate_pc(*conjunctions, self.samples, self.radius_km)
        self.curve[delay_s], self.uppers[delay_s] = estimate.pc_pdc, estimate.pc_upper
        row = int(self.window.rows_of(np.array(delay_s)))
        if row not in self.worst or estimate.pc_pdc > self.worst[row][1].pc_pdc:
            self.worst[row] = (delay_s, estimate)
        return estimate

    def _closed_in_cell(self, cell: Span) -> list[Span]:
        tracker = self.cloud.tracker(self.orbit, *cell, DETECTION_RADIUS_KM, self.threads)
        if tracker.is_empty:
            return []
        closed: dict[float, bool] = {}

        def judge(delay_s: float) -> tuple[Floats, Floats]:
            conjunctions = tracker.at(delay_s, self.threads)
            closed[delay_s] = self._noted(delay_s, conjunctions).pc_pdc > self.threshold
            return conjunctions

        for delay_s in grid_s(cell, _GRID_STEP_S):
            conjunctions = judge(delay_s)
            if not closed[delay_s]:
                crossings_s = delay_s + _crossing_delays_s(*conjunctions)
                near = np.abs(crossings_s - delay_s) <= _GRID_STEP_S * 0.55
                for crossing_s in np.clip(crossings_s[near], *cell):
                    judge(crossing_s)
        while middles_s := [
            (a + b) / 2
            for a, b in itertools.pairwise(sorted(closed))
            if closed[a] != closed[b] and b - a > _EDGE_S
        ]:
            for delay_s in middles_s:
                judge(delay_s)
        delays_s = sorted(closed)
        return closed_spans(np.array(delays_s), np.array([closed[delay_s] for delay_s in delays_s]))
