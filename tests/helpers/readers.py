"""Every reader, with small made-up files for it, and what must hold for any bytes at all."""

import csv
import io
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import orbitrisk
from helpers import conjunctions, oracle, samples
from helpers.samples import ALPHA, START, quietly
from orbitrisk.formats.readers import as_solar_activity

_SECONDS = np.arange(0, 301, 60)
_STATES = samples.states_of(ALPHA, _SECONDS).round(10)
_TIMES = oracle.at(START, _SECONDS)
_COVARIANCE = np.diag([1e-2, 1, 1e-2, 1e-6, 1e-8, 1e-8])
_MESSAGE = conjunctions.fields_of(conjunctions.crossing())

ENVIRONMENT = {
    "version": 1,
    "bins": [{"flux_per_km2_year": 3.5, "sigma_m": [30, 400, 40]}],
    "directions": [{"angle_deg": 15, "weight": 0.75}, {"angle_deg": 60, "weight": 0.25}],
}


def _as_csv(*rows):
    writer = csv.DictWriter(text := io.StringIO(), rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _tags(values):
    return "".join(f"<{key}>{value}</{key}>\n" for key, value in values.items())


def _cdm_xml():
    header, *objects = ({key: value for key, (value, _) in one.items()} for one in _MESSAGE)
    segments = "".join(f"<segment>{_tags(one)}</segment>" for one in objects)
    return f"<cdm><header>{_tags(header)}</header><body>{segments}</body></cdm>\n"


def _oem_xml():
    about = {
        "OBJECT_NAME": "ALPHA",
        "CENTER_NAME": "EARTH",
        "REF_FRAME": "TEME",
        "TIME_SYSTEM": "UTC",
    }
    names = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
    rows = "".join(
        f"<stateVector>{_tags(dict(zip(names, [time, *state], strict=True)))}</stateVector>"
        for time, state in zip(_TIMES, _STATES, strict=True)
    )
    return f"<oem><segment><metadata>{_tags(about)}</metadata><data>{rows}</data></segment></oem>\n"


def _starlink():
    terms = " ".join(map(str, _COVARIANCE[np.tril_indices(6)]))
    rows = (
        f"202506000{k:02}00.000 {' '.join(map(str, state))}\n{terms}\n"
        for k, state in enumerate(_STATES)
    )
    return (
        "ephemeris_start:2025-03-01 00:00:00 UTC ephemeris_stop:2025-03-01 00:05:00 UTC\nUVW\n"
        + "".join(rows)
    )


def _finite(*arrays):
    assert all(np.isfinite(array).all() for array in arrays)
    return [np.round(array, 9).tolist() for array in arrays]


def _catalog(path):
    catalog = orbitrisk.read_catalog(path)
    assert len(set(catalog.ids)) == len(catalog) > 0
    catalog.propagate(catalog.epochs[0], threads=1)
    return catalog.ids.tolist(), catalog.epochs.tolist(), _finite(*catalog.elements.values())


def _messages(path):
    rows = orbitrisk.assess_all(path, hbr_m=15, method="foster", threads=1)
    assert ((rows["pc"] >= 0) & (rows["pc"] <= 1)).all()
    return rows["tca"].tolist(), _finite(rows["pc"], rows["miss_m"])


def _ephemeris(path):
    ephemeris = orbitrisk.read_ephemeris(path)
    middle = ephemeris.coverage[0, 0] + np.diff(ephemeris.coverage[0])[0] // 2
    return ephemeris.coverage.tolist(), _finite(*ephemeris.propagate(middle))


def _sizes(path):
    radii_m = orbitrisk.read_sizes(path).of([4859, 70002]).radius_m
    assert not (radii_m <= 0).any()
    return _finite(np.nan_to_num(radii_m, posinf=np.inf))


def _launch_states(path):
    states = orbitrisk.read_launch_states(path)
    return _finite(states.times_s, states.states)


def _covariance(path):
    first = orbitrisk.LaunchStates.from_arrays(0, _STATES[0])
    return _finite(first.sampled(path, 3).states)


def _environment(path):
    return _finite(orbitrisk.avoidance_scenario(environment=path)._streams)


def _space_weather(path):
    return _finite(as_solar_activity(path).indices(_TIMES.astype("datetime64[ns]")[:1]))


def _gravity(path):
    field = orbitrisk.ForceModel(gravity=path, degree=3)._field
    return _finite(field.cosines, field.sines)


class Reader(NamedTuple):
    read: object
    """Gives what it read as plain values, which are the same for each of the files."""
    files: dict


_SIZES = [
    {"OBJECT_NAME": "ALPHA", "NORAD_CAT_ID": 4859, "OBJECT_TYPE": "PAY", "RCS": 12.5},
    {"OBJECT_NAME": "BETA DEB", "NORAD_CAT_ID": 70002, "OBJECT_TYPE": "DEB", "RCS": 0.25},
]
_LAUNCH_COLUMNS = ("t_s", "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")
_OMM_WRITERS = {
    "csv": samples.as_csv,
    "json": samples.as_json,
    "kvn": samples.as_kvn,
    "xml": samples.as_xml,
}

READERS = {
    "tle": Reader(_catalog, {"tle": samples.as_tle(), "3le": samples.as_3le()}),
    "omm": Reader(_catalog, {ending: write() for ending, write in _OMM_WRITERS.items()}),
    "cdm": Reader(
        _messages,
        {
            "kvn": conjunctions.as_kvn(_MESSAGE),
            "xml": _cdm_xml(),
            "json": json.dumps([conjunctions.as_flat(_MESSAGE)], indent=1),
            "csv": _as_csv(conjunctions.as_flat(_MESSAGE)),
        },
    ),
    "oem": Reader(
        _ephemeris,
        {
            "kvn": samples.as_oem(
                samples.segment_of(
                    ALPHA, _SECONDS, samples.covariance_block(_TIMES[:1], [_COVARIANCE], "RTN")
                )
            ),
            "xml": _oem_xml(),
        },
    ),
    "starlink": Reader(_ephemeris, {"txt": _starlink()}),
    "sizes": Reader(_sizes, {"csv": _as_csv(*_SIZES), "json": json.dumps(_SIZES, indent=1)}),
    "launch-states": Reader(
        _launch_states,
        {
            "csv": _as_csv(
                *(dict(zip(_LAUNCH_COLUMNS, [1800.5, *state], strict=True)) for state in _STATES)
            )
        },
    ),
    "covariance": Reader(
        _covariance, {"csv": "".join(",".join(map(str, row)) + "\n" for row in _COVARIANCE)}
    ),
    "environment": Reader(
        _environment,
        {
            "json": json.dumps(ENVIRONMENT, indent=1),
            "toml": "version = 1\nbins = [{ flux_per_km2_year = 3.5, sigma_m = [30, 400, 40] }]\n"
            "[[directions]]\nangle_deg = 15\nweight = 0.75\n"
            "[[directions]]\nangle_deg = 60\nweight = 0.25\n",
        },
    ),
    "space-weather": Reader(
        _space_weather,
        {
            "csv": "DATE,AP_AVG,F10.7_OBS,F10.7_OBS_CENTER81\n"
            "2025-02-28,12,170.5,160.1\n2025-03-01,7,165.2,160.4\n"
        },
    ),
    "gravity": Reader(
        _gravity,
        {
            "gfc": "earth_gravity_constant 3.986004415E+14\nradius 6378136.3\n"
            "max_degree 2\nend_of_head\n"
            "gfc 2 0 -4.8416E-04 0.0\ngfc 2 1 -2.0E-10 1.4E-09\ngfc 2 2 2.4393E-06 -1.4003E-06\n"
        },
    ),
}


def read_or_refuse(name, data):
    """Any bytes are read soundly or refused with InputError. Anything else is raised."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "input")).write_bytes(data)
        try:
            return quietly(READERS[name].read, path)
        except orbitrisk.InputError:
            return None
