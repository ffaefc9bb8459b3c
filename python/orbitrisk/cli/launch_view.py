"""How the results of `orbitrisk launch` look in a terminal."""

from typing import Any

import numpy as np

from orbitrisk.cli.console import left_out_lines, show_line, show_numbers
from orbitrisk.formats.timestamps import format_times
from orbitrisk.result import Result

_FORMS = {
    "day": "d",
    "window_open": "",
    "nodal_min_km": ".1f",
    "nodal_max_km": ".1f",
    "crosses": "",
    "start": "",
    "stop": "",
    "object": "d",
    "object_name": "",
    "rule": "",
    "flight_s": ".0f",
    "miss_m": ",.0f",
    "pc": ".1e",
    "liftoff": "",
    "nodal_low_km": ".1f",
    "nodal_high_km": ".1f",
    "conjunctions": ",d",
    "pc_pdc": ".1e",
    "pc_large_disk": ".1e",
    "pc_small_disk": ".1e",
    "pc_peak": ".1e",
    "closed": "",
}
_CLOSURES_SHOWN = 20
_TO_TENTHS = slice(len("2000-01-01T00:00:00.0"))


def show_rows(result: Result, most: int) -> None:
    """Of too many liftoffs, the closed ones come first."""
    shown = result[:most]
    if "closed" in result:
        shown = result[np.sort(np.argsort(~result["closed"], kind="stable")[:most])]
    columns = dict(shown.columns)
    for name, column in columns.items():
        if column.dtype.kind == "M":
            columns[name] = np.array([text[_TO_TENTHS] for text in format_times(column)], object)
        elif column.dtype == bool:
            columns[name] = np.where(column, "yes", "no")
    if len(shown):
        show_numbers(Result(columns), _FORMS)
    if len(shown) < len(result):
        show_line(f"... and {len(result) - len(shown):,} more rows; see --rows, -o or --format")
    show_line()


def _closure_lines(closures: list[dict[str, Any]], verdict: str) -> list[str]:
    if not closures:
        return [f"No liftoff is {verdict}."]
    lines = [f"{verdict.capitalize()}:"]
    for closure in closures[:_CLOSURES_SHOWN]:
        cause = f", by {closure['object']}" if "object" in closure else ""
        peak = f", Pc up to {closure['pc_peak']:.1e}" if "pc_peak" in closure else ""
        lines.append(
            f"  {closure['start']} to {closure['stop']} ({closure['duration_s']:,.1f} "
            f"s{cause}{peak})"
        )
    if len(closures) > _CLOSURES_SHOWN:
        lines.append(f"  ... and {len(closures) - _CLOSURES_SHOWN:,} more, listed by --format json")
    return lines


def cloud_summary(result: Result) -> list[str]:
    meta, settings = result.meta, result.meta["settings"]
    followed = "The nominal state" if "day" in result else f"{meta['samples']:,} samples"
    return [
        f"{followed}, followed for {settings['gap_s'] / 3600:g} h with {settings['forces']} "
        f"forces, against {', '.join(meta['protected'])}.",
        *_closure_lines(
            meta["closures"], "closed" if "pc_pdc" in result else "within 2 km in nodal separation"
        ),
    ]


def screen_summary(result: Result) -> list[str]:
    meta = result.meta
    counts = ", ".join(f"{count:,} {name}" for name, count in meta["objects_by_rule"].items())
    return [
        f"{meta['objects']:,} objects were in orbit. Screened by "
        f"{meta['settings']['criterion']}: {counts}.",
        *left_out_lines(meta["left_out"], "Left out"),
        *_closure_lines(meta["closures"], "closed"),
        "This is a planning aid, not the analysis that a licence needs.",
    ]
