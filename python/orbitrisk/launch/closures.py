"""The liftoffs at which one leg of a launch breaks one rule."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core, timescales
from orbitrisk.arguments import (
    Floats,
    Ints,
)
from orbitrisk.launch.ascents import Leg
from orbitrisk.launch.rules import CREWED, Rule
from orbitrisk.launch.window import LaunchWindow, closed_spans, grid_s
from orbitrisk.orbits.sizes import Sizes
from orbitrisk.progress import Progress
from orbitrisk.screening.population import Population
from orbitrisk.screening.risk import DEFAULT_RADIUS_M

Columns: TypeAlias = dict[str, NDArray[Any]]

_CREWED_RADIUS_M = 70.0
_PC_STEP_S = 0.05


@dataclass(frozen=True)
class Screening:
    window: LaunchWindow
    population: Population
    sizes: Sizes | None
    by_pc: bool
    sigma_m: float | None
    hbr_m: float | None
    threads: int

    def closures(self, job: tuple[Leg, Rule, Ints], progress: Progress = None) -> Columns:
        """Against the tracks of the job. Each track's closures are its own, whatever the others."""
        leg, rule, tracks = job
        objects = self.population.trajectories.take(tracks)
        found = _core.launch_closures(
            leg.trajectory, objects, rule.half_sizes_km, self.window.span_s, self.threads, progress
        )
        found["track"] = tracks[found["track"]]
        states = self._approaches(leg, found["track"], found["delay_s"], found["flight_s"])[1]
        found["miss_m"], found["speed_m_s"] = (
            1000 * np.linalg.norm((states[:, 1] - states[:, 0]).reshape(-1, 2, 3), axis=2).T
        )
        found["pc"] = np.full(len(states), np.nan)
        found["trajectory"] = np.full(len(states), leg.name, object)
        found["rule"] = np.full(len(states), rule.name, object)
        return self._narrowed(found, leg, rule) if self.by_pc else found

    def _approaches(
        self, leg: Leg, tracks: Ints, delays_s: Floats, flight_s: Floats
    ) -> tuple[Floats, Floats]:
        return _core.launch_approaches(
            leg.trajectory, self.population.trajectories.take(tracks), delays_s, flight_s
        )

    def _narrowed(self, found: Columns, leg: Leg, rule: Rule) -> Columns:
        """An object need meet only one limit, so Pc can open what distance closed.

        A slow pass, or one without a covariance, stays closed.
        """
        kept = np.ones(len(found["track"]), bool)
        for row in np.flatnonzero(~found["lingers"]):
            delays_s = np.sort(
                np.append(
                    grid_s((found["start_s"][row], found["stop_s"][row]), _PC_STEP_S),
                    found["delay_s"][row],
                )
            )
            pcs = self._pcs(leg, rule, found["track"][row], delays_s, found["flight_s"][row])
            if np.isnan(pcs).any():
                continue
            found["pc"][row] = pcs.max()
            if spans := closed_spans(delays_s, pcs > rule.pc_limit):
                found["start_s"][row], found["stop_s"][row] = spans[0][0], spans[-1][1]
            kept[row] = bool(spans)
        return {name: column[kept] for name, column in found.items()}

    def _pcs(self, leg: Leg, rule: Rule, track: int, delays_s: Floats, flight_s: float) -> Floats:
        count = len(delays_s)
        times_s, states = self._approaches(
            leg, np.full(count, track), delays_s, np.full(count, flight_s)
        )
        open_tai = timescales.tai_of(self.window.start)
        covariances = np.full((count, 2, 3, 3), np.nan)
        covariances[:, 0] = leg.segment.covariances_at(timescales.after(open_tai, times_s))[
            :, :3, :3
        ]
        if np.isnan(covariances[:, 0]).any():
            return np.full(count, np.nan)
        if (part := self.population.segments.get(track)) is not None:
            covariances[:, 1] = part.segment.covariances_at(
                timescales.after(part.origin_tai, times_s + delays_s)
            )[:, :3, :3]
        if self.sigma_m is not None:
            covariances[np.isnan(covariances[:, 1, 0, 0]), 1] = (
                np.eye(3) * (self.sigma_m / 1000) ** 2
            )
        radii_km = np.full(
            count, (self.hbr_m or DEFAULT_RADIUS_M + self._radius_m(rule, track)) / 1000
        )
        pcs: Floats = np.exp(
            _core.approach_risks(states, covariances, radii_km, _core.Region.circle, True, 1)[
                "log_pc"
            ]
        )
        return pcs

    def _radius_m(self, rule: Rule, track: int) -> float:
        listed_m = self.sizes.of(self.population.ids[track]).radius_m[0] if self.sizes else np.nan
        if rule in CREWED.values():
            return float(np.fmax(listed_m, _CREWED_RADIUS_M))
        return float(np.nan_to_num(listed_m, nan=DEFAULT_RADIUS_M))

    def rows(self, parts: list[Columns]) -> Columns:
        order = np.argsort(np.concatenate([part["start_s"] for part in parts]), kind="stable")
        found = {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
        window, ids, names = (
            self.window,
            self.population.ids[found["track"]],
            self.population.names[found["track"]],
        )
        return {
            "start": window.times(np.maximum(found["start_s"] - window.padding_s, 0)),
            "stop": window.times(np.minimum(found["stop_s"] + window.padding_s, window.span_s)),
            "trajectory": found["trajectory"],
            "object": ids,
            "object_name": np.where(names == "", self.sizes.of(ids).name, names)
            if self.sizes
            else names,
            "rule": found["rule"],
            "liftoff": window.times(found["delay_s"]),
            "tca": window.times(found["delay_s"] + found["flight_s"]),
            **{name: found[name] for name in ("flight_s", "miss_m", "speed_m_s", "pc")},
        }
