"""Catalogs of element sets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitrisk import _core, limits, timescales
from orbitrisk.arguments import (
    DAY_S,
    Floats,
    Ints,
    PathLike,
    Texts,
    TimeLike,
    Times,
    as_floats,
    as_list,
    as_threads,
    as_time,
    as_times,
)
from orbitrisk.errors import InputError, Problem, refuse_if_strict, summarise, warn
from orbitrisk.formats.catalogs import parse_element_sets
from orbitrisk.formats.element_sets import ELEMENT_RANGES, ElementSets, range_faults
from orbitrisk.formats.source import Origin, Source
from orbitrisk.live.fetching import load_orbits
from orbitrisk.orbits.ephemeris_files import is_ephemeris
from orbitrisk.provenance import doubts_of

# By the core's Sgp4Failure: a short reason, and what happened.
FAILURE_REASONS = {
    1: ("decayed", "SGP4 reaches the ground"),
    2: ("decayed", "SGP4's eccentricity leaves its range"),
    3: ("runs away", "SGP4's drag terms diverge"),
}


class Sgp4Tracks(NamedTuple):
    """Trajectories, and the first failure on each side of each epoch."""

    trajectories: _core.Trajectories
    earliest_s: Floats
    latest_s: Floats
    failure_before: NDArray[np.uint8]
    failure_after: NDArray[np.uint8]


def sgp4_tracks(
    sets: ElementSets, origin: np.datetime64, span_s: float, threads: int
) -> Sgp4Tracks:
    """SGP4's clock counts days of 86,400 s, as in every other implementation."""
    epochs_s = timescales.seconds_between(origin, sets.epochs)
    origin_day = float(timescales.seconds_between(timescales.J2000, origin)) / DAY_S
    elements = np.column_stack([epochs_s, sets.elements])
    trajectories, limits = _core.from_elements(elements, origin_day, 0, span_s, threads)
    return Sgp4Tracks(trajectories, **limits)


def _one_set_per_object(sets: ElementSets, near: np.datetime64 | None) -> ElementSets:
    """The newest, or the nearest in time. A tie goes to the last read; a bad checksum loses."""
    if np.diff(np.sort(sets.ids)).all():
        return sets
    ids, first_rows = np.unique(sets.ids, return_index=True)
    epochs = sets.epochs
    distance = np.abs(epochs - (epochs.max() if near is None else near))
    order = np.lexsort((-np.arange(len(sets)), distance, sets.bad_checksum, sets.ids))
    chosen = sets.take(order[np.searchsorted(sets.ids[order], ids)])
    # A nameless set takes the name that another set of its object has.
    named = np.flatnonzero(sets.names != "")
    names = chosen.names.copy()
    names[np.searchsorted(ids, sets.ids[named])] = sets.names[named]
    np.copyto(chosen.names, names, where=chosen.names == "")
    return chosen.take(np.argsort(first_rows))


