"""What users' programs and files may rely on. The stored list may grow, but never shrink."""

import inspect
import json
from pathlib import Path

import pytest
import typer

import orbitrisk
from orbitrisk.cli import app
from orbitrisk.probability.settings import Settings

STORED = Path(__file__).parents[1] / "stored"


def signature_of(function):
    signature = inspect.signature(function)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return str(inspect.Signature([one for one in bare if one.name != "self"]))


def class_lines(name, kind):
    members = {*vars(kind), *vars(kind).get("__annotations__", ())}
    takes_private = (
        issubclass(kind, Exception) or "(_" in signature_of(kind) or " _" in signature_of(kind)
    )
    yield name + ("" if takes_private else signature_of(kind))
    for member in sorted(one for one in members if not one.startswith("_")):
        value = getattr(kind, member, None)
        yield f"{name}.{member}" + (signature_of(value) if inspect.isroutine(value) else "")


def command_lines(words, command):
    for one in command.params:
        yield f"{words} {'|'.join(one.opts)}" + (
            "" if one.default in (None, False) or one.required else f" = {one.default}"
        )
    for name, child in getattr(command, "commands", {}).items():
        yield from command_lines(f"{words} {name}", child)


def surface():
    for name in orbitrisk.__all__:
        value = getattr(orbitrisk, name)
        if isinstance(value, type):
            yield from class_lines(name, value)
        else:
            yield name + (signature_of(value) if callable(value) else "")
    yield f"**settings{signature_of(Settings.of)}"
    yield from command_lines("orbitrisk", typer.main.get_command(app))


def test_the_public_surface_is_the_stored_one():
    assert list(surface()) == (STORED / "public_surface.txt").read_text().splitlines()


def test_every_public_function_and_class_says_what_it_is():
    values = {name: getattr(orbitrisk, name) for name in orbitrisk.__all__}
    assert [
        name
        for name, one in values.items()
        if callable(one) and not (one.__doc__ or "").rstrip().count(".")
    ] == []


def test_an_environment_of_version_1_opens():
    scenario = orbitrisk.avoidance_scenario(environment=STORED / "environment_v1.toml")
    assert scenario.flux_per_km2_year == pytest.approx(3.5)
    assert scenario._environment.sigmas_m[-1].tolist() == [100, 3000, 90]


@pytest.mark.filterwarnings("ignore::orbitrisk.OrbitriskWarning")
def test_arcs_of_version_1_open_and_give_what_they_gave(monkeypatch):
    monkeypatch.delattr("orbitrisk._core.propagate_cloud")
    stored = json.loads((STORED / "arcs_v1_result.json").read_text())
    station = orbitrisk.Catalog.from_elements(
        [1], "2024-02-19", mean_motion_rev_day=15.5, inclination_deg=51.6
    )
    found = orbitrisk.launch_nodal(
        STORED / "arcs_v1_states.csv",
        station,
        "2024-02-19T06:00",
        "2024-02-19T06:20",
        step="10min",
        gap="12h",
        arcs=STORED / "arcs_v1.npz",
    )
    assert found.meta["anchors"] == stored["anchors"] > 1
    for name in ("nodal_low_km", "nodal_high_km"):
        assert found[name] == pytest.approx(stored[name], abs=1e-3)
