"""The callback that is told the fraction done."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[float], object] | None


def part_of(progress: Progress, start: float, stop: float) -> Callable[[float], object]:
    return lambda fraction: progress(start + fraction * (stop - start)) if progress else None
