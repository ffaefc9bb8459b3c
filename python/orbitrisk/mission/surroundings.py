"""The catalogued objects around a vehicle, with their sizes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from orbitrisk.arguments import Bools, Floats, Ints, Texts, TimeLike, as_floats, as_time
from orbitrisk.earth import WGS72_RADIUS_KM
from orbitrisk.errors import InputError, Problem, refuse_if_strict, warn
from orbitrisk.formats.fields import parse_catalog_number
from orbitrisk.formats.source import Origin
from orbitrisk.formats.timestamps import format_time
from orbitrisk.log import Log
from orbitrisk.mission.orbit import Orbit, mean_orbits, sun_synchronous_cosines
from orbitrisk.orbits.catalog import Catalog, as_catalog
from orbitrisk.orbits.ephemeris import ISS_ID
from orbitrisk.orbits.sizes import ObjectSizes, Sizes, as_sizes, largest_radii_m
from orbitrisk.orbits.stations import STATION_RADIUS_M
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result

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
    sizes: Sizes | None
    names: Texts
    default_area_m2: float
    origins: tuple[Origin, ...]
    problems: tuple[Problem, ...]

    @classmethod
    def of(
        cls,
        catalog: Any,
        start: TimeLike | None = None,
        sizes: Any = None,
        default_area_m2: float = DEFAULT_AREA_M2,
        strict: bool = False,
    ) -> Self:
        if not len(joined := as_catalog(catalog, strict)):
            raise InputError("the catalog holds no objects")
        table = as_sizes(sizes, strict)
        problems = joined.problems + (table.problems if table else ())
        refuse_if_strict(problems, strict)
        when = joined.median_epoch if start is None else as_time(start, "start")
        known = table.of(joined.ids) if table else ObjectSizes.unknown(len(joined))
        names = np.where(joined.names == "", known.name, joined.names)
        return cls(
            joined,
            when,
            mean_orbits(joined._sets, when),
            np.pi * known.radius_m**2,
            table,
            names,
            float(as_floats(default_area_m2, "default_area_m2", least=0)),
            joined.origins + (table.origins if table else ()),
            problems,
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

    @cached_property
    def _largest_root_areas_m(self) -> Floats:
        known = self.sizes.of(self.ids) if self.sizes else ObjectSizes.unknown(len(self.ids))
        radii_m = largest_radii_m(known, self.names, self.catalog._sets.designators)
        radii_m[self.ids == ISS_ID] = STATION_RADIUS_M
        roots_m: Floats = np.maximum(np.sqrt(np.pi) * radii_m, self.root_areas_m)
        return roots_m

    def largest_sections_m2(self, area_m2: float) -> Floats:
        """With generous sizes in place of those that are guessed."""
        sections: Floats = (np.sqrt(area_m2) + self._largest_root_areas_m) ** 2
        return sections

    def around(self, vehicle: Orbit | int | str) -> tuple[Self, Orbit]:
        """The vehicle's orbit. One from the catalog is taken out, with its docked craft."""
        if isinstance(vehicle, Orbit):
            return self, vehicle
        number = parse_catalog_number(str(vehicle))
        if number is None or not len(rows := np.flatnonzero(self.ids == number)):
            raise InputError(f"the primary {vehicle} is not in the catalog")
        perigee_km, apogee_km = self.orbits[rows[0], :2] - WGS72_RADIUS_KM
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

    def meta(self, analysis: str, settings: dict[str, Any]) -> dict[str, Any]:
        own = {"start": format_time(self.start), "default_area_m2": self.default_area_m2}
        log = Log()
        log.add_problems(self.problems)
        return result_meta(
            analysis,
            self.origins,
            settings | own,
            log.warnings,
            left_out=log.left_out,
            objects=len(self.orbits),
            assumptions=list(ASSUMPTIONS),
        )

    def result(self, analysis: str, columns: dict[str, Any], settings: dict[str, Any]) -> Result:
        meta = self.meta(analysis, settings)
        warn(meta["warnings"])
        return Result(columns, meta)
