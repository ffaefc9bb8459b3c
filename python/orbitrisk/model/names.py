"""Finds objects by their names and international designators."""

import itertools
from collections.abc import Sequence
from typing import TypeAlias

from orbitrisk.base.errors import InputError
from orbitrisk.base.fields import standard_designator
from orbitrisk.base.log import label

Labels: TypeAlias = Sequence[tuple[int, str, str]]
"""Each object's catalog number, name and designator."""
_CANDIDATES_LISTED = 10


def _plain(name: str) -> str:
    return " ".join(name.upper().split())


def rows_like(text: str, labels: Labels) -> list[int]:
    """Those with the text in their name, or whose designator begins with it."""
    wanted = _plain(text)
    launch = standard_designator(wanted) or wanted
    return [
        row
        for row, (_, name, designator) in enumerate(labels)
        if wanted in _plain(name)
        or (len(launch) >= len("1998-067") and designator.startswith(launch))
    ]


def number_named(text: str, labels: Labels, role: str) -> int:
    """Only a whole name will do. A part of one could pick a fragment for its absent parent."""
    like = [labels[row] for row in rows_like(text, labels)] if text.strip() else []
    designator = standard_designator(text) or None
    exact = [one for one in like if _plain(one[1]) == _plain(text) or one[2] == designator]
    candidates = {number: name for number, name, _ in exact or like}
    if exact and len(candidates) == 1:
        return exact[0][0]
    if not candidates:
        raise InputError(
            f"{role} {text!r} is neither a catalog number nor a file, and no object has that name"
        )
    listed = [label(*one) for one in itertools.islice(candidates.items(), _CANDIDATES_LISTED)]
    more = f" and {len(candidates) - len(listed):,} more" * (len(candidates) > len(listed))
    fault = f"is the name of {len(candidates):,} objects" if exact else "is no object's whole name"
    raise InputError(f"{role} {text!r} {fault}. Give the number of one: {', '.join(listed)}{more}")
