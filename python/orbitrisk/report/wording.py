"""What a result means, in words: the same in a terminal and in a report."""

from collections import Counter
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from orbitrisk.arguments import YEAR_DAYS, YEAR_S, Ints
from orbitrisk.mission.risk import PC_LIMIT
from orbitrisk.probability.assessment import RED_PC, YELLOW_PC
from orbitrisk.result import Result

_GROUPS_SHOWN = 3
_CLOSURES_SHOWN = 20


class Summary(NamedTuple):
    title: str
    verdict: str
    tone: Literal["red", "yellow", "green", "plain"]
    notes: list[str]


def summary_of(result: Result) -> Summary:
    analysis = result.meta.get("analysis", "")
    if analysis in _SUMMARIES:
        summary = _SUMMARIES[analysis](result)
        # What was not looked at is not known to be safe.
        doubtful = result.meta["warnings"] or result.meta["left_out"]
        return summary._replace(tone="plain") if summary.tone == "green" and doubtful else summary
    title = analysis.replace("_", " ").capitalize() or "Result"
    return Summary(title, f"{counted(len(result), 'row')}.", "plain", [])


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def riskiest_first(result: Result) -> Ints:
    """The order in which rows are shown. Only a screening's is not its own."""
    if not result.meta.get("analysis", "").startswith("screen"):
        return np.arange(len(result))
    risk = np.where(np.isnan(result["pc"]), result["pc_max"], result["pc"])
    return np.lexsort((result["miss_m"], -risk))


def orbit_text(risk: Result) -> str:
    orbit = risk.meta["settings"]["orbit"]
    return (
        f"{orbit['perigee_km']:,.0f} x {orbit['apogee_km']:,.0f} km at "
        f"{orbit['inclination_deg']:.2f} deg"
    )


def _screening(events: Result) -> Summary:
    meta, settings = events.meta, events.meta["settings"]
    count = len(settings["primaries"])
    verdict = (
        f"{counted(len(events), 'close approach', 'close approaches')} inside {settings['volume']} "
        f"km, {counted(count, 'primary', 'primaries') if count else 'all'} against all of "
        f"{meta['objects']:,} objects."
    )
    if len(events):
        verdict += f" The closest misses by {events['miss_m'].min():,.0f} m."
    notes = [
        f"Window: {settings['start']} to {settings['stop']}. Start: {settings['start_rule']}.",
        f"Hard-body radius: {settings['hbr_rule']}.",
    ]
    if len(events) and np.isnan(events["pc"]).all():
        notes.append(
            "No position error is known (see --sigma-m), so pc_max, the worst case, ranks them."
        )
    if meta.get("superseded_sets"):
        notes.append(
            "Of an object's several element sets, the nearest to the middle of the window is used; "
            f"{meta['superseded_sets']:,} others are not."
        )
    if groups := meta["groups"]:
        listed = "; ".join(" ".join(map(str, group)) for group in groups[:_GROUPS_SHOWN])
        notes.append(
            f"Docked groups (same elements, not screened against each other): {len(groups):,}. "
            f"{listed}{'; ...' * (len(groups) > _GROUPS_SHOWN)}"
        )
    worst = np.nan_to_num(events["pc"]).max(initial=0)
    tone: Any = "red" if worst >= RED_PC else "yellow" if worst >= YELLOW_PC else "plain"
    return Summary("What comes close", verdict, tone if len(events) else "green", notes)


def _messages(assessed: Result) -> Summary:
    latest = assessed[assessed["latest"]]
    levels = Counter(latest["level"])
    verdict = (
        f"{counted(len(assessed), 'message')} on {counted(len(latest), 'event')}. By the latest "
        f"message: {levels['red']:,} red (Pc from {RED_PC:.0e}), {levels['yellow']:,} yellow (from "
        f"{YELLOW_PC:.0e}), {levels['green']:,} green."
    )
    notes = [
        f"The likeliest: {pair_text(row)}, with a Pc of {row['pc']:.2e} ({row['method']})."
        for row in latest[np.argsort(latest["event"])[:1]]
    ]
    tone: Any = "red" if levels["red"] else "yellow" if levels["yellow"] else "green"
    return Summary("How likely a hit is", verdict, tone, notes)


def pair_text(row: dict[str, Any]) -> str:
    return " and ".join(row[f"{role}_name"] or str(row[role]) for role in ("primary", "secondary"))


def _policies(policies: Result) -> Summary:
    meta = policies.meta
    baseline = (
        f"With no maneuvers, Pc is {meta['pc_per_year']:.2e} a year: a flux of "
        f"{meta['flux_per_km2_year']:.3g} per km^2 on a radius of {meta['settings']['hbr_m']:g} m."
    )
    notes = [f"{what.capitalize()}: {source}." for what, source in meta["sources"].items()]
    if not len(policies):
        return Summary("When to maneuver", baseline, "plain", notes)
    is_ranked = meta["analysis"] == "optimize_policies"
    best = policies[0 if is_ranked else int(np.argmin(policies["residual_risk"]))]
    verdict = (
        f"{best['policy']} leaves {100 * best['residual_risk']:.3g}% of the risk, for "
        f"{best['maneuvers_per_year']:.3g} maneuvers a year."
    )
    if len(policies) > 1:
        verdict = f"The {'best' if is_ranked else 'safest'} of {len(policies)}: {verdict}"
    return Summary("When to maneuver", verdict, "plain", [baseline, *notes])