@dataclass(frozen=True, eq=False, repr=False)
class Catalog:
    """One element set per object, in the order read. Made by `read_catalog` or `from_elements`."""

    _all_sets: ElementSets
    _sets: ElementSets
    problems: tuple[Problem, ...] = ()
    """The faulty records of the files."""
    origins: tuple[Origin, ...] = ()

    @classmethod
    def _of(
        cls, sets: ElementSets, problems: Iterable[Problem] = (), origins: Iterable[Origin] = ()
    ) -> Self:
        newest = _one_set_per_object(sets, None)
        limits.check_count(len(newest), limits.MAX_OBJECTS, "objects", "split the catalog")
        return cls(sets, newest, tuple(problems), tuple(origins))

    @classmethod
    def _joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        return cls._of(
            ElementSets.joined([part._all_sets for part in parts]),
            dict.fromkeys(problem for part in parts for problem in part.problems),
            dict.fromkeys(origin for part in parts for origin in part.origins),
        )

    @classmethod
    def from_elements(
        cls,
        ids: ArrayLike,
        epochs: Any,
        *,
        mean_motion_rev_day: ArrayLike,
        eccentricity: ArrayLike = 0.0,
        inclination_deg: ArrayLike = 0.0,
        node_deg: ArrayLike = 0.0,
        perigee_argument_deg: ArrayLike = 0.0,
        mean_anomaly_deg: ArrayLike = 0.0,
        bstar_per_earth_radius: ArrayLike = 0.0,
        names: ArrayLike = "",
    ) -> Self:
        """From SGP4 mean elements. Each argument is one value, or one per id."""
        numbers = np.atleast_1d(ids)
        if numbers.ndim != 1 or numbers.dtype.kind not in "iu" or (numbers < 0).any():
            raise InputError("ids must be a list of whole numbers, none negative")

        def per_object(values: NDArray[Any], name: str) -> NDArray[Any]:
            if values.shape not in ((), (1,), numbers.shape):
                raise InputError(f"{name} has the shape {values.shape}, for {len(numbers)} ids")
            return np.broadcast_to(values, numbers.shape).copy()

        given = (
            mean_motion_rev_day,
            eccentricity,
            inclination_deg,
            node_deg,
            perigee_argument_deg,
            mean_anomaly_deg,
            bstar_per_earth_radius,
        )
        elements = np.column_stack(
            [
                per_object(as_floats(v, name), name)
                for name, v in zip(ELEMENT_RANGES, given, strict=True)
            ]
        )
        if faults := range_faults(elements):
            raise InputError(f"in row {min(faults)}, {faults[min(faults)]}")
        return cls._of(
            ElementSets(
                ids=numbers.astype(np.int64),
                names=per_object(np.asarray(names, str), "names").astype(object),
                designators=np.full(len(numbers), "", object),
                epochs=per_object(as_times(epochs, "epochs"), "epochs").astype("datetime64[us]"),
                elements=elements,
                bad_checksum=np.zeros(len(numbers), bool),
            )
        )

    def __len__(self) -> int:
        return len(self._sets)

    def __repr__(self) -> str:
        return f"<Catalog of {len(self):,} objects>"

    @property
    def ids(self) -> Ints:
        return self._sets.ids

    @property
    def names(self) -> Texts:
        return self._sets.names

    @property
    def epochs(self) -> Times:
        return self._sets.epochs

    @property
    def median_epoch(self) -> np.datetime64:
        median: np.datetime64 = np.partition(self.epochs, len(self) // 2)[len(self) // 2].astype(
            "datetime64[ns]"
        )
        return median

    @property
    def elements(self) -> dict[str, Floats]:
        """By the names that `from_elements` takes."""
        return dict(zip(ELEMENT_RANGES, self._sets.elements.T, strict=True))

    def select(self, ids: ArrayLike) -> Self:
        """The objects with these ids, in that order."""
        wanted = np.atleast_1d(ids)
        if len(missing := wanted[~np.isin(wanted, self.ids)]):
            raise InputError(f"object {missing[0]} is not in the catalog")
        order = np.argsort(self.ids)
        rows = order[np.searchsorted(self.ids[order], list(dict.fromkeys(wanted.tolist())))]
        history = self._all_sets.take(np.isin(self._all_sets.ids, wanted))
        return type(self)(history, self._sets.take(rows), self.problems, self.origins)

    def nearest(self, time: TimeLike) -> Self:
        """With each object's set that is nearest to `time`, where the files held several."""
        when = as_time(time, "time")
        if len(self._all_sets) == len(self):
            return self
        sets = _one_set_per_object(self._all_sets, when)
        return type(self)(self._all_sets, sets, self.problems, self.origins).select(self.ids)

    def propagate(self, times: Any, *, threads: int | None = None) -> tuple[Floats, Floats]:
        """Positions (km) and velocities (km/s) in TEME, each of shape (objects, times, 3).

        Times are UTC. A state is NaN once its object has decayed or SGP4 has otherwise failed.
        """
        utc = as_times(times, "times")
        limits.check_count(
            len(self) * utc.size, limits.MAX_STATES, "states", "ask for fewer at once"
        )
        origin = utc.min() if utc.size else timescales.J2000
        times_s = timescales.seconds_between(origin, utc.ravel())
        workers = as_threads(threads)
        tracks = sgp4_tracks(self._sets, origin, times_s.max(initial=0), workers)
        positions_km, velocities_km_s = tracks.trajectories.propagate(times_s, workers)
        shape = (len(self), *utc.shape, 3)
        return positions_km.reshape(shape), velocities_km_s.reshape(shape)


def catalog_from(source: Source, strict: bool) -> Catalog:
    if is_ephemeris(source):
        raise source.error("is an ephemeris, not a catalog. Use read_ephemeris.")
    sets, problems = parse_element_sets(source)
    refuse_if_strict(problems, strict)
    return Catalog._of(sets, problems, [source.origin])


def as_catalog(items: Any, strict: bool) -> Catalog:
    """From catalogs, paths and live names."""
    parts = [
        one if isinstance(one, Catalog) else catalog_from(load_orbits(one), strict)
        for one in as_list(items)
    ]
    if not parts:
        raise InputError("give a catalog, or the path of at least one file")
    return Catalog._joined(parts)


def read_catalog(*paths: PathLike | Iterable[PathLike], strict: bool = False) -> Catalog:
    """Read TLE, 3LE or OMM files (CSV, JSON, XML, KVN), told apart by their content.

    `celestrak:GROUP`, `celestrak:25544` and `spacetrack:all` name live data.
    A faulty record is left out, warned of, and listed in `problems`; `strict` raises instead.
    Of several sets of one object the newest is used; see `Catalog.nearest`.
    """
    catalog = as_catalog([path for group in paths for path in as_list(group)], strict)
    warn([*doubts_of(catalog.origins), *summarise(catalog.problems)])
    return catalog
