"""A mission's risk, in words."""

import numpy as np

from orbitrisk.base.arguments import YEAR_DAYS, YEAR_S
from orbitrisk.mission.verdict import PC_LIMIT
from orbitrisk.report.summary import Summary, Tone, doubt_lines
from orbitrisk.result import Result

_VERDICTS: dict[str, tuple[str, Tone]] = {
    "pass": (f"Pass: Pc is {{}}, under the limit of {PC_LIMIT}.", "green"),
    "fail": (f"Fail: Pc is {{}}, OVER the limit of {PC_LIMIT}.", "red"),
    "unknown": (
        f"Unknown: Pc is {{}}, but that does not show that the limit of {PC_LIMIT} is met.",
        "unknown",
    ),
}


def _orbit_text(risk: Result) -> str:
    orbit = risk.meta["settings"]["orbit"]
    return (
        f"{orbit['perigee_km']:,.0f} x {orbit['apogee_km']:,.0f} km at "
        f"{orbit['inclination_deg']:.2f} deg"
    )


def _mission_scope(risk: Result) -> str:
    meta, settings = risk.meta, risk.meta["settings"]
    scope = f"{settings['duration_s'] / YEAR_S:.4g} years on orbit"
    if "lifetime_days" not in meta:
        return f"{scope}, without the decay (see `mass_kg`)"
    if (days := meta["lifetime_days"]) is None:
        return f"{scope}, then a decay that is cut after {settings['horizon_years']:g} years"
    length = f"{days:.3g} days" if days < 730 else f"{days / YEAR_DAYS:.3g} years"
    return f"{scope}, then {length} of decay (solar activity: {settings['solar_activity']})"


def mission_summary(risk: Result) -> Summary:
    meta, settings, first = risk.meta, risk.meta["settings"], risk[0]
    sentence, tone = _VERDICTS[first["verdict"]]
    notes = doubt_lines("Why", meta["doubts"]) if first["verdict"] == "unknown" else []
    if first["verdict"] != "fail" and len(over := risk["method"][risk["verdict"] == "fail"]):
        notes.append(f"By {' and '.join(over)}, it is OVER the limit.")
        tone = "yellow"
    notes.append(f"{_orbit_text(risk)}; {_mission_scope(risk)}.")
    if "objects" in meta:
        node = "the drift of the nodes is followed"
        if settings["orbit"]["node_deg"] is None:
            node = "its node is unknown, and averaged over"
        notes += [
            f"{meta['objects_crossing']:,} of {meta['objects']:,} objects cross the orbit; {node}. "
            f"{meta['objects_with_default_size']:,} of them got the default size, "
            f"{settings['default_area_m2']:g} m^2 (see `sizes`).",
            f"{meta['sun_synchronous_share']:.0%} of the catalog is sun-synchronous.",
        ]
    elif first["verdict"] == "fail":
        notes.append("The densities are those of 1992. Today's are many times higher.")
    verdict = sentence.format(f"{first['pc']:.2e} by {first['method']}")
    return Summary("The risk over a mission", verdict, tone, notes + meta["assumptions"])


def map_summary(risks: Result) -> Summary:
    over = np.count_nonzero(risks["pc"] >= PC_LIMIT)
    verdict = (
        f"{over:,} of {len(risks):,} orbits are over the limit of {PC_LIMIT}, without the decay."
    )
    notes = [
        "A map passes no orbit. For a verdict, give one orbit and `mass_kg`.",
        *doubt_lines("The risk is higher than shown", risks.meta["doubts"]),
        *risks.meta["assumptions"],
    ]
    return Summary("The risk by orbit", verdict, "yellow" if over else "plain", notes)
