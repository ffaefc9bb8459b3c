"""What the public functions take in place of a model."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from orbitrisk.base.types import FileLike, Id, Satrec, SkyfieldSatellite, Table
from orbitrisk.model.catalog import Catalog
from orbitrisk.model.cdm import Cdm
from orbitrisk.model.ephemeris import Ephemeris
from orbitrisk.model.launch_states import LaunchStates
from orbitrisk.model.sizes import Sizes

_Table: TypeAlias = FileLike | Table | Mapping[str, object]
_Sets: TypeAlias = Catalog | Satrec | SkyfieldSatellite | _Table
_Orbits: TypeAlias = _Sets | Ephemeris
_Trajectory: TypeAlias = LaunchStates | Ephemeris | FileLike

TablesLike: TypeAlias = _Table | Iterable[_Table]
CatalogLike: TypeAlias = _Sets | Iterable[_Sets]
OrbitsLike: TypeAlias = _Orbits | Iterable[_Orbits]
PrimariesLike: TypeAlias = Id | _Orbits | Iterable[Id | _Orbits]
IdsLike: TypeAlias = Id | str | Iterable[Id | str]
SizesLike: TypeAlias = Sizes | TablesLike
CdmLike: TypeAlias = Cdm | _Table
MessagesLike: TypeAlias = CdmLike | Iterable[CdmLike]
TrajectoriesLike: TypeAlias = _Trajectory | Iterable[_Trajectory]
