"""What an along-track burn of the primary does to a conjunction."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import timescales
from orbitrisk.arguments import (
    DAY_S,
    DurationLike,
    Floats,
    PathLike,
    as_floats,
    as_positive,
    as_seconds,
    as_time,
)
from orbitrisk.errors import InputError
from orbitrisk.probability.assessment import flags_of
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_reading import read_cdm
from orbitrisk.probability.conjunctions import stated_in
from orbitrisk.probability.findings import LEVELS, METHOD_NAMES, findings_of
from orbitrisk.probability.settings import Settings
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result

LARGEST_BURN_M_S = 10.0
_LONGEST_LEAD_S = 30 * DAY_S
_LEAST_BURN_M_S = 1e-5
_BURN_RATIO = 1.5
_HALVINGS = 9


def burn_effect(
    cdm: Cdm | PathLike,
    delta_v_m_s: ArrayLike,
    lead: DurationLike,
    *,
    hbr_m: float | None = None,
    **settings: Any,
) -> Result:
    """The miss and Pc after each burn, made `lead` before TCA. It takes the settings of `assess`.

    A positive burn is along the velocity. The motion is two-body, and the burn has no error.
    """
    message, chosen = read_cdm(cdm), Settings.of(**settings)
    sizes_m_s = np.atleast_1d(as_floats(delta_v_m_s, "delta_v_m_s")).ravel()
    if (lead_s := as_seconds(lead, "lead")) > _LONGEST_LEAD_S:
        raise InputError(f"lead must be at most 30d, not {lead!r}")
    before = stated_in(message, hbr_m)
    try:
        burned = [before.conjunction.after_burn(size / 1000, lead_s) for size in sizes_m_s.tolist()]
    except ValueError as error:
        raise InputError(f"{message.file or 'the message'}: {error}") from None
    found = findings_of([after for after, _ in burned], chosen)
    shifts_s = np.array([shift_s for _, shift_s in burned])
    flags = [
        " ".join(flags_of(before._replace(conjunction=after), one))
        for (after, _), one in zip(burned, found, strict=True)
    ]

    def column(name: str) -> Floats:
        return np.array([getattr(one, name) for one in found], float)

    columns = {
        "delta_v_m_s": sizes_m_s,
        "tca": timescales.after(as_time(message.tca, "tca"), shifts_s + 5e-7).astype(
            "datetime64[us]"
        ),
        "miss_m": np.array([1000 * after.miss_km for after, _ in burned]),
        "pc": column("pc"),
        "method": np.array([METHOD_NAMES[one.method] for one in found], object),
        **{name: column(name) for name in ("pc_std", "pc_foster", "pc_max")},
        "flags": np.array(flags, object),
        "level": np.array([LEVELS[one.level] for one in found], object),
    }
    described = chosen.describe() | {"lead_s": lead_s, "hbr_m": before.hbr_m}
    meta = result_meta("burn_effect", filter(None, [message.origin]), described)
    return Result(columns, meta, {"pc_at_stake": column("pc_at_stake")})


def smallest_burn(
    cdm: Cdm | PathLike,
    target_pc: float,
    lead: DurationLike,
    *,
    largest_m_s: float = LARGEST_BURN_M_S,
    **settings: Any,
) -> Result:
    """The row of `burn_effect` for the smallest burn, forward or back, with Pc at most the target.

    The burn is zero if none is needed. There is no row if none up to `largest_m_s` is enough.
    """
    message = read_cdm(cdm)
    size_m_s = smallest_for_all([message], target_pc, lead, largest_m_s, settings)
    return burn_effect(message, [] if size_m_s is None else size_m_s, lead, **settings)


def smallest_for_all(
    messages: list[Cdm],
    target_pc: float,
    lead: DurationLike,
    largest_m_s: float,
    settings: dict[str, Any],
) -> float | None:
    """The burn in m/s that is enough by every message; or None."""
    if (target_pc := as_positive(target_pc, "target_pc")) >= 1:
        raise InputError(f"target_pc must be below 1, not {target_pc!r}")
    largest_m_s = as_positive(largest_m_s, "largest_m_s")

    def enough(sizes_m_s: Floats) -> Floats:
        """Those that are, the safest first."""
        effects = [burn_effect(one, sizes_m_s, lead, **settings) for one in messages]
        pcs = np.max([one.attachments["pc_at_stake"] for one in effects], axis=0)
        return sizes_m_s[np.argsort(pcs)[: np.count_nonzero(pcs <= target_pc)]]

    # Pc may first rise with the burn, so sizes are tried from the smallest up.
    short_m_s, size_m_s, signs = 0.0, 0.0, np.array([1.0, -1.0])
    while not len(found := enough(size_m_s * signs if size_m_s else np.zeros(1))):
        if size_m_s >= largest_m_s:
            return None
        short_m_s, size_m_s = (
            size_m_s,
            min(max(size_m_s * _BURN_RATIO, _LEAST_BURN_M_S), largest_m_s),
        )
    for _ in range(_HALVINGS if size_m_s else 0):
        middle_m_s = (short_m_s + size_m_s) / 2
        if len(smaller := enough(middle_m_s * np.sign(found))):
            found, size_m_s = smaller, middle_m_s
        else:
            short_m_s = middle_m_s
    return float(found[0])
