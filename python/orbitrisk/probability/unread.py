"""Messages that cannot be used, and the events that they may be about."""

import re
from dataclasses import dataclass
from pathlib import PurePath
from typing import Self

import numpy as np

from orbitrisk.errors import Problem
from orbitrisk.formats.cdm import CdmFields
from orbitrisk.formats.fields import is_blank, parse_catalog_number
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_values import time_if_readable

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

    @classmethod
    def among(cls, fields: CdmFields) -> Self:
        named = [
            (key, ephemeris_key(text["EPHEMERISNAME"]) if "EPHEMERISNAME" in text else "")
            for text in (record.values for record in fields.objects)
            if (key := object_key(text.get("OBJECTDESIGNATOR", "")))
        ]
        return cls(
            tuple(sorted(named[:2])),
            time_if_readable(fields.header, "TCA"),
            fields.header.values.get("ORIGINATOR", "").upper(),
            time_if_readable(fields.header, "CREATION_DATE"),
        )

    @property
    def objects(self) -> tuple[str, ...]:
        return tuple(key for key, _ in self.ephemerides)


@dataclass(frozen=True)
class UnreadMessage(Problem):
    """With what could still be made out of it. A broken file may have held several."""

    labels: tuple[Label, ...] = ()


def may_be_about(problem: Problem, event: list[Label]) -> bool:
    """Whether the event's messages may be out of date for want of this one."""
    labels = problem.labels if isinstance(problem, UnreadMessage) else ()
    return any(_may_be_about(label, problem.file, event) for label in labels or [Label()])


def _may_be_about(label: Label, file: str, event: list[Label]) -> bool:
    pair = set(event[0].objects)
    if label.tca is None and not label.objects:
        numbers = set(map(object_key, re.findall(r"\d+", PurePath(file).name)))
        # Cut before it names anything, a dated message can be about any event.
        if label.created is None and (len(pair) < 2 or not pair <= numbers):
            return False
    if not pair.issuperset(label.objects):
        return False
    times = np.array([one.tca for one in event], "datetime64[us]")
    if label.tca is not None and np.abs(times - label.tca).min() > SAME_EVENT:
        return False
    return not any(_supersedes(one, label) for one in event)


def _supersedes(read: Label, unread: Label) -> bool:
    if read.created is None or unread.created is None:
        return False
    if unread.originator not in ("", read.originator):
        return False
    named = {(key, name) for key, name in unread.ephemerides if name}
    if read.created == unread.created:
        # Only a whole copy of it will do: one run can give a message for each ephemeris.
        return named == set(read.ephemerides)
    return bool(read.created > unread.created) and named.issubset(read.ephemerides)
