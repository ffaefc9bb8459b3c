"""A mission's risk, as a person reads it."""

import numpy as np

from orbitrisk.cli.console import (
    Heading,
    number_cell,
    object_cell,
    show_line,
    show_numbers,
    show_table,
)
from orbitrisk.result import Result

_RATES = {"flux_per_km2_year": ".3g", "speed_km_s": ".1f", "cross_section_m2": ".3g"}


def show_tables(risk: Result, rows: int) -> None:
    forms = {"method": "", **_RATES, "pc_operating": ".2e", "pc_decay": ".2e", "pc": ".2e"}
    if risk.meta["settings"]["spacecraft"] > 1:
        forms["pc_constellation"] = ".3g"
    show_numbers(risk, forms | {"verdict": ""})
    show_line()
    if contributors := risk.meta.get("contributors", [])[:rows]:
        headings = [
            Heading("most flux from"),
            Heading("share", numeric=True),
            Heading("speed_km_s", numeric=True),
        ]
        cells = [
            [
                object_cell(c["object"], c["name"]),
                f"{c['share']:.2%}",
                number_cell(c["speed_km_s"], ".1f"),
            ]
            for c in contributors
        ]
        show_table(headings, cells)
        show_line()


def show_map(risks: Result, rows: int) -> None:
    if rows:
        show_numbers(
            risks[np.argsort(-risks["pc"], kind="stable")[:rows]],
            {"altitude_km": "g", "inclination_deg": "g", **_RATES, "pc": ".2e"},
        )
        if len(risks) > rows:
            show_line("... for all the orbits, use -o FILE, --format csv or --plot.")
        show_line()
