"""Orbital collision risk. The names in `__all__` are the public interface."""

from orbitrisk.errors import InputError, OrbitriskWarning
from orbitrisk.frames import convert_frame
from orbitrisk.orbits.catalog import Catalog, read_catalog
from orbitrisk.orbits.ephemeris import Ephemeris, read_ephemeris
from orbitrisk.orbits.sizes import Sizes, read_sizes
from orbitrisk.orbits.synthetic import synthetic_catalog
from orbitrisk.probability import pc_foster, pc_rayleigh, total_pc
from orbitrisk.result import Result
from orbitrisk.screening import risk_by_object, screen
from orbitrisk.simd import simd_level
from orbitrisk.version import __version__

__all__ = [
    "Catalog",
    "Ephemeris",
    "InputError",
    "OrbitriskWarning",
    "Result",
    "Sizes",
    "__version__",
    "convert_frame",
    "pc_foster",
    "pc_rayleigh",
    "read_catalog",
    "read_ephemeris",
    "read_sizes",
    "risk_by_object",
    "screen",
    "simd_level",
    "synthetic_catalog",
    "total_pc",
]
