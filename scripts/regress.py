"""`vitalvote regress`."""

import json
import os
import re
import shutil
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import pandas as pd

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..verif.replay import tools
from ..verif.scratch import scratch_folder
from ..verif.tracing import ROOT, evidence
from .output import results_folder

_HAS_A_BLOCK = re.compile(r"(?m)^(?:BENCH = Bench\(|BLOCK\b)")
_RAN = (0, 1)  # pytest's statuses: all passed, or some failed


class Regression(NamedTuple):
    cases: pd.DataFrame  # bench, test, result, message, waves
    requirements: pd.DataFrame


def regress(
    blocks: Sequence[str],
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    sim: str = "verilator",
    seed: int = 0,
    jobs: int | None = None,
    requirements: bool = False,
) -> Regression:
    """Run the benches of `blocks`, or of all, on Verilog with the word lengths of `settings`.

    `requirements` adds every other test and proof that a requirement names.
    """
    chosen = _benches(blocks)
    if requirements:
        named = {name for names in evidence().values() for name in names}
        chosen += sorted(str(ROOT / name) for name in named if str(ROOT / name) not in chosen)
    if seed < 0 or (jobs is not None and jobs < 1):
        raise VitalvoteError("--jobs must be at least 1, and --seed at least 0")
    _check_simulator(sim)
    workers = min(jobs or os.cpu_count() or 1, len(chosen))
    words = json.dumps(asdict(settings.word_lengths))
    with results_folder(Path(out)) as folder, scratch_folder() as work:
        # fmt: off
        done = subprocess.run(
            [sys.executable, "-m", "pytest", *chosen, f"--sim={sim}", "-m", "not slow",
             f"--evidence={folder.absolute()}", f"--numprocesses={workers * (workers > 1)}",
             "--config-file", os.devnull, f"--rootdir={ROOT}", f"--confcutdir={ROOT}",
             "--import-mode=importlib", "-o", "python_classes=", "-p", "no:cacheprovider",
             "--quiet", "--tb=no", "-rN", "--disable-warnings"],
            cwd=work,
            env=os.environ | {"VITALVOTE_WORDS": words, "VITALVOTE_SEED": str(seed)},
            stdout=sys.__stderr__,
            check=False,
        )
        # fmt: on
        if done.returncode not in _RAN:
            hint = "; --requirements needs the extra `dev`" * requirements
            raise VitalvoteError(f"the tests could not be run{hint}")
        return Regression(_cases(folder / "results.xml"), pd.read_csv(folder / "requirements.csv"))


def _benches(blocks: Sequence[str]) -> list[str]:
    files = sorted(ROOT.glob("benches/*/test_*.py"))
    known = {x.stem.removeprefix("test_"): x for x in files if _HAS_A_BLOCK.search(x.read_text())}
    if unknown := [name for name in blocks if name not in known]:
        raise VitalvoteError(f"{unknown[0]!r} has no bench; these have: {', '.join(sorted(known))}")
    return [str(known[name]) for name in dict.fromkeys(blocks or known)]


def _check_simulator(sim: str) -> None:
    if sim == "verilator":
        tools.verilator_environment()
    elif sim != "icarus":
        raise VitalvoteError(f"the simulator must be icarus or verilator, not {sim!r}")
    elif not shutil.which("iverilog"):
        raise VitalvoteError("Icarus is missing; install it: sudo apt-get install iverilog")


def _cases(results: Path) -> pd.DataFrame:
    rows = []
    for case in ElementTree.parse(results).iter("testcase"):
        bad, waves = next((x for x in case if "message" in x.attrib), None), ""
        for said in case.iterfind("properties/property[@name='waves']"):
            waves = said.attrib["value"]
        result = "passed" if bad is None else "failed" if bad.tag == "failure" else "skipped"
        message = "" if bad is None else bad.attrib["message"]
        rows.append((case.get("classname"), case.get("name"), result, message, waves))
    return pd.DataFrame(rows, columns=["bench", "test", "result", "message", "waves"])


def main(arguments: Namespace, settings: Settings) -> int:
    options = {name: getattr(arguments, name) for name in ("sim", "seed", "jobs", "requirements")}
    cases, needs = regress(arguments.blocks, arguments.out, settings, **options)
    failed = cases[cases.result == "failed"]
    for case in failed.itertuples():
        waves = f" (waves: {arguments.out / case.waves})" * bool(case.waves)
        print(f"FAILED {case.bench} {case.test}: {case.message.strip().splitlines()[0]}{waves}")
    for name, table in (("tests", cases), ("requirements", needs)):
        counts = ", ".join(f"{n} {result}" for result, n in table.result.value_counts().items())
        print(f"Of {len(table)} {name}: {counts}.")
    print(f"Wrote results.xml, requirements.csv and requirements.html in {arguments.out}")
    return int(len(failed) > 0)
