"""How the results of `orbitrisk launch` look in a terminal."""

import numpy as np

from orbitrisk.base.timestamps import format_times
from orbitrisk.cli.console import show_line, show_numbers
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
    "pc_upper": ".1e",
    "closed": "",
    "verdict": "",
}
_TO_TENTHS = slice(len("2000-01-01T00:00:00.0"))


def show_rows(result: Result, most: int) -> None:
    """Of too many liftoffs, the closed and the unsure ones come first."""
    shown = result[:most]
    if "closed" in result:
        is_open = result["verdict"] == "open" if "verdict" in result else ~result["closed"]
        shown = result[np.sort(np.lexsort((is_open, ~result["closed"]))[:most])]
    columns = dict(shown.columns)
    if "verdict" in columns:
        del columns["closed"]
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
