"""One burn for each event of an inbox, by the user's own object."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from orbitrisk.base.arguments import as_list, as_seconds
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import DurationLike
from orbitrisk.engine.settings import Settings
from orbitrisk.model.cdm import Cdm
from orbitrisk.model.events import object_key
from orbitrisk.model.types import IdsLike
from orbitrisk.probability.burns import LARGEST_BURN_M_S, effect_of, smallest_for_all
from orbitrisk.result import Result


def with_burns(
    assessed: Result,
    lead: DurationLike,
    delta_v_m_s: float | None,
    target_pc: float | None,
    primaries: IdsLike | None = None,
    threads: int | None = None,
) -> Result:
    """Adds burn_m_s, burn_miss_m, burn_pc and burn_object to the messages that stand.

    An event has one burn, which must meet the target by each of them.
    """
    hbr_m, settings = assessed.meta["settings"]["hbr_m"], Settings.used_in(assessed.meta, threads)
    added, movers = np.full((3, len(assessed)), np.nan), np.full(len(assessed), "", object)
    warnings, owners = list(assessed.meta["warnings"]), _Owners(assessed, primaries)
    standing = assessed["latest"] | assessed["decides"]
    for event in np.unique(assessed["event"][standing]):
        rows = np.flatnonzero(standing & (assessed["event"] == event))
        mover, doubt = owners.of(event)
        if any("not_elliptical" in flags for flags in assessed["flags"][rows]):
            mover, doubt = None, "no burn is planned, as an orbit is not elliptical"
        warnings += [f"event {event}: {doubt}"] * bool(doubt)
        if mover is None:
            continue
        messages = [with_primary(cdm, mover) for cdm in assessed.attachments["cdm"][rows]]
        size_m_s = delta_v_m_s
        if target_pc is not None:
            size_m_s = smallest_for_all(
                messages, target_pc, lead, LARGEST_BURN_M_S, hbr_m, settings
            )
        if size_m_s is None:
            warnings.append(
                f"event {event}: no burn of up to {LARGEST_BURN_M_S:g} m/s brings Pc under "
                f"{target_pc:g}"
            )
            continue
        for row, cdm in zip(rows, messages, strict=True):
            effect = effect_of(cdm, size_m_s, lead, hbr_m, settings)
            added[:, row] = size_m_s, effect["miss_m"][0], effect.attachments["pc_at_stake"][0]
            movers[row] = mover
        if any(assessed["doubt"][rows]):
            warnings.append(f"event {event}: its Pc is in doubt, so this burn may not be enough")
    used = assessed.meta["settings"] | {
        "lead_s": as_seconds(lead, "lead"),
        "burn_m_s": delta_v_m_s,
        "target_pc": target_pc,
    }
    columns = dict(zip(("burn_m_s", "burn_miss_m", "burn_pc"), added, strict=True))
    return Result(
        assessed.columns | columns | {"burn_object": movers},
        assessed.meta | {"warnings": warnings, "settings": used},
        assessed.attachments,
    )


def with_primary(cdm: Cdm, key: str) -> Cdm:
    if object_key(cdm.primary.designator) == key:
        return cdm
    return replace(cdm, primary=cdm.secondary, secondary=cdm.primary)


def _keys_of(primary: str, messages: Iterable[Cdm]) -> list[str]:
    """From an object's name, or from designators joined by commas."""
    objects = (one for cdm in messages for one in (cdm.primary, cdm.secondary))
    named = {object_key(one.designator) for one in objects if one.name.upper() == primary.upper()}
    if len(named) > 1:
        raise InputError(
            f"the primary {primary!r} is the name of {len(named):,} objects. Give the number of "
            f"one: {', '.join(sorted(named))}"
        )
    return list(named or map(object_key, primary.split(",")))


class _Owners:
    """A message's first object is its recipient's, unless it was passed on by the other side."""

    def __init__(self, assessed: Result, primaries: Any) -> None:
        self._messages, self._events = assessed.attachments["cdm"], assessed["event"]
        self._oldest_first = np.argsort(assessed["created"], kind="stable")
        firsts = [object_key(cdm.primary.designator) for cdm in self._messages]
        self._events_led = Counter(key for key, _ in set(zip(firsts, self._events, strict=True)))
        self._given = {
            key for one in as_list(primaries) for key in _keys_of(str(one), self._messages)
        }
        seconds = (object_key(cdm.secondary.designator) for cdm in self._messages)
        if absent := self._given.difference(firsts, seconds):
            raise InputError(f"the primary {min(absent)} is in none of the messages")

    def of(self, event: int) -> tuple[str | None, str]:
        """The object that burns, and a doubt about that."""
        messages = self._messages[self._oldest_first[self._events[self._oldest_first] == event]]
        objects = [one for cdm in messages for one in (cdm.primary, cdm.secondary)]
        pair = [object_key(one.designator) for one in objects[:2]]
        if self._given:
            pair = [key for key in pair if key in self._given]
        if not pair:
            return None, "no burn is planned, as neither object is one of the `primaries`"
        passive = {object_key(o.designator) for o in objects if o.maneuverable.upper() == "NO"}
        led = self._events_led
        claims = {key: (led[key] > 0, key not in passive, led[key]) for key in pair}
        mover = max(claims, key=claims.__getitem__)
        if mover in passive:
            return mover, f"the burn is by {mover}, which a message says cannot maneuver"
        if len(claims) == 2 and len(set(claims.values())) == 1:
            return mover, (
                f"both objects come first in messages. The burn is by {mover}, which does in the "
                "oldest; name your own with `primaries`"
            )
        return mover, ""
