"""Element sets in every format, as people save them."""

import gzip
import json

import numpy as np
import pytest

import orbitrisk
from helpers import samples
from helpers.data import shared_file
from helpers.samples import ALPHA, BETA, PAIR, SAVED_AS, assert_holds, quietly
from orbitrisk import InputError, OrbitriskWarning, read_catalog

OMM_WRITERS = [samples.as_csv, samples.as_json, samples.as_kvn, samples.as_xml]
WRITERS = [samples.as_tle, samples.as_3le, *OMM_WRITERS]


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("write", WRITERS)
def test_every_format_saved_every_way_reads_the_same(write, saved_as, save):
    catalog = read_catalog(save(SAVED_AS[saved_as](write()), "misleading.xlsx"))
    assert_holds(catalog)
    assert catalog.names[1].upper() == ("" if write is samples.as_tle else "BETA DEB")


@pytest.mark.parametrize("write", [samples.as_tle, samples.as_3le, samples.as_csv, samples.as_kvn])
def test_a_title_above_the_data_is_passed_over(write, save):
    assert_holds(read_catalog(save("My satellites, March 2025\n\n" + write())))


@pytest.mark.parametrize("write", [samples.as_tle, samples.as_csv, samples.as_json, samples.as_kvn])
def test_files_joined_end_to_end(write, save):
    assert_holds(read_catalog(save(write([ALPHA]) + "\n\ufeff" + write([BETA]))))


@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_other_delimiters_with_decimal_commas(delimiter, save):
    assert_holds(read_catalog(save(samples.as_csv().replace(",", delimiter).replace(".", ","))))


def test_json_numbers_and_strings_agree(save):
    def typed(key, text):
        return text if key in ("OBJECT_NAME", "OBJECT_ID", "EPOCH") else json.loads(text)

    assert_holds(
        read_catalog(save(json.dumps([{k: typed(k, v) for k, v in s.items()} for s in PAIR])))
    )


@pytest.mark.parametrize(
    ("scale", "epoch"),
    [
        ("UTC", "2025-059T23:45:36Z"),
        ("UTC", "2025/02/28 23:45:36"),
        ("UTC", "28.02.2025 23:45:36"),
        ("UTC", "2/28/2025 11:45:36 PM"),
        ("UTC", "28 Feb 2025 23:45:36.000"),
        ("UTC", "2025-03-01T01:15:36+01:30"),
        ("TAI", "2025-02-28T23:46:13"),
        ("TT", "2025-02-28T23:46:45.184"),
        ("GPS", "2025-02-28T23:45:54"),
    ],
)
def test_epochs_in_other_spellings_and_scales(scale, epoch, save):
    assert_holds(
        read_catalog(save(samples.as_kvn([ALPHA | {"EPOCH": epoch, "TIME_SYSTEM": scale}]))),
        [ALPHA],
    )


@pytest.mark.parametrize("write", [samples.as_json, samples.as_kvn, samples.as_xml])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"EPHEMERIS_TYPE": "2"}, "type 2 is for another theory"),
        ({"EPHEMERIS_TYPE": "3"}, "type 3 is for another theory"),
        ({"EPHEMERIS_TYPE": "4"}, "SGP4-XP"),
        ({"EPOCH_MICROSECONDS": "0.28"}, "EPOCH_MICROSECONDS"),
        ({"EPOCH": "2025-02-28T23:45:36.5", "EPOCH_MICROSECONDS": "7"}, "gives another"),
        ({"REF_FRAME_EPOCH": "2024-01-01T00:00:00"}, "REF_FRAME_EPOCH"),
        ({"MEAN_ELEMENT_THEORY": "DSST"}, "DSST"),
        ({"MEAN_ELEMENT_THEORY": "SGP4-XP"}, "SGP4-XP"),
        ({"REF_FRAME": "EME2000"}, "EME2000"),
        ({"CENTER_NAME": "MOON"}, "MOON"),
        ({"TIME_SYSTEM": "MET"}, "MET"),
        ({"BSTAR": ""}, "BSTAR is missing"),
        ({"INCLINATION": "NaN"}, "INCLINATION"),
        ({"ECCENTRICITY": "1.2"}, "eccentricity"),
        ({"EPOCH": "03/04/2025 10:00:00"}, "either way round"),
        ({"EPOCH": "2025-02-28 23:45"}, "no seconds"),
        ({"EPOCH": "2025-02-30T00:00:00"}, "not a time"),
    ],
)
def test_a_faulty_message_is_reported_and_the_rest_is_read(write, change, reason, save):
    path = save(write([ALPHA | change, BETA]))
    with pytest.warns(OrbitriskWarning, match=reason):
        catalog = read_catalog(path)
    assert_holds(catalog, [BETA])
    assert [problem.object_id for problem in catalog.problems] == [4859]
    with pytest.raises(InputError, match=reason):
        read_catalog(path, strict=True)


@pytest.mark.parametrize("write", [samples.as_json, samples.as_csv, samples.as_xml])
@pytest.mark.parametrize("epoch", ["2025-02-28 23:45:36", "2025-02-28T23:45:36.081952"])
def test_microseconds_that_are_given_apart_are_added_once(write, epoch, save):
    catalog = read_catalog(save(write([ALPHA | {"EPOCH": epoch, "EPOCH_MICROSECONDS": "81952"}])))
    assert_holds(catalog, [ALPHA | {"EPOCH": "2025-02-28T23:45:36.081952"}])


