"""A number with a unit is converted or refused, and an absurd one is refused in words."""

import inspect
from typing import get_type_hints

import astropy.units as u
import numpy as np
import pytest
import typer
from astropy.table import Column
from typer.testing import CliRunner

import orbitrisk
from helpers import conjunctions, oracle, samples
from helpers.command import refusal
from helpers.samples import ALPHA, BETA, START, assert_same_rows, catalog_of, quietly
from orbitrisk import InputError, Orbit
from orbitrisk.cli import app

SECONDS = np.arange(0, 3601, 60.0)
STATES = np.array([samples.states_of(one, SECONDS) for one in (ALPHA, BETA)])
CDM = conjunctions.crossing()


def mission(q):
    orbit = Orbit(q(535, "km", "m"), q(535, "km", "m"), q(97, "deg", "rad"))
    options = {"mass_kg": q(5, "kg", "g"), "default_area_m2": q(2, "m2", "cm2"), "start": START}
    return orbitrisk.mission_risk(catalog_of(), orbit, "1y", q(4, "m2", "cm2"), **options)["pc"]


def elements(q):
    return orbitrisk.Catalog.from_elements(
        [1], START, mean_motion_rev_day=q(15, "cycle/d", "rad/min"), node_deg=q(40, "deg", "rad")
    ).propagate(START)[0]


def screening(q):
    options = {"sigma_m": q(900, "m", "km"), "hbr_m": q(20, "m", "km")}
    options["min_speed_m_s"] = q(5000, "m/s", "km/h")
    return orbitrisk.screen(catalog_of(), START, "2h", q(20, "km", "m"), **options)["pc"]


CALLS = {
    "mission": mission,
    "elements": elements,
    "screen": screening,
    "screen_states": lambda q: orbitrisk.screen_states(
        q(SECONDS, "s", "min"),
        [q(part, "km", "m") for part in STATES[..., :3]],
        q(STATES[..., 3:], "km/s", "m/s"),
        20,
    )["time_s"],
    "ephemeris": lambda q: orbitrisk.Ephemeris.from_states(
        oracle.at(START, SECONDS),
        q(STATES[0, :, :3], "km", "m"),
        q(STATES[0, :, 3:], "km/s", "m/s"),
        frame="TEME",
    ).propagate(START),
    "pc_foster": lambda q: orbitrisk.pc_foster(
        q(100, "m", "km"), 0, q(200, "m", "cm"), q(30, "m", "m"), q(10, "m", "km")
    ),
    "pc_rayleigh": lambda q: orbitrisk.pc_rayleigh(
        q(9, "m", "km"), q(70, "m", "m"), q(3, "m", "mm")
    ),
    "assess": lambda q: orbitrisk.assess(CDM, hbr_m=q(20, "m", "km")).pc,
    "cdm": lambda q: orbitrisk.Cdm(CDM.tca, CDM.primary, CDM.secondary, q(20, "m", "km")).hbr_m,
    "burn": lambda q: orbitrisk.burn_effect(CDM, q(0.01, "m/s", "cm/s"), "6h")["miss_m"],
    "kinetic": lambda q: orbitrisk.pc_kinetic(
        q(7, "m2", "cm2"), q(1e-8, "1/km3", "1/m3"), q(10, "km/s", "m/s"), "1y"
    ),
    "map": lambda q: orbitrisk.risk_map(
        catalog_of(), q([535], "km", "m"), q([50], "deg", "rad"), "1y", q(1, "m2", "cm2")
    )["pc"],
    "density": lambda q: orbitrisk.spatial_density(
        catalog_of(), q([400, 700], "km", "m"), q([0, 80], "deg", "rad")
    )["density_km3"],
    "scenario": lambda q: (
        orbitrisk.avoidance_scenario(
            sigma_m=q([10, 80, 10], "m", "km"), hbr_m=q(9, "m", "km")
        ).pc_per_year
    ),
}


@pytest.mark.parametrize("call", CALLS)
def test_a_quantity_gives_what_the_plain_number_gives(call):
    plain = quietly(CALLS[call], lambda value, *_: value)
    with_units = quietly(CALLS[call], lambda value, own, other: u.Quantity(value, own).to(other))
    assert np.any(plain)
    np.testing.assert_allclose(with_units, plain, rtol=1e-6)


def test_a_duration_and_a_tables_column_may_have_a_unit():
    assert_same_rows(
        *(samples.screen(catalog_of(), START, span, 20) for span in ("2h", 120 * u.min))
    )
    catalog = orbitrisk.Catalog.from_elements(
        [1], START, mean_motion_rev_day=15 / u.d, node_deg=Column([np.pi], unit="rad")
    )
    assert [catalog.elements[k][0] for k in ("mean_motion_rev_day", "node_deg")] == [15, 180]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: orbitrisk.screen(catalog_of(), START, within_km=5 * u.s),
            "within_km has the unit",
        ),
        (lambda: orbitrisk.pc_foster(1 * u.km, 0, 200, 30, 10), "sigma_x has no unit"),
        (lambda: orbitrisk.LaunchStates.from_arrays(0, STATES[0] * u.m), "states has the unit 'm'"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.slow
def test_an_error_that_would_dilute_every_pc_away_is_refused(save):
    for sigma_m in (1e300, 1e8):
        said = refusal("screen", save(samples.as_csv()), "--sigma-m", sigma_m)
        assert (said.count("\n"), "--sigma-m must be at most" in said) == (1, True)


def flags_of_numbers(words):
    command = typer.main.get_command(app)
    for word in words:
        command = command.commands[word]
    kinds = get_type_hints(inspect.unwrap(command.callback))
    flags = [one.opts[0] for one in command.params if kinds.get(one.name) in (float, float | None)]
    assert flags
    return flags


WINDOW = "--window-open 2025-03-01 --window-close 2025-03-01T00:00:02 --liftoff 2025-03-01"
COMMANDS = {
    "screen": "sets.csv --start 2025-03-01 --span 1h --within-km 20 --sigma-m 500",
    "pc": "event.cdm --lead 1h --burn-m-s 0.01 --max-samples 1000",
    "mission": "sets.csv --perigee-km 535 --inclination-deg 50 --duration 1y --area-m2 1 "
    "--mass-kg 1 --method all --horizon 1y",
    "launch screen": f"stage.oem --catalog sets.csv {WINDOW} --criterion pc",
    "avoid volume": "box:2x5x2",
}


@pytest.mark.slow
@pytest.mark.parametrize("value", ["1e300", "1e25", "1e-25", "1e-300", "nan", "-inf"])
@pytest.mark.parametrize("command", COMMANDS)
def test_no_number_ends_in_a_traceback(command, value, save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(samples.as_csv(), "sets.csv")
    block = samples.covariance_block(
        oracle.at(START, [0, 3600]), [np.diag([1, 1, 1, 0, 0, 0])] * 2, "RTN"
    )
    save(samples.as_oem(samples.segment_of(ALPHA, SECONDS, block)), "stage.oem")
    orbitrisk.write_cdm(CDM, "event.cdm")
    words = [*command.split(), *COMMANDS[command].split()]
    assert quietly(CliRunner().invoke, app, words).exit_code == 0
    for flag in flags_of_numbers(command.split()):
        done = quietly(CliRunner().invoke, app, [*words, flag, value])
        assert done.exception is None or isinstance(done.exception, InputError), (
            flag,
            done.exception,
        )
