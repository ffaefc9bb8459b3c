"""Events summed by object."""

from collections.abc import Iterable

from orbitrisk.base.arguments import DAY_S
from orbitrisk.base.meta import Meta
from orbitrisk.engine.population import Population
from orbitrisk.model.totals import totals_by_object
from orbitrisk.result import Result


def coverage_meta(population: Population, tabulated: Iterable[int], span_s: float) -> Meta:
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

    Args:
        events: The result of `screen` or `screen_states`, or some of its rows.

    Returns:
        A row for each object: object, name, days, events, events_per_day, pc_max_total, pc_total
        and attached.

    Raises:
        KeyError: The result is that of another analysis.

    Example:
        >>> import orbitrisk
        >>> catalog = orbitrisk.synthetic_catalog()
        >>> events = orbitrisk.screen(catalog, "2026-01-01", "10min", 1, sigma_m=300)
        >>> totals = orbitrisk.risk_by_object(events)
        >>> int(totals["events"].sum() + totals["attached"].sum()) == 2 * len(events)
        True

    References:
        TRW task A-106, on the collision probability of the Apollo spacecraft.
    """
    columns = totals_by_object(events.columns, events.meta)
    return Result(
        columns, events.meta | {"analysis": "risk_by_object", "rows_found": len(columns["object"])}
    )
