"""The public readers, and how an analysis's arguments become models."""

import itertools
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from orbitrisk.astro.solar_activity import SOLAR_LEVELS, SolarActivity
from orbitrisk.base.arguments import as_list
from orbitrisk.base.errors import InputError, refuse_if_strict, summarise, warn
from orbitrisk.base.meta import Meta
from orbitrisk.base.provenance import Origin, doubts_of
from orbitrisk.base.types import Column, FileLike, Floats, PathLike
from orbitrisk.formats import results
from orbitrisk.formats.kinds import (
    CATALOG,
    COVARIANCE,
    EPHEMERIDES,
    LAUNCH_STATES,
    RESULT,
    SIZES,
    SPACE_WEATHER,
)
from orbitrisk.formats.records import is_json
from orbitrisk.formats.registry import is_known, read
from orbitrisk.formats.source import Source, load, source_of
from orbitrisk.formats.sources import content_of, given, is_path, only_source, sound_sources
from orbitrisk.model.catalog import Catalog, joined_catalog
from orbitrisk.model.ephemeris import Ephemeris
from orbitrisk.model.launch_states import LaunchStates
from orbitrisk.model.sizes import Sizes, merged_sizes
from orbitrisk.model.types import CatalogLike, TablesLike

_Model = TypeVar("_Model")


def models_in(
    items: Iterable[object], model: type[_Model] | tuple[type[_Model], ...], *, live: bool = False
) -> Iterator[_Model | Source]:
    """What is a model already stays as it is."""
    for is_model, group in itertools.groupby(items, lambda item: isinstance(item, model)):
        run: list[Any] = list(group)
        yield from run if is_model else sound_sources(run, live=live)


def as_catalog(items: object, strict: bool) -> Catalog:
    parts = [
        read(one, CATALOG) if isinstance(one, Source) else one
        for one in models_in(as_list(items), Catalog, live=True)
    ]
    if not parts:
        raise InputError("give a catalog, or the path of at least one file")
    catalog = joined_catalog(parts)
    refuse_if_strict(catalog.problems, strict)
    return catalog


def read_catalog(*paths: CatalogLike, text: str | None = None, strict: bool = False) -> Catalog:
    """Reads element sets: TLE, 3LE, or OMM as CSV, JSON, XML or KVN.

    A faulty record is left out, warned of, and listed in `problems`.

    Args:
        *paths: Files, folders, archives and open files; the live names of `fetch`; `sgp4` and
            Skyfield satellites; and OMMs as dicts or a DataFrame.
        text: The content of a file, in place of its path.
        strict: Refuse a faulty record instead of leaving it out.

    Returns:
        A `Catalog`. Of several sets of one object the newest is used; see `Catalog.nearest`.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        DownloadError: Live data could not be fetched, and there is no cached copy.
        LimitError: A file, or the catalog, is too large.

    Example:
        >>> import orbitrisk
        >>> table = orbitrisk.synthetic_catalog().search("GEO SAT").to_pandas()
        >>> orbitrisk.read_catalog(table)
        <Catalog of 600 objects>

    References:
        The CCSDS standard for orbit data messages.
    """
    catalog = as_catalog(given(paths, text), strict)
    warn([*doubts_of(catalog.origins), *summarise(catalog.problems)])
    return catalog


def only_ephemeris(source: Source, object_id: int | None) -> Ephemeris:
    first, *others = read(source, EPHEMERIDES)
    if others:
        names = ", ".join(repr(one.name) for one in [first, *others[:4]])
        raise source.error(f"holds several objects ({names}). Split it, or screen it by its path.")
    return first if object_id is None else replace(first, object_id=object_id)


