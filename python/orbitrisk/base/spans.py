"""Intervals of time, in seconds."""

from collections.abc import Iterable
from typing import TypeAlias

Span: TypeAlias = tuple[float, float]


def united(spans: Iterable[Span], bridge_s: float = 0.0) -> list[Span]:
    """In order, with those joined that overlap or have a gap of up to `bridge_s`."""
    merged: list[Span] = []
    for start_s, stop_s in sorted(spans):
        if merged and start_s <= merged[-1][1] + bridge_s:
            merged[-1] = (merged[-1][0], max(merged[-1][1], float(stop_s)))
        else:
            merged.append((float(start_s), float(stop_s)))
    return merged


def without(spans: Iterable[Span], taken: Iterable[Span]) -> list[Span]:
    """The parts of the spans that lie outside all those taken."""
    left = united(spans)
    for low_s, high_s in taken:
        apart = [(a, b) for a, b in left if b < low_s or a > high_s]
        before = [(a, low_s) for a, b in left if a < low_s <= b]
        left = sorted(apart + before + [(high_s, b) for a, b in left if a <= high_s < b])
    return left