def _mission_scope(risk: Result) -> str:
    meta, settings = risk.meta, risk.meta["settings"]
    scope = f"{settings['duration_s'] / YEAR_S:.4g} years on orbit"
    if "lifetime_days" not in meta:
        return f"{scope}, without the decay (see --mass-kg)"
    if (days := meta["lifetime_days"]) is None:
        return f"{scope}, then a decay that is cut after {settings['horizon_years']:g} years"
    length = f"{days:.3g} days" if days < 730 else f"{days / YEAR_DAYS:.3g} years"
    return f"{scope}, then {length} of decay (solar activity: {settings['solar_activity']})"


def _mission(risk: Result) -> Summary:
    meta, settings, first = risk.meta, risk.meta["settings"], risk[0]
    verdict = (
        f"Pc is {first['pc']:.2e} by {first['method']}: "
        f"{'under' if first['under_limit'] else 'OVER'} the limit of {PC_LIMIT}."
    )
    notes = [f"{orbit_text(risk)}; {_mission_scope(risk)}."]
    if "objects" in meta:
        node = "the drift of the nodes is followed"
        if settings["orbit"]["node_deg"] is None:
            node = "its node is unknown, and averaged over"
        notes += [
            f"{meta['objects_crossing']:,} of {meta['objects']:,} objects cross the orbit; {node}. "
            f"{meta['objects_with_default_size']:,} of them got the default size, "
            f"{settings['default_area_m2']:g} m^2 (see --sizes).",
            f"{meta['sun_synchronous_share']:.0%} of the catalog is sun-synchronous.",
        ]
    else:
        notes.append("The densities are those of 1992. Today's are many times higher.")
    tone: Any = (
        "green" if risk["under_limit"].all() else "yellow" if first["under_limit"] else "red"
    )
    return Summary("The risk over a mission", verdict, tone, notes + meta["assumptions"])


def _risk_map(risks: Result) -> Summary:
    over = np.count_nonzero(risks["pc"] >= PC_LIMIT)
    verdict = (
        f"{over:,} of {len(risks):,} orbits are over the limit of {PC_LIMIT}, without the decay."
    )
    return Summary(
        "The risk by orbit", verdict, "yellow" if over else "green", risks.meta["assumptions"]
    )


def _launch(result: Result, state: str, scope: list[str]) -> Summary:
    closures, title = result.meta["closures"], "When it is safe to launch"
    if not closures:
        return Summary(title, f"No liftoff is {state}.", "green", scope)
    total_s = sum(closure["duration_s"] for closure in closures)
    verdict = (
        f"{state.capitalize()}: {counted(len(closures), 'interval')}, {total_s:,.1f} s in all."
    )
    lines = []
    for closure in closures[:_CLOSURES_SHOWN]:
        cause = f", by {closure['object']}" if "object" in closure else ""
        peak = f", Pc up to {closure['pc_peak']:.1e}" if "pc_peak" in closure else ""
        lines.append(
            f"  {closure['start']} to {closure['stop']} ({closure['duration_s']:,.1f} "
            f"s{cause}{peak})"
        )
    if len(closures) > _CLOSURES_SHOWN:
        lines.append(f"  ... and {len(closures) - _CLOSURES_SHOWN:,} more, listed by --format json")
    return Summary(title, verdict, "red" if state == "closed" else "yellow", lines + scope)


def _launch_cloud(result: Result) -> Summary:
    meta, settings = result.meta, result.meta["settings"]
    followed = "The nominal state" if "day" in result else f"{meta['samples']:,} samples"
    scope = (
        f"{followed}, followed for {settings['gap_s'] / 3600:g} h with {settings['forces']} "
        f"forces, against {', '.join(meta['protected'])}."
    )
    state = "closed" if "pc_pdc" in result else "within 2 km in nodal separation"
    return _launch(result, state, [scope])


def _launch_screening(result: Result) -> Summary:
    meta = result.meta
    counts = ", ".join(f"{count:,} {name}" for name, count in meta["objects_by_rule"].items())
    scope = [
        f"{meta['objects']:,} objects were in orbit. Screened by {meta['settings']['criterion']}: "
        f"{counts}.",
        "This is a planning aid, not the analysis that a licence needs.",
    ]
    return _launch(result, "closed", scope)


def _download(copies: Result) -> Summary:
    copy = copies[0]
    verdict = f"{copy['name']}, as fetched at {copies.meta['inputs'][0]['fetched']}: {copy['file']}"
    return Summary("Live data", verdict, "plain", [])


_SUMMARIES: dict[str, Callable[[Result], Summary]] = {
    "screen": _screening,
    "screen_states": _screening,
    "assess_all": _messages,
    "avoid_volumes": _policies,
    "avoid_thresholds": _policies,
    "optimize_policies": _policies,
    "mission_risk": _mission,
    "risk_map": _risk_map,
    "launch_gap": _launch_cloud,
    "launch_nodal": _launch_cloud,
    "launch_screen": _launch_screening,
    "fetch": _download,
}
