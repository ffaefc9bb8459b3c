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
from orbitrisk.mission.orbit import YEAR_S
from orbitrisk.mission.risk import PC_LIMIT
from orbitrisk.result import Result

_RATES = {"flux_per_km2_year": ".3g", "speed_km_s": ".1f", "cross_section_m2": ".3g"}


def orbit_text(risk: Result) -> str:
    orbit = risk.meta["settings"]["orbit"]
    return (
        f"{orbit['perigee_km']:,.0f} x {orbit['apogee_km']:,.0f} km at "
        f"{orbit['inclination_deg']:.2f} deg"
    )


def show_tables(risk: Result, rows: int) -> None:
    forms = {"method": "", **_RATES, "pc_operating": ".2e", "pc_decay": ".2e", "pc": ".2e"}
    if risk.meta["settings"]["spacecraft"] > 1:
        forms["pc_constellation"] = ".3g"
    show_numbers(risk, forms)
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


def summary(risk: Result) -> list[str]:
    meta, settings, first = risk.meta, risk.meta["settings"], risk[0]
    scope = f"{settings['duration_s'] / YEAR_S:.4g} years on orbit"
    if "lifetime_days" not in meta:
        scope += ", without the decay (see --mass-kg)"
    elif meta["lifetime_days"] is None:
        scope += f", then a decay that is cut after {settings['horizon_years']:g} years"
    else:
        days = meta["lifetime_days"]
        length = f"{days:.3g} days" if days < 730 else f"{days / 365.25:.3g} years"
        scope += f", then {length} of decay (solar activity: {settings['solar_activity']})"
    lines = [
        f"Pc is {first['pc']:.2e} by {first['method']}: "
        f"{'under' if first['under_limit'] else 'OVER'} the limit of {PC_LIMIT}.",
        f"{orbit_text(risk)}; {scope}.",
    ]
    if "objects" in meta:
        node = (
            "its node is unknown, and averaged over"
            if settings["orbit"]["node_deg"] is None
            else "the drift of the nodes is followed"
        )
        lines += [
            f"{meta['objects_crossing']:,} of {meta['objects']:,} objects cross the orbit; {node}. "
            f"{meta['objects_with_default_size']:,} of them got the default size, "
            f"{settings['default_area_m2']:g} m^2 (see --sizes).",
            f"{meta['sun_synchronous_share']:.0%} of the catalog is sun-synchronous.",
        ]
    else:
        lines.append("The densities are those of 1992. Today's are many times higher.")
    return [*lines, *meta["assumptions"]]


def show_map(risks: Result, rows: int) -> None:
    if rows:
        show_numbers(
            risks[np.argsort(-risks["pc"], kind="stable")[:rows]],
            {"altitude_km": "g", "inclination_deg": "g", **_RATES, "pc": ".2e"},
        )
        show_line()


def map_summary(risks: Result) -> list[str]:
    over = np.count_nonzero(risks["pc"] >= PC_LIMIT)
    return [
        f"{over:,} of {len(risks):,} orbits are over the limit of {PC_LIMIT}, without the "
        "decay. For all, use -o FILE, --format csv or --plot.",
        *risks.meta["assumptions"],
    ]
