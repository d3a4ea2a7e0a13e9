"""Imports point up the list of packages, and no modules import one another."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import fraccoint_sm as fc

PACKAGE = Path(fc.__file__).parent
LAYERS = [
    "_version",
    "_numerics",
    "_spectral",
    "distributions",
    "_data",
    "_plotting",
    "_base",
    "memory",
    "regression",
    "rank",
    "fcvar",
    "simulate",
    "stats",
    "workflows",
]
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}


def imports_of(module):
    """This package's modules that it imports anywhere, for typing too."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(a.name.startswith("fraccoint_sm") for a in node.names), (
                module
            )
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0 and node.module != "fraccoint_sm", module
            if node.module.startswith("fraccoint_sm."):
                source = node.module.removeprefix("fraccoint_sm.")
                names = (f"{source}.{alias.name}" for alias in node.names)
                found |= {name if name in MODULES else source for name in names}
    return found


def layer(module):
    return LAYERS.index(module.partition(".")[0])


def test_imports_point_up():
    downward = [
        (module, other)
        for module in MODULES
        for other in imports_of(module)
        if layer(other) > layer(module)
    ]
    assert not downward


def test_there_is_no_circle():
    TopologicalSorter({module: imports_of(module) for module in MODULES}).prepare()


@pytest.mark.parametrize("name", LAYERS[1:])
def test_the_manual_lists_the_package(name):
    page = Path(__file__).parents[1] / "docs" / "architecture.md"
    assert f"| `{name}/` |" in page.read_text(encoding="utf-8")
