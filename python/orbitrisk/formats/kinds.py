"""What a file can hold, and what a format tells the registry about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from orbitrisk.astro.solar_activity import SpaceWeather
from orbitrisk.base.errors import Problem
from orbitrisk.base.meta import Meta
from orbitrisk.base.types import Column, Floats
from orbitrisk.formats.source import Source
from orbitrisk.model.catalog import Catalog, catalog_of
from orbitrisk.model.cdm import Cdm
from orbitrisk.model.element_sets import ElementSets
from orbitrisk.model.ephemeris import Ephemeris
from orbitrisk.model.launch_states import LaunchStates
from orbitrisk.model.sizes import SizeRow

Content = TypeVar("Content", covariant=True)


@dataclass(frozen=True)
class Kind(Generic[Content]):
    """Every format of one kind gives the same type."""

    title: str
    readers: str
    """The function and the commands that take it."""


@dataclass(frozen=True)
class Format(Generic[Content]):
    name: str
    kind: Kind[Content]
    recognises: Callable[[Source], object]
    """By the content alone, quickly, and without raising."""
    read: Callable[[Source], Content]


CATALOG = Kind[Catalog]("a catalog", "read_catalog or orbitrisk screen")
EPHEMERIDES = Kind[list[Ephemeris]]("an ephemeris", "read_ephemeris or orbitrisk screen")
MESSAGES = Kind[list[Cdm | Problem]]("a conjunction message", "read_cdm or orbitrisk pc")
SIZES = Kind[tuple[list[SizeRow], list[Problem]]]("a table of sizes", "read_sizes or `sizes`")
LAUNCH_STATES = Kind[LaunchStates](
    "a table of launch states", "read_launch_states or orbitrisk launch"
)
COVARIANCE = Kind[Floats]("a covariance", "LaunchStates.sampled or orbitrisk launch gap")
SPACE_WEATHER = Kind[tuple[SpaceWeather, list[Problem]]](
    "a space-weather table", "`solar_activity`"
)
RESULT = Kind[tuple[dict[str, Column], Meta]]("a saved result", "read_result")


def usable_catalog(source: Source, sets: ElementSets, problems: list[Problem]) -> Catalog:
    """How the reader of a format of element sets ends."""
    if not len(sets):
        raise source.nothing_usable("element set", problems)
    return catalog_of(sets, problems, [source.origin])
