"""The catalogued objects around a vehicle, with their sizes."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from orbitrisk.arguments import Bools, Floats, Ints, Texts, TimeLike, as_floats, as_list, as_time
from orbitrisk.errors import InputError, refuse_if_strict, summarise
from orbitrisk.formats.fields import parse_catalog_number
from orbitrisk.formats.source import Origin, load
from orbitrisk.formats.timestamps import format_time
from orbitrisk.mission.orbit import EARTH_RADIUS_KM, Orbit, mean_orbits, sun_synchronous_cosines
from orbitrisk.orbits.catalog import Catalog, catalog_from
from orbitrisk.orbits.sizes import as_sizes
from orbitrisk.version import __version__

DEFAULT_AREA_M2 = 1.0
ASSUMPTIONS = (
    "The population stays as it is: nothing is launched, decays, breaks up or maneuvers.",
    "Only catalogued objects count. Smaller debris is far more numerous.",
)
_SUN_SYNCHRONOUS_WITHIN_RAD = np.radians(1)


@dataclass(frozen=True)
class Surroundings:
    catalog: Catalog
    start: np.datetime64
    orbits: Floats
    stated_areas_m2: Floats
    """NaN where no size is known."""
    names: Texts
    default_area_m2: float
    origins: tuple[Origin, ...]
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls,
        catalog: Any,
        start: TimeLike | None = None,
        sizes: Any = None,
        default_area_m2: float = DEFAULT_AREA_M2,
        strict: bool = False,
    ) -> Self:
        parts = [
            one if isinstance(one, Catalog) else catalog_from(load(one), strict)
            for one in as_list(catalog)
        ]
        if not parts or not len(joined := Catalog._joined(parts)):
            raise InputError("the catalog holds no objects")
        table = as_sizes(sizes, strict)
        problems = joined.problems + (table.problems if table else ())
        refuse_if_strict(problems, strict)
        when = joined.median_epoch if start is None else as_time(start, "start")
        areas_m2, names = np.full(len(joined), np.nan), joined.names
        if table is not None:
            known = table.of(joined.ids)
            areas_m2, names = np.pi * known.radius_m**2, np.where(names == "", known.name, names)
        return cls(
            joined,
            when,
            mean_orbits(joined._sets, when),
            areas_m2,
            names,
            float(as_floats(default_area_m2, "default_area_m2", least=0)),
            joined.origins + (table.origins if table else ()),
            tuple(summarise(problems)),
        )

    @property
    def ids(self) -> Ints:
        return self.catalog.ids

    @cached_property
    def root_areas_m(self) -> Floats:
        return np.sqrt(np.nan_to_num(self.stated_areas_m2, nan=self.default_area_m2))

    def cross_sections_m2(self, area_m2: float) -> Floats:
        """Of two spheres that touch: the primer's equation 5."""
        sections: Floats = (np.sqrt(area_m2) + self.root_areas_m) ** 2
        return sections

    def around(self, vehicle: Orbit | int | str) -> tuple[Self, Orbit]:
        """The vehicle's orbit. One from the catalog is taken out, with its docked craft."""
        if isinstance(vehicle, Orbit):
            return self, vehicle
        number = parse_catalog_number(str(vehicle))
        if number is None or not len(rows := np.flatnonzero(self.ids == number)):
            raise InputError(f"the primary {vehicle} is not in the catalog")
        perigee_km, apogee_km = self.orbits[rows[0], :2] - EARTH_RADIUS_KM
        inclination_deg, node_deg = np.degrees(self.orbits[rows[0], 2:4])
        others: Bools = (self.orbits != self.orbits[rows[0]]).any(axis=1) | (
            self.catalog.elements["mean_anomaly_deg"]
            != self.catalog.elements["mean_anomaly_deg"][rows[0]]
        )
        rest = replace(
            self,
            catalog=replace(self.catalog, _sets=self.catalog._sets.take(others)),
            orbits=self.orbits[others],
            stated_areas_m2=self.stated_areas_m2[others],
            names=self.names[others],
        )
        return rest, Orbit(perigee_km, apogee_km, inclination_deg, node_deg % 360)

    def sun_synchronous_share(self) -> float:
        cosines = sun_synchronous_cosines(self.orbits)
        wanted = np.arccos(np.maximum(cosines, -1))
        near = (cosines >= -1) & (np.abs(self.orbits[:, 2] - wanted) <= _SUN_SYNCHRONOUS_WITHIN_RAD)
        return float(near.sum() / max(len(near), 1))

    def meta(self, settings: dict[str, Any]) -> dict[str, Any]:
        return {
            "version": __version__,
            "inputs": [asdict(origin) for origin in self.origins],
            "settings": settings
            | {"start": format_time(self.start), "default_area_m2": self.default_area_m2},
            "objects": len(self.orbits),
            "assumptions": list(ASSUMPTIONS),
            "warnings": list(self.warnings),
        }
