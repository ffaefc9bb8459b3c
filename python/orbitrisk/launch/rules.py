"""Which limit of 14 CFR 450.169 holds for each catalogued object."""

from typing import NamedTuple

import numpy as np

from orbitrisk.base.types import Bools
from orbitrisk.engine.population import Population
from orbitrisk.model.sizes import Sizes, class_from_name
from orbitrisk.model.stations import is_inhabitable

_SMALLEST_RCS_M2 = 0.1


class Rule(NamedTuple):
    name: str
    half_sizes_km: tuple[float, float, float]
    pc_limit: float


CREWED = {
    "sphere": Rule("inhabitable", (200, 200, 200), 1e-6),
    "ellipsoid": Rule("inhabitable", (50, 200, 50), 1e-6),
}
OTHER = Rule("other", (25, 25, 25), 1e-5)
DEBRIS = Rule("debris", (2.5, 2.5, 2.5), 1e-5)


def tracks_by_rule(
    population: Population, sizes: Sizes | None, crewed_ids: list[int], crewed_rule: Rule
) -> dict[Rule, Bools]:
    """Only debris known to be small has no rule. What is docked to a station is inhabitable."""
    names = population.names
    classes = np.array([class_from_name(name.upper()) for name in names])
    small = np.zeros(len(names), bool)
    if sizes is not None:
        listed = sizes.of(population.ids)
        names = np.where(names == "", listed.name, names)
        classes = np.where(listed.object_class == "", classes, listed.object_class)
        small = listed.rcs_m2 < _SMALLEST_RCS_M2
    debris = classes == "debris"
    crewed = is_inhabitable(population.ids, names) | np.isin(population.ids, crewed_ids)
    crewed = np.isin(population.groups, population.groups[crewed])
    return {crewed_rule: crewed, OTHER: ~crewed & ~debris, DEBRIS: ~crewed & debris & ~small}
