"""Probabilities from coordinates in the encounter plane."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core
from orbitrisk.base import limits
from orbitrisk.base.arguments import as_floats, as_threads, broadcast_shape
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Bools, Floats
from orbitrisk.base.units import in_one_unit
from orbitrisk.engine.settings import core_region
from orbitrisk.model.totals import log_of_missing


class MaximumPc(NamedTuple):
    pc: Floats
    sigma_scale: Floats
    """What both sigmas are multiplied by to reach it."""
    diluted: Bools
    """The stated error is larger than that, so its Pc is low for want of knowledge."""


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

    The lengths are in any one unit.

    Args:
        miss_x: The miss along the first principal axis of the combined error.
        miss_y: The miss along the second.
        sigma_x: The error along the first axis.
        sigma_y: The error along the second.
        radius: Of both objects together.
        threads: How many to use; by default, all the cores that the process may use.
        region: The hard body: a "circle", or the "square" around it.
        log: Give the natural logarithm, which stays finite far below the smallest float.

    Returns:
        Pc, in the shape to which the arguments broadcast.

    Raises:
        InputError: An argument is out of its range.
        LimitError: There are too many encounters for one call.

    Example:
        >>> import orbitrisk
        >>> print(f"{orbitrisk.pc_foster(0, 0, 100, 100, 10):.4e}")
        4.9875e-03

    References:
        Foster and Estes, A Parametric Analysis of Orbital Debris Collision Probability and Maneuver
        Rate for Space Vehicles, NASA JSC-25898 (1992).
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
    """The largest `pc_foster` over the size of the error, with its shape kept.

    The lengths are in any one unit, and broadcast.

    Args:
        miss_x: The miss along the first principal axis of the combined error.
        miss_y: The miss along the second.
        sigma_x: The error along the first axis.
        sigma_y: The error along the second.
        radius: Of both objects together.
        threads: How many to use; by default, all the cores that the process may use.
        region: The hard body: a "circle", or the "square" around it.

    Returns:
        `pc`; the `sigma_scale` that reaches it; and `diluted`, where the stated error is larger
        than that.

    Raises:
        InputError: An argument is out of its range.
        LimitError: There are too many encounters for one call.

    Example:
        >>> import orbitrisk
        >>> bool(orbitrisk.pc_max(100, 0, 500, 500, 10).diluted)
        True

    References:
        Foster and Estes, A Parametric Analysis of Orbital Debris Collision Probability and Maneuver
        Rate for Space Vehicles, NASA JSC-25898 (1992).
    """
    columns, shape = _columns(miss_x, miss_y, sigma_x, sigma_y, radius)
    found = _core.maximum_pc(columns, math.prod(shape), core_region(region), as_threads(threads))
    pc, scale = (values.reshape(shape)[()] for values in found)
    return MaximumPc(pc, scale, scale < 1)


def total_pc(pc: ArrayLike) -> float:
    """The probability of at least one hit among independent events: 1 - prod(1 - pc).

    Args:
        pc: Each event's probability.

    Returns:
        The total.

    Raises:
        InputError: A value is not from 0 to 1.

    Example:
        >>> import orbitrisk
        >>> round(orbitrisk.total_pc([0.1, 0.2]), 6)
        0.28
    """
    values = as_floats(pc, "pc", least=0)
    if (values > 1).any():
        raise InputError(f"pc must be at most 1, but is {values.max()}")
    return float(0 - np.expm1(log_of_missing(values).sum()))
