"""Gathers the catalogs, ephemerides and primaries that a screening was given."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from orbitrisk.arguments import PathLike, as_list
from orbitrisk.errors import InputError, refuse_if_strict
from orbitrisk.formats.fields import parse_catalog_number, standard_designator
from orbitrisk.formats.source import Origin
from orbitrisk.live.fetching import load_orbits
from orbitrisk.live.services import product_named
from orbitrisk.log import Log
from orbitrisk.orbits.catalog import Catalog, catalog_from
from orbitrisk.orbits.ephemeris import Ephemeris, ephemerides_from
from orbitrisk.orbits.ephemeris_files import is_ephemeris


@dataclass(frozen=True)
class Inputs:
    catalog: Catalog
    ephemerides: dict[int, Ephemeris]
    """By catalog number; those without one count down from -1."""
    primary_ids: list[int]
    origins: list[Origin]


@dataclass
class _Pile:
    catalogs: list[Catalog] = field(default_factory=list)
    ephemerides: list[Ephemeris] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)

    def add(self, item: Catalog | Ephemeris | PathLike, strict: bool) -> None:
        if isinstance(item, Catalog):
            refuse_if_strict(item.problems, strict)
            self.catalogs.append(item)
        elif isinstance(item, Ephemeris):
            self.ephemerides.append(item)
        elif is_ephemeris(source := load_orbits(item)):
            self.ephemerides += ephemerides_from(source)
        else:
            self.catalogs.append(catalog_from(source, strict))

    def add_primary(self, item: Any, strict: bool) -> None:
        if isinstance(item, int | np.integer) and not isinstance(item, bool):
            self.ids.append(int(item))
        elif not isinstance(item, str):
            self.add(item, strict)
        elif None not in (numbers := [parse_catalog_number(part) for part in item.split(",")]):
            self.ids += [number for number in numbers if number is not None]
        elif (number := parse_catalog_number(item.partition("=")[0])) is not None and "=" in item:
            self.ephemerides += ephemerides_from(load_orbits(item.partition("=")[2]), number)
        elif product_named(item) or Path(item).exists():
            self.add(item, strict)
        else:
            raise InputError(f"the primary {item!r} is neither a catalog number nor a file")


def gather(catalogs: Any, primaries: Any, strict: bool) -> Inputs:
    others, chosen = _Pile(), _Pile()
    for item in as_list(catalogs):
        others.add(item, strict)
    for item in as_list(primaries):
        chosen.add_primary(item, strict)
    if not others.catalogs and not others.ephemerides:
        raise InputError("there is nothing to screen; give a catalog or an ephemeris")
    if primaries is not None and not as_list(primaries):
        raise InputError("primaries is empty; leave it out to screen all against all")

    # A primary's own element sets stand in for the catalog's.
    own_ids = [int(number) for catalog in chosen.catalogs for number in catalog.ids]
    parts = [c.select(c.ids[~np.isin(c.ids, own_ids)]) if own_ids else c for c in others.catalogs]
    parts += chosen.catalogs
    catalog = Catalog._joined(parts) if parts else empty_catalog()

    tables = chosen.ephemerides + others.ephemerides
    numbers = _catalog_numbers(tables, catalog)
    ephemerides = _by_number(numbers, tables)
    primary_ids = list(dict.fromkeys(chosen.ids + own_ids + numbers[: len(chosen.ephemerides)]))
    for number in chosen.ids:
        if number not in ephemerides and number not in catalog.ids:
            cause = next((f": {p}" for p in catalog.problems if p.object_id == number), "")
            raise InputError(f"the primary {number} is not among the objects read{cause}")
    origins = [*catalog.origins, *(origin for table in tables for origin in table.origins)]
    return Inputs(catalog, ephemerides, primary_ids, origins)


def without_excluded(inputs: Inputs, exclude: Any, log: Log) -> tuple[Inputs, list[int]]:
    """`exclude` is catalog numbers, which text may join with commas."""
    numbers = []
    for part in (part for item in as_list(exclude) for part in str(item).split(",")):
        if (number := parse_catalog_number(part)) is None:
            raise InputError(f"exclude must be catalog numbers, not {part!r}")
        if number in inputs.primary_ids:
            raise InputError(f"object {number} is both a primary and excluded")
        numbers.append(number)
    if not (numbers := list(dict.fromkeys(numbers))):
        return inputs, []
    catalog = inputs.catalog
    names = dict(zip(catalog.ids.tolist(), catalog.names, strict=True))
    names |= {number: one.name for number, one in inputs.ephemerides.items()}
    for number in numbers:
        if number in names:
            log.leave_out(number, names[number], "excluded", "not screened, as asked")
        else:
            log.warnings.append(f"the excluded object {number} is not among the objects read")
    rest = replace(
        inputs,
        catalog=catalog.select(catalog.ids[~np.isin(catalog.ids, numbers)]),
        ephemerides={k: one for k, one in inputs.ephemerides.items() if k not in numbers},
    )
    if not len(rest.catalog) and not rest.ephemerides:
        raise InputError("there is nothing to screen; every object is excluded")
    return rest, numbers


def empty_catalog() -> Catalog:
    return Catalog.from_elements(np.empty(0, np.int64), "2000-01-01", mean_motion_rev_day=1)


def _catalog_numbers(ephemerides: list[Ephemeris], catalog: Catalog) -> list[int]:
    """An ephemeris is known by its own number, or by a designator that one object has."""
    owners: dict[str, list[int]] = {}
    if any(one.object_id is None and one.designator for one in ephemerides):
        for number, text in zip(catalog.ids.tolist(), catalog._sets.designators, strict=True):
            owners.setdefault(standard_designator(text), []).append(number)
    made_up: dict[object, int] = {}
    numbers = []
    for one in ephemerides:
        if one.object_id is not None:
            numbers.append(one.object_id)
        elif one.designator and len(owners.get(one.designator, ())) == 1:
            numbers.append(owners[one.designator][0])
        else:
            # Only the very same file, given twice, is surely the same object.
            key = (one.name, one.designator, one.origins[0].sha256) if one.origins else one
            numbers.append(made_up.setdefault(key, -1 - len(made_up)))
    return numbers


def _by_number(numbers: list[int], ephemerides: list[Ephemeris]) -> dict[int, Ephemeris]:
    """Files of one object become one ephemeris."""
    merged: dict[int, Ephemeris] = {}
    for number, one in zip(numbers, ephemerides, strict=True):
        known = merged.setdefault(number, one)
        if known is one or {o.sha256 for o in one.origins} & {o.sha256 for o in known.origins}:
            continue
        if known.name.upper() != one.name.upper():
            raise InputError(
                f"the ephemerides of {known.name!r} and {one.name!r} both claim to be object "
                f"{number}. Correct OBJECT_ID, or give one its number as --primary ID=FILE."
            )
        merged[number] = replace(
            known,
            _segments=known._segments + one._segments,
            warnings=known.warnings + one.warnings,
            origins=known.origins + one.origins,
        )
    return merged
