"""The catalogued objects around a vehicle: their orbits, their sizes, and whence they come."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from orbitrisk import _core
from orbitrisk.astro.earth import WGS72_RADIUS_KM
from orbitrisk.base.arguments import YEAR_S, as_floats, as_seconds, as_time
from orbitrisk.base.errors import InputError, Problem, refuse_if_strict, warn
from orbitrisk.base.fields import parse_catalog_number
from orbitrisk.base.log import Log
from orbitrisk.base.meta import Meta
from orbitrisk.base.provenance import Origin, result_meta
from orbitrisk.base.timestamps import format_time
from orbitrisk.base.types import Bools, DurationLike, Floats, Ints, Texts, TimeLike
from orbitrisk.formats.readers import as_catalog, as_sizes
from orbitrisk.model.catalog import Catalog, sets_of
from orbitrisk.model.names import number_named
from orbitrisk.model.orbit import Orbit, mean_orbits, orbit_row, sun_synchronous_cosines
from orbitrisk.model.sizes import ObjectSizes, Sizes, largest_radii_m
from orbitrisk.model.stations import ISS_ID, STATION_RADIUS_M
from orbitrisk.model.types import CatalogLike, SizesLike
from orbitrisk.result import Result

SMOOTHING_KM = 5.0
DEFAULT_AREA_M2 = 1.0
ASSUMPTIONS = (
    "The population stays as it is: nothing is launched, decays, breaks up or maneuvers.",
    "Only catalogued objects count. Smaller debris is far more numerous.",
)
_SUN_SYNCHRONOUS_WITHIN_RAD = np.radians(1)


@dataclass(frozen=True)
class DebrisEnvironment:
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
        catalog: CatalogLike,
        start: TimeLike | None = None,
        sizes: SizesLike | None = None,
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
            mean_orbits(sets_of(joined), when),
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
        radii_m = largest_radii_m(known, self.names, self.catalog.designators)
        radii_m[self.ids == ISS_ID] = STATION_RADIUS_M
        roots_m: Floats = np.maximum(np.sqrt(np.pi) * radii_m, self.root_areas_m)
        return roots_m

    def largest_sections_m2(self, area_m2: float) -> Floats:
        """With generous sizes in place of those that are guessed."""
        sections: Floats = (np.sqrt(area_m2) + self._largest_root_areas_m) ** 2
        return sections

    def seen_by(self, vehicle: Orbit | int | str) -> tuple[Self, Orbit]:
        """The vehicle's orbit. One from the catalog is taken out, with its docked craft."""
        if isinstance(vehicle, Orbit):
            return self, vehicle
        number = parse_catalog_number(str(vehicle))
        if number is None:
            labels = zip(self.ids.tolist(), self.names, self.catalog.designators, strict=True)
            number = number_named(str(vehicle), list(labels), "the primary")
        if not len(rows := np.flatnonzero(self.ids == number)):
            raise InputError(f"the primary {vehicle} is not in the catalog")
        perigee_km, apogee_km = self.orbits[rows[0], :2] - WGS72_RADIUS_KM
        inclination_deg, node_deg = np.degrees(self.orbits[rows[0], 2:4])
        others: Bools = (self.orbits != self.orbits[rows[0]]).any(axis=1) | (
            self.catalog.elements["mean_anomaly_deg"]
            != self.catalog.elements["mean_anomaly_deg"][rows[0]]
        )
        rest = replace(
            self,
            catalog=self.catalog.select(self.ids[others]),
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

    def meta(self, analysis: str, settings: dict[str, Any]) -> Meta:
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


def drift_s(orbit: Orbit, duration_s: float) -> tuple[float, float] | None:
    return None if orbit.node_deg is None else (0, duration_s)


def impact_distribution(
    catalog: CatalogLike,
    orbit: Orbit | int | str,
    duration: DurationLike = "1y",
    *,
    start: TimeLike | None = None,
) -> Result:
    """The flux on an orbit, by the speed and the direction of impact.

    Args:
        catalog: A `Catalog`, or whatever `read_catalog` takes.
        orbit: An `Orbit`; or the catalog number or the name of the vehicle.
        duration: It matters only if the vehicle's node is known, as the nodes' drift is then
            followed.
        start: The mission's start, UTC; by default the catalog's median epoch.

    Returns:
        A row for each bin: quantity, low, high, flux_per_km2_year and share. The quantities are
        speed_km_s; azimuth_deg, from straight ahead to either side; and elevation_deg, up or down.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        InputError: An argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> catalog = orbitrisk.synthetic_catalog()
        >>> orbit = orbitrisk.Orbit(550, 550, 53)
        >>> sorted(set(orbitrisk.impact_distribution(catalog, orbit)["quantity"]))
        ['azimuth_deg', 'elevation_deg', 'speed_km_s']

    References:
        Dittberner et al., Examining Simplifying Assumptions of Probability of Collisions in LEO.
    """
    debris, orbit = DebrisEnvironment.of(catalog, start).seen_by(orbit)
    found = _core.impact_distribution(
        debris.orbits,
        orbit_row(orbit),
        SMOOTHING_KM,
        drift_s(orbit, as_seconds(duration, "duration")),
    )
    rows = [
        (name, k * step, (k + 1) * step, flux * YEAR_S, flux / (sum(fluxes) or 1))
        for name, (step, fluxes) in found.items()
        for k, flux in enumerate(fluxes)
    ]
    quantity, *numbers = zip(*rows, strict=True)
    columns = dict(
        zip(("low", "high", "flux_per_km2_year", "share"), map(np.array, numbers), strict=True)
    )
    return debris.result(
        "impact_distribution",
        {"quantity": np.array(quantity, object), **columns},
        {"orbit": asdict(orbit)},
    )
