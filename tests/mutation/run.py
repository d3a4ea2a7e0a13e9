"""
Make seeded mistakes in the statistical code, and see which the quick tests catch.

    python tests/mutation/run.py --count 100 --n-jobs 2

A mistake changes one constant, sign, operator or comparison, in a copy of the
project. The tests that mirror that module's folder then run until one fails. A
survivor needs a reader: it may change only the route of a search, and no result.
The tests must pass to begin with, or every mistake will seem caught.
"""

import argparse
import ast
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "fraccoint_sm"
STATISTICAL = ("_spectral", "memory", "regression", "rank", "fcvar", "simulate")
# The tests of a model also hold the shared code that it rests on.
ALSO_TESTED_IN = {
    "_spectral": ["memory", "rank"],
    "memory": ["rank"],
    "regression": ["regression/fdls", "rank/chen_hurvich"],
}
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
}
SECONDS = 180


def is_site(node):
    if isinstance(node, ast.BinOp | ast.AugAssign):
        return type(node.op) in SWAPS
    if isinstance(node, ast.Compare):
        return type(node.ops[0]) in SWAPS
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.USub)
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def sites(tree):
    """Every node that can be changed, but for those in the text of an error."""
    raises = [node for node in ast.walk(tree) if isinstance(node, ast.Raise)]
    skipped = {id(inner) for node in raises for inner in ast.walk(node)}
    return [
        node for node in ast.walk(tree) if is_site(node) and id(node) not in skipped
    ]


def mutate(node):
    if isinstance(node, ast.BinOp | ast.AugAssign):
        node.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare):
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.UnaryOp):
        node.op = ast.UAdd()
    elif isinstance(node.value, float) and node.value != 0:
        node.value *= 2
    else:
        node.value += 1


def tests_of(module):
    folder = module.parent
    if folder.parts[:2] == ("regression", "whittle") or folder.parts[0] == "fcvar":
        folder = Path(*folder.parts[: 1 if folder.parts[0] == "fcvar" else 2])
    folders = ALSO_TESTED_IN.get(folder.as_posix(), [])
    if folder.as_posix() != "regression":
        folders = [folder, *folders]
    return [f"tests/{each}" for each in folders]


def is_caught(module, number):
    tree = ast.parse((PACKAGE / module).read_text(encoding="utf-8"))
    node = sites(tree)[number]
    before = ast.unparse(node)
    mutate(node)
    with tempfile.TemporaryDirectory() as work:
        copy = Path(work) / "project"
        for name in ("fraccoint_sm", "tests", "docs"):
            shutil.copytree(ROOT / name, copy / name)
        shutil.copy(ROOT / "pyproject.toml", copy)
        if (ROOT.parent / "shared").exists():
            os.symlink(ROOT.parent / "shared", Path(work) / "shared")
        (copy / "fraccoint_sm" / module).write_text(ast.unparse(tree), encoding="utf-8")
        command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", *tests_of(module)]
        try:
            run = subprocess.run(
                command, cwd=copy, capture_output=True, timeout=SECONDS
            )
            caught = run.returncode != 0
        except subprocess.TimeoutExpired:
            caught = True
    change = f"{before[:60]} -> {ast.unparse(node)[:60]}"
    print(
        "caught  " if caught else "SURVIVED",
        f"{module}:{node.lineno}",
        change,
        flush=True,
    )
    return caught


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[1])
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--n-jobs", type=int, default=1)
    arguments = parser.parse_args()
    everywhere = [
        (path.relative_to(PACKAGE), number)
        for folder in STATISTICAL
        for path in sorted((PACKAGE / folder).rglob("*.py"))
        for number in range(len(sites(ast.parse(path.read_text(encoding="utf-8")))))
    ]
    chosen = random.Random(arguments.seed).sample(everywhere, arguments.count)
    with ThreadPoolExecutor(arguments.n_jobs) as pool:
        caught = sum(pool.map(lambda site: is_caught(*site), chosen))
    print(f"{caught} of {len(chosen)} caught, from {len(everywhere)} possible")


if __name__ == "__main__":
    main()
