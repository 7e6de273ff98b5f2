"""The benches, tests and proofs that name each requirement.

A file names them in `VERIFIES`, as the list of proofs does, and a test with the mark `verifies`.
Tests are read and not imported, so no library that only some test needs is wanted.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent
PROOF_TEST = "tests/test_formal.py::test_the_proof_holds"


def evidence() -> dict[str, list[str]]:
    """By ID, the names by which pytest knows them, from `verif`."""
    from .formal.proofs import VERIFIES

    named = defaultdict(list)
    for path in sorted(ROOT.rglob("test_*.py")):
        for test, keys in _tags(ast.parse(path.read_text(encoding="utf-8"))):
            for key in keys:
                named[key].append(f"{path.relative_to(ROOT).as_posix()}{test}")
    for key, proofs in VERIFIES.items():
        named[key] += [f"{PROOF_TEST}[{name}]" for name in proofs]
    return dict(sorted(named.items()))


def _tags(module: ast.Module) -> Iterator[tuple[str, list[str]]]:
    for node in module.body:
        match node:
            case ast.Assign([ast.Name("VERIFIES")], keys):
                yield "", ast.literal_eval(keys)
            case ast.FunctionDef(name, decorator_list=marks):
                for mark in marks:
                    if isinstance(mark, ast.Call) and ast.unparse(mark.func).endswith(".verifies"):
                        yield f"::{name}", list(map(ast.literal_eval, mark.args))
