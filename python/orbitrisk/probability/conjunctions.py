"""A message as the core takes it, and its encounter plane."""

from typing import NamedTuple, Self

from orbitrisk import _core
from orbitrisk.arguments import Floats, as_positive
from orbitrisk.errors import InputError
from orbitrisk.probability.cdm import Cdm, CdmObject

# An originator with no covariance gives sigmas of ten Earth radii.
_PLACEHOLDER_VARIANCE_KM2 = (0.99 * 63781) ** 2


def radius_m(cdm: Cdm, hbr_m: float | None) -> float:
    if hbr_m is None and cdm.hbr_m is None:
        cause = "" if cdm.hbr_source == "given" else f" ({cdm.hbr_source})"
        raise InputError(f"the hard-body radius is not known{cause}; give --hbr-m")
    return as_positive(cdm.hbr_m if hbr_m is None else hbr_m, "hbr_m")


class PlaneRisk(NamedTuple):
    """Foster's integral and its maximum. Lengths are in km, on the error's principal axes."""

    pc: float
    pc_max: float
    sigma_scale: float
    repaired: bool
    miss_x: float
    miss_y: float
    sigma_x: float
    sigma_y: float


def plane_risk(approach: _core.Approach, region: _core.Region) -> PlaneRisk:
    return PlaneRisk(*approach.plane_risk(region))


class Conjunction(NamedTuple):
    stated: _core.Approach
    known: _core.Approach
    """Without the covariances that are placeholders."""
    hbr_m: float
    missing: bool
    placeholder: bool

    @classmethod
    def of(cls, cdm: Cdm, hbr_m: float | None) -> Self:
        try:
            hbr_m = radius_m(cdm, hbr_m)
        except InputError as error:
            raise InputError(f"{cdm.file}: {error}" if cdm.file else str(error)) from None
        (first, first_is_fake), (second, second_is_fake) = map(
            _covariance, (cdm.primary, cdm.secondary)
        )
        stated = known = _approach(cdm, first, second, hbr_m)
        if placeholder := first_is_fake or second_is_fake:
            known = _approach(
                cdm, None if first_is_fake else first, None if second_is_fake else second, hbr_m
            )
        return cls(stated, known, hbr_m, first is None or second is None, placeholder)

    @property
    def incomplete(self) -> bool:
        return self.missing or self.placeholder

    def after_burn(self, delta_v_m_s: float, lead_s: float) -> tuple[Self, float]:
        """Also the seconds by which TCA moves."""
        burned, shift_s = self.known.after_burn(delta_v_m_s / 1000, lead_s)
        return type(self)(burned, burned, self.hbr_m, self.incomplete, False), shift_s


def _covariance(one: CdmObject) -> tuple[Floats | None, bool]:
    """None for one of zeros; and whether it is a placeholder."""
    if (matrix := one.covariance_rtn) is None:
        return None, False
    least = min(matrix.item(0, 0), matrix.item(1, 1), matrix.item(2, 2))
    if least == 0 and not matrix[:3, :3].any():
        return None, False
    return matrix, least >= _PLACEHOLDER_VARIANCE_KM2


def _approach(
    cdm: Cdm, first: Floats | None, second: Floats | None, hbr_m: float
) -> _core.Approach:
    return _core.Approach(
        _core.UncertainState(cdm.primary.position_km, cdm.primary.velocity_km_s, first),
        _core.UncertainState(cdm.secondary.position_km, cdm.secondary.velocity_km_s, second),
        hbr_m / 1000,
    )
