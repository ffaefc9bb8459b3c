import itertools
import re

import numpy as np
import pytest

from helpers.samples import (
    ALPHA,
    BETA,
    as_3le,
    as_tle,
    assert_holds,
    quietly,
    tle_lines,
    with_checksum,
)
from orbitrisk import InputError, OrbitriskWarning, read_catalog

FIRST, SECOND = tle_lines(ALPHA)


def before_beta(*lines):
    return "\n".join([*lines, as_tle([BETA])])


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("A0000", 100000),
        ("H9999", 179999),
        ("J0001", 180001),
        ("P0000", 230000),
        ("Z9999", 339999),
        (" 4859", 4859),
        ("04859", 4859),
        ("    5", 5),
    ],
)
def test_catalog_numbers(text, number, save):
    assert read_catalog(save("\n".join(tle_lines(ALPHA, text)))).ids.tolist() == [number]


@pytest.mark.parametrize(
    ("lines", "line", "reason"),
    [
        (tle_lines(ALPHA, "I0001"), 1, "column 3"),
        (tle_lines(ALPHA, "O0001"), 1, "column 3"),
        (tle_lines(ALPHA, "4859 "), 1, "column 7"),
        (tle_lines(ALPHA, "48 59"), 1, "catalog number"),
        ([FIRST, tle_lines(BETA)[1]], 2, "another object, 70002"),
        ([FIRST, re.sub(" +", " ", SECOND)], 2, "collapsed"),
        ([re.sub(" +", " ", FIRST), SECOND], 1, "collapsed"),
        ([FIRST, SECOND[:60]], 2, "cut short"),
        ([FIRST], 1, "no line 2"),
        ([SECOND], 1, "no line 1"),
        (tle_lines(ALPHA | {"EPHEMERIS_TYPE": "2"}), 1, "type 2 is for another theory"),
        (tle_lines(ALPHA | {"EPHEMERIS_TYPE": "3"}), 1, "type 3 is for another theory"),
        (tle_lines(ALPHA | {"EPHEMERIS_TYPE": "4"}), 1, "SGP4-XP"),
        ([with_checksum(FIRST.replace("25059.", "25399.")), SECOND], 1, "no such day"),
    ],
)
def test_a_faulty_set_is_reported_with_its_line_and_left_out(lines, line, reason, save):
    path = save(before_beta(*lines))
    with pytest.warns(OrbitriskWarning, match=f"line {line}.*{reason}"):
        assert_holds(read_catalog(path), [BETA])
    with pytest.raises(InputError, match=f"line {line}.*{reason}"):
        read_catalog(path, strict=True)


def test_lines_without_a_checksum_are_read(save):
    assert_holds(read_catalog(save(before_beta(FIRST[:68], SECOND[:68]))))


def test_a_wrong_checksum_is_reported_and_the_object_is_not_lost(save):
    path = save(before_beta(FIRST, SECOND[:68] + str((int(SECOND[68]) + 1) % 10)))
    with pytest.warns(OrbitriskWarning, match="line 2.*checksum"):
        assert_holds(read_catalog(path))
    with pytest.raises(InputError, match="checksum"):
        read_catalog(path, strict=True)


def test_names_with_or_without_a_zero_and_repeated(save):
    sets = [ALPHA | {"NORAD_CAT_ID": str(number)} for number in range(1, 5)]
    text = as_3le(sets[:1]) + "ALPHA   \n" + as_tle(sets[1:3]) + "1 KUNS\n" + as_tle(sets[3:])
    catalog = read_catalog(save(text))
    assert_holds(catalog, sets)
    assert catalog.names.tolist() == ["ALPHA", "ALPHA", "", "1 KUNS"]


def test_an_eight_digit_eccentricity(save):
    catalog = read_catalog(save(before_beta(FIRST, SECOND.replace("0001500 ", "00015007 "))))
    assert_holds(catalog, [ALPHA | {"ECCENTRICITY": "0.00015007"}, BETA])


@pytest.mark.parametrize(
    ("field", "bstar"),
    [("+12345+1", 1.2345), ("-12345-4", -1.2345e-5), ("87000-10", 8.7e-11), (" 00000 0", 0)],
)
def test_forms_of_bstar(field, bstar, save):
    catalog = read_catalog(
        save(before_beta(with_checksum(FIRST[:53] + field + FIRST[61:]), SECOND))
    )
    assert_holds(catalog, [ALPHA | {"BSTAR": bstar}, BETA])


@pytest.mark.parametrize(
    ("year", "full"), [("57", "1957"), ("99", "1999"), ("00", "2000"), ("56", "2056")]
)
def test_two_digit_years(year, full, save):
    catalog = read_catalog(save(f"{with_checksum(FIRST[:18] + year + FIRST[20:])}\n{SECOND}"))
    assert catalog.epochs[0].astype("M8[Y]") == np.datetime64(full)


@pytest.mark.slow
@pytest.mark.parametrize("added", ["", " ", "x", "  "])
def test_a_character_lost_or_added_anywhere_is_never_misread_silently(added, save):
    for side, column, removed in itertools.product(range(2), range(69), range(3)):
        lines = [FIRST, SECOND]
        lines[side] = lines[side][:column] + added + lines[side][column + removed :]
        catalog = quietly(read_catalog, save(before_beta(*lines), "damaged.tle"))
        if not catalog.problems:
            assert_holds(catalog)
