"""The file in which users describe their debris environment: TOML, or the same keys as JSON."""

import json
import re
import tomllib
from typing import Any, NamedTuple

import numpy as np

from orbitrisk.base.fields import LARGEST_NUMBER
from orbitrisk.base.types import Floats
from orbitrisk.formats.kinds import Format, Kind
from orbitrisk.formats.records import check_nesting, is_json
from orbitrisk.formats.source import Source

FORMAT_VERSION = 1
_MARK = re.compile(r'\[\[\s*bins\s*\]\]|\bbins"?\s*[=:]', re.IGNORECASE)
_MOST_CHARACTERS = 1_000_000

_WEIGHT_TOLERANCE = 2e-3  # for weights rounded to three digits


class EnvironmentFile(NamedTuple):
    fluxes_per_km2_year: Floats
    sigmas_m: Floats
    """(bins, 3)"""
    angles_deg: Floats
    weights: Floats


def _read(source: Source) -> EnvironmentFile:
    if len(source.text) > _MOST_CHARACTERS:
        raise source.over_limit(f"is longer than the limit of {_MOST_CHARACTERS:,} characters.")
    try:
        content = json.loads(source.text) if is_json(source) else tomllib.loads(source.text)
    except RecursionError:
        raise source.too_deep() from None
    except ValueError as error:
        raise source.error(f"is not an environment file, which is TOML or JSON: {error}") from None
    check_nesting(source, [content])
    top = _table(source, content, {"version", "bins", "directions"}, None)
    if str(top.get("version", FORMAT_VERSION)).removesuffix(".0") != str(FORMAT_VERSION):
        raise source.error(
            f"has version {top['version']!r}, and this orbitrisk reads {FORMAT_VERSION}. "
            "Upgrade it."
        )
    bins = _rows(source, top, "bins", {"flux_per_km2_year": 1, "sigma_m": 3})
    directions = _rows(source, top, "directions", {"angle_deg": 1, "weight": 1})
    if not bins[:, 0].any():
        raise source.error("has no flux. Give flux_per_km2_year above 0 in some bin.")
    if directions[:, 0].max() > 180:
        raise source.error("has an angle_deg above 180. Fold left and right together.")
    if abs((total := directions[:, 1].sum()) - 1) > _WEIGHT_TOLERANCE:
        raise source.error(
            f"the directions' weights sum to {total:.6g}, not 1. Divide each by that sum."
        )
    return EnvironmentFile(bins[:, 0], bins[:, 1:], directions[:, 0], directions[:, 1] / total)


def _table(source: Source, content: Any, keys: set[str], place: str | None) -> dict[str, Any]:
    table = (
        {str(key).lower(): value for key, value in content.items()}
        if isinstance(content, dict)
        else None
    )
    if table is None or not table.keys() <= keys:
        fault = (
            "is no table" if table is None else f"has the unknown key {min(table.keys() - keys)!r}"
        )
        raise source.error(f"{fault}. The keys are {', '.join(sorted(keys))}.", place)
    return table


def _rows(source: Source, top: dict[str, Any], name: str, counts: dict[str, int]) -> Floats:
    if not isinstance(entries := top.get(name), list) or not entries:
        raise source.error(f"needs a list of {name}, each with {' and '.join(counts)}.")
    rows: list[list[float]] = []
    for number, entry in enumerate(entries, 1):
        table = _table(source, entry, set(counts), place := f"{name}, entry {number}")
        rows.append([])
        for key, count in counts.items():
            values: list[Any] = table[key] if isinstance(table.get(key), list) else [table.get(key)]
            if len(values) != count or not all(
                type(v) in (int, float) and 0 <= v < LARGEST_NUMBER for v in values
            ):
                what = (
                    "a number of 0 or more"
                    if count == 1
                    else "three numbers: radial, in-track, cross-track"
                )
                raise source.error(f"{key} must be {what}.", place)
            rows[-1] += values
    return np.array(rows, float)


ENVIRONMENT = Kind[EnvironmentFile]("an environment file", "`environment`")
ENVIRONMENT_FILE = Format(
    "TOML, JSON", ENVIRONMENT, lambda source: _MARK.search(source.head), _read
)
