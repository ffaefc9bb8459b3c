"""Assessed messages, as a person reads them."""

from typing import Any

import numpy as np

from orbitrisk.cli.console import (
    Heading,
    number_cell,
    object_cell,
    show_line,
    show_table,
)
from orbitrisk.formats.timestamps import format_time
from orbitrisk.result import Result

_HISTORY_SHOWN = 8
_STYLES = {"red": "red", "yellow": "yellow", "green": ""}
_NUMBERS = {
    "miss_m": ".1f",
    "speed_m_s": ".1f",
    "hbr_m": ".3g",
    "pc": ".2e",
    "pc_foster": ".2e",
    "pc_reported": ".2e",
}
_BURN_NUMBERS = {"burn_m_s": "+.3g", "burn_miss_m": ".1f", "burn_pc": ".2e"}
_HEADINGS = (
    Heading("event", numeric=True),
    *map(Heading, ("level", "primary", "secondary", "tca (UTC)")),
    *(Heading(name, numeric=True) for name in _NUMBERS | _BURN_NUMBERS),
    *map(Heading, ("method", "flags")),
)
_FLAG_NOTES = {
    "foster_off": "Foster is over 10% off, as errors bend with the orbit or motion is slow",
    "reported_on_square": "the printed Pc is Foster's on the square around the hard body",
    "reported_differs": "the printed Pc is not Foster's for this radius; it may rest on another",
    "dilution": "Pc is low because the errors are large; better tracking could raise it to pc_max",
    "covariance_missing": "pc is the most that any covariance could give",
    "covariance_placeholder": "a covariance is a stand-in, so pc is the most that any could give",
    "covariance_repaired": "a covariance is not positive definite, so pc is doubtful",
    "span_assumed": "the objects stay close, so pc depends on the time counted; see --half-span",
    "no_hits": "no sample collided, which shows only that Pc is below pc_high",
    "imprecise": "the samples ran out; see pc_std and --max-samples",
    "unconverged": "the search for collisions failed in part, so pc may be too low",
    "miss_inconsistent": "MISS_DISTANCE does not fit the states, which are what is used",
    "hbr_from_area": "the radius comes from AREA_PC, which is often too small; see --hbr-m",
}


def _cells(row: dict[str, Any]) -> list[str]:
    return [
        str(row["event"]),
        row["level"],
        object_cell(row["primary"], row["primary_name"]),
        object_cell(row["secondary"], row["secondary_name"]),
        format_time(row["tca"]),
        *(number_cell(row.get(name), form) for name, form in (_NUMBERS | _BURN_NUMBERS).items()),
        row["method"],
        row["flags"],
    ]


def show_tables(assessed: Result, rows: int) -> None:
    latest = assessed[assessed["latest"]]
    shown = latest[np.argsort(latest["event"])[:rows]]
    if not len(shown):
        return
    show_table(
        _HEADINGS, [_cells(row) for row in shown], [_STYLES[level] for level in shown["level"]]
    )
    if len(latest) > rows:
        show_line(
            f"... the {rows} riskiest of {len(latest):,} events. For all, use -o FILE or "
            "--format csv."
        )
    show_line()
    lines = [
        line for event in shown["event"] for line in _history(assessed[assessed["event"] == event])
    ]
    raised = {flag for flags in shown["flags"] for flag in flags.split()}
    lines += [f"{flag}: {note}." for flag, note in _FLAG_NOTES.items() if flag in raised]
    if len(shown) == 1:
        lines.append(
            f"Method: {shown['method'][0]} ({shown['reason'][0]}). Radius: "
            f"{shown['hbr_source'][0]}."
        )
    for line in lines + [""] * bool(lines):
        show_line(line)


def _history(event: Result) -> list[str]:
    if len(event) < 2:
        return []
    steps = []
    for row in event[np.argsort(event["created"].astype(np.int64))[-_HISTORY_SHOWN:]]:
        when = (
            "undated"
            if np.isnat(row["created"])
            else f"{(row['tca'] - row['created']) / np.timedelta64(1, 'h'):.0f} h before"
        )
        steps.append(f"{row['pc']:.1e} ({when})")
    earlier = "... " * (len(event) > _HISTORY_SHOWN)
    return [
        f"Event {event['event'][0]}, {len(event)} messages, Pc over time: "
        f"{earlier}{', '.join(steps)}"
    ]
