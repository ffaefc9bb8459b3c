"""Plots of maneuver policies. Each draws on `axes`, or on a new figure, and returns the figure."""

from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.avoidance.policies import threshold_curve
from orbitrisk.avoidance.prediction_errors import as_samples, covariance_from_errors
from orbitrisk.avoidance.scenario import Scenario, environment_of
from orbitrisk.report.figures import GREY, as_text, axes_or_new, finish
from orbitrisk.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^v<>PX*"
_DECADES = np.arange(-12, 0)


def plot_trade(
    scenario: Scenario,
    policies: Result | None = None,
    *,
    label: str = "thresholds",
    axes: "Axes | None" = None,
) -> "Figure":
    """Residual risk against annual maneuvers: the threshold curve, with `policies` as points.

    To compare vehicles or leads, draw each on the same `axes` with its own `label`.

    Args:
        scenario: From `avoidance_scenario`.
        policies: The result of `avoid_volumes`, `avoid_thresholds` or `optimize_policies`.
        label: Of the curve, in the legend.
        axes: Where to draw; by default on a new figure.

    Returns:
        The figure.

    Raises:
        KeyError: The result is that of another analysis.

    Example:
        >>> import orbitrisk
        >>> scenario = orbitrisk.avoidance_scenario()
        >>> figure = orbitrisk.plot_trade(scenario, orbitrisk.avoid_volumes("box:2x5x2"))
    """
    curve = threshold_curve(scenario, None)
    axes = axes_or_new(axes)
    costs = [] if policies is None else policies["maneuvers_per_year"].tolist()
    most = 1.5 * max(costs, default=curve.at(1e-5)[0]) or 1
    thresholds = np.geomspace(1e-30, 1, 900)
    maneuvers, risks = np.transpose([curve.at(threshold) for threshold in thresholds])
    (line,) = axes.plot(maneuvers, risks, label=as_text(label))
    shown = most
    for decade in _DECADES:
        cost, risk = curve.at(10.0**decade)
        if most / 200 < cost < shown:
            axes.plot(cost, risk, "|", color=line.get_color(), markersize=9)
            axes.annotate(
                f"1e{decade}",
                (cost, risk),
                (-3, -13),
                textcoords="offset points",
                color=GREY,
                fontsize="x-small",
                ha="right",
            )
            shown = cost - most / 15
    for number, row in enumerate([] if policies is None else policies):
        axes.plot(
            row["maneuvers_per_year"],
            row["residual_risk"],
            _MARKERS[number % len(_MARKERS)],
            label=row["policy"],
        )
    axes.set(xlim=(0, most), ylim=(0, 1))
    title = "Residual risk against maneuvers"
    if any("reconstructed" in source for source in environment_of(scenario).sources.values()):
        title += " (reconstructed sigmas)"
    return finish(axes, title, "Maneuvers per year", "Share of the risk that remains")


def plot_normality(errors: ArrayLike, *, axes: "Axes | None" = None) -> "Figure":
    """The quantiles of the position errors, in sigmas, against those of a normal with no bias.

    Args:
        errors: As for `covariance_from_errors`.
        axes: Where to draw; by default on a new figure.

    Returns:
        The figure.

    Raises:
        InputError: There are fewer than two rows, or a row has another length.

    Example:
        >>> import numpy as np, orbitrisk
        >>> figure = orbitrisk.plot_normality(np.random.default_rng(0).normal(size=(50, 3)))
    """
    samples = as_samples(errors)[:, :3]
    sigmas = covariance_from_errors(samples).sigmas
    expected = [NormalDist().inv_cdf((k + 0.5) / len(samples)) for k in range(len(samples))]
    axes = axes_or_new(axes)
    for name, column, sigma in zip(
        ("radial", "in-track", "cross-track"), samples.T, sigmas, strict=True
    ):
        axes.plot(expected, np.sort(column) / (sigma or 1), ".", label=f"{name}, sigma {sigma:.4g}")
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    return finish(axes, "Normality of the prediction errors", "Normal quantile", "Error (sigmas)")
