"""The metadata that every result carries."""

from collections.abc import Iterable
from typing import Any

from orbitrisk.formats.source import Origin
from orbitrisk.simd import simd_level
from orbitrisk.version import __version__


def doubts_of(origins: Iterable[Origin]) -> list[str]:
    return [origin.doubt for origin in origins if origin.doubt]


def result_meta(
    analysis: str,
    origins: Iterable[Origin],
    settings: dict[str, Any],
    warnings: Iterable[str] = (),
    **more: Any,
) -> dict[str, Any]:
    """`analysis` names the public function that made the result."""
    inputs = list(dict.fromkeys(origins))
    return {
        "version": __version__,
        "analysis": analysis,
        "simd": simd_level(),
        "inputs": [
            {"file": one.file, "sha256": one.sha256}
            | ({"fetched": one.fetched} if one.fetched else {})
            for one in inputs
        ],
        "settings": settings,
        "warnings": list(dict.fromkeys([*doubts_of(inputs), *warnings])),
        "left_out": [],
        **more,
    }


def origins_in(meta: dict[str, Any]) -> list[Origin]:
    return [Origin(**entry) for entry in meta["inputs"]]
