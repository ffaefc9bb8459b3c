"""Writes a `Cdm` as a standard message."""

import datetime as dt
from pathlib import Path

import numpy as np

from orbitrisk import frames
from orbitrisk.arguments import Floats, PathLike, as_time
from orbitrisk.formats import atomic
from orbitrisk.formats.cdm import RTN_AXES, STATE_NAMES, covariance_names
from orbitrisk.formats.cdm_writing import Item, Section, Value, as_kvn, as_xml
from orbitrisk.formats.timestamps import format_time
from orbitrisk.probability.cdm import Cdm, CdmObject


def write_cdm(cdm: Cdm, path: PathLike) -> None:
    """Save as a CCSDS CDM 1.0: XML if the name ends in .xml, else KVN.

    The radius goes in `COMMENT HBR`. A missing covariance is written as zeros.
    """
    path = Path(path)
    atomic.check_destination(path, [cdm.file] if cdm.file else [])
    segments = [_segment(cdm.primary, 1), _segment(cdm.secondary, 2)]
    items: list[Item] = [_header(cdm), Section("body", [_relative(cdm), *segments])]
    with atomic.replacing(path) as file:
        file.write((as_xml if path.suffix.lower() == ".xml" else as_kvn)(items).encode())


def default_message_id(cdm: Cdm) -> str:
    stamp = "".join(filter(str.isdigit, _time(cdm.tca)))
    return f"{cdm.primary.designator}_conj_{cdm.secondary.designator}_{stamp[:8]}_{stamp[8:]}"


def _time(time: np.datetime64 | dt.datetime) -> str:
    return format_time(as_time(time, "a message's time")).removesuffix("Z")


def _number(key: str, value: float, unit: str | None) -> Value:
    return Value(key, np.format_float_scientific(value, trim="0", exp_digits=2), unit)


def _header(cdm: Cdm) -> Section:
    created = dt.datetime.now(dt.UTC) if cdm.created is None else cdm.created
    values: list[Item] = [
        Value("CREATION_DATE", _time(created)),
        Value("ORIGINATOR", cdm.originator or "ORBITRISK"),
        Value("MESSAGE_ID", cdm.message_id or default_message_id(cdm)),
    ]
    return Section("header", values)


def _state(one: CdmObject) -> Floats:
    return np.concatenate([one.position_km, one.velocity_km_s])


def _relative(cdm: Cdm) -> Section:
    primary = _state(cdm.primary)
    relative_m = (
        1000 * frames.to_local_matrices(primary[None])[0] @ (_state(cdm.secondary) - primary)
    )
    names = [
        (f"RELATIVE_{part}_{axis}", unit)
        for part, unit in (("POSITION", "m"), ("VELOCITY", "m/s"))
        for axis in "RTN"
    ]
    items: list[Item] = [Value("COMMENT", f"HBR = {float(cdm.hbr_m)!r} [m]")] if cdm.hbr_m else []
    # Without these, a radius that is in doubt would read back as a sure one.
    if "AREA_PC" in cdm.hbr_source and cdm.hbr_m:
        items.append(Value("COMMENT", "HBR_SOURCE = AREA_PC"))
    if cdm.hbr_operator_m:
        items.append(Value("COMMENT", f"HBR_OPERATOR = {float(cdm.hbr_operator_m)!r} [m]"))
    items += [
        Value("TCA", _time(cdm.tca)),
        _number("MISS_DISTANCE", cdm.miss_reported_m or float(np.linalg.norm(relative_m[:3])), "m"),
        _number(
            "RELATIVE_SPEED", cdm.speed_reported_m_s or float(np.linalg.norm(relative_m[3:])), "m/s"
        ),
        Section(
            "relativeStateVector",
            [_number(n, v, u) for (n, u), v in zip(names, relative_m, strict=True)],
        ),
    ]
    if cdm.pc_reported is not None:
        items.append(_number("COLLISION_PROBABILITY", cdm.pc_reported, None))
    if cdm.pc_reported_method:
        items.append(Value("COLLISION_PROBABILITY_METHOD", cdm.pc_reported_method))
    return Section("relativeMetadataData", items)


def _segment(one: CdmObject, number: int) -> Section:
    metadata = {
        "OBJECT": f"OBJECT{number}",
        "OBJECT_DESIGNATOR": one.designator or "UNKNOWN",
        "CATALOG_NAME": "SATCAT",
        "OBJECT_NAME": one.name or "UNKNOWN",
        "INTERNATIONAL_DESIGNATOR": one.international_designator or "UNKNOWN",
        "EPHEMERIS_NAME": one.ephemeris_name or "NONE",
        "COVARIANCE_METHOD": one.covariance_method
        or ("DEFAULT" if one.covariance_rtn is None else "CALCULATED"),
        "MANEUVERABLE": one.maneuverable or "N/A",
        "REF_FRAME": "EME2000",
    }
    state: list[Item] = [
        _number(name, value, "km/s" if "DOT" in name else "km")
        for name, value in zip(STATE_NAMES, _state(one), strict=True)
    ]
    known = np.zeros((0, 0)) if one.covariance_rtn is None else one.covariance_rtn
    terms_m = 1e6 * np.pad(known, (0, 6 - len(known)))[np.tril_indices(6)]
    covariance: list[Item] = [
        _number(name, term, ("m**2", "m**2/s", "m**2/s**2")[name.count("DOT")])
        for name, term in zip(covariance_names(RTN_AXES), terms_m, strict=True)
    ]
    data = Section("data", [Section("stateVector", state), Section("covarianceMatrix", covariance)])
    return Section(
        "segment", [Section("metadata", [Value(*item) for item in metadata.items()]), data]
    )
