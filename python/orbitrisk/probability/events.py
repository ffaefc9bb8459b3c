"""Finds the messages that still stand on each event, and the one that decides its level."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk.base.errors import Problem
from orbitrisk.engine.findings import LEVELS
from orbitrisk.model.cdm import Cdm
from orbitrisk.model.events import SAME_EVENT, Label, UnreadMessage, event_rows, grouped, object_key
from orbitrisk.probability.assessment import Assessment, doubted


def judge_events(
    messages: Sequence[Cdm], assessments: Sequence[Assessment], problems: Sequence[Problem]
) -> tuple[list[Assessment], dict[str, NDArray[Any]]]:
    """The assessments, with those marked that an unread message puts in doubt; and the columns
    that say which event each is of, and whether it counts."""
    labels, marked = list(map(Label.of, messages)), list(assessments)

    def severity(row: int) -> tuple[int, float]:
        one = marked[row]
        return LEVELS.index(one.level), one.pc_max if one.level == "unknown" else one.pc_at_stake

    latest, stands, decides = np.zeros((3, len(labels)), bool)
    events = []
    for rows in event_rows(labels):
        for source in grouped(rows, [(labels[k].originator, labels[k].ephemerides) for k in rows]):
            # A message with no date cannot be shown to be old. Of equal dates, the worse stands.
            for dated in grouped(source, [labels[k].created is not None for k in source]):
                newest_first = sorted(dated, key=lambda k: (_age(labels[k]), severity(k)))[::-1]
                latest[newest_first[0]] = stands[newest_first[0]] = True
                # An update that is in doubt does not clear what the last sound message said.
                sound = next((k for k in newest_first if not marked[k].doubt), newest_first[0])
                stands[sound] |= severity(sound)[0] > severity(newest_first[0])[0]
        if any(_may_outdate(problem, [labels[k] for k in rows]) for problem in problems):
            for row in filter(latest.__getitem__, rows):
                marked[row] = doubted(marked[row], "newer_unread")
        worst = max(filter(stands.__getitem__, rows), key=severity)
        decides[worst] = True
        events.append((worst, rows))

    numbers, levels = np.empty(len(labels), np.int64), np.empty(len(labels), object)
    events.sort(key=lambda event: severity(event[0]), reverse=True)
    for number, (worst, rows) in enumerate(events, 1):
        numbers[rows], levels[rows] = number, marked[worst].level
    return marked, {"event": numbers, "latest": latest, "event_level": levels, "decides": decides}


def _age(label: Label) -> int:
    return 0 if label.created is None else int(np.array(label.created, "M8[us]").astype(np.int64))


def _may_outdate(problem: Problem, event: list[Label]) -> bool:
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
