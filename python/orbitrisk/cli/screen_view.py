"""A screening, as a person reads it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from orbitrisk.base.timestamps import format_time
from orbitrisk.cli.console import (
    LEVEL_STYLES,
    Heading,
    number_cell,
    object_cell,
    show_line,
    show_table,
)
from orbitrisk.model.totals import has_flag
from orbitrisk.report.screening_wording import riskiest_first
from orbitrisk.result import Result

_EVENT_HEADINGS = (
    Heading("primary"),
    Heading("secondary"),
    Heading("tca (UTC)"),
    *(Heading(name, numeric=True) for name in ("miss_m", "speed_m_s", "pc_max", "pc")),
    Heading("level"),
    Heading("flags"),
)
_TOTALS = ("pc_max_total", "pc_total", "pc_rayleigh_total")
_PRIMARY_HEADINGS = (
    Heading("primary"),
    *(Heading(name, numeric=True) for name in ("days", "events", "per day", *_TOTALS)),
)


def _event_cells(event: dict[str, Any]) -> list[str]:
    return [
        object_cell(event["primary"], event["primary_name"]),
        object_cell(event["secondary"], event["secondary_name"]),
        format_time(event["tca"]),
        number_cell(event["miss_m"], ".1f"),
        number_cell(event["speed_m_s"], ".1f"),
        number_cell(event["pc_max"], ".1e"),
        number_cell(event["pc"], ".1e"),
        "" if np.isnan(event["pc"]) else event["level"],
        event["flags"],
    ]


def _primary_cells(total: Mapping[str, Any]) -> list[str]:
    return [
        object_cell(total["object"], total["name"]),
        number_cell(total["days"], ".3g"),
        str(total["events"]),
        number_cell(total["events_per_day"], ".1f"),
        *(number_cell(total.get(name), ".2e") for name in _TOTALS),
    ]


def show_tables(events: Result, rows: int) -> None:
    """The summary has a line for the rows of attached objects."""
    count = len(events) - np.count_nonzero(has_flag(events["flags"], "attached"))
    if count and rows:
        worst = events[riskiest_first(events)[: min(rows, count)]]
        styles = [LEVEL_STYLES.get(level, "") for level in worst["level"]]
        show_table(_EVENT_HEADINGS, [_event_cells(event) for event in worst], styles)
        if count > rows:
            show_line(
                f"... the {rows} riskiest of {count:,}. For all, use -o FILE or --format csv."
            )
        show_line()
    if totals := events.meta["primaries"]:
        totals = sorted(
            totals, key=lambda total: -(total["pc_total"] or total["pc_max_total"] or 0)
        )
        show_table(_PRIMARY_HEADINGS, [_primary_cells(total) for total in totals[: max(rows, 1)]])
        show_line()
