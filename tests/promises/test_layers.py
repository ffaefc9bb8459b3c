"""Imports point one way, as docs/architecture.md draws them."""

import ast
import graphlib
import re

from helpers.data import ROOT

PACKAGE = ROOT / "python" / "orbitrisk"
# From the bottom up. What is not named here is in the first, with `formats`.
PYTHON_LAYERS = [
    "formats",
    "live",
    "orbits",
    "probability ensemble",
    "screening mission",
    "avoidance launch",
    "examples",
    "report",
    "cli",
    "__init__ __main__",
]
CPP_LAYERS = ["support", "orbits", "screening probability ensemble", "avoidance mission launch"]


def level(layers, name):
    return next((k for k, layer in enumerate(layers) if name in layer.split()), 0)


def python_imports():
    modules = {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    for module, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "orbitrisk":
                for alias in node.names:
                    whole = f"{node.module}.{alias.name}".removeprefix("orbitrisk.")
                    yield (
                        module,
                        whole if whole in modules else node.module.removeprefix("orbitrisk."),
                    )


def test_python_imports_point_down_and_make_no_cycle():
    imports = list(python_imports())
    assert len(imports) > 500
    assert [
        pair
        for pair in imports
        if level(PYTHON_LAYERS, pair[0].split(".")[0]) < level(PYTHON_LAYERS, pair[1].split(".")[0])
    ] == []
    sorter = graphlib.TopologicalSorter()
    for module, imported in imports:
        sorter.add(module, imported)
    sorter.prepare()


def test_cpp_includes_point_down_and_public_headers_stay_plain():
    includes = [
        (path.parent.name, folder)
        for path in (ROOT / "cpp" / "src").rglob("*.?pp")
        for folder in re.findall(r'#include "(\w+)/', path.read_text())
    ]
    assert len(includes) > 100
    assert [
        pair for pair in includes if level(CPP_LAYERS, pair[0]) < level(CPP_LAYERS, pair[1])
    ] == []
    for header in (ROOT / "cpp" / "include").rglob("*.hpp"):
        assert not re.search(
            r'#include ("(?!orbitrisk/)|<(xsimd|pybind|thread|future|mutex|atomic))',
            header.read_text(),
        )
