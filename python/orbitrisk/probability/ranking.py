"""Many conjunction messages, ranked."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitrisk.arguments import as_optional, as_times
from orbitrisk.errors import InputError, Problem, refuse_if_strict, summarise, warn
from orbitrisk.formats.fields import parse_catalog_number
from orbitrisk.probability.assessment import Assessment, assessments_of
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_reading import Loaded, expanded, loaded, messages_in, refuse_if_none
from orbitrisk.probability.conjunctions import radius_m
from orbitrisk.probability.events import judge_events
from orbitrisk.probability.settings import RED_PC, YELLOW_PC, Settings
from orbitrisk.probability.unread import Label, UnreadMessage
from orbitrisk.progress import Progress
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result
from orbitrisk.workers import Workers

_MOST_FILES_PER_BATCH = 256
_LEADING_COLUMNS = (
    "file primary secondary tca miss_m speed_m_s hbr_m pc method pc_std pc_foster pc_max "
    "pc_reported flags reason level pc_low pc_high hbr_source samples half_span_s peak_time_s "
    "primary_name secondary_name created message_id event latest"
)


class _Batch(NamedTuple):
    messages: list[Cdm]
    assessments: list[Assessment]
    problems: list[Problem]


def assess_all(
    messages: Any,
    *,
    hbr_m: float | None = None,
    strict: bool = False,
    executor: Any = None,
    progress: Progress = None,
    **settings: Any,
) -> Result:
    """A row for each message, the likeliest collision first. It takes the settings of `assess`.

    `messages` is a `Cdm`, a file or a folder, or a list of them. A faulty message is warned of
    and listed in `meta["left_out"]`; `strict` raises instead. With an `executor`, the files are
    read here and sent to its workers.
    """
    workers = Workers.of(settings.get("threads"), executor)
    chosen = replace(Settings.of(**settings), threads=workers.task_threads)
    hbr_m = as_optional(hbr_m, "hbr_m")
    items = expanded(messages)
    size = min(-(-len(items) // workers.task_count(len(items))), _MOST_FILES_PER_BATCH)
    starts = range(0, len(items), size)
    batches = ([loaded(item) for item in items[start : start + size]] for start in starts)
    whole = _Batch([], [], [])
    for done, batch in enumerate(workers.map(partial(_assessed, hbr_m, chosen), batches), 1):
        whole.messages.extend(batch.messages)
        whole.assessments.extend(batch.assessments)
        whole.problems.extend(batch.problems)
        refuse_if_strict(batch.problems, strict)
        if progress:
            progress(done / len(starts))
    refuse_if_none(len(whole.messages), whole.problems)

    meta = result_meta(
        "assess_all",
        (cdm.origin for cdm in whole.messages if cdm.origin),
        chosen.describe() | {"hbr_m": hbr_m, "red_pc": RED_PC, "yellow_pc": YELLOW_PC},
        summarise(whole.problems),
        left_out=[
            {"file": p.file, "reason": "faulty message", "detail": str(p)} for p in whole.problems
        ],
        radii_above_given=sum(
            (cdm.hbr_operator_m or cdm.hbr_m or 0) > (hbr_m or np.inf) for cdm in whole.messages
        ),
    )
    assessments, columns = judge_events(whole.messages, whole.assessments, whole.problems)
    columns = _assessment_columns(assessments) | _identity_columns(whole.messages) | columns
    leading = {name: columns[name] for name in _LEADING_COLUMNS.split()}
    result = Result(leading | columns, meta, {"cdm": np.array(whole.messages, object)})
    warn(meta["warnings"])
    return result[np.argsort(-columns["pc"], kind="stable")]


def _assessed(hbr_m: float | None, settings: Settings, items: list[Loaded]) -> _Batch:
    usable: list[Cdm] = []
    problems: list[Problem] = []
    for one in (message for item in items for message in messages_in(item)):
        if isinstance(one, Problem):
            problems.append(one)
            continue
        try:
            radius_m(one, hbr_m)
            usable.append(one)
        except InputError as error:
            place = one.file or "a message", one.message_id
            problems.append(UnreadMessage(*place, str(error), labels=(Label.of(one),)))
    return _Batch(usable, assessments_of(usable, hbr_m, settings), problems)


def _assessment_columns(rows: list[Assessment]) -> dict[str, NDArray[Any]]:
    fields = dict(zip(Assessment._fields, zip(*rows, strict=True), strict=True))
    fields["flags"] = tuple(map(" ".join, fields["flags"]))
    return {
        name: np.array(values, object if isinstance(values[0], str) else None)
        for name, values in fields.items()
    }


def _identity_columns(messages: list[Cdm]) -> dict[str, NDArray[Any]]:
    designators = [[cdm.primary.designator, cdm.secondary.designator] for cdm in messages]
    numbers = [[parse_catalog_number(text) for text in pair] for pair in designators]
    if any(None in pair for pair in numbers):
        # Some catalogs are not numbered, and a column has one type.
        ids = np.array(
            [
                [text if n is None else str(n) for text, n in zip(*both, strict=True)]
                for both in zip(designators, numbers, strict=True)
            ],
            object,
        )
    else:
        ids = np.array(numbers, np.int64)
    return {
        "file": np.array([cdm.file for cdm in messages], object),
        "primary": ids[:, 0].copy(),
        "secondary": ids[:, 1].copy(),
        "primary_name": np.array([cdm.primary.name for cdm in messages], object),
        "secondary_name": np.array([cdm.secondary.name for cdm in messages], object),
        "tca": as_times([cdm.tca for cdm in messages], "tca").astype("datetime64[us]"),
        "created": np.array([cdm.created for cdm in messages], "datetime64[us]"),
        "message_id": np.array([cdm.message_id for cdm in messages], object),
        "originator": np.array([cdm.originator for cdm in messages], object),
        "primary_ephemeris": np.array([cdm.primary.ephemeris_name for cdm in messages], object),
        "secondary_ephemeris": np.array([cdm.secondary.ephemeris_name for cdm in messages], object),
    }
