"""What an along-track burn of the primary does to a conjunction."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_reading import read_cdm
from orbitrisk.probability.conjunctions import Conjunction
from orbitrisk.probability.methods import evaluate
from orbitrisk.probability.settings import Settings
from orbitrisk.provenance import result_meta
from orbitrisk.result import Result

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
    before = Conjunction.of(message, hbr_m)
    try:
        burned = [before.after_burn(size_m_s, lead_s) for size_m_s in sizes_m_s.tolist()]
    except ValueError as error:
        raise InputError(f"{message.file or 'the message'}: {error}") from None
    found = evaluate([after for after, _ in burned], chosen)
    shifts_s = np.array([shift_s for _, shift_s in burned])

    def column(name: str, kind: type = float) -> NDArray[Any]:
        return np.array([getattr(one, name) for one in found], kind)

    columns = {
        "delta_v_m_s": sizes_m_s,
        "tca": timescales.after(as_time(message.tca, "tca"), shifts_s + 5e-7).astype(
            "datetime64[us]"
        ),
        "miss_m": np.array([1000 * after.stated.miss_km for after, _ in burned]),
        "pc": column("pc"),
        "method": column("method", object),
        **{name: column(name) for name in ("pc_std", "pc_foster", "pc_max")},
        "flags": np.array([" ".join(one.raised_flags) for one in found], object),
    }
    described = chosen.describe() | {"lead_s": lead_s, "hbr_m": before.hbr_m}
    return Result(columns, result_meta("burn_effect", filter(None, [message.origin]), described))


def smallest_burn(
    cdm: Cdm | PathLike,
    target_pc: float,
    lead: DurationLike,
    *,
    largest_m_s: float = 10.0,
    **settings: Any,
) -> Result:
    """The row of `burn_effect` for the smallest burn, forward or back, with Pc at most the target.

    The burn is zero if none is needed. There is no row if none up to `largest_m_s` is enough.
    """
    message = read_cdm(cdm)
    if as_positive(target_pc, "target_pc") >= 1:
        raise InputError(f"target_pc must be below 1, not {target_pc!r}")
    largest_m_s = as_positive(largest_m_s, "largest_m_s")

    def enough(sizes_m_s: Floats) -> Result:
        effects = burn_effect(message, sizes_m_s, lead, **settings)
        return effects[effects["pc"] <= target_pc]

    # Pc may first rise with the burn, so sizes are tried from the smallest up.
    short_m_s, size_m_s, signs = 0.0, 0.0, np.array([1.0, -1.0])
    while not len(found := enough(size_m_s * signs if size_m_s else np.zeros(1))):
        if size_m_s >= largest_m_s:
            return found
        short_m_s, size_m_s = (
            size_m_s,
            min(max(size_m_s * _BURN_RATIO, _LEAST_BURN_M_S), largest_m_s),
        )
    for _ in range(_HALVINGS if size_m_s else 0):
        middle_m_s = (short_m_s + size_m_s) / 2
        if len(smaller := enough(middle_m_s * np.sign(found["delta_v_m_s"]))):
            found, size_m_s = smaller, middle_m_s
        else:
            short_m_s = middle_m_s
    return found[np.argsort(found["pc"])[:1]]


def with_burns(
    assessed: Result,
    lead: DurationLike,
    delta_v_m_s: float | None,
    target_pc: float | None,
    **settings: Any,
) -> Result:
    """Adds the columns burn_m_s, burn_miss_m and burn_pc, for each event's latest message."""
    added = np.full((3, len(assessed)), np.nan)
    warnings = list(assessed.meta["warnings"])
    for row in np.flatnonzero(assessed["latest"]):
        cdm = assessed.attachments["cdm"][row]
        if "not_elliptical" in assessed["flags"][row]:
            warnings.append(f"{cdm.file}: no burn is planned, as an orbit is not elliptical")
            continue
        if target_pc is not None:
            effect = smallest_burn(cdm, target_pc, lead, **settings)
        else:
            effect = burn_effect(cdm, delta_v_m_s or 0.0, lead, **settings)
        if len(effect):
            added[:, row] = [effect[name][0] for name in ("delta_v_m_s", "miss_m", "pc")]
        else:
            warnings.append(f"{cdm.file}: no burn of up to 10 m/s brings Pc under {target_pc:g}")
    burn_settings = {
        "lead_s": as_seconds(lead, "lead"),
        "burn_m_s": delta_v_m_s,
        "target_pc": target_pc,
    }
    return Result(
        assessed.columns | dict(zip(("burn_m_s", "burn_miss_m", "burn_pc"), added, strict=True)),
        assessed.meta
        | {"warnings": warnings, "settings": assessed.meta["settings"] | burn_settings},
        assessed.attachments,
    )
