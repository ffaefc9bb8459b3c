"""The names that stand for live data, and each service's rules."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from orbitrisk.base.errors import InputError
from orbitrisk.base.fields import parse_catalog_number

_HOUR_S = 3600.0


class Service(NamedTuple):
    title: str
    url_setting: str
    default_url: str
    update_interval_s: float
    """A copy this young is used without asking."""


CELESTRAK = Service("CelesTrak", "ORBITRISK_CELESTRAK_URL", "https://celestrak.org", 2 * _HOUR_S)
SPACE_TRACK = Service(
    "Space-Track", "ORBITRISK_SPACETRACK_URL", "https://www.space-track.org", _HOUR_S
)
# It is posted about three times a week.
NASA = Service(
    "NASA", "ORBITRISK_NASA_URL", "https://nasa-public-data.s3.amazonaws.com", 56 * _HOUR_S
)


class Product(NamedTuple):
    name: str
    service: Service
    path: str

    @property
    def base_url(self) -> str:
        return (os.environ.get(self.service.url_setting) or self.service.default_url).rstrip("/")


def product_named(item: object) -> Product | None:
    """None unless it is a live name. A file of that name comes first."""
    if not isinstance(item, str):
        return None
    service, colon, query = item.strip().lower().partition(":")
    is_live = service in ("celestrak", "spacetrack", "space-track") if colon else service == "iss"
    if not is_live or Path(item).is_file():
        return None
    if service == "iss":
        return Product("iss", NASA, "iss-coords/current/ISS_OEM/ISS.OEM_J2K_EPH.txt")
    if service == "celestrak":
        return _from_celestrak(query)
    if query not in ("", "all"):
        raise InputError(f"{item!r}: Space-Track gives only its full catalog; write spacetrack:all")
    return Product("spacetrack:all", SPACE_TRACK, "")


def _from_celestrak(query: str) -> Product:
    if (number := parse_catalog_number(query)) is not None:
        key, query = "CATNR", str(number)
    elif re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,63}", query):
        key = "GROUP"
    else:
        raise InputError(
            f"{query!r} is no CelesTrak group or catalog number; write celestrak:active or "
            "celestrak:25544"
        )
    # TLE cannot hold six-digit numbers, and CSV does not show that it was cut short.
    return Product(
        f"celestrak:{query}", CELESTRAK, f"NORAD/elements/gp.php?{key}={query}&FORMAT=json"
    )
