"""Events summed by object."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from orbitrisk.arguments import DAY_S, Floats
from orbitrisk.formats.tables import plain_records
from orbitrisk.probability.plane import log_of_missing
from orbitrisk.result import Result
from orbitrisk.screening.population import Population


def coverage_meta(
    population: Population, tabulated: Iterable[int], span_s: float
) -> dict[str, Any]:
    """What `risk_by_object` needs. A tabulated object with no track was not screened at all."""
    ids, screened_s, is_primary = population.ids, population.screened_s, population.is_primary
    partial = screened_s < span_s
    days = dict.fromkeys(set(tabulated).difference(ids.tolist()), 0.0)
    days |= zip(ids[partial].tolist(), (screened_s[partial] / DAY_S).tolist(), strict=True)
    return {
        "objects": population.present_count,
        "primary_names": dict(
            zip(map(str, ids[is_primary]), population.names[is_primary], strict=True)
        ),
        "days_screened": {str(number): days[number] for number in sorted(days)},
    }


def with_primary_totals(events: Result) -> Result:
    totals = risk_by_object(events).columns if events.meta["settings"]["primaries"] else {}
    events.meta["primaries"] = plain_records(totals)
    return events


def risk_by_object(events: Result) -> Result:
    """For each primary of a screening: its events, their daily rate, and their total probability.

    After a screening of all against all, there is a row for each object that has an event.
    A total is 1 - prod(1 - pc), and is missing if any of its events has no probability.
    """
    settings = events.meta["settings"]
    ends = np.concatenate([events["primary"], events["secondary"]])
    ids = np.array(settings["primaries"] or np.unique(ends), np.int64)
    order = np.argsort(ids)
    counted = np.isin(ends, ids)
    rows = order[np.searchsorted(ids[order], ends[counted])]

    names = np.array([events.meta["primary_names"].get(str(number), "") for number in ids], object)
    names[rows] = np.concatenate([events["primary_name"], events["secondary_name"]])[counted]
    part_days = events.meta["days_screened"]
    days = np.array([part_days.get(str(number), settings["span_s"] / DAY_S) for number in ids])
    counts = np.bincount(rows, minlength=len(ids))

    def total(column: str, known_without_events: bool) -> Floats:
        logs = np.tile(log_of_missing(events[column]), 2)[counted]
        known = (days > 0) & ((counts > 0) | known_without_events)
        return np.where(known, 0 - np.expm1(np.bincount(rows, logs, len(ids))), np.nan)

    columns: dict[str, Any] = {
        "object": ids,
        "name": names,
        "days": days,
        "events": counts,
        "events_per_day": counts / np.where(days > 0, days, np.nan),
        "pc_max_total": total("pc_max", True),
        "pc_total": total("pc", settings["sigma_m"] is not None),
    }
    if "pc_rayleigh" in events:
        columns["pc_rayleigh_total"] = total("pc_rayleigh", True)
    return Result(columns, events.meta | {"analysis": "risk_by_object"})
