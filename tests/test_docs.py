import json
import re
import shlex

import pytest
from typer.testing import CliRunner

import orbitrisk
from helpers import conjunctions, samples
from helpers.data import ROOT
from helpers.readers import READERS
from helpers.release import RELEASES, examples_in
from helpers.samples import quietly
from helpers.server import Reply
from orbitrisk.cli import app
from orbitrisk.launch.example_files import write_launch_example

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUALS = [examples_in(ROOT), *(json.loads((one / "facts.json").read_text()) for one in RELEASES)]


def examples(kind):
    """Those of today's manual, and of every released one."""
    return list(dict.fromkeys(text for manual in MANUALS for text in manual[kind]))


@pytest.mark.slow
@pytest.mark.parametrize("page", examples("python"), ids=range(len(examples("python"))))
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    quietly(exec, page, names := {})
    assert "orbitrisk" in names


@pytest.fixture(scope="module")
def named_files(tmp_path_factory):
    """Small made-up files, under the names that the pages use."""
    folder = tmp_path_factory.mktemp("named")
    write_launch_example(folder, 16)[1].rename(folder / "iss.oem")
    epoch = {"EPOCH": "2026-01-01T00:00:00"}
    sets = [samples.ALPHA | epoch | {"NORAD_CAT_ID": "25544"}, samples.BETA | epoch]
    for number, rate in enumerate(("14.58", "14.74", "15.06", "15.4")):
        sets.append(sets[1] | {"NORAD_CAT_ID": f"{number + 1}", "MEAN_MOTION": rate})
    (folder / "catalog.tle").write_text(samples.as_tle(sets))
    (folder / "catalog.json").write_text(samples.as_json(sets))
    (folder / "satcat.csv").write_text(READERS["sizes"].files["csv"])
    for name in ("event.cdm", "inbox/event.cdm", "archive/event.cdm"):
        (folder / name).parent.mkdir(exist_ok=True)
        orbitrisk.write_cdm(conjunctions.crossing(), folder / name)
    return folder


def commands():
    """`orbitrisk demo` runs with the examples of the help, and `--scheduler` with the clusters."""
    for text in examples("commands"):
        if not text.startswith("demo"):
            yield re.sub(r"--scheduler \S+|\\\n", "", text)


@pytest.mark.slow
@pytest.mark.parametrize("command", list(commands()))
def test_the_commands_run(command, named_files, server, monkeypatch):
    server.reply = Reply((named_files / "catalog.json").read_text())
    server.routes["ISS"] = Reply((named_files / "iss.oem").read_text())
    monkeypatch.chdir(named_files)
    done = quietly(CliRunner().invoke, app, shlex.split(command, comments=True))
    assert (done.exception, bool(done.stdout)) == (None, True)


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
