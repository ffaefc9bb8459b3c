"""Regions around an object, written like `box:2x5x2`."""

import re
from dataclasses import dataclass
from typing import Self

from orbitrisk import _core
from orbitrisk.base.errors import InputError
from orbitrisk.base.fields import parse_number

_EXAMPLES = {
    "sphere": "sphere:1",
    "puck": "puck:0.67x4.5",
    "box": "box:2x5x2",
    "ellipsoid": "ellipsoid:0.4x25x25",
}
_LARGEST_KM = 1e6


@dataclass(frozen=True)
class Volume:
    shape: str
    half_sizes_km: tuple[float, ...]
    """A sphere's radius; a puck's radial size and radius; else radial, in-track, cross-track."""

    @classmethod
    def parse(cls, text: str) -> Self:
        shape, _, sizes = (part.strip() for part in str(text).lower().partition(":"))
        if shape not in _EXAMPLES:
            raise InputError(f"the volume {text!r} must be like {', '.join(_EXAMPLES.values())}")
        try:
            half_sizes_km = tuple(map(parse_number, re.split("[x\xd7]", sizes)))
        except ValueError:
            half_sizes_km = ()
        count = _EXAMPLES[shape].partition(":")[2].count("x") + 1
        if len(half_sizes_km) != count or not all(0 < km <= _LARGEST_KM for km in half_sizes_km):
            raise InputError(
                f"the volume {text!r} needs {count} half-size{'s' * (count > 1)} in km, "
                f"above 0 and up to {_LARGEST_KM:,.0f}, like {_EXAMPLES[shape]}"
            )
        return cls(shape, half_sizes_km)

    def __str__(self) -> str:
        return f"{self.shape}:{'x'.join(f'{km:.15g}' for km in self.half_sizes_km)}"

    def to_core(self) -> _core.Volume:
        volume: _core.Volume = getattr(_core.Volume, self.shape)(*self.half_sizes_km)
        return volume
