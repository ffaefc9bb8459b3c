"""Plots of mission results. Each draws on `axes`, or on a new figure, and returns the figure."""

from typing import TYPE_CHECKING

import numpy as np

from orbitrisk.arguments import YEAR_DAYS, Floats
from orbitrisk.errors import InputError
from orbitrisk.mission.verdict import PC_LIMIT
from orbitrisk.report.figures import BLUE, GREY, RED, axes_or_new, finish
from orbitrisk.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DENSITY_LABEL = "Objects per km³"
_DECADES_SHOWN = 3.5
_IMPACT_LABELS = {
    "speed_km_s": "Impact speed (km/s)",
    "azimuth_deg": "Direction of impact, from straight ahead (deg)",
    "elevation_deg": "Direction of impact, from the horizon (deg)",
}


def _heat_map(axes: "Axes", x: Floats, y: Floats, values: Floats, label: str) -> None:
    from matplotlib.colors import LogNorm

    top = values.max() or 1
    scale = LogNorm(top / 10**_DECADES_SHOWN, top)
    mesh = axes.pcolormesh(x, y, np.ma.masked_equal(values, 0), norm=scale, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label=label, extend="min")


def plot_density(density: Result, *, axes: "Axes | None" = None) -> "Figure":
    """The result of `spatial_density`: a curve, or a map if it has several bands of latitude."""
    altitudes_km = np.union1d(density["altitude_low_km"], density["altitude_high_km"])
    latitudes_deg = np.union1d(density["latitude_low_deg"], density["latitude_high_deg"])
    values = density["density_km3"].reshape(len(altitudes_km) - 1, -1)
    axes = axes_or_new(axes)
    if len(latitudes_deg) > 2:
        _heat_map(axes, altitudes_km, latitudes_deg, values.T, _DENSITY_LABEL)
        return finish(axes, "Density by altitude and latitude", "Altitude (km)", "Latitude (deg)")
    axes.stairs(values[:, 0], altitudes_km, color=BLUE, baseline=None)
    axes.set_yscale("log" if values.any() else "linear")
    return finish(axes, "Density by altitude", "Altitude (km)", _DENSITY_LABEL)


def plot_risk_map(risks: Result, *, axes: "Axes | None" = None) -> "Figure":
    """The result of `risk_map`: a map, or a curve if only one of its axes was swept."""
    altitudes_km, rows = np.unique(risks["altitude_km"], return_inverse=True)
    inclinations_deg, columns = np.unique(risks["inclination_deg"], return_inverse=True)
    pc = np.zeros((len(inclinations_deg), len(altitudes_km)))
    pc[columns, rows] = risks["pc"]
    axes = axes_or_new(axes)
    if min(pc.shape) == 1:
        by_altitude = len(inclinations_deg) == 1
        axes.plot(altitudes_km if by_altitude else inclinations_deg, pc.ravel(), color=BLUE)
        axes.axhline(PC_LIMIT, color=RED, linestyle="--", linewidth=0.8, label=f"limit, {PC_LIMIT}")
        axes.set_yscale("log")
        return finish(
            axes,
            "Risk of a circular orbit",
            "Altitude (km)" if by_altitude else "Inclination (deg)",
            "Probability of collision",
        )
    _heat_map(axes, altitudes_km, inclinations_deg, pc, "Probability of collision")
    title = "Risk of a circular orbit"
    if pc.min() < PC_LIMIT < pc.max():
        axes.contour(altitudes_km, inclinations_deg, pc, [PC_LIMIT], colors=RED, linewidths=0.8)
        title += f" (red line: {PC_LIMIT})"
    return finish(axes, title, "Altitude (km)", "Inclination (deg)")


def plot_methods(risk: Result, *, axes: "Axes | None" = None) -> "Figure":
    """The result of `mission_risk`: each method's Pc, beside the limit."""
    axes = axes_or_new(axes)
    bars = axes.bar(risk["method"].tolist(), risk["pc"], width=0.5, color=BLUE)
    axes.bar_label(bars, fmt="%.2e")
    axes.axhline(PC_LIMIT, color=RED, linestyle="--", linewidth=0.8, label=f"limit, {PC_LIMIT}")
    axes.set_yscale("log")
    shown = np.append(risk["pc"][risk["pc"] > 0], PC_LIMIT)
    if (largest := risk.columns.get("pc_largest_sizes", [0])[0]) > 0:
        axes.axhline(largest, color=GREY, linestyle=":", label="flux, with generous sizes")
        shown = np.append(shown, largest)
    axes.set(xlim=(-1, len(risk)), ylim=(shown.min() / 10, shown.max() * 5))
    return finish(axes, "Risk over the mission", "Method", "Probability of collision")


def plot_decay(risk: Result, *, axes: "Axes | None" = None) -> "Figure":
    """The result of `mission_risk` with a mass: the altitudes, and the risk as it adds up."""
    if "timeline" not in risk.meta:
        raise InputError("there is no decay to plot; give the vehicle's mass")
    timeline = risk.meta["timeline"]
    years = np.append(0, timeline["days"]) / YEAR_DAYS
    axes = axes_or_new(axes)
    for method, pc in timeline["pc"].items():
        axes.plot(years, np.append(0, pc), label=method)
    if max(max(pc) for pc in timeline["pc"].values()) > PC_LIMIT / 3:
        axes.axhline(PC_LIMIT, color=RED, linestyle="--", linewidth=0.8, label=f"limit, {PC_LIMIT}")
    heights = axes.twinx()
    for name in ("perigee_km", "apogee_km"):
        heights.stairs(timeline[name], years, color=GREY, baseline=None)
    heights.set_ylabel("Perigee and apogee (km)", color=GREY)
    figure = finish(
        axes,
        "Decay, and the risk so far",
        "Time from the start (years)",
        "Probability of collision",
    )
    axes.legend(fontsize="small", loc="center left")
    return figure


def plot_impacts(
    impacts: Result, quantity: str = "azimuth_deg", *, axes: "Axes | None" = None
) -> "Figure":
    """One quantity of the result of `impact_distribution`."""
    if quantity not in _IMPACT_LABELS:
        raise InputError(f"quantity must be one of {', '.join(_IMPACT_LABELS)}; not {quantity!r}")
    bins = impacts[impacts["quantity"] == quantity]
    axes = axes_or_new(axes)
    axes.stairs(
        100 * bins["share"], np.append(bins["low"], bins["high"][-1]), color=BLUE, fill=True
    )
    return finish(
        axes, "Impacts on the operating orbit", _IMPACT_LABELS[quantity], "Share of the flux (%)"
    )
