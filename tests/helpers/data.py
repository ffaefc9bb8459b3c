"""Real files, which are read in place from a folder beside the checkout."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared" / "data"
FULL_CATALOG = "catalogs/spacetrack_full_2025-04-15.tle"


def shared_file(name):
    path = SHARED / name
    if not path.exists():
        message = "needs the real data in ../shared/data"
        if os.environ.get("CI") == "true":
            pytest.fail(f"{message}: {name}")
        pytest.skip(message)
    return path
