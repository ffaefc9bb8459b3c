"""Probabilities from coordinates in the encounter plane."""

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core
from orbitrisk.arguments import Floats, as_floats, as_threads
from orbitrisk.errors import InputError


def _broadcast(**arrays: Floats) -> tuple[Floats, ...]:
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not broadcast together: {shapes}") from None


def pc_foster(
    miss_x: ArrayLike,
    miss_y: ArrayLike,
    sigma_x: ArrayLike,
    sigma_y: ArrayLike,
    radius: ArrayLike,
    *,
    threads: int | None = None,
) -> Floats:
    """Foster's integral: the share of a Gaussian error that falls on the hard-body disk.

    The axes are the principal ones of the combined error. The arguments broadcast, in any one unit.
    """
    columns = _broadcast(
        miss_x=as_floats(miss_x, "miss_x"),
        miss_y=as_floats(miss_y, "miss_y"),
        sigma_x=as_floats(sigma_x, "sigma_x", above=0),
        sigma_y=as_floats(sigma_y, "sigma_y", above=0),
        radius=as_floats(radius, "radius", least=0),
    )
    pc = _core.pc_foster(np.stack(columns, axis=-1).reshape(-1, 5), as_threads(threads))
    return pc.reshape(columns[0].shape)[()]


def pc_rayleigh(miss: ArrayLike, sigma: ArrayLike, side: ArrayLike) -> Floats:
    """The approximation of the TRW report on Apollo (Appendix I): density times a square's area.

    `sigma` is the error of the relative position on each axis. `side` is the side of the square,
    not a radius. It holds only for a side far below sigma, and is capped at 1.
    """
    distance, error, length = _broadcast(
        miss=as_floats(miss, "miss", least=0),
        sigma=as_floats(sigma, "sigma", above=0),
        side=as_floats(side, "side", least=0),
    )
    pc: Floats = (length / error) ** 2 / (2 * np.pi) * np.exp(-0.5 * (distance / error) ** 2)
    return np.minimum(pc, 1)


def log_of_missing(pc: Floats) -> Floats:
    """ln(1 - pc). Summed over events, it keeps the digits that the product would lose."""
    with np.errstate(divide="ignore"):
        return np.log1p(-pc)


def total_pc(pc: ArrayLike) -> float:
    """The probability of at least one hit among independent events: 1 - prod(1 - pc)."""
    values = as_floats(pc, "pc", least=0)
    if (values > 1).any():
        raise InputError(f"pc must be at most 1, but is {values.max()}")
    return float(0 - np.expm1(log_of_missing(values).sum()))
