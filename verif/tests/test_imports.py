"""Imports run one way: scripts, verif, hdl, golden.spec; and from verif to golden."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# For each package: what it may not import, and the part of that which it may.
BARRED = {
    "golden": ("hdl verif scripts", ""),
    "golden.spec": ("golden", "golden.spec"),
    "hdl": ("golden verif scripts", "golden.spec"),
    "verif": ("scripts", ""),
    "verif.recordings": ("verif.stimulus verif.scoring hdl", ""),
    "verif.stimulus": ("verif.replay verif.scoring hdl", ""),
    "verif.replay": ("verif.scoring verif.benches", ""),
    **{
        f"golden.{blocks}": ("golden.tops", "")
        for blocks in ("arith", "beats", "voting", "alarms", "diagnosis", "safety")
    },
}


def imported(path):
    """Every name that a file imports from vitalvote, inside functions too."""
    package = ".".join(["vitalvote", *path.relative_to(ROOT).parts[:-1]])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def within(name, packages):
    return any(f"{name}.".startswith(f"vitalvote.{package}.") for package in packages.split())


@pytest.mark.parametrize("package", BARRED)
def test_no_import_runs_upwards(package):
    """A test may import whatever it tests."""
    barred, allowed = BARRED[package]
    files = [x for x in ROOT.joinpath(*package.split(".")).rglob("*.py") if x.name[:5] != "test_"]
    upwards = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in files
        for name in imported(path)
        if within(name, barred) and not within(name, allowed)
    ]
    assert files and not upwards
