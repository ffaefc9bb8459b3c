"""Earth-fixed states of a launched object, by seconds after liftoff."""

import hashlib
import os
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.arguments import DAY_S, Floats, PathLike, as_floats, as_whole
from orbitrisk.earth import EARTH_SPIN, MU_KM3_S2
from orbitrisk.ensemble.propagation import first_odd_state
from orbitrisk.errors import InputError
from orbitrisk.formats.launch_states import parse_covariance, parse_launch_states
from orbitrisk.formats.source import Origin, Source, load

_LATEST_S = 30 * DAY_S
_MOST_SAMPLES = 10_000_000


@dataclass(frozen=True, eq=False, repr=False)
class LaunchStates:
    """Dispersed samples with the nominal one first, or the rows of one trajectory.

    Made by `read_launch_states` or `from_arrays`.
    """

    times_s: Floats
    states: Floats
    """(rows, 6): ITRF, in km and km/s."""
    masses_kg: Floats
    """NaN where none was given."""
    origins: tuple[Origin, ...] = ()

    @classmethod
    def from_arrays(
        cls, times_s: ArrayLike, states: ArrayLike, masses_kg: ArrayLike | None = None
    ) -> Self:
        """The time and the mass are one number, or one per row."""
        rows = np.atleast_2d(as_floats(states, "states"))
        times = as_floats(times_s, "times_s")
        masses = np.array(np.nan) if masses_kg is None else as_floats(masses_kg, "masses_kg")
        if (
            rows.shape[1:] != (6,)
            or not len(rows)
            or not {times.shape, masses.shape} <= {(), (len(rows),)}
        ):
            raise InputError(
                "states must have the shape (rows, 6), with one time and mass or one per row"
            )
        made = cls(np.full(len(rows), times), rows.copy(), np.full(len(rows), masses))
        if fault := made._first_fault():
            raise InputError(f"in row {fault[0]}, {fault[1]}")
        return made

    def __len__(self) -> int:
        return len(self.states)

    def __repr__(self) -> str:
        return f"<LaunchStates of {len(self):,} rows>"

    def sampled(
        self, covariance: ArrayLike | PathLike, samples: int = 10_000, seed: int = 0
    ) -> Self:
        """The first state, then Gaussian draws about it. The covariance is 6 x 6, ITRF, km, s."""
        origins = self.origins
        if isinstance(covariance, str | os.PathLike):
            source = load(covariance)
            covariance, origins = parse_covariance(source), (*origins, source.origin)
        count = as_whole(samples, "samples", 1, _MOST_SAMPLES)
        draws = np.random.default_rng(as_whole(seed, "seed", 0)).standard_normal((count, 6))
        draws[0] = 0
        states = self.states[0] + draws @ _square_root(as_floats(covariance, "covariance")).T
        if odd := first_odd_state(states):
            raise InputError(
                f"the covariance is too large; is it in metres? In one sample, {odd[1]}"
            )
        return replace(self._rows(np.zeros(count, int)), states=states, origins=origins)

    def _rows(self, rows: ArrayLike) -> Self:
        picked = np.asarray(rows)
        return type(self)(
            self.times_s[picked], self.states[picked], self.masses_kg[picked], self.origins
        )

    def _digest(self) -> str:
        return hashlib.sha256(
            np.column_stack([self.times_s, self.states, self.masses_kg]).tobytes()
        ).hexdigest()

    def _first_fault(self) -> tuple[int, str] | None:
        if (odd := (self.times_s < 0) | (self.times_s > _LATEST_S)).any():
            return int(odd.argmax()), "t_s must be the seconds after liftoff, up to 30 days"
        if (odd := self.masses_kg <= 0).any():
            return int(odd.argmax()), "mass_kg must be above zero"
        return first_odd_state(self.states)

    def _inertial(self) -> Floats:
        """On the Earth-fixed axes of each state's own instant."""
        positions = self.states[:, :3]
        return np.hstack([positions, self.states[:, 3:] + positions @ EARTH_SPIN.T])


def _square_root(covariance: Floats) -> Floats:
    if covariance.shape != (6, 6) or (np.diag(covariance) < 0).any():
        raise InputError("the covariance must be 6 x 6, with no negative variance")
    sigmas = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(*[np.where(sigmas > 0, sigmas, 1)] * 2)
    values, vectors = np.linalg.eigh(correlation)
    if not np.allclose(correlation, correlation.T, atol=1e-6) or values[0] < -1e-6:
        raise InputError("the covariance must be symmetric and positive semi-definite")
    root: Floats = sigmas[:, None] * (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    return root


def eccentricities(states: Floats) -> Floats:
    positions, velocities = states[:, :3], states[:, 3:]
    ups = positions / np.linalg.norm(positions, axis=1, keepdims=True)
    sizes: Floats = np.linalg.norm(
        np.cross(velocities, np.cross(positions, velocities)) / MU_KM3_S2 - ups, axis=1
    )
    return sizes


def refuse_if_inertial(states: LaunchStates) -> None:
    """An inertial velocity read as Earth-fixed gains 0.5 km/s. That shows only in some orbits."""
    nominal = states._rows([0])
    (as_inertial,), (as_fixed,) = (
        eccentricities(nominal.states),
        eccentricities(nominal._inertial()),
    )
    if (as_inertial < 0.005 and as_fixed > 0.03) or as_inertial < 1 <= as_fixed:
        raise InputError(
            f"{states.origins[0].file + ': ' if states.origins else ''}the states look "
            "inertial: read so, the eccentricity is "
            f"{as_inertial:.3f}, but as Earth-fixed it is {as_fixed:.3f}. Give ITRF states, or "
            "confirm that they are with --earth-fixed."
        )


def launch_states_from(source: Source) -> LaunchStates:
    places, values = parse_launch_states(source)
    states = LaunchStates(values[:, 0], values[:, 1:7], values[:, 7], (source.origin,))
    if fault := states._first_fault():
        raise source.error(f"{fault[1]}.", places[fault[0]])
    return states


def read_launch_states(path: PathLike) -> LaunchStates:
    """Read a table with the columns `t_s,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s[,mass_kg]`."""
    return launch_states_from(load(path))
