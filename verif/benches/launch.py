"""Running a file's cocotb tests in a simulator, through cocotb-test."""

import os
import re
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

from cocotb_test.simulator import run

from vitalvote.verif.benches.under_test import SEED, WORDS
from vitalvote.verif.conversion.convert import benched
from vitalvote.verif.evidence import Case
from vitalvote.verif.replay import tools

BENCHES = Path(__file__).parent
BUILD = Path("build", "sim").absolute()
MOST_BYTES_OPTIMISED = 800_000  # of Verilog; optimising `monitor` takes longer than its bench
RAN: list[Case] = []  # for the report, which empties it after each test of pytest's


def module_name(path):
    if path.is_relative_to(BENCHES):
        return ".".join([__package__, *path.relative_to(BENCHES).with_suffix("").parts])
    return path.stem


def launch(top, test_file, simulator, *, sources=(), text=None, environment=None, label=""):
    """Fails unless cocotb ran tests and every one passed. One that fails is run again with waves.

    The Verilog is in the files `sources`, or is `text`, or else is that of the block `top`. `label`
    keeps two builds of a top apart. WAVES=1 in the environment records the waves of every test.
    """
    test_file, folder = Path(test_file).absolute(), BUILD / simulator / f"{top}{label}"
    folder.mkdir(parents=True, exist_ok=True)
    if not sources:
        sources = [folder / f"{top}.v"]
        sources[0].write_text(text or benched(top, simulator, WORDS).text)
    given = top, test_file, simulator, [Path(path).absolute() for path in sources]
    results = _simulated(*given, folder, environment or {}, waves=os.environ.get("WAVES") == "1")
    failures = []
    for case in ElementTree.parse(results).iter("testcase"):
        name, waves = case.get("name"), ""
        bad = next((x for x in case if x.tag in ("failure", "error", "skipped")), None)
        message = "" if bad is None else bad.get("message") or bad.get("error_msg") or bad.tag
        if message:
            only = {"COCOTB_TEST_FILTER": rf"\.{re.escape(name)}$", **(environment or {})}
            # Not inside `folder`, since Verilator's makefile takes objects from the one above.
            again = folder.with_name(f"{folder.name}-failed")
            _simulated(*given, again, only, waves=True)
            for dump in again.glob("*.fst" if simulator == "icarus" else "*.vcd"):
                waves = str(dump.replace(folder / (re.sub(r"\W+", "_", name) + dump.suffix)))
            failures.append(f"{name}: {message}\nIts waves are in {waves}")
        seconds = float(case.get("time"))
        RAN.append(Case(f"{top}{label}.{simulator}", name, seconds, message, SEED, waves))
    assert not failures, "\n".join(failures)
    assert "<testcase" in results.read_text(), "cocotb ran no test"


def _simulated(top, test_file, simulator, sources, folder, environment, *, waves):
    """Returns cocotb's file of results."""
    folder.mkdir(exist_ok=True)
    (results := folder / "results.xml").unlink(missing_ok=True)
    added = {
        "COCOTB_RESULTS_FILE": str(results),
        "COCOTB_REWRITE_ASSERTION_FILES": "test_*.py",  # rewriting scipy too takes seconds
    }
    if simulator == "icarus":
        options = {"compile_args": ["-g2005"], "force_compile": True, "waves": waves}
    else:
        added |= tools.verilator_environment()
        small = sum(path.stat().st_size for path in sources) < MOST_BYTES_OPTIMISED
        # A warning in a user's wrapper must not stop their bench. It does stop ours.
        lenient = ["-Wno-fatal"] * (not test_file.is_relative_to(BENCHES.parent))
        options = {
            "compile_args": ["--no-timing", "--output-split", "0", *lenient, *["--trace"] * waves],
            "make_args": [*tools.MAKE_FLAGS, f"OPT_FAST=-O{int(small)}"],
            "plus_args": ["--trace"] * waves,
        }
    # These would override the arguments, or select among the tests.
    stray = re.compile("SIM|WAVES|GUI|TESTCASE|COCOTB_TEST.*")
    kept = {name: value for name, value in os.environ.items() if not stray.fullmatch(name)}
    with mock.patch.dict(os.environ, kept | added | environment, clear=True):
        try:
            run(
                simulator=simulator,
                verilog_sources=list(map(str, sources)),
                toplevel=top,
                timescale="1ns/1ps",
                module=module_name(test_file),
                python_search=[str(test_file.parent)] * (not test_file.is_relative_to(BENCHES)),
                sim_build=str(folder),
                seed=SEED,
                **options,
            )
        except SystemExit as error:  # also when a test has failed
            assert results.is_file(), f"{simulator} could not run {top}: {error}"
    return results
