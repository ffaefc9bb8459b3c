"""Plots of one conjunction. Each draws on `axes`, or on a new figure, and returns the figure."""

from typing import TYPE_CHECKING, Any

import numpy as np

from orbitrisk.arguments import DurationLike, Floats, PathLike, as_seconds
from orbitrisk.errors import InputError
from orbitrisk.probability.burns import burn_effect, smallest_burn
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_reading import read_cdm
from orbitrisk.probability.conjunctions import plane_of, stated_in
from orbitrisk.probability.plane import core_region, pc_foster, pc_max
from orbitrisk.probability.settings import RED_PC, YELLOW_PC
from orbitrisk.report.figures import BLUE, GREY, ORANGE, RED, YELLOW, axes_or_new, finish
from orbitrisk.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LOWEST_PC_SHOWN = 1e-12
_PC_LABEL = "Probability of collision"


def _plane_m(cdm: Cdm | PathLike, hbr_m: float | None) -> tuple[list[float], str]:
    """The arguments of `pc_foster`, and what the error is."""
    stated = stated_in(read_cdm(cdm), hbr_m)
    plane = plane_of(stated.conjunction, core_region("circle"))
    plane_m = [1000 * km for km in (plane.miss_x, plane.miss_y, plane.sigma_x, plane.sigma_y)]
    return [*plane_m, stated.hbr_m], "combined error" if plane.is_complete else "worst-case error"


def _pc_scale(axes: "Axes", pcs: Floats) -> None:
    """A logarithmic axis that shows both levels, and is cut where Pc no longer matters."""
    axes.axhline(RED_PC, color=RED, linewidth=0.8, linestyle="--", label="red level")
    axes.axhline(YELLOW_PC, color=YELLOW, linewidth=0.8, linestyle="--", label="yellow level")
    low = max(min(np.nanmin(pcs), YELLOW_PC) / 5, _LOWEST_PC_SHOWN)
    axes.set_yscale("log")
    axes.set_ylim(low, 5 * max(np.nanmax(pcs), RED_PC))


def plot_encounter(
    cdm: Cdm | PathLike, *, hbr_m: float | None = None, axes: "Axes | None" = None
) -> "Figure":
    """The plane normal to the relative velocity: the hard body, and the error's ellipses."""
    (miss_x, miss_y, sigma_x, sigma_y, radius), error = _plane_m(cdm, hbr_m)
    axes = axes_or_new(axes)
    angles = np.linspace(0, 2 * np.pi, 241)
    for sigmas in (3, 2, 1):
        outline = (
            miss_x + sigmas * sigma_x * np.cos(angles),
            miss_y + sigmas * sigma_y * np.sin(angles),
        )
        axes.fill(
            *outline,
            color=BLUE,
            alpha=0.18,
            label=f"{error}, 1 to 3 sigma" if sigmas == 1 else None,
        )
    axes.plot(miss_x, miss_y, "+", color=BLUE, label="secondary")
    axes.fill(
        radius * np.cos(angles),
        radius * np.sin(angles),
        color=RED,
        linewidth=2,
        label=f"hard body, radius {radius:.3g} m",
    )
    to_scale = sigma_x < 8 * sigma_y
    axes.set_aspect("equal" if to_scale else "auto", adjustable="datalim")
    title = "Encounter plane" + ("" if to_scale else " (the axes differ in scale)")
    return finish(
        axes, title, "Along the error's major axis (m)", "Along the error's minor axis (m)"
    )


def plot_dilution(
    cdm: Cdm | PathLike, *, hbr_m: float | None = None, axes: "Axes | None" = None
) -> "Figure":
    """Foster's Pc against a scale on the sigmas. Right of the peak, more error lowers Pc."""
    (miss_x, miss_y, sigma_x, sigma_y, radius), _ = _plane_m(cdm, hbr_m)
    peak = pc_max(miss_x, miss_y, sigma_x, sigma_y, radius)
    best_scale = float(peak.sigma_scale) or 0.1
    scales = np.geomspace(min(best_scale, 1) / 8, max(best_scale, 1) * 20, 300)
    pcs, stated = (pc_foster(miss_x, miss_y, k * sigma_x, k * sigma_y, radius) for k in (scales, 1))
    axes = axes_or_new(axes)
    axes.plot(scales, pcs, color=BLUE)
    axes.plot(1, stated, "o", color=ORANGE, label=f"as stated, {stated:.2e}")
    axes.plot(best_scale, peak.pc, "^", color=BLUE, label=f"maximum, {peak.pc:.2e}")
    axes.axvspan(best_scale, scales[-1], color=GREY, alpha=0.1, label="dilution region")
    axes.set_xscale("log")
    _pc_scale(axes, pcs)
    return finish(
        axes, "Foster's Pc against the size of the error", "Scale on the sigmas", _PC_LABEL
    )


def plot_burn(
    cdm: Cdm | PathLike,
    lead: DurationLike,
    target_pc: float = YELLOW_PC,
    *,
    axes: "Axes | None" = None,
    **settings: Any,
) -> "Figure":
    """Pc against the size of an along-track burn, with the smallest that meets the target."""
    message = read_cdm(cdm)
    smallest = smallest_burn(message, target_pc, lead, **settings)
    reach_m_s = 2.5 * abs(smallest["delta_v_m_s"][0]) if len(smallest) else 10
    effects = burn_effect(message, np.linspace(-1, 1, 81) * (reach_m_s or 0.05), lead, **settings)
    axes = axes_or_new(axes)
    axes.plot(effects["delta_v_m_s"], effects["pc"], color=BLUE)
    for row in smallest:
        label = f"smallest for {target_pc:g}: {row['delta_v_m_s']:+.3g} m/s"
        axes.plot(row["delta_v_m_s"], row["pc"], "o", color=ORANGE, label=label)
    _pc_scale(axes, effects["pc"])
    title = f"A burn {as_seconds(lead, 'lead') / 3600:.4g} h before TCA"
    return finish(axes, title, "Burn along the velocity (m/s)", _PC_LABEL)


def plot_history(assessed: Result, event: int = 1, *, axes: "Axes | None" = None) -> "Figure":
    """The Pc of one event of `assess_all`, message by message."""
    rows = assessed[(assessed["event"] == event) & ~np.isnat(assessed["created"])]
    if not len(rows):
        raise InputError(f"event {event} has no message with a creation date")
    rows = rows[np.argsort(rows["created"])]
    hours = (rows["created"] - rows["tca"]) / np.timedelta64(1, "h")
    axes = axes_or_new(axes)
    axes.plot(hours, np.maximum(rows["pc"], _LOWEST_PC_SHOWN), "o-", color=BLUE, label="orbitrisk")
    if np.isfinite(rows["pc_reported"]).any():
        axes.plot(hours, rows["pc_reported"], "x", color=GREY, label="printed in the message")
    _pc_scale(axes, np.append(rows["pc"], rows["pc_reported"]))
    return finish(axes, "Pc over time", "Creation of the message (hours from TCA)", _PC_LABEL)
