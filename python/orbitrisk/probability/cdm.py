"""One conjunction, as a message states it."""

from dataclasses import dataclass

import numpy as np

from orbitrisk.arguments import Floats, as_floats
from orbitrisk.errors import InputError
from orbitrisk.formats.source import Origin
from orbitrisk.units import in_unit


@dataclass(frozen=True, eq=False)
class CdmObject:
    designator: str
    """As written; usually the catalog number."""
    position_km: Floats
    """In EME2000, as is the velocity."""
    velocity_km_s: Floats
    covariance_rtn: Floats | None = None
    """On the object's own RTN axes, in km and s: 6 x 6, or 3 x 3 for the position alone."""
    name: str = ""
    international_designator: str = ""
    ephemeris_name: str = ""
    """The operator's ephemeris that the state is from, or NONE."""
    covariance_method: str = ""
    """CALCULATED, or DEFAULT for a covariance that was not determined for this orbit."""
    maneuverable: str = ""
    """YES, NO or N/A."""

    def __post_init__(self) -> None:
        shapes: dict[str, list[tuple[int, ...]]] = {
            "position_km": [(3,)],
            "velocity_km_s": [(3,)],
            "covariance_rtn": [(6, 6), (3, 3)],
        }
        for name, allowed in shapes.items():
            if name == "covariance_rtn" and self.covariance_rtn is None:
                continue
            values = as_floats(getattr(self, name), name)
            if values.shape not in allowed:
                raise InputError(f"{name} must have the shape {allowed[0]}, not {values.shape}")
            object.__setattr__(self, name, values)
        object.__setattr__(self, "designator", str(self.designator))


@dataclass(frozen=True, eq=False)
class Cdm:
    """A conjunction data message. Made by `read_cdm`, by `cdms_from_events`, or directly."""

    tca: np.datetime64
    primary: CdmObject
    secondary: CdmObject
    hbr_m: float | None = None
    """The radius of both objects together, if the message tells it."""
    hbr_source: str = "given"
    message_id: str = ""
    originator: str = ""
    created: np.datetime64 | None = None
    pc_reported: float | None = None
    pc_reported_method: str = ""
    miss_reported_m: float | None = None
    origin: Origin | None = None
    speed_reported_m_s: float | None = None
    hbr_operator_m: float | None = None
    """The radius by the operators' own figures, where that is larger than `hbr_m`."""

    def __post_init__(self) -> None:
        for name in ("hbr_m", "miss_reported_m", "speed_reported_m_s", "hbr_operator_m"):
            object.__setattr__(self, name, in_unit(getattr(self, name), name))

    @property
    def file(self) -> str:
        return self.origin.file if self.origin else ""
