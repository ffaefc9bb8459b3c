"""Conjunctions as the arrays that the core takes."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from orbitrisk.arguments import Bools, Floats, as_positive
from orbitrisk.errors import InputError
from orbitrisk.probability.cdm import Cdm

# An originator with no covariance gives sigmas of ten Earth radii.
_PLACEHOLDER_SIGMA_KM = 0.99 * 63781


def six_by_six(covariance: Floats | None) -> Floats:
    """With zeros for what is not known."""
    full = np.zeros((6, 6))
    if covariance is not None:
        full[: len(covariance), : len(covariance)] = covariance
    return full


def radius_m(cdm: Cdm, hbr_m: float | None) -> float:
    if hbr_m is None and cdm.hbr_m is None:
        cause = "" if cdm.hbr_source == "given" else f" ({cdm.hbr_source})"
        raise InputError(f"the hard-body radius is not known{cause}; give --hbr-m")
    return as_positive(cdm.hbr_m if hbr_m is None else hbr_m, "hbr_m")


class Conjunctions(NamedTuple):
    states: Floats
    """(rows, 2, 6)"""
    covariances: Floats
    """(rows, 2, 6, 6) on the RTN axes. One that starts with NaN is missing."""
    radii_km: Floats

    @classmethod
    def of(cls, messages: Sequence[Cdm], hbr_m: float | None) -> Self:
        objects = [one for cdm in messages for one in (cdm.primary, cdm.secondary)]
        states = np.array([(one.position_km, one.velocity_km_s) for one in objects])
        covariances = np.array([six_by_six(one.covariance_rtn) for one in objects])
        covariances[~covariances[:, :3, :3].any(axis=(1, 2))] = np.nan
        radii_km = np.array([radius_m(cdm, hbr_m) for cdm in messages]) / 1000
        return cls(states.reshape(-1, 2, 6), covariances.reshape(-1, 2, 6, 6), radii_km)

    @property
    def missing(self) -> Bools:
        """(rows, 2)"""
        return np.isnan(self.covariances[:, :, 0, 0])

    @property
    def placeholders(self) -> Bools:
        """(rows, 2)"""
        variances = self.covariances.diagonal(axis1=2, axis2=3)[..., :3]
        huge: Bools = variances.min(axis=2) >= _PLACEHOLDER_SIGMA_KM**2
        return huge

    def without_placeholders(self) -> Self:
        return self._replace(
            covariances=np.where(self.placeholders[..., None, None], np.nan, self.covariances)
        )

    @property
    def miss_m(self) -> Floats:
        return self._separation(slice(0, 3))

    @property
    def speed_m_s(self) -> Floats:
        return self._separation(slice(3, 6))

    def _separation(self, part: slice) -> Floats:
        lengths: Floats = 1000 * np.linalg.norm(
            self.states[:, 1, part] - self.states[:, 0, part], axis=1
        )
        return lengths
