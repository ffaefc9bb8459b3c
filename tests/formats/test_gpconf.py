"""The cases of the gpconf kit that come with it, and need no download."""

import json
import subprocess
import sys

from helpers.data import ROOT


def test_the_catalog_readers_conform_but_for_taking_lower_case(tmp_path):
    flags = [
        "--adapter",
        "helpers.gpconf_adapter:Parser",
        "--data",
        tmp_path,
        "--json",
        tmp_path / "report",
    ]
    subprocess.run(
        [sys.executable, "-m", "gpconf", "run", *flags],
        cwd=ROOT / "tests",
        capture_output=True,
        check=False,
    )
    cases = json.loads((tmp_path / "report").read_text())["results"]
    items = [item for case in cases for item in case["items"]]
    assert sum(item["status"].startswith("pass") for item in items) >= 60
    (failure,) = (item["detail"] for item in items if item["status"] == "fail")
    assert failure.startswith("a0000 accepted as 100000")
    assert failure.count("accepted as") == 1
