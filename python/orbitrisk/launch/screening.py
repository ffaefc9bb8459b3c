"""`launch screen`: a launch's first hours against a catalog, for every liftoff of a window."""

from dataclasses import asdict, dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core, timescales
from orbitrisk.arguments import (
    DurationLike,
    Floats,
    Ints,
    TimeLike,
    as_choice,
    as_list,
    as_positive,
    as_threads,
    as_time,
)
from orbitrisk.errors import InputError, warn
from orbitrisk.launch.ascents import Leg, read_legs
from orbitrisk.launch.rules import CREWED, Rule, tracks_by_rule
from orbitrisk.launch.study import Progress, part_of
from orbitrisk.launch.window import LaunchWindow, closed_spans, grid_s
from orbitrisk.orbits.sizes import Sizes, as_sizes
from orbitrisk.result import Result
from orbitrisk.screening.inputs import gather
from orbitrisk.screening.log import Log
from orbitrisk.screening.population import Population, assemble
from orbitrisk.screening.risk import DEFAULT_RADIUS_M
from orbitrisk.screening.window import Window
from orbitrisk.version import __version__

_Columns: TypeAlias = dict[str, NDArray[Any]]

_CREWED_RADIUS_M = 70.0
_PC_STEP_S = 0.05


@dataclass(frozen=True)
class _Screening:
    window: LaunchWindow
    population: Population
    sizes: Sizes | None
    by_pc: bool
    sigma_m: float | None
    hbr_m: float | None
    threads: int

    def closures(self, leg: Leg, rule: Rule, tracks: Ints, progress: Progress) -> _Columns:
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

    def _narrowed(self, found: _Columns, leg: Leg, rule: Rule) -> _Columns:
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
        open_tai = timescales.to_tai(np.atleast_1d(self.window.start), "UTC")[0]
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

    def rows(self, parts: list[_Columns]) -> _Columns:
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


def launch_screen(
    trajectories: Any,
    catalog: Any,
    window_open: TimeLike,
    window_close: TimeLike,
    *,
    liftoff: TimeLike | None = None,
    padding: DurationLike = "0s",
    sizes: Any = None,
    crewed: Any = None,
    crewed_volume: str = "sphere",
    criterion: str = "distance",
    sigma_m: float | None = None,
    hbr_m: float | None = None,
    earth_fixed: bool = False,
    strict: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """A row for each closure and the object that causes it; `meta["closures"]` unites them.

    Args:
        trajectories: Tables of Earth-fixed states or ephemerides, or their paths.
        catalog: Catalogs and ephemerides, or their paths.
        window_open: The first liftoff, UTC.
        window_close: The last.
        liftoff: The one for which an ephemeris was made.
        padding: Added to both ends of each closure, for the uncertainty of timing.
        sizes: `Sizes` or paths, for the objects' classes, cross sections and radii.
        crewed: The catalog numbers of inhabitable objects, besides those that are known.
        crewed_volume: Around them: the 200 km "sphere", or the 200 x 50 x 50 km "ellipsoid".
        criterion: "distance", or "pc" to open what is too near but unlikely to be hit.
        sigma_m: For Pc, a catalogued object's error on each axis; by default the worst.
        hbr_m: For Pc, the radius of both objects together.
        earth_fixed: Accept a table that looks inertial.
        strict: Refuse a faulty record of the catalog instead of leaving it out.
        threads: By default, all the cores that the process may use.
        progress: Called now and then with the fraction done.
    """
    window, log, workers = (
        LaunchWindow.of(window_open, window_close, "60s", padding),
        Log(),
        as_threads(threads),
    )
    crewed_rule = CREWED[as_choice(crewed_volume, CREWED, "crewed_volume")]
    by_pc = as_choice(criterion, ("distance", "pc"), "criterion") == "pc"
    made_for = None if liftoff is None else as_time(liftoff, "liftoff")
    legs, origins = read_legs(as_list(trajectories), window.start, made_for, earth_fixed, log)
    if by_pc and not any(len(leg.segment.covariance_tai) for leg in legs):
        raise InputError(
            "--criterion pc needs a trajectory with covariances; give an OEM that has them"
        )

    inputs, known_sizes = gather(catalog, None, strict), as_sizes(sizes, strict)
    log.add_problems(known_sizes.problems if known_sizes else ())
    flight = Window(window.start, window.span_s + max(leg.stop_s for leg in legs), "")
    population = assemble(inputs, flight, workers, log, pairs=False)
    present = len(np.unique(population.ids[population.screened_s > 0]))
    if not present:
        raise InputError(f"no object of the catalog exists from {flight}; check the window's date")
    if unknown := [number for number in as_list(crewed) if number not in population.ids]:
        raise InputError(f"the crewed object {unknown[0]!r} is not in the catalog")

    sigma_m = None if sigma_m is None else as_positive(sigma_m, "sigma_m")
    hbr_m = None if hbr_m is None else as_positive(hbr_m, "hbr_m")
    screening = _Screening(window, population, known_sizes, by_pc, sigma_m, hbr_m, workers)
    rules = tracks_by_rule(population, known_sizes, as_list(crewed), crewed_rule)
    tasks = [(leg, rule) for leg in legs for rule in rules]
    parts = [
        screening.closures(
            leg,
            rule,
            np.flatnonzero(rules[rule]),
            part_of(progress, k / len(tasks), (k + 1) / len(tasks)),
        )
        for k, (leg, rule) in enumerate(tasks)
    ]
    spans = window.padded(
        span for part in parts for span in zip(part["start_s"], part["stop_s"], strict=True)
    )
    origins += [*inputs.origins, *(known_sizes.origins if known_sizes else ())]
    meta = {
        "version": __version__,
        "inputs": [asdict(origin) for origin in dict.fromkeys(origins)],
        "settings": window.settings()
        | {
            "criterion": criterion,
            "crewed_volume": crewed_volume,
            "sigma_m": sigma_m,
            "hbr_m": hbr_m,
        },
        "objects": present,
        "objects_by_rule": {
            rule.name: len(np.unique(population.ids[chosen])) for rule, chosen in rules.items()
        },
        "inhabitable": np.unique(population.ids[rules[crewed_rule]]).tolist(),
        "closures": [window.described(span) for span in spans],
        "warnings": log.warnings,
        "left_out": log.left_out,
    }
    warn(log.warnings)
    return Result(screening.rows(parts), meta)
