"""What every summary has, and the words that they share."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from orbitrisk.engine.settings import RED_PC, YELLOW_PC

Tone: TypeAlias = Literal["red", "yellow", "green", "unknown", "plain"]


class Summary(NamedTuple):
    title: str
    verdict: str
    tone: Tone
    notes: list[str]


def counted(count: int | np.integer, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def doubt_lines(lead: str, doubts: list[str]) -> list[str]:
    return [f"{lead}: {doubt}." for doubt in doubts]


def tally_of(levels: Iterable[str]) -> tuple[str, Tone]:
    """How many there are of each level, and the worst of them."""
    counts = Counter(levels)
    unknown = f"{counts['unknown']:,} unknown, " * bool(counts["unknown"])
    text = (
        f"{counts['red']:,} red (Pc from {RED_PC:.0e}), {counts['yellow']:,} yellow (from "
        f"{YELLOW_PC:.0e}), {unknown}{counts['green']:,} green"
    )
    tones: tuple[Tone, ...] = ("red", "yellow", "unknown")
    return text, next((tone for tone in tones if counts[tone]), "green")
