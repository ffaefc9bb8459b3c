from collections.abc import Callable, Sequence
from typing import Any, ClassVar, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

def simd_level() -> str: ...
def supported_simd_levels() -> list[str]: ...

@final
class Trajectories:
    def __len__(self) -> int: ...
    def take(self, rows: ArrayLike) -> Trajectories: ...
    def propagate(
        self, times_s: ArrayLike, threads: int
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...

def from_elements(
    elements: ArrayLike, origin_j2000_day: float, start_s: float, stop_s: float, threads: int
) -> tuple[Trajectories, dict[str, NDArray[Any]]]: ...
def from_table(
    times_s: ArrayLike, states: ArrayLike, start_s: float, stop_s: float
) -> tuple[Trajectories, float, float]: ...
def joined(parts: Sequence[Trajectories]) -> Trajectories: ...

@final
class Region:
    circle: ClassVar[Region]
    square: ClassVar[Region]
    @property
    def name(self) -> str: ...

@final
class PcMethod:
    best: ClassVar[PcMethod]
    curvilinear: ClassVar[PcMethod]
    sampled: ClassVar[PcMethod]
    monte_carlo: ClassVar[PcMethod]

@final
class PcOptions:
    def __init__(
        self,
        method: PcMethod,
        region: Region,
        half_span_s: float | None,
        seed: int,
        relative_error: float,
        max_samples: int | None,
        /,
    ) -> None: ...

def pc_foster(
    columns: Sequence[ArrayLike], count: int, region: Region, logarithm: bool, threads: int
) -> NDArray[np.float64]: ...
def maximum_pc(
    columns: Sequence[ArrayLike], count: int, region: Region, threads: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
def approach_risks(
    states: ArrayLike,
    covariances: ArrayLike | None,
    radii_km: ArrayLike,
    region: Region,
    screening: bool,
    threads: int,
) -> dict[str, NDArray[Any]]: ...
def estimate_pcs(
    states: ArrayLike,
    covariances: ArrayLike,
    radii_km: ArrayLike,
    options: PcOptions,
    threads: int,
    progress: Callable[[float], object] | None,
) -> dict[str, NDArray[Any]]: ...
def after_burns(
    states: ArrayLike, covariances: ArrayLike, delta_v_km_s: ArrayLike, lead_s: float
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]: ...

@final
class Volume:
    @staticmethod
    def sphere(radius_km: float, /) -> Volume: ...
    @staticmethod
    def puck(radial_km: float, radius_km: float, /) -> Volume: ...
    @staticmethod
    def box(radial_km: float, in_track_km: float, cross_track_km: float, /) -> Volume: ...
    @staticmethod
    def ellipsoid(radial_km: float, in_track_km: float, cross_track_km: float, /) -> Volume: ...

class TooManyEventsError(ValueError): ...

def find_close_approaches(
    trajectories: Trajectories,
    primary: ArrayLike,
    group: ArrayLike,
    span_s: float,
    volume: Volume,
    max_events: int,
    threads: int,
    progress: Callable[[float], object] | None,
) -> dict[str, NDArray[Any]]: ...
