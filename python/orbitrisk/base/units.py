"""Quantities that carry their own unit, as Astropy's do. An argument's name ends in its unit."""

from typing import Any

import numpy as np

from orbitrisk.base.errors import InputError

# The first that fits counts.
_UNITS = {
    "_km_s": "km/s",
    "_m_s": "m/s",
    "_rev_day": "cycle/d",
    "_per_km2_year": "1/(km2 yr)",
    "_per_year": "1/yr",
    "_km3": "1/km3",
    "_km": "km",
    "_m2_kg": "m2/kg",
    "_m2": "m2",
    "_m": "m",
    "_kg": "kg",
    "_deg": "deg",
    "_days": "d",
    "_s": "s",
}


def unit_of(value: Any) -> Any:
    """None for plain numbers. Of a list, that of its first item."""
    while isinstance(value, list | tuple) and value:
        value = value[0]
    # On the class, as a DataFrame's columns are attributes. Pandas's times name a unit in text.
    names = [name for name in ("unit", "units") if hasattr(type(value), name)]
    unit = getattr(value, names[0]) if names else None
    return None if isinstance(unit, str) else unit


def in_unit(value: Any, name: str, unit: Any = None) -> Any:
    """A quantity as plain numbers in `unit`, or in the unit that ends `name`. Else as it is."""
    if isinstance(value, float | int | None) or (own := unit_of(value)) is None:
        return value
    if unit is None:
        unit = next((text for ending, text in _UNITS.items() if name.endswith(ending)), "")
    if isinstance(value, list | tuple):
        return [in_unit(item, name, unit) for item in value]
    quantity = getattr(value, "quantity", value)  # a table's column
    for spelling in (unit, "1/d") if unit == "cycle/d" else (unit,):
        try:
            return quantity.to_value(spelling)
        except (AttributeError, TypeError, ValueError):
            continue
    wanted = f"numbers in {unit}" if str(unit) else "numbers"
    raise InputError(f"{name} has the unit {str(own)!r}, which does not fit; give plain {wanted}")


def in_one_unit(**lengths: Any) -> list[Any]:
    """For the functions that take any one unit. Only zero can do without one among quantities."""
    units = [unit for unit in map(unit_of, lengths.values()) if unit is not None]
    for name, value in lengths.items() if units else ():
        if unit_of(value) is None and np.any(value):
            raise InputError(f"{name} has no unit, but others do; give each one, or none")
    return [in_unit(value, name, units[0]) if units else value for name, value in lengths.items()]
