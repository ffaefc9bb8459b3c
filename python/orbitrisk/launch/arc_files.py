"""Saved arcs: a NumPy archive of two arrays and a JSON header."""

import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from orbitrisk.base.errors import InputError, file_error
from orbitrisk.formats import atomic
from orbitrisk.launch.arcs import Arcs

FORMAT = "orbitrisk arcs"
VERSION = 1

_FIGURES = [field.name for field in fields(Arcs) if field.name not in ("index", "rows")]


def save_arcs(path: Path, arcs: Arcs, fingerprint: dict[str, Any]) -> None:
    figures = {name: getattr(arcs, name) for name in _FIGURES}
    header = {"format": FORMAT, "version": VERSION, "inputs": fingerprint, **figures}
    with atomic.replacing(path) as file:
        np.savez(file, header=json.dumps(header), index=arcs.index, rows=arcs.rows)


def load_arcs(path: Path, fingerprint: dict[str, Any], ceiling_km: float) -> Arcs:
    advice = "Name another file, and new arcs will be saved there."
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as archive:
            header = json.loads(str(archive["header"]))
            if (header["format"], header["version"]) != (FORMAT, VERSION):
                raise file_error(
                    path, f"has format version {header['version']}; upgrade orbitrisk."
                )
            if differing := [
                key for key in fingerprint if header["inputs"].get(key) != fingerprint[key]
            ]:
                raise file_error(
                    path, f"holds arcs for other inputs ({', '.join(differing)}). {advice}"
                )
            arcs = Arcs(
                archive["index"], archive["rows"], **{name: header[name] for name in _FIGURES}
            )
        arcs.cloud.states(0, 0)  # the core checks that the index fits the rows
        if len(np.unique(arcs.index["sample"])) != arcs.samples or not np.isfinite(arcs.rows.sum()):
            raise ValueError
    except InputError:
        raise
    except (OSError, EOFError, ValueError, TypeError, KeyError, AttributeError, zipfile.BadZipFile):
        raise file_error(path, f"is not a whole file of arcs. {advice}") from None
    if arcs.ceiling_km < ceiling_km:
        raise file_error(
            path,
            f"holds arcs below {arcs.ceiling_km:.0f} km, but a protected object needs them "
            f"up to {ceiling_km:.0f} km. {advice}",
        )
    return arcs
