"""Gravity fields in the ICGEM format."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from orbitrisk.base.fields import parse_number
from orbitrisk.base.types import Floats
from orbitrisk.formats.kinds import Format, Kind
from orbitrisk.formats.source import Source

_MARK = re.compile(r"gravity_constant|^\s*gfc\s", re.IGNORECASE | re.MULTILINE)
_STATIC_KEYS = ("gfc", "gfct")


class GravityCoefficients(NamedTuple):
    """The arguments of the core's field. Degree n and order m are at n (n + 1) / 2 + m."""

    mu_km3_s2: float
    radius_km: float
    degree: int
    cosines: Floats
    sines: Floats


def _header_number(
    source: Source, header: dict[str, str], key: str, low: float, high: float
) -> float:
    try:
        value = parse_number(header[key])
    except (KeyError, ValueError):
        raise source.error(
            f"has no number for {key}. Give a gravity field in ICGEM format."
        ) from None
    if not low <= value <= high:
        raise source.error(f"has the {key} {value:g}, which is not one for the Earth in SI units.")
    return value


def _read(source: Source, max_degree: int) -> GravityCoefficients:
    """Trends and periodic terms are ignored."""
    lines = [line.lower().split() for line in source.lines()]
    header = {
        words[0]: words[1] for words in lines if len(words) >= 2 and words[0] not in _STATIC_KEYS
    }
    header.setdefault("earth_gravity_constant", header.get("gravity_constant", ""))
    mu_m3_s2 = _header_number(source, header, "earth_gravity_constant", 3.98e14, 3.99e14)
    radius_m = _header_number(source, header, "radius", 6.37e6, 6.39e6)
    degree = min(int(_header_number(source, header, "max_degree", 0, 1e6)), max_degree)
    if header.get("norm", "fully_normalized") != "fully_normalized":
        raise source.error(f"has the norm {header['norm']}; give fully_normalized coefficients.")

    values = np.full(((degree + 1) * (degree + 2) // 2, 2), np.nan)
    values[:3] = 0
    for number, words in enumerate(lines, 1):
        if not words or words[0] not in _STATIC_KEYS:
            continue
        try:
            n, m, cosine, sine = words[1:5]
            if not 0 <= int(m) <= int(n):
                raise ValueError
            if int(n) <= degree:
                values[int(n) * (int(n) + 1) // 2 + int(m)] = (
                    parse_number(cosine),
                    parse_number(sine),
                )
        except ValueError:
            raise source.error("needs a degree, an order, C and S.", f"line {number}") from None
    if (missing := np.isnan(values[:, 0]).sum()) > 0:
        raise source.error(
            f"lacks {missing} coefficients up to degree {degree}; it may be cut short."
        )
    return GravityCoefficients(mu_m3_s2 / 1e9, radius_m / 1e3, degree, values[:, 0], values[:, 1])


GRAVITY = Kind[Callable[[int], GravityCoefficients]]("a gravity field", "`gravity`")
"""A field is read as far as the degree that is asked for."""
ICGEM = Format(
    "ICGEM",
    GRAVITY,
    lambda source: _MARK.search(source.head),
    lambda source: partial(_read, source),
)
