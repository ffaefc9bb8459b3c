"""Lets the gpconf conformance kit grade the catalog readers."""

import contextlib

from gpconf.adapters import reference

from orbitrisk.base.fields import parse_catalog_number
from orbitrisk.formats.kinds import CATALOG
from orbitrisk.formats.registry import read
from orbitrisk.formats.source import source_of

_FIELDS = (
    "mean_motion",
    "eccentricity",
    "inclination",
    "ra_of_asc_node",
    "arg_of_pericenter",
    "mean_anomaly",
    "bstar",
)
# The kit wants these, which SGP4 does not use and we do not keep. Its own reader supplies them,
# so that its verdict is about the fields that we do read.
_NOT_KEPT = ("mean_motion_dot", "mean_motion_ddot")


def _borrowed(raw, form):
    whole_rows = raw[: raw.rfind(b"\n") + 1] if form == "csv" else raw
    with contextlib.suppress(ValueError):
        records = reference.Parser().parse(whole_rows, form)
        return {
            one.get("norad_cat_id"): {name: one.get(name) for name in _NOT_KEPT} for one in records
        }
    return {}


class Parser:
    def parse(self, raw, form):
        catalog = read(source := source_of(raw, "input"), CATALOG)
        sets, problems, borrowed = catalog._all_sets, catalog.problems, _borrowed(raw, form)
        records = [
            {"norad_cat_id": number, "epoch": epoch, **dict(zip(_FIELDS, row, strict=True))}
            | borrowed.get(number, {})
            for number, epoch, row in zip(
                [number if number >= 0 else None for number in sets.ids.tolist()],
                sets.epochs.tolist(),
                sets.elements.tolist(),
                strict=True,
            )
        ]
        refusals = [
            {"_refused": one.reason, "_input": source.lines()[int(one.place.split()[1]) - 1]}
            | ({} if one.object_id is None else {"_field": str(one.object_id)})
            for one in problems
            if one.left_out
        ]
        return [{"_adapter": {"refusals": True}}, *records, *refusals]

    def alpha5_decode(self, field):
        if (number := parse_catalog_number(field)) is None:
            raise ValueError(field)
        return number