def test_kvn_units_are_checked(save):
    assert_holds(read_catalog(save(samples.as_kvn([ALPHA | {"INCLINATION": "60 [deg]"}]))), [ALPHA])
    with pytest.raises(InputError, match="INCLINATION is in 'rad'"):
        read_catalog(save(samples.as_kvn([ALPHA | {"INCLINATION": "1.05 [rad]"}])))


def test_a_quoted_cell_may_hold_a_line_break(save):
    catalog = read_catalog(save(samples.as_csv([ALPHA | {"OBJECT_NAME": '"A,\nB"'}, BETA])))
    assert catalog.names.tolist() == ["A, B", "BETA DEB"]


@pytest.mark.parametrize("name", ["COMMA, UNQUOTED", '"UNCLOSED'])
def test_a_broken_csv_row_is_placed_and_costs_no_other(name, save):
    catalog = quietly(read_catalog, save(samples.as_csv([ALPHA | {"OBJECT_NAME": name}, BETA])))
    assert_holds(catalog, [BETA])
    assert catalog.problems[0].place == "line 2"


@pytest.mark.parametrize("write", OMM_WRITERS)
@pytest.mark.parametrize("number", [799_501_621, 2**40])
def test_long_ids_are_kept(write, number, save):
    catalog = read_catalog(save(write([ALPHA | {"NORAD_CAT_ID": str(number)}])))
    assert catalog.ids.dtype == np.int64
    assert catalog.ids.tolist() == [number]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (" \r\n", "is empty"),
        ("<!DOCTYPE html>\n<html><body>503</body></html>", "HTML page"),
        ("No GP data found", "No GP data found"),
        ('{"error": "You must be logged in"}', "logged in"),
        ("[]", "no usable element set"),
        ("name,mass\nALPHA,3\n", "is not a catalog. The formats are OMM"),
        (samples.as_json()[:-40], "line 1, column"),
        (samples.as_xml()[:-40], "not valid XML"),
        (gzip.compress(samples.as_tle().encode(), mtime=0)[:-20], "cannot be unpacked"),
        (b"\x89PNG\x00\x00\x00\x0dIHDR" + bytes(range(256)), "not a text file"),
        ('<?xml version="1.0"?><!DOCTYPE ndm [<!ENTITY a "b">]><ndm>&a;</ndm>', "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_is_no_catalog_is_refused_with_its_cause(content, cause, save):
    with pytest.raises(InputError, match=f"bad.txt.*{cause}"):
        read_catalog(save(content, "bad.txt"))


def test_of_several_sets_the_newest_or_the_nearest_is_used(save):
    older = ALPHA | {"EPOCH": "2025-02-20T00:00:00"}
    catalog = read_catalog(
        save(samples.as_3le([older, BETA])), save(samples.as_tle([ALPHA, older]))
    )
    assert_holds(catalog)
    assert catalog.names[0] == "ALPHA"
    assert_holds(catalog.nearest("2025-02-21"), [older, BETA])


@pytest.mark.parametrize(
    ("file", "count"),
    [
        ("catalogs/celestrak_active_2025-04-15.3le", 11304),
        ("catalogs/celestrak_active_2026-03-10.csv", 14683),
        ("omm/celestrak_analyst_2026-03.json", None),
        ("omm/spacetrack_gp_sample_2023-12.json", None),
    ],
)
def test_real_files_are_read_whole(file, count):
    path = shared_file(file)
    assert len(read_catalog(path, strict=True)) == (count or len(json.loads(path.read_text())))


def assert_same_sets(a, b):
    np.testing.assert_array_equal(a.ids, b.ids)
    np.testing.assert_array_equal(a.epochs, b.epochs)
    for name, column in a.elements.items():
        np.testing.assert_allclose(
            column, b.elements[name], rtol=1e-4 if "bstar" in name else 1e-15
        )


@pytest.mark.parametrize(
    "files",
    [
        ("omm/celestrak_32275.kvn", "omm/celestrak_32275.xml"),
        ("omm/omm1_st.kvn", "omm/omm1_st.xml"),
        ("events/wide_eccentricity_field.3le", "events/wide_eccentricity_field.json"),
    ],
)
def test_real_files_of_one_object_agree(files):
    assert_same_sets(*(read_catalog(shared_file(file)) for file in files))


def test_space_track_messages_agree_with_their_own_lines(save):
    path = shared_file("omm/spacetrack_gp_sample_2023-12.json")
    lines = [one[f"TLE_LINE{k}"] for one in json.loads(path.read_text()) for k in range(3)]
    assert_same_sets(read_catalog(path), read_catalog(save("\n".join(lines))))


def test_elements_given_as_arrays_are_checked():
    with pytest.raises(InputError, match="row 1, eccentricity is 1"):
        orbitrisk.Catalog.from_elements(
            [1, 2], "2025-01-01", mean_motion_rev_day=15, eccentricity=[0, 1]
        )
    with pytest.raises(InputError, match="node_deg has the shape"):
        orbitrisk.Catalog.from_elements(
            [1, 2], "2025-01-01", mean_motion_rev_day=15, node_deg=[0, 1, 2]
        )


@pytest.mark.parametrize("write", OMM_WRITERS)
def test_messages_without_a_catalog_number_are_kept_apart_and_screened(write, save):
    bare = [one | {"NORAD_CAT_ID": "", "OBJECT_ID": "UNKNOWN", "OBJECT_NAME": "X"} for one in PAIR]
    with pytest.warns(OrbitriskWarning, match="negative number stands in"):
        catalog = read_catalog(save(write(bare)))
    numbered = samples.screen(samples.catalog_of(), samples.START, "3h", 20)
    assert (
        samples.screen(catalog, samples.START, "3h", 20)["tca"].tolist() == numbered["tca"].tolist()
    )
