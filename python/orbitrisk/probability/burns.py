"""What an along-track burn of the primary does to a conjunction."""

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.astro import timescales
from orbitrisk.base.arguments import DAY_S, as_floats, as_positive, as_seconds, as_time
from orbitrisk.base.errors import InputError
from orbitrisk.base.provenance import result_meta
from orbitrisk.base.types import DurationLike, Floats
from orbitrisk.engine.conjunctions import stated_in
from orbitrisk.engine.findings import LEVELS, METHOD_NAMES, findings_of
from orbitrisk.engine.settings import Settings
from orbitrisk.formats.inbox import read_cdm
from orbitrisk.model.cdm import Cdm
from orbitrisk.model.types import CdmLike
from orbitrisk.probability.assessment import flags_of
from orbitrisk.result import Result

LARGEST_BURN_M_S = 10.0
_LONGEST_LEAD_S = 30 * DAY_S
_LEAST_BURN_M_S = 1e-5
_BURN_RATIO = 1.5
_HALVINGS = 9


def burn_effect(
    cdm: CdmLike,
    delta_v_m_s: ArrayLike,
    lead: DurationLike,
    *,
    hbr_m: float | None = None,
    method: str = "best",
    region: str = "circle",
    half_span: DurationLike | None = None,
    seed: int = 0,
    relative_error: float = 0.005,
    max_samples: int | None = None,
    threads: int | None = None,
) -> Result:
    """The miss and Pc after each burn of the primary. The motion is two-body, and the burn exact.

    Args:
        cdm: A `Cdm`, or whatever `read_cdm` takes.
        delta_v_m_s: One burn or several; a positive one is along the velocity.
        lead: How long before TCA the primary burns, such as "6h".
        hbr_m: The radius of both objects together, in m, in place of the message's.
        method: "best", "foster", "curvilinear", "sampled" or "monte-carlo".
        region: The hard body: a "circle", or the "square" around it.
        half_span: Collisions count within this time of TCA; by default up to half an orbit.
        seed: For the methods that sample. The result does not depend on `threads`.
        relative_error: Sampling stops when the standard error is this share of Pc.
        max_samples: Sampling also stops at this many samples.
        threads: How many to use; by default, all the cores that the process may use.

    Returns:
        A row for each burn: delta_v_m_s, tca, miss_m, pc, method, pc_std, pc_foster, pc_max, flags
        and level.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        InputError: The radius is not known, or an argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> catalog = orbitrisk.synthetic_catalog()
        >>> events = orbitrisk.screen(catalog, "2026-01-01", "10min", 1, sigma_m=300)
        >>> cdm = orbitrisk.cdms_from_events(events.sort("miss_m"))[0]
        >>> orbitrisk.burn_effect(cdm, [-0.5, 0.5], "6h")["level"].tolist()
        ['green', 'green']

    References:
        Foster and Estes, A Parametric Analysis of Orbital Debris Collision Probability and Maneuver
        Rate for Space Vehicles, NASA JSC-25898 (1992).
    """
    settings = Settings.of(method, region, half_span, seed, relative_error, max_samples, threads)
    return effect_of(read_cdm(cdm), delta_v_m_s, lead, hbr_m, settings)


def effect_of(
    message: Cdm,
    delta_v_m_s: ArrayLike,
    lead: DurationLike,
    hbr_m: float | None,
    settings: Settings,
) -> Result:
    sizes_m_s = np.atleast_1d(as_floats(delta_v_m_s, "delta_v_m_s")).ravel()
    if (lead_s := as_seconds(lead, "lead")) > _LONGEST_LEAD_S:
        raise InputError(f"lead must be at most 30d, not {lead!r}")
    before = stated_in(message, hbr_m)
    try:
        burned = [before.conjunction.after_burn(size / 1000, lead_s) for size in sizes_m_s.tolist()]
    except ValueError as error:
        raise InputError(f"{message.file or 'the message'}: {error}") from None
    found = findings_of([after for after, _ in burned], settings)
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
    described = settings.describe() | {"lead_s": lead_s, "hbr_m": before.hbr_m}
    meta = result_meta("burn_effect", filter(None, [message.origin]), described)
    return Result(columns, meta, {"pc_at_stake": column("pc_at_stake")})


def smallest_burn(
    cdm: CdmLike,
    target_pc: float,
    lead: DurationLike,
    *,
    largest_m_s: float = LARGEST_BURN_M_S,
    hbr_m: float | None = None,
    method: str = "best",
    region: str = "circle",
    half_span: DurationLike | None = None,
    seed: int = 0,
    relative_error: float = 0.005,
    max_samples: int | None = None,
    threads: int | None = None,
) -> Result:
    """The smallest burn, forward or back, that brings Pc down to a target.

    Args:
        cdm: A `Cdm`, or whatever `read_cdm` takes.
        target_pc: The most that Pc may be afterwards.
        lead: How long before TCA the primary burns, such as "6h".
        largest_m_s: No larger burn is tried.
        hbr_m: The radius of both objects together, in m, in place of the message's.
        method: "best", "foster", "curvilinear", "sampled" or "monte-carlo".
        region: The hard body: a "circle", or the "square" around it.
        half_span: Collisions count within this time of TCA; by default up to half an orbit.
        seed: For the methods that sample. The result does not depend on `threads`.
        relative_error: Sampling stops when the standard error is this share of Pc.
        max_samples: Sampling also stops at this many samples.
        threads: How many to use; by default, all the cores that the process may use.

    Returns:
        One row: delta_v_m_s, tca, miss_m, pc, method, pc_std, pc_foster, pc_max, flags and level.
        The burn is zero if none is needed. There is no row if none is enough.

    Raises:
        FileError: A file cannot be read, or is of another kind.
        InputError: The radius is not known, or an argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> catalog = orbitrisk.synthetic_catalog()
        >>> events = orbitrisk.screen(catalog, "2026-01-01", "10min", 1, sigma_m=300)
        >>> cdm = orbitrisk.cdms_from_events(events.sort("miss_m"))[0]
        >>> bool(orbitrisk.smallest_burn(cdm, 1e-7, "6h")["pc"][0] <= 1e-7)
        True

    References:
        Foster and Estes, A Parametric Analysis of Orbital Debris Collision Probability and Maneuver
        Rate for Space Vehicles, NASA JSC-25898 (1992).
    """
    message = read_cdm(cdm)
    settings = Settings.of(method, region, half_span, seed, relative_error, max_samples, threads)
    size_m_s = smallest_for_all([message], target_pc, lead, largest_m_s, hbr_m, settings)
    return effect_of(message, [] if size_m_s is None else size_m_s, lead, hbr_m, settings)


def smallest_for_all(
    messages: list[Cdm],
    target_pc: float,
    lead: DurationLike,
    largest_m_s: float,
    hbr_m: float | None,
    settings: Settings,
) -> float | None:
    """The burn in m/s that is enough by every message; or None."""
    if (target_pc := as_positive(target_pc, "target_pc")) >= 1:
        raise InputError(f"target_pc must be below 1, not {target_pc!r}")
    largest_m_s = as_positive(largest_m_s, "largest_m_s")

    def enough(sizes_m_s: Floats) -> Floats:
        """Those that are, the safest first."""
        effects = [effect_of(one, sizes_m_s, lead, hbr_m, settings) for one in messages]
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