def read_ephemeris(
    path: FileLike | None = None, *, text: str | None = None, object_id: int | None = None
) -> Ephemeris:
    """Reads a CCSDS OEM (KVN or XML) or a Starlink ephemeris, with its covariances.

    Args:
        path: A file or an open one; or `iss`, NASA's public ephemeris of the station.
        text: The content of a file, in place of its path.
        object_id: The catalog number, where the file does not tell it.

    Returns:
        An `Ephemeris`.

    Raises:
        FileError: The file has a fault, is of another kind, or holds several objects.
        DownloadError: Live data could not be fetched, and there is no cached copy.

    Example:
        >>> import orbitrisk
        >>> text = '''CCSDS_OEM_VERS = 2.0
        ... META_START
        ... CENTER_NAME = EARTH
        ... REF_FRAME = TEME
        ... TIME_SYSTEM = UTC
        ... META_STOP
        ... 2025-01-01T00:00:00 7000 0 0 0 7.5 0
        ... 2025-01-01T00:00:01 6999.996 7.5 0 -0.008 7.5 0'''
        >>> orbitrisk.read_ephemeris(text=text, object_id=25544).object_id
        25544

    References:
        The CCSDS standard for orbit data messages.
    """
    ephemeris = only_ephemeris(only_source(given([path], text), live=True), object_id)
    warn([*doubts_of(ephemeris.origins), *ephemeris.warnings])
    return ephemeris


def as_sizes(sizes: object, strict: bool) -> Sizes | None:
    """From `Sizes`, files, or nothing."""
    if isinstance(sizes, Sizes):
        refuse_if_strict(sizes.problems, strict)
        return sizes
    rows, problems, origins = [], [], []
    for source in sound_sources(as_list(sizes)):
        found, faults = read(source, SIZES)
        if not found:
            raise source.nothing_usable("size", faults)
        refuse_if_strict(faults, strict)
        rows += found
        problems += faults
        origins.append(source.origin)
    return Sizes(*merged_sizes(rows), tuple(problems), tuple(origins)) if rows else None


def read_sizes(*paths: TablesLike, text: str | None = None, strict: bool = False) -> Sizes:
    """Reads SATCAT tables (CSV or JSON) and NASA's table of hard-body radii, and merges them.

    Args:
        *paths: Files, folders, archives and open files; or rows as dicts or a DataFrame.
        text: The content of a file, in place of its path.
        strict: Refuse a faulty record instead of leaving it out.

    Returns:
        `Sizes`. Of an object's several values the largest counts.

    Raises:
        FileError: A file cannot be read, or is of another kind.

    Example:
        >>> import orbitrisk
        >>> sizes = orbitrisk.read_sizes(text="NORAD_CAT_ID,HBR\\n20580,7.5")
        >>> sizes.of(20580).radius_m.tolist()
        [7.5]
    """
    if (sizes := as_sizes(given(paths, text), strict)) is None:
        raise InputError("sizes need the path of at least one file")
    warn(summarise(sizes.problems))
    return sizes


def read_launch_states(path: FileLike | None = None, *, text: str | None = None) -> LaunchStates:
    """Reads Earth-fixed states, by seconds after liftoff.

    Args:
        path: A CSV file, or an open one, with the example's columns and optionally mass_kg.
        text: The content of a file, in place of its path.

    Returns:
        `LaunchStates`.

    Raises:
        FileError: A row has a fault, or the file is of another kind.

    Example:
        >>> import orbitrisk
        >>> header = "t_s,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s"
        >>> len(orbitrisk.read_launch_states(text=header + "\\n1800,6700,0,0,0,8.2,3"))
        1
    """
    return read(only_source(given([path], text)), LAUNCH_STATES)


def read_covariance(path: PathLike) -> tuple[Floats, Origin]:
    source = load(path)
    return read(source, COVARIANCE), source.origin


def as_solar_activity(level_or_file: PathLike, strict: bool = False) -> SolarActivity:
    if isinstance(level_or_file, str) and level_or_file.lower() in SOLAR_LEVELS:
        return SolarActivity(level_or_file.lower())
    if not is_path(level_or_file) or not os.path.exists(level_or_file):
        raise InputError(f"solar_activity must be low, mean, high or a file, not {level_or_file!r}")
    source = load(level_or_file)
    table, problems = read(source, SPACE_WEATHER)
    refuse_if_strict(problems, strict)
    return SolarActivity("mean", table, source.origin, tuple(summarise(problems)))


def saved_result(items: list[object]) -> tuple[dict[str, Column], Meta]:
    """Parquet is not text, and any table is CSV, so the registry can tell neither."""
    if len(items) == 1 and not isinstance(items[0], Source):
        name, data = content_of(items[0])
        if data.startswith(b"PAR1"):
            return results.read_parquet(data, name)
        items = [source_of(data, name)]
    source = only_source(items)
    return read(source, RESULT) if is_json(source) or is_known(source) else results.read_csv(source)
