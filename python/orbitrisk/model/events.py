"""Which event a message is about, even one that cannot be used."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from orbitrisk.base.errors import Problem
from orbitrisk.base.fields import is_blank, parse_catalog_number
from orbitrisk.model.cdm import Cdm

# Updates move a TCA by seconds, or minutes if it is slow. The next pass is 45 minutes away or more.
SAME_EVENT = np.timedelta64(15, "m")


def object_key(designator: str) -> str:
    """One spelling for each object, and none for one that is not named."""
    if is_blank(designator) or designator.upper() == "UNKNOWN":
        return ""
    number = parse_catalog_number(designator)
    return designator.upper() if number is None else str(number)


def ephemeris_key(name: str) -> str:
    return "NONE" if is_blank(name) else name.upper()


@dataclass(frozen=True)
class Label:
    """Which event a message is about, and who says so. What is not known is empty or None."""

    ephemerides: tuple[tuple[str, str], ...] = ()
    """Each named object, with the ephemeris that was used for it; sorted, so roles do not count."""
    tca: np.datetime64 | None = None
    originator: str = ""
    created: np.datetime64 | None = None

    @classmethod
    def of(cls, cdm: Cdm) -> Self:
        named = [
            (key, ephemeris_key(one.ephemeris_name))
            for one in (cdm.primary, cdm.secondary)
            if (key := object_key(one.designator))
        ]
        return cls(tuple(sorted(named)), cdm.tca, cdm.originator.upper(), cdm.created)

    @property
    def objects(self) -> tuple[str, ...]:
        return tuple(key for key, _ in self.ephemerides)


@dataclass(frozen=True)
class UnreadMessage(Problem):
    """With what could still be made out of it. A broken file may have held several."""

    labels: tuple[Label, ...] = ()


def grouped(rows: Iterable[int], keys: Iterable[object]) -> list[list[int]]:
    groups: dict[object, list[int]] = defaultdict(list)
    for row, key in zip(rows, keys, strict=True):
        groups[key].append(row)
    return list(groups.values())


def event_rows(labels: list[Label]) -> list[list[int]]:
    """A message that does not name both objects is an event of its own."""
    pairs = [one.objects if len(one.objects) == 2 else row for row, one in enumerate(labels)]
    times = np.array([one.tca for one in labels], "datetime64[us]")
    events = []
    for rows in map(np.array, grouped(range(len(labels)), pairs)):
        in_order = rows[np.argsort(times[rows], kind="stable")]
        parts = np.split(in_order, np.flatnonzero(np.diff(times[in_order]) > SAME_EVENT) + 1)
        events += [part.tolist() for part in parts]
    return events
