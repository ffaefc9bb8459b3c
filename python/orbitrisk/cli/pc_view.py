"""Assessed messages, as a person reads them."""

from typing import Any

import numpy as np

from orbitrisk.base.fields import is_blank
from orbitrisk.base.timestamps import format_time
from orbitrisk.cli.console import (
    LEVEL_STYLES,
    Heading,
    number_cell,
    object_cell,
    show_line,
    show_table,
)
from orbitrisk.cli.flag_names import with_flags
from orbitrisk.probability.doubts import DOUBTS
from orbitrisk.result import Result

_HISTORY_SHOWN = 8
_NUMBERS = {
    "miss_m": ".1f",
    "speed_m_s": ".1f",
    "hbr_m": ".3g",
    "pc": ".2e",
    "pc_max": ".1e",
    "pc_foster": ".2e",
    "pc_reported": ".2e",
}
_BURN_NUMBERS = {"burn_m_s": "+.3g", "burn_miss_m": ".1f", "burn_pc": ".2e"}
_HEADINGS = (
    Heading("event", numeric=True),
    *map(Heading, ("level", "primary", "secondary", "tca (UTC)")),
    *(Heading(name, numeric=True) for name in _NUMBERS | _BURN_NUMBERS),
    *map(Heading, ("burn_object", "method", "flags")),
)
_FLAG_NOTES = {
    "foster_off": "Foster is over 10% off, as errors bend with the orbit or motion is slow",
    "reported_on_square": "the printed Pc is Foster's on the square around the hard body",
    "reported_differs": "the printed Pc is not ours for this radius; it may rest on another",
    "dilution": "the errors are large enough to lower Pc; better tracking could raise it to pc_max",
    "span_assumed": "the objects stay close, so pc depends on the time counted; see --half-span",
    "no_hits": "no sample collided, which shows only that Pc is below pc_high",
}


def _cells(row: dict[str, Any]) -> list[str]:
    return [
        str(row["event"]),
        row["level"],
        object_cell(row["primary"], row["primary_name"]),
        object_cell(row["secondary"], row["secondary_name"]),
        format_time(row["tca"]),
        *(number_cell(row.get(name), form) for name, form in (_NUMBERS | _BURN_NUMBERS).items()),
        row.get("burn_object", ""),
        row["method"],
        row["flags"],
    ]


def show_tables(assessed: Result, rows: int) -> None:
    """An event is shown by the message that decides its level."""
    events = assessed[assessed["decides"]]
    shown = events[np.argsort(events["event"])[:rows]]
    if not len(shown):
        return
    styles = [LEVEL_STYLES.get(level, "") for level in shown["level"]]
    show_table(_HEADINGS, [_cells(row) for row in shown], styles)
    if len(events) > rows:
        show_line(
            f"... the {rows} riskiest of {len(events):,} events. For all, use -o FILE or "
            "--format csv."
        )
    show_line()
    lines = [
        line for event in shown["event"] for line in _history(assessed[assessed["event"] == event])
    ]
    standing = assessed[np.isin(assessed["event"], shown["event"]) & assessed["latest"]]
    flags = [text.split() for text in (*shown["flags"], *standing["flags"])]
    raised, doubted = set().union(*flags[: len(shown)]), set().union(*flags)
    lines += [f"{flag}: {with_flags(note)}." for flag, note in DOUBTS.items() if flag in doubted]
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
    number, latest = event["event"][0], event[event["latest"]]
    steps = [
        f"{row['pc']:.1e} ({_lead(row)})"
        for row in event[np.argsort(event["created"].astype(np.int64))[-_HISTORY_SHOWN:]]
    ]
    earlier = "... " * (len(event) > _HISTORY_SHOWN)
    lines = [f"Event {number}, {len(event)} messages, Pc over time: {earlier}{', '.join(steps)}"]
    if len(latest) > 1:
        lines.append(f"Event {number} has {len(latest)} sources, and the worst decides:")
        lines += [
            f"  {row['level']}, {row['pc']:.1e}: {_source(row)}, {_lead(row)}"
            for row in latest[:_HISTORY_SHOWN]
        ]
    if not event["latest"][event["decides"]].all():
        lines.append(f"Event {number}: its update is in doubt, so an earlier message stands.")
    return lines


def _lead(row: dict[str, Any]) -> str:
    if np.isnat(row["created"]):
        return "undated"
    return f"{(row['tca'] - row['created']) / np.timedelta64(1, 'h'):.0f} h before"


def _source(row: dict[str, Any]) -> str:
    ephemerides = [
        f"with the ephemeris {row[f'{role}_ephemeris']} of {row[role]}"
        for role in ("primary", "secondary")
        if not is_blank(row[f"{role}_ephemeris"])
    ]
    return " ".join([row["originator"] or "no originator", *ephemerides])
