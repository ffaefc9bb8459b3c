"""Groups the messages that are about one event."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Updates move a TCA by seconds, or minutes if it is slow. The next pass is 45 minutes away or more.
_SAME_EVENT = np.timedelta64(15, "m")


def event_columns(columns: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """`event` counts from 1, by the Pc of each event's `latest` message."""
    texts = np.column_stack([columns["primary"], columns["secondary"]]).astype(str)
    anonymous = np.isin(np.strings.upper(texts), ("", "UNKNOWN")).any(axis=1)
    _, pairs = np.unique(np.sort(texts, axis=1), axis=0, return_inverse=True)
    pairs = np.where(anonymous, len(pairs) + np.arange(len(pairs)), pairs)

    order = np.lexsort((columns["tca"], pairs))
    breaks = (np.diff(pairs[order]) != 0) | (np.diff(columns["tca"][order]) > _SAME_EVENT)
    groups = np.empty(len(order), np.int64)
    groups[order] = np.append(0, np.cumsum(breaks))

    # A message with no date counts as the oldest. Of equal dates, the worse Pc stands.
    by_age = np.lexsort((columns["pc"], columns["created"].astype(np.int64), groups))
    newest = by_age[np.append(np.diff(groups[by_age]) != 0, True)]
    ranks = np.argsort(np.argsort(-columns["pc"][newest], kind="stable")) + 1
    return {"event": ranks[groups], "latest": np.isin(np.arange(len(order)), newest)}
