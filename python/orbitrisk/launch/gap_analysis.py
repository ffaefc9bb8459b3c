"""What the nodal and the gap analyses share: their inputs, their arcs, and their report."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitrisk.astro.earth import EQUATOR_KM
from orbitrisk.base.arguments import as_positive, as_seconds
from orbitrisk.base.errors import InputError
from orbitrisk.base.log import Log
from orbitrisk.base.meta import Meta
from orbitrisk.base.provenance import result_meta
from orbitrisk.base.types import DurationLike, FileLike, PathLike, Progress
from orbitrisk.base.workers import Workers
from orbitrisk.engine.forces import ForceModel, as_force_model, force_doubts
from orbitrisk.engine.inputs import Inputs
from orbitrisk.formats import atomic
from orbitrisk.formats.readers import read_launch_states
from orbitrisk.launch.arc_files import load_arcs, save_arcs
from orbitrisk.launch.arcs import REUSE_GOAL_M, Arcs, Launch, propagate_arcs
from orbitrisk.launch.protected import Protected, protected_orbits, read_protected
from orbitrisk.launch.window import LaunchWindow
from orbitrisk.model.launch_states import LaunchStates, refuse_if_inertial
from orbitrisk.model.types import OrbitsLike

DEFAULT_AREA_M2 = 20.0
DEFAULT_MASS_KG = 2000.0

_CEILING_KM = 800.0
_HEADROOM_KM = 350.0
_ENOUGH_SAMPLES = 1000
_SHORTEST_FLIGHT_S = 60.0


def make_launch(
    states: LaunchStates | FileLike,
    window: LaunchWindow,
    gap: DurationLike,
    forces: ForceModel | str,
    area_m2: float,
    mass_kg: float,
    earth_fixed: bool,
) -> Launch:
    samples = states if isinstance(states, LaunchStates) else read_launch_states(states)
    if not earth_fixed:
        refuse_if_inertial(samples)
    if (gap_s := as_seconds(gap, "gap")) < _SHORTEST_FLIGHT_S:
        raise InputError(f"the gap must last a minute or more, not {gap!r}")
    return Launch(
        samples,
        window,
        gap_s,
        as_force_model(forces),
        as_positive(area_m2, "area_m2"),
        as_positive(mass_kg, "mass_kg"),
    )


@dataclass(frozen=True)
class GapAnalysis:
    launch: Launch
    inputs: Inputs
    log: Log
    workers: Workers

    @classmethod
    def of(
        cls,
        launch: Launch,
        protect: OrbitsLike,
        extend: bool,
        workers: Workers,
        later_s: float = 0.0,
    ) -> "GapAnalysis":
        """`later_s` is how long after this window the last one opens."""
        flight, log = launch.flight, Log()
        full = launch.model if launch.model.kind == "full" else ForceModel()
        until = flight.times(flight.span_s + later_s + 1).flat[0]
        log.warnings += force_doubts(launch.model, flight.start, flight.span_s + later_s)
        return cls(
            launch, read_protected(protect, until, full if extend else None, log), log, workers
        )

    def prepare(self, path: PathLike | None, progress: Progress) -> tuple[list[Protected], Arcs]:
        """The cheap checks come first, so that none fails after the propagation."""
        protected = protected_orbits(self.inputs, self.launch.flight, self.log)
        highest_km = max(one.orbit.highest_radius_km for one in protected) - EQUATOR_KM
        ceiling_km = max(_CEILING_KM, 100.0 * math.ceil((highest_km + _HEADROOM_KM) / 100))
        file = None if path is None else Path(path)
        if file is not None and file.exists():
            arcs = load_arcs(file, self.launch.fingerprint(), ceiling_km)
        else:
            if file is not None:
                atomic.check_destination(file, [])
            arcs = propagate_arcs(self.launch, ceiling_km, self.workers, progress)
            if file is not None:
                save_arcs(file, arcs, self.launch.fingerprint())
        self._note_doubts(arcs)
        return protected, arcs

    def _note_doubts(self, arcs: Arcs) -> None:
        for raised, message in (
            (
                arcs.reentered,
                f"{arcs.reentered:,} of {arcs.samples:,} samples re-enter in the gap, and "
                "count until then",
            ),
            (
                arcs.escaped,
                f"{arcs.escaped:,} of {arcs.samples:,} samples leave the Earth in the gap, "
                "and count until then",
            ),
            (
                arcs.unsure_ends,
                f"{arcs.unsure_ends:,} samples last more passes for some liftoffs than for "
                "others, and are followed only to their earliest re-entry; a shorter window "
                "loses less",
            ),
            (
                arcs.reuse_error_m > 2 * REUSE_GOAL_M,
                f"the arcs are up to {arcs.reuse_error_m:.0f} m off radially; a shorter "
                "window is more exact",
            ),
        ):
            if raised:
                self.log.warnings.append(message)

    def warn_if_sparse(self) -> None:
        if (count := len(self.launch.states)) < _ENOUGH_SAMPLES:
            self.log.warnings.append(
                f"{count:,} samples do not show the tails of a cloud, so closures may be too "
                "short; give 10,000"
            )

    def meta(
        self, analysis: str, protected: list[Protected], arcs: Arcs, settings: dict[str, Any]
    ) -> Meta:
        launch = self.launch
        origins = [*launch.states.origins, *self.inputs.origins, *launch.model.origins]
        known = {
            name: value
            for name, value in launch.fingerprint().items()
            if name not in ("states", "window")
        }
        return result_meta(
            analysis,
            origins,
            known | settings,
            self.log.warnings,
            protected=[one.name for one in protected],
            samples=arcs.samples,
            reentered=arcs.reentered,
            escaped=arcs.escaped,
            anchors=arcs.rows.shape[1],
            reuse_error_m=arcs.reuse_error_m,
        )
