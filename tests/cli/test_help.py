import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from helpers import samples
from helpers.command import run
from helpers.server import Reply
from orbitrisk.cli import app

pytestmark = pytest.mark.slow


def command_paths(command, path=()):
    yield path
    for name, child in getattr(command, "commands", {}).items():
        yield from command_paths(child, (*path, name))


@pytest.mark.parametrize("path", list(command_paths(typer.main.get_command(app))), ids=" ".join)
def test_each_example_runs_as_written(path, tmp_path, server):
    server.reply = Reply(samples.as_json())
    example = re.search(r"Example:\n((?:.*\\\n)*.*)", run(*path, "--help").stdout)[1]
    assert example.split()[: len(path) + 1] == ["orbitrisk", *path]
    done = subprocess.run(
        example,
        shell=True,
        cwd=tmp_path,
        env=os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, bool(done.stdout)) == (0, True), done.stderr
    if path == ("demo",):
        assert (tmp_path / "report.html").read_text().count("<section") == 5


@pytest.mark.parametrize("flags", [["-c", "import orbitrisk"], ["-m", "orbitrisk", "--help"]])
def test_no_heavy_library_is_loaded_before_it_is_needed(flags):
    log = subprocess.run(
        [sys.executable, "-X", "importtime", *flags], capture_output=True, text=True, check=True
    ).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in log.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {
        "matplotlib",
        "pandas",
        "scipy",
        "dask",
        "distributed",
        "httpx",
        "jinja2",
        "pymsis",
    }
