"""Orbital collision risk. The names in `__all__` are the public interface."""

from orbitrisk.errors import InputError, OrbitriskWarning
from orbitrisk.frames import convert_frame
from orbitrisk.orbits.catalog import Catalog, read_catalog
from orbitrisk.orbits.ephemeris import Ephemeris, read_ephemeris
from orbitrisk.orbits.sizes import Sizes, read_sizes
from orbitrisk.orbits.synthetic import synthetic_catalog
from orbitrisk.probability.assessment import Assessment, assess, assess_all
from orbitrisk.probability.burns import burn_effect, smallest_burn
from orbitrisk.probability.cdm import Cdm, CdmObject
from orbitrisk.probability.cdm_export import write_cdm
from orbitrisk.probability.cdm_reading import read_cdm, read_cdms
from orbitrisk.probability.from_states import pc_from_states
from orbitrisk.probability.plane import pc_foster, pc_max, pc_rayleigh, total_pc
from orbitrisk.report.conjunction_plots import (
    plot_burn,
    plot_dilution,
    plot_encounter,
    plot_history,
)
from orbitrisk.result import Result
from orbitrisk.screening.messages import cdms_from_events
from orbitrisk.screening.search import screen
from orbitrisk.screening.totals import risk_by_object
from orbitrisk.simd import simd_level
from orbitrisk.version import __version__

__all__ = [
    "Assessment",
    "Catalog",
    "Cdm",
    "CdmObject",
    "Ephemeris",
    "InputError",
    "OrbitriskWarning",
    "Result",
    "Sizes",
    "__version__",
    "assess",
    "assess_all",
    "burn_effect",
    "cdms_from_events",
    "convert_frame",
    "pc_foster",
    "pc_from_states",
    "pc_max",
    "pc_rayleigh",
    "plot_burn",
    "plot_dilution",
    "plot_encounter",
    "plot_history",
    "read_catalog",
    "read_cdm",
    "read_cdms",
    "read_ephemeris",
    "read_sizes",
    "risk_by_object",
    "screen",
    "simd_level",
    "smallest_burn",
    "synthetic_catalog",
    "total_pc",
    "write_cdm",
]
