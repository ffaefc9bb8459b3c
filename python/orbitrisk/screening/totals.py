"""Events summed by object."""

from collections.abc import Iterable
from typing import Any

from orbitrisk.arguments import DAY_S
from orbitrisk.result import Result
from orbitrisk.screening.population import Population
from orbitrisk.totals import totals_by_object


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


def risk_by_object(events: Result) -> Result:
    """For each primary of a screening: its events, their daily rate, and their total probability.

    After a screening of all against all, there is a row for each object that has an event.
    A total is 1 - prod(1 - pc), and is missing if any of its events has no probability. Rows with
    the flag `attached` are counted apart, in the column of that name.
    """
    columns = totals_by_object(events.columns, events.meta)
    return Result(
        columns, events.meta | {"analysis": "risk_by_object", "rows_found": len(columns["object"])}
    )
