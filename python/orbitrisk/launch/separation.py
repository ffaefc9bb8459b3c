"""Nodal separation across a window, from each sample's signed heights at the two nodes."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbitrisk import _core
from orbitrisk.base.spans import Span, united
from orbitrisk.base.types import Floats
from orbitrisk.launch.window import LaunchWindow, grid_s

NODAL_LIMIT_KM = 2.0

_TAIL = 0.00135
_GRID_STEP_S = 60.0
_FINE_STEP_S = 1.0


class Separation(NamedTuple):
    low_km: Floats
    """The 99.865-percentile bounds, for each listed liftoff."""
    high_km: Floats
    least_km: float
    """Of the low bound, over the whole window."""
    greatest_km: float
    spans: list[Span]
    """Where the low bound is under the limit."""


def _separations_km(ranges_km: Floats) -> Floats:
    """From (..., node, least and greatest). A height that changes sign has been zero."""
    distances_km: Floats = np.maximum(np.maximum(ranges_km[..., 0], -ranges_km[..., 1]), 0)
    return np.minimum(distances_km[..., 0], distances_km[..., 1])


def _tail_rank(samples: int) -> int:
    return int(_TAIL * samples)


def _between(before_km: Floats, after_km: Floats, span: Span) -> tuple[float, list[Span]]:
    """The least low bound between two liftoffs, and where it is under the limit.

    Each sample's heights are taken as linear. Those that sweep past in one fine step still count.
    """
    rank = _tail_rank(len(before_km))
    swept_km = _separations_km(_hull(before_km, after_km))
    least_km = float(np.partition(swept_km, rank)[rank])
    if least_km >= NODAL_LIMIT_KM:
        return least_km, []
    if (
        np.sum(np.maximum(_separations_km(before_km), _separations_km(after_km)) == 0)
        > 4 * rank + 20
    ):
        return least_km, [span]
    near = swept_km < NODAL_LIMIT_KM
    delays_s = grid_s(span, _FINE_STEP_S)
    heights_km = np.linspace(before_km[near], after_km[near], len(delays_s))
    counts = np.sum(
        _separations_km(_hull(heights_km[:-1], heights_km[1:])) < NODAL_LIMIT_KM, axis=1
    )
    return least_km, [(delays_s[k], delays_s[k + 1]) for k in np.flatnonzero(counts > rank)]


def _hull(first_km: Floats, second_km: Floats) -> Floats:
    return np.stack(
        [
            np.minimum(first_km[..., 0], second_km[..., 0]),
            np.maximum(first_km[..., 1], second_km[..., 1]),
        ],
        axis=-1,
    )


def nodal_separation(
    cloud: _core.Cloud,
    orbit: _core.ProtectedOrbit,
    window: LaunchWindow,
    threads: int,
    progress: Callable[[float], object],
) -> Separation:
    listed_s = window.liftoffs_s()
    steps_s = (grid_s(pair, _GRID_STEP_S + 1e-6) for pair in itertools.pairwise(listed_s))
    delays_s = np.unique(np.concatenate([listed_s, *steps_s]))
    bounds_km = np.empty((len(delays_s), 2))
    least_km, spans, before_km = np.inf, [], None
    for k, delay_s in enumerate(delays_s):
        ranges_km = cloud.nodal_ranges_km(orbit, delay_s, threads)
        if not np.isfinite(ranges_km).all():
            raise RuntimeError(f"a sample has no nodal separation at {window.text(delay_s)}")
        rank = _tail_rank(len(ranges_km))
        bounds_km[k] = np.sort(_separations_km(ranges_km))[[rank, -1 - rank]]
        if before_km is not None:
            between_km, closed = _between(before_km, ranges_km, (delays_s[k - 1], delay_s))
            least_km = min(least_km, between_km)
            spans += closed
        if bounds_km[k, 0] < NODAL_LIMIT_KM:
            spans.append((delay_s, delay_s))
        before_km = ranges_km
        progress((k + 1) / len(delays_s))
    low_km, high_km = bounds_km[np.searchsorted(delays_s, listed_s)].T
    return Separation(
        low_km, high_km, min(least_km, bounds_km[:, 0].min()), bounds_km[:, 0].max(), united(spans)
    )
