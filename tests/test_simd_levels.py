import os
import subprocess
import sys

import pytest

import orbitrisk
from helpers.command import refusal
from helpers.data import ROOT
from orbitrisk import _core

OTHER_LEVELS = [level for level in _core.supported_simd_levels() if level != orbitrisk.simd_level()]


@pytest.mark.simd
def test_the_level_in_use_is_the_forced_one_or_the_widest():
    assert orbitrisk.simd_level() == os.environ.get(
        "ORBITRISK_SIMD", _core.supported_simd_levels()[-1]
    )


@pytest.mark.slow
@pytest.mark.parametrize("level", OTHER_LEVELS)
def test_the_kernel_tests_pass_at_the_other_levels(level):
    files = [path for path in ROOT.glob("tests/**/test_*.py") if "mark.simd" in path.read_text()]
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-x",
            "-m",
            "simd",
            "-p",
            "no:cacheprovider",
            *files,
        ],
        cwd=ROOT,
        env=os.environ | {"ORBITRISK_SIMD": level},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-4000:]


def test_an_unknown_level_is_refused():
    assert "baseline" in refusal("demo", env=os.environ | {"ORBITRISK_SIMD": "mmx"})
