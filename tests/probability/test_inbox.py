"""Which of an event's messages still stand, and whose burn it is."""

import json
from dataclasses import replace

import numpy as np
import pytest

import orbitrisk
from helpers.command import refusal, run
from helpers.conjunctions import TCA, as_flat, crossing, fields_of, with_secondary
from helpers.samples import quietly
from orbitrisk import assess_all
from orbitrisk.report.wording import summary_of

HOUR = np.timedelta64(1, "h")
RED, GREEN = 20, 400


def sent(above_m, lead_h, originator="CENTRE", ephemeris="NONE", swapped=False, **fields):
    created = None if lead_h is None else TCA - lead_h * HOUR
    cdm = crossing(above_m=above_m, created=created, originator=originator, **fields)
    first, second = (cdm.secondary, cdm.primary) if swapped else (cdm.primary, cdm.secondary)
    return replace(cdm, primary=replace(first, ephemeris_name=ephemeris), secondary=second)


def in_doubt(cdm):
    return with_secondary(cdm, covariance_method="DEFAULT")


@pytest.mark.parametrize(
    ("older", "newer", "latest", "level"),
    [
        (sent(RED, 48), sent(GREEN, 24), [False, True], "green"),
        (sent(RED, 48), sent(GREEN, 24, "centre", "none", swapped=True), [False, True], "green"),
        (sent(RED, 48), sent(GREEN, 24, "OTHER"), [True, True], "red"),
        (sent(RED, 48, ephemeris="PLAN"), sent(GREEN, 24), [True, True], "red"),
        (
            sent(RED, 48, ephemeris="PLAN"),
            sent(GREEN, 24, ephemeris="PLAN"),
            [False, True],
            "green",
        ),
        (
            sent(RED, 48, ephemeris="PLAN"),
            sent(GREEN, 24, "CENTRE", "PLAN", True),
            [True, True],
            "red",
        ),
        (sent(RED, None), sent(GREEN, 24), [True, True], "red"),
        (sent(RED, 24), sent(GREEN, 24), [True, False], "red"),
        (sent(RED, 48), in_doubt(sent(GREEN, 24)), [False, True], "red"),
        (in_doubt(sent(RED, 48)), sent(GREEN, 24), [False, True], "green"),
    ],
)
def test_an_event_has_the_level_of_the_worst_message_that_stands(older, newer, latest, level):
    assessed = assess_all([newer, older])
    assert (assessed["event"].tolist(), assessed["latest"].tolist()) == ([1, 1], latest)
    assert set(assessed["event_level"]) == set(assessed["level"][assessed["decides"]]) == {level}
    assert summary_of(assessed).tone == level


def test_events_are_numbered_by_level_and_then_by_pc():
    levels = [sent(GREEN, 9), in_doubt(sent(GREEN, 9)), sent(125, 9), sent(60, 9), sent(RED, 9)]
    assessed = assess_all([replace(cdm, tca=TCA + k * HOUR) for k, cdm in enumerate(levels)])
    assert assessed["event"][np.argsort(assessed["tca"])].tolist() == [5, 4, 3, 2, 1]


def inbox_with(tmp_path, text, name="newer.cdm"):
    """A green message, one on another event, and a faulty file."""
    orbitrisk.write_cdm(sent(GREEN, 48), tmp_path / "older.cdm")
    other = with_secondary(replace(sent(GREEN, 48), tca=TCA + 3 * HOUR), designator="303")
    orbitrisk.write_cdm(other, tmp_path / "other.cdm")
    (tmp_path / name).write_text(text)
    assessed = quietly(assess_all, tmp_path)
    assert summary_of(assessed).tone != "green"
    return assessed[np.argsort(assessed["tca"])]


def text_of(cdm, tmp_path, ending=".cdm"):
    if ending == ".json":
        header, *objects = fields_of(cdm)
        return json.dumps([as_flat([header | {"CREATION_DATE": (cdm.created, None)}, *objects])])
    orbitrisk.write_cdm(cdm, path := tmp_path / f".draft{ending}")
    return path.read_text()


