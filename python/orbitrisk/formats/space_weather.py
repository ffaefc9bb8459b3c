"""CelesTrak's space-weather table, SW-All.csv."""

import numpy as np

from orbitrisk.astro.solar_activity import SpaceWeather
from orbitrisk.base.errors import Problem
from orbitrisk.base.fields import is_blank, parse_number
from orbitrisk.base.timestamps import is_day_first, parse_timestamp
from orbitrisk.formats.kinds import SPACE_WEATHER, Format
from orbitrisk.formats.records import Header, Record, csv_records, find_header
from orbitrisk.formats.source import Source

# Each column's name, and its range.
_COLUMNS = {
    "F107OBS": ("F10.7_OBS", 40, 1000),
    "F107OBSCENTER81": ("F10.7_OBS_CENTER81", 40, 400),
    "APAVG": ("AP_AVG", 0, 400),
}


def _header(source: Source) -> Header | None:
    return find_header(source, lambda keys: {"DATE", *_COLUMNS} <= keys)


def _read(source: Source) -> tuple[SpaceWeather, list[Problem]]:
    if (header := _header(source)) is None:
        names = ", ".join(name for name, _, _ in _COLUMNS.values())
        raise source.error(
            f"is not a space-weather table. It needs the columns DATE, {names}, as in "
            "CelesTrak's SW-All.csv."
        )
    rows, problems = {}, source.problems()
    records = list(csv_records(source, header))
    dates = [record.values.get("DATE", "") for record in records]
    day_first = is_day_first(dates)
    for record, date in zip(records, dates, strict=True):
        try:
            values = [_index(record, key) for key in _COLUMNS]
            day = parse_timestamp(date, need_seconds=False, day_first=day_first)
            rows[day.nanoseconds] = values
        except ValueError as error:
            problems.add(record.place, str(error))
    if not rows:
        raise source.nothing_usable("day", problems)
    days = sorted(rows)
    return SpaceWeather(
        np.array(days, "datetime64[ns]"), np.array([rows[day] for day in days])
    ), problems


def _index(record: Record, key: str) -> float:
    if record.fault:
        raise ValueError(record.fault)
    name, low, high = _COLUMNS[key]
    if is_blank(text := record.values.get(key, "")):
        if key == "APAVG":
            return np.nan
        raise ValueError(f"{name} is missing")
    if not low <= (value := parse_number(text)) <= high:
        raise ValueError(f"{name} is {value:g}, outside {low} to {high}")
    return value


SW_ALL = Format("CelesTrak's SW-All.csv", SPACE_WEATHER, _header, _read)
