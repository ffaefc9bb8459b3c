import csv
import io
import json
import pickle

import duckdb
import numpy as np
import pandas as pd
import polars
import pyarrow.parquet
import pytest

import orbitrisk
from helpers import samples
from helpers.samples import ALPHA, BETA, START, assert_same_rows, catalog_of, screen
from orbitrisk import InputError, Result
from orbitrisk.formats import tables


@pytest.fixture
def events():
    return screen(catalog_of([ALPHA | {"OBJECT_NAME": '=SUM(A1), "x"'}, BETA]), START, "3h", 20)


def test_csv_keeps_every_digit_and_disarms_formulas(events):
    rows = list(csv.DictReader(io.StringIO(events.to_csv())))
    assert [float(row["miss_m"]) for row in rows] == events["miss_m"].tolist()
    assert (rows[0]["primary_name"], rows[0]["pc"]) == ("'" + '=SUM(A1), "x"', "")
    assert rows[0]["tca"] == f"{events['tca'][0]}Z"


def test_json_has_rows_meta_and_null(events):
    data = json.loads(events.to_json())
    assert (data["rows"][0]["primary_name"], data["rows"][0]["pc"]) == ('=SUM(A1), "x"', None)
    assert data["meta"] == events.meta


@pytest.mark.parametrize("rows", [slice(None), slice(0)])
def test_parquet_keeps_the_rows_and_the_meta(events, rows, tmp_path):
    events[rows].write(tmp_path / "out.parquet")
    table = pyarrow.parquet.read_table(tmp_path / "out.parquet")
    assert table["miss_m"].to_pylist() == events[rows]["miss_m"].tolist()
    assert table["pc"].null_count == len(events[rows])
    assert json.loads(table.schema.metadata[b"orbitrisk"]) == events.meta


def test_it_pickles_prints_and_converts_to_pandas(events):
    assert_same_rows(pickle.loads(pickle.dumps(events)), events)
    assert f"[{len(events)} rows]" in repr(events)
    assert events.to_pandas().tca[0] == pd.Timestamp(events["tca"][0])
    samples.assert_holds(pickle.loads(pickle.dumps(catalog_of())))


def test_a_failed_write_leaves_the_earlier_file_whole(events, save, monkeypatch):
    def fail(columns, file):
        file.write("half")
        raise OSError(28, "No space left on device")

    path = save("earlier", "out.csv")
    monkeypatch.setattr(tables, "write_csv", fail)
    with pytest.raises(InputError, match="No space left"):
        events.write(path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["earlier"]


def test_an_unknown_column_lists_the_known(events):
    with pytest.raises(KeyError, match="miss_m"):
        events["miss"]
    assert len(events[np.zeros(len(events), bool)]) == 0


def test_rows_sort_by_several_columns_with_what_is_missing_last():
    rows = Result({"pc": np.array([0.1, np.nan, 0.3, 0.1]), "name": np.array(list("bxca"), object)})
    assert "".join(rows.sort("pc", "name")["name"]) == "abcx"
    assert "".join(rows.sort("pc", descending=True)["name"]) == "cbax"
    assert "".join(rows.sort("name", descending=True).head(2)["name"]) == "xc"


def test_polars_and_duckdb_take_a_result(events):
    frame = polars.DataFrame(events)
    assert (frame.columns, frame["miss_m"].to_list()) == (
        list(events.columns),
        events["miss_m"].tolist(),
    )
    found = duckdb.sql("select min(miss_m), count(pc), max(primary_name) from events").fetchall()
    assert found == [(events["miss_m"].min(), 0, '=SUM(A1), "x"')]


def test_pandas_does_not_copy_the_metadata_at_each_operation(events, tmp_path):
    frame = events.to_pandas()
    part = frame[frame["miss_m"] > 0].sort_values("tca")
    assert part.attrs == events.meta
    assert part.attrs["left_out"] is frame.attrs["left_out"]
    assert b"orbitrisk." not in pickle.dumps(part)
    part.to_parquet(tmp_path / "part.parquet")


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
@pytest.mark.parametrize("name", ["=1+1", "007", "2025-03-01T00:00:00.000000Z", "true"])
def test_a_saved_name_is_still_that_text(events, name, ending, tmp_path):
    events.columns["primary_name"][:] = name
    events.write(tmp_path / f"saved.{ending}")
    assert_same_rows(orbitrisk.read_result(tmp_path / f"saved.{ending}"), events)


def test_a_result_that_is_cut_short_or_too_new_is_refused(events, save, tmp_path):
    events.write(tmp_path / "saved.parquet")
    events.to_csv(tmp_path / "saved.txt")
    for cut in (
        events.to_json()[:-9],
        *((tmp_path / f"saved.{ending}").read_bytes()[:-60] for ending in ("parquet", "txt")),
    ):
        with pytest.raises(InputError, match="is not a"):
            orbitrisk.read_result(save(cut))
    with pytest.raises(InputError, match="version 3"):
        orbitrisk.read_result(text=events.to_json().replace('"version": 2', '"version": 3'))
