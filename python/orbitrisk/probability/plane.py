"""Probabilities from coordinates in the encounter plane."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core, limits
from orbitrisk.arguments import Bools, Floats, as_choice, as_floats, as_threads, broadcast_shape
from orbitrisk.errors import InputError
from orbitrisk.totals import log_of_missing
from orbitrisk.units import in_one_unit

_REGIONS = {"circle": _core.Region.circle, "square": _core.Region.square}


class MaximumPc(NamedTuple):
    pc: Floats
    sigma_scale: Floats
    """What both sigmas are multiplied by to reach it."""
    diluted: Bools
    """The stated error is larger than that, so its Pc is low for want of knowledge."""


def core_region(region: str) -> _core.Region:
    return _REGIONS[as_choice(region, _REGIONS, "region")]


def _columns(
    miss_x: ArrayLike, miss_y: ArrayLike, sigma_x: ArrayLike, sigma_y: ArrayLike, radius: ArrayLike
) -> tuple[list[Floats], tuple[int, ...]]:
    """The core takes a single number as it is, for all rows."""
    miss_x, miss_y, sigma_x, sigma_y, radius = in_one_unit(
        miss_x=miss_x, miss_y=miss_y, sigma_x=sigma_x, sigma_y=sigma_y, radius=radius
    )
    arrays = {
        "miss_x": as_floats(miss_x, "miss_x"),
        "miss_y": as_floats(miss_y, "miss_y"),
        "sigma_x": as_floats(sigma_x, "sigma_x", above=0),
        "sigma_y": as_floats(sigma_y, "sigma_y", above=0),
        "radius": as_floats(radius, "radius", least=0),
    }
    shape = broadcast_shape({name: array.shape for name, array in arrays.items()})
    limits.check_count(math.prod(shape), limits.MAX_STATES, "encounters", "ask for fewer at once")
    return [a if a.size == 1 else np.broadcast_to(a, shape) for a in arrays.values()], shape


def pc_foster(
    miss_x: ArrayLike,
    miss_y: ArrayLike,
    sigma_x: ArrayLike,
    sigma_y: ArrayLike,
    radius: ArrayLike,
    threads: int | None = None,
    *,
    region: str = "circle",
    log: bool = False,
) -> Floats:
    """Foster's integral: the share of a Gaussian error that falls on the hard body.

    The axes are the principal ones of the combined error. The arguments broadcast, in any one unit.
    `region="square"` takes the square around the circle. `log` gives the natural logarithm, which
    stays finite far below the smallest float.
    """
    columns, shape = _columns(miss_x, miss_y, sigma_x, sigma_y, radius)
    values = _core.pc_foster(
        columns, math.prod(shape), core_region(region), log, as_threads(threads)
    )
    return values.reshape(shape)[()]


def pc_max(
    miss_x: ArrayLike,
    miss_y: ArrayLike,
    sigma_x: ArrayLike,
    sigma_y: ArrayLike,
    radius: ArrayLike,
    threads: int | None = None,
    *,
    region: str = "circle",
) -> MaximumPc:
    """The largest `pc_foster` over the size of the error, with its shape kept."""
    columns, shape = _columns(miss_x, miss_y, sigma_x, sigma_y, radius)
    found = _core.maximum_pc(columns, math.prod(shape), core_region(region), as_threads(threads))
    pc, scale = (values.reshape(shape)[()] for values in found)
    return MaximumPc(pc, scale, scale < 1)


def pc_rayleigh(miss: ArrayLike, sigma: ArrayLike, side: ArrayLike) -> Floats:
    """The approximation of the TRW report on Apollo (Appendix I): density times a square's area.

    `sigma` is the error of the relative position on each axis. `side` is the side of the square,
    not a radius. It holds only for a side far below sigma, and is capped at 1.
    """
    miss, sigma, side = in_one_unit(miss=miss, sigma=sigma, side=side)
    distance = as_floats(miss, "miss", least=0)
    error = as_floats(sigma, "sigma", above=0)
    length = as_floats(side, "side", least=0)
    broadcast_shape({"miss": distance.shape, "sigma": error.shape, "side": length.shape})
    pc: Floats = (length / error) ** 2 / (2 * np.pi) * np.exp(-0.5 * (distance / error) ** 2)
    return np.minimum(pc, 1)


def total_pc(pc: ArrayLike) -> float:
    """The probability of at least one hit among independent events: 1 - prod(1 - pc)."""
    values = as_floats(pc, "pc", least=0)
    if (values > 1).any():
        raise InputError(f"pc must be at most 1, but is {values.max()}")
    return float(0 - np.expm1(log_of_missing(values).sum()))