@pytest.mark.slow
@pytest.mark.parametrize("ending", [".cdm", ".xml", ".json"])
def test_a_red_update_that_is_cut_short_anywhere_leaves_no_green(ending, tmp_path):
    text = text_of(sent(RED, 24), tmp_path, ending)
    first = text.index("12:00:00.25") + 18
    last_numbers = range(text.rindex("CN_N") - 30, text.rindex("CN_N") + 40)
    for length in [*range(first, len(text) - 1, 97), *last_numbers]:
        rows = inbox_with(tmp_path, text[:length], f"newer{ending}")
        assert "green" not in rows["event_level"][:-1], text[:length][-60:]
        assert rows["level"][-1] == "green" or length < text.index("2025-03-01T") + 30


def test_the_row_that_an_unread_message_may_replace_is_unknown_and_says_why(tmp_path):
    rows = inbox_with(tmp_path, text_of(sent(RED, 24), tmp_path)[:-300])
    assert (rows["level"].tolist(), rows["flags"][0]) == (["unknown", "green"], "newer_unread")
    assert "1 more could not be used" in summary_of(rows).verdict


@pytest.mark.parametrize(
    ("cdm", "name", "marks"),
    [
        (sent(RED, 72), "a.cdm", False),
        (sent(RED, 48), "a.cdm", False),
        (sent(RED, 72, "OTHER"), "a.cdm", True),
        (sent(RED, 72, ephemeris="PLAN"), "a.cdm", True),
        (None, "101_conj_202.cdm", True),
        (None, "notes.txt", False),
    ],
)
def test_a_faulty_message_marks_an_event_unless_its_source_has_sent_a_later_one(
    cdm, name, marks, tmp_path
):
    rows = inbox_with(tmp_path, text_of(cdm, tmp_path)[:-300] if cdm else "", name)
    assert rows["level"].tolist() == ["unknown" if marks else "green", "green"]


def test_an_update_without_a_radius_marks_its_event():
    assessed = quietly(assess_all, [sent(GREEN, 48), replace(sent(RED, 24), hbr_m=None)])
    assert assessed["level"].tolist() == ["unknown"]


def burns(tmp_path, messages, *flags):
    for number, cdm in enumerate(messages):
        orbitrisk.write_cdm(cdm, tmp_path / f"{number}.cdm")
    done = run("pc", tmp_path, "--lead", "6h", "--target-pc", 1e-7, "--format", "json", *flags)
    data = json.loads(done.stdout)
    return [row for row in data["rows"] if row["latest"]], " ".join(data["meta"]["warnings"])


@pytest.mark.slow
def test_one_burn_by_the_users_object_is_enough_for_every_source(tmp_path):
    messages = [sent(RED, 48), sent(-40, 24, "OTHER", swapped=True, ahead_m=300)]
    rows, warned = burns(tmp_path, messages, "--primary", 202)
    assert ({row["burn_object"] for row in rows}, warned) == ({"202"}, "")
    (size_m_s,) = {row["burn_m_s"] for row in rows}
    pcs = [
        orbitrisk.burn_effect(cdm, size_m_s, "6h")["pc"][0]
        for cdm in (sent(RED, 48, swapped=True), messages[1])
    ]
    assert 0.9e-7 < max(pcs) <= 1e-7
    by_name, _ = burns(tmp_path, messages, "--primary", "alpha")
    assert {row["burn_object"] for row in by_name} == {"101"}
    assert "999 is in none" in refusal(
        "pc", tmp_path, "--lead", "1h", "--burn-m-s", 1, "--primary", 999
    )


@pytest.mark.slow
def test_without_a_primary_the_users_object_is_the_one_that_most_events_are_for(tmp_path):
    messages = [sent(RED, 48, swapped=True), sent(RED, 24, "OTHER")]
    rows, warned = burns(tmp_path, messages)
    assert ({row["burn_object"] for row in rows}, "--primary" in warned) == ({"202"}, True)
    rows, warned = burns(tmp_path, [*messages, with_secondary(sent(RED, 9), designator="303")])
    assert ({row["burn_object"] for row in rows}, warned) == ({"101"}, "")


def test_no_burn_is_not_called_enough_for_a_message_in_doubt(tmp_path):
    rows, warned = burns(tmp_path, [in_doubt(sent(GREEN, 24))])
    assert (rows[0]["burn_m_s"], "may not be enough" in warned) == (0, True)
