import csv
import io
import json
import pickle

import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest

from helpers import samples
from helpers.samples import ALPHA, BETA, START, assert_same_rows, catalog_of, screen
from orbitrisk import InputError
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
