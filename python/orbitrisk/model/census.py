"""Whether a catalog is the whole sky. One of active satellites alone looks just as sound."""

from typing import NamedTuple, Self

import numpy as np

from orbitrisk.model.catalog import Catalog
from orbitrisk.model.sizes import DEBRIS_NAME

# Space-Track's catalog of April 2025 has 27,485 objects, and 7,487 in the orbits below.
_WHOLE_OBJECTS = 20_000
_WHOLE_DEBRIS = 5_000
# From 600 to 2,000 km up, over four in five of the orbits this eccentric are those of fragments.
_DEBRIS_REV_DAY = (11.3, 14.9)
_DEBRIS_ECCENTRICITY = 0.004
_NO_DEBRIS_SHARE = 0.02
# Fewer objects than these were plainly picked, and are not taken for the sky.
_FEWEST_NAMED, _FEWEST_NAMELESS = 20, 1_000
_REMEDY = "give one with its debris, such as spacetrack:all"


class Census(NamedTuple):
    objects: int
    debris: int
    """By their names; or by their orbits, if that finds more."""
    has_names: bool

    @classmethod
    def of(cls, catalog: Catalog) -> Self:
        names, elements = "\n".join(catalog.names).upper(), catalog.elements
        by_orbit = np.count_nonzero(
            (elements["mean_motion_rev_day"] > _DEBRIS_REV_DAY[0])
            & (elements["mean_motion_rev_day"] < _DEBRIS_REV_DAY[1])
            & (elements["eccentricity"] > _DEBRIS_ECCENTRICITY)
        )
        by_name = len(DEBRIS_NAME.findall(names)) if "DEB" in names else 0
        return cls(len(catalog), max(by_name, int(by_orbit)), bool(names.strip()))

    @property
    def _lacks_debris(self) -> bool:
        return self.debris < _NO_DEBRIS_SHARE * self.objects

    @property
    def doubts(self) -> list[str]:
        if self.objects >= _WHOLE_OBJECTS and self.debris >= _WHOLE_DEBRIS:
            return []
        if not self.objects:
            return [f"no catalog was screened, only ephemerides; {_REMEDY}"]
        if self._lacks_debris:
            return [f"the catalog has no debris, or next to none; {_REMEDY}"]
        return [
            f"the catalog is only part of the sky (objects: {self.objects:,}; debris: about "
            f"{self.debris:,}); give a whole one, such as spacetrack:all"
        ]

    @property
    def warnings(self) -> list[str]:
        is_large = self.objects >= (_FEWEST_NAMED if self.has_names else _FEWEST_NAMELESS)
        return self.doubts if is_large and self._lacks_debris else []
