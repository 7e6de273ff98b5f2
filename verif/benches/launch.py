"""Starting a simulator on a block's converted Verilog, through cocotb-test."""

import os
import re
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

from cocotb_test.simulator import run

from vitalvote.verif.conversion.convert import benched
from vitalvote.verif.replay import tools

BENCHES = Path(__file__).parent
BUILD = BENCHES.parents[1] / "build" / "sim"
MOST_BYTES_OPTIMISED = 800_000  # of Verilog; optimising `monitor` takes longer than its bench


def module_name(path):
    return ".".join([__package__, *path.relative_to(BENCHES).with_suffix("").parts])


def launch(block, test_file, simulator, *, waves=False, environment=None, text=None, label=""):
    """Fails unless cocotb ran tests and every one passed.

    `text` is Verilog to use in place of the block's own. `label` keeps two builds of a block apart.
    """
    label = ".faithful" if test_file.parent == BENCHES else label
    folder = BUILD / simulator / f"{block}{label}"
    folder.mkdir(parents=True, exist_ok=True)
    source = folder / f"{block}.v"
    source.write_text(text or benched(block, simulator).text)
    if simulator == "icarus":
        options, added = {"compile_args": ["-g2005"], "force_compile": True}, {}
    else:
        added, small = tools.verilator_environment(), source.stat().st_size < MOST_BYTES_OPTIMISED
        options = {
            "compile_args": ["--no-timing", "--output-split", "0", *["--trace"] * waves],
            "make_args": [*tools.MAKE_FLAGS, f"OPT_FAST=-O{int(small)}"],
            "plus_args": ["--trace"] * waves,
        }
    added["COCOTB_REWRITE_ASSERTION_FILES"] = "test_*.py"  # rewriting scipy too takes seconds
    # These would override the arguments, or select among the tests.
    stray = re.compile("SIM|WAVES|GUI|TESTCASE|COCOTB_TEST.*")
    kept = {name: value for name, value in os.environ.items() if not stray.fullmatch(name)}
    with mock.patch.dict(os.environ, kept | added | (environment or {}), clear=True):
        results = run(
            simulator=simulator,
            verilog_sources=[str(source)],
            toplevel=block,
            timescale="1ns/1ps",
            module=module_name(test_file),
            sim_build=str(folder),
            waves=waves and simulator == "icarus",
            **options,
        )
    cases = list(ElementTree.parse(results).iter("testcase"))
    Path(results).unlink()
    assert cases, "cocotb ran no test"
    for outcome in ("failure", "error", "skipped"):
        assert not [case.get("name") for case in cases if case.find(outcome) is not None], outcome
