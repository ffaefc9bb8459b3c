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
