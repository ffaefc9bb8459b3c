"""Made-up inputs with which to try every analysis. Nothing in them is real."""

from dataclasses import replace

import numpy as np

from orbitrisk.model.cdm import Cdm
from orbitrisk.model.synthetic import SYNTHETIC_EPOCH, synthetic_catalog
from orbitrisk.screening.messages import cdms_from_events
from orbitrisk.screening.search import screen

_EVENTS = 8
_LEADS_H = (72, 48, 24, 8)
_SIGMAS_AT_A_DAY_KM = np.array([[0.02, 0.15, 0.02], [0.08, 0.9, 0.1]])


def example_messages() -> list[Cdm]:
    """Four messages on each of the synthetic catalog's closest passes, ever better tracked."""
    events = screen(synthetic_catalog(), SYNTHETIC_EPOCH, "3h", 1, sigma_m=1, hbr_m=15)
    fast = events[events["speed_m_s"] > 1000]
    return [
        replace(
            cdm,
            primary=replace(cdm.primary, covariance_rtn=np.diag(primary_km**2)),
            secondary=replace(cdm.secondary, covariance_rtn=np.diag(secondary_km**2)),
            created=cdm.tca - np.timedelta64(lead_h, "h"),
            pc_reported=None,
            pc_reported_method="",
        )
        for cdm in cdms_from_events(fast[np.argsort(fast["miss_m"])[:_EVENTS]])
        for lead_h in _LEADS_H
        for primary_km, secondary_km in [_SIGMAS_AT_A_DAY_KM * (0.5 + lead_h / 48)]
    ]
