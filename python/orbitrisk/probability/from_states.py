"""Foster's integral over arrays of states and covariances."""

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core
from orbitrisk.astro import frames
from orbitrisk.base.arguments import as_choice, as_floats, as_threads, broadcast_shape
from orbitrisk.base.errors import InputError
from orbitrisk.base.provenance import result_meta
from orbitrisk.base.types import Floats
from orbitrisk.engine.settings import core_region
from orbitrisk.result import Result, flag_texts


def pc_from_states(
    primary_state: ArrayLike,
    primary_covariance: ArrayLike | None,
    secondary_state: ArrayLike,
    secondary_covariance: ArrayLike | None,
    radius: ArrayLike,
    *,
    covariance_axes: str = "rtn",
    region: str = "circle",
    threads: int | None = None,
) -> Result:
    """Foster's integral, its maximum and the encounter plane, for each row of the arrays.

    Lengths are in any one unit. Where a covariance is None, zero or not positive, `pc` is the most
    that any covariance could give.

    Args:
        primary_state: An inertial position and velocity, of shape (6,) or (rows, 6).
        primary_covariance: 3 x 3 or 6 x 6, once or for each row.
        secondary_state: As for the primary.
        secondary_covariance: As for the primary.
        radius: Of both objects together.
        covariance_axes: Each object's own "rtn" axes, or the "inertial" ones.
        region: The hard body: a "circle", or the "square" around it.
        threads: How many to use; by default, all the cores that the process may use.

    Returns:
        A row for each encounter: pc, log_pc, pc_max, sigma_scale, miss_x, miss_y, sigma_x, sigma_y
        and flags.

    Raises:
        InputError: A shape does not fit, or a covariance is not symmetric.

    Example:
        >>> import numpy as np, orbitrisk
        >>> first, second = [7000, 0, 0, 0, 7.5, 0], [7000.1, 0, 0, 0, 0, 7.5]
        >>> error = np.diag([0.01, 0.25, 0.01])
        >>> found = orbitrisk.pc_from_states(first, error, second, error, 0.01)
        >>> print(f"{found['pc'][0]:.2e}")
        5.40e-04

    References:
        Foster and Estes, A Parametric Analysis of Orbital Debris Collision Probability and Maneuver
        Rate for Space Vehicles, NASA JSC-25898 (1992).
    """
    inertial = as_choice(covariance_axes, ("rtn", "inertial"), "covariance_axes") == "inertial"
    states = {"primary_state": primary_state, "secondary_state": secondary_state}
    covariances = {
        "primary_covariance": primary_covariance,
        "secondary_covariance": secondary_covariance,
    }
    vectors = {name: _rows(value, name, [(6,)]) for name, value in states.items()}
    matrices = {name: _position_covariances(value, name) for name, value in covariances.items()}
    radii = _rows(radius, "radius", [()], above=0)
    lengths = {
        name: part.shape[:1] for name, part in (vectors | matrices | {"radius": radii}).items()
    }
    (count,) = broadcast_shape(lengths)

    pairs, errors = np.empty((count, 2, 6)), np.empty((count, 2, 3, 3))
    for side, (state, matrix) in enumerate(zip(vectors.values(), matrices.values(), strict=True)):
        pairs[:, side] = state
        if inertial:
            to_rtn = frames.to_local_matrices(state)[:, :3, :3]
            matrix = to_rtn @ matrix @ to_rtn.mT
        errors[:, side] = matrix
    missing = np.count_nonzero(errors, axis=(2, 3)) == 0
    errors[missing] = np.nan
    risks = _core.approach_risks(
        pairs,
        errors,
        np.broadcast_to(radii, count),
        core_region(region),
        as_threads(threads),
    )

    invalid = risks.pop("invalid")
    complete = ~missing.any(axis=1) & ~invalid
    flags = {
        "covariance_missing": missing.any(axis=1),
        "covariance_invalid": invalid,
        "covariance_repaired": risks.pop("repaired") & complete,
        "dilution": (risks["sigma_scale"] < 1) & complete,
    }
    columns = {"pc": np.exp(risks["log_pc"]), **risks, "flags": flag_texts(flags)}
    return Result(columns, result_meta("pc_from_states", [], {"region": region}))


def _rows(
    values: ArrayLike, name: str, shapes: list[tuple[int, ...]], above: float | None = None
) -> Floats:
    array = as_floats(values, name, above=above)
    if array.shape in shapes:
        return array[None]
    if array.shape[1:] not in shapes:
        each = " or ".join(map(str, shapes))
        raise InputError(f"{name} has the shape {array.shape}, but each row must have {each}")
    return array


def _position_covariances(values: ArrayLike | None, name: str) -> Floats:
    if values is None:
        return np.zeros((1, 3, 3))
    matrices = _rows(values, name, [(3, 3), (6, 6)])[:, :3, :3]
    sizes = np.abs(matrices).max(axis=(1, 2), initial=0)
    if len(
        uneven := np.flatnonzero(
            np.abs(matrices - matrices.mT).max(axis=(1, 2), initial=0) > 1e-6 * sizes
        )
    ):
        raise InputError(f"{name} must be symmetric, but is not in row {uneven[0]}")
    return matrices
