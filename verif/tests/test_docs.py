"""The manual's links lead somewhere, and its tutorial works."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import wfdb

from vitalvote.scripts.main import main
from vitalvote.verif.tests.helpers import steady

ROOT = Path(__file__).parents[2]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]), ids=lambda x: x.name
)
def test_each_link_has_its_target(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"


@pytest.mark.long
def test_the_tutorials_bench_shows_the_rate_in_quarters(tmp_path, monkeypatch):
    def shell(*command):
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    monkeypatch.chdir(tmp_path)
    signals = np.column_stack([signal.values[::2] for signal in steady(10).signals])
    wfdb.wrsamp("r", 125, ["mV", "NU"], ["II", "PLETH"], signals, fmt=["16", "16"])
    (settings,) = re.findall(
        r"(?s)```toml\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8")
    )
    Path("small.toml").write_text(settings)
    assert main(["verilog", "--config", "small.toml", "--simulation", "--out", "."]) == 0
    Path("samples.txt").write_text(shell(sys.executable, ROOT / "examples/write_samples.py", "r"))
    shell(
        "iverilog",
        "-Pcore_bench.RATE_FRAC=2",
        "core.v",
        "core_configured.v",
        ROOT / "examples/core_bench.v",
    )
    rates = np.array(re.findall(r"([\d.]+) bpm  alarm 0", shell("vvp", "a.out")), float)
    assert len(rates) >= 6 and (np.abs(rates - 75) < 3).all() and (4 * rates % 1 == 0).all()
