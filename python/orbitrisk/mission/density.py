"""Spatial density, by altitude and by latitude."""

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core
from orbitrisk.astro.earth import WGS72_RADIUS_KM
from orbitrisk.base import limits
from orbitrisk.base.arguments import as_floats, as_threads
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats
from orbitrisk.engine.flux import DebrisEnvironment
from orbitrisk.model.types import CatalogLike
from orbitrisk.result import Result

_ALL_LATITUDES_DEG = np.array([0.0, 90.0])


def cell_counts(
    orbits: Floats,
    altitudes_km: Floats,
    latitudes_deg: Floats = _ALL_LATITUDES_DEG,
    threads: int = 1,
) -> Floats:
    return _core.occupancy(
        orbits, altitudes_km + WGS72_RADIUS_KM, np.radians(latitudes_deg), threads
    )


def cell_volumes_km3(altitudes_km: Floats, latitudes_deg: Floats = _ALL_LATITUDES_DEG) -> Floats:
    shells = 4 / 3 * np.pi * np.diff((altitudes_km + WGS72_RADIUS_KM) ** 3)
    return np.outer(shells, np.diff(np.sin(np.radians(latitudes_deg))))


def _edges(values: ArrayLike, name: str, low: float, high: float) -> Floats:
    edges = as_floats(values, name, least=low)
    if edges.ndim != 1 or len(edges) < 2 or (np.diff(edges) <= 0).any() or edges[-1] > high:
        raise InputError(f"{name} must be two or more rising numbers, up to {high:g}")
    return edges


def spatial_density(
    catalog: CatalogLike,
    altitude_edges_km: ArrayLike | None = None,
    latitude_edges_deg: ArrayLike = (0, 90),
    *,
    threads: int | None = None,
) -> Result:
    """The mean number of objects in each cell, and per cubic km, with Kepler's time weighting.

    Args:
        catalog: A `Catalog`, or whatever `read_catalog` takes.
        altitude_edges_km: Of the shells; by default every 50 km up to 2,000 km.
        latitude_edges_deg: Of the bands, from 0 to 90. A band holds both hemispheres.
        threads: How many to use; by default, all the cores that the process may use.

    Returns:
        A row for each cell: altitude_low_km, altitude_high_km, latitude_low_deg, latitude_high_deg,
        objects and density_km3.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        LimitError: There are too many cells.
        InputError: The edges do not rise.

    Example:
        >>> import orbitrisk
        >>> len(orbitrisk.spatial_density(orbitrisk.synthetic_catalog()))
        40

    References:
        Dittberner et al., Examining Simplifying Assumptions of Probability of Collisions in LEO.
    """
    given = np.arange(0, 2001, 50) if altitude_edges_km is None else altitude_edges_km
    altitudes_km = _edges(given, "altitude_edges_km", -WGS72_RADIUS_KM, 1e9)
    latitudes_deg = _edges(latitude_edges_deg, "latitude_edges_deg", 0, 90)
    cells = (len(altitudes_km) - 1) * (len(latitudes_deg) - 1)
    limits.check_count(cells, limits.MAX_CELLS, "cells", "give fewer edges")
    debris = DebrisEnvironment.of(catalog)
    counts = cell_counts(debris.orbits, altitudes_km, latitudes_deg, as_threads(threads))
    shell, band = np.indices(counts.shape).reshape(2, -1)
    columns = {
        "altitude_low_km": altitudes_km[shell],
        "altitude_high_km": altitudes_km[shell + 1],
        "latitude_low_deg": latitudes_deg[band],
        "latitude_high_deg": latitudes_deg[band + 1],
        "objects": counts.ravel(),
        "density_km3": (counts / cell_volumes_km3(altitudes_km, latitudes_deg)).ravel(),
    }
    return debris.result("spatial_density", columns, {})
