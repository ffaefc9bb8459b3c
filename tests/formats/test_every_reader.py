"""What holds for all readers alike."""

import gzip
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.readers import READERS, read_or_refuse
from helpers.samples import SAVED_AS
from orbitrisk import InputError

FILES = [(name, ending) for name, reader in READERS.items() for ending in reader.files]
ODD_WORDS = st.sampled_from(
    ["", "0", "-1", "1e308", "1e-320", "9" * 30, "NaN", "inf", '"', "[", "<a>", "=", "\n", "é", ";"]
)


def first_file(name):
    return next(iter(READERS[name].files.values())).encode()


@pytest.mark.parametrize(("name", "ending"), FILES)
def test_every_file_saved_every_way_reads_the_same(name, ending):
    expected = read_or_refuse(name, first_file(name))
    assert expected is not None
    for way, saved in SAVED_AS.items():
        data = saved(READERS[name].files[ending])
        assert read_or_refuse(name, data.encode() if isinstance(data, str) else data) == expected, (
            way
        )


@pytest.mark.parametrize("name", [name for name, ending in FILES if ending == "csv"])
def test_every_table_may_have_a_title_semicolons_and_decimal_commas(name):
    text = READERS[name].files["csv"]
    european = re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))
    assert read_or_refuse(name, f"Exported table\n;;\n{european};;\n".encode()) == read_or_refuse(
        name, text.encode()
    )


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    "data", [b"", b"<html><body>502</body></html>", gzip.compress(b"x" * 99, mtime=0)[:-9]]
)
def test_what_is_not_data_is_refused(name, data):
    assert read_or_refuse(name, data) is None


@pytest.mark.slow
@pytest.mark.parametrize(("name", "ending"), FILES)
@settings(max_examples=40)
@given(data=st.data())
def test_a_damaged_file_is_read_soundly_or_refused(name, ending, data):
    words = re.split(r"([^\w.+-]+)", READERS[name].files[ending])
    places = st.integers(0, len(words) - 1)
    for place, word in data.draw(st.lists(st.tuples(places, ODD_WORDS), min_size=1, max_size=3)):
        words[place] = word
    text = "".join(words)
    found = read_or_refuse(name, text[: data.draw(st.none() | st.integers(0, len(text)))].encode())
    assert found is None or len(found) > 0


@pytest.mark.parametrize("dates", [("28/02/2025", "01/03/2025"), ("2/28/2025", "3/1/2025")])
def test_a_column_of_dates_shows_which_way_round_they_are(dates, save):
    read, files = READERS["space-weather"]
    rewritten = files["csv"].replace("2025-02-28", dates[0]).replace("2025-03-01", dates[1])
    assert read(save(rewritten)) == read(save(files["csv"]))


def test_a_row_of_units_must_hold_the_right_ones(save):
    read, files = READERS["launch-states"]
    with_units = files["csv"].replace("\n", "\n(s),km,km,km,km/s,km/s,[km/s]\n", 1)
    assert read(save(with_units)) == read(save(files["csv"]))
    with pytest.raises(InputError, match="line 2"):
        read(save(with_units.replace(",km,km,km,", ",m,m,m,")))
