"""The manual's links lead somewhere, and its commands and steps work."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent, indent

import numpy as np
import pytest

from vitalvote.scripts.main import main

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


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return list(map(dedent, re.findall(rf"(?s)```{language}\n(.*?) *```", text)))


def shell(command, folder, **more):
    environment = (
        os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"} | more
    )
    done = subprocess.run(
        ["bash", "-ec", command],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.long
def test_the_tutorial_does_as_it_says(data, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "small.toml").write_text(*blocks("tutorial.md", "toml"))
    fetched = r"physionet:bidmc/bidmc01|~/.cache/vitalvote/physionet/bidmc/1.0.0/bidmc01"
    record = shlex.quote(str(data.absolute() / "bidmc" / "bidmc01"))
    steps = (re.sub(fetched, record, step) for step in blocks("tutorial.md", "sh"))
    whole, broken, _, _, bench = (shell(step, tmp_path) for step in steps)
    assert "2oo2" in whole and "report.html" in whole
    assert re.search(r"6\d to +9\d s +1oo1", broken) and "ecg_lost" in broken
    assert "asystole" not in broken
    assert re.search(r"\[11:0\] vote_bpm", (tmp_path / "rtl/core.v").read_text())
    rates = np.array(re.findall(r"([\d.]+) bpm  alarm 0", bench), float)
    assert len(rates) >= 6 and (np.abs(rates - 93) < 3).all() and (4 * rates % 1).any()


@pytest.mark.long
def test_the_rows_of_an_alarm_and_a_setting_are_all_that_the_rest_needs(tmp_path):
    copy = tmp_path / "vitalvote"
    for folder in ("constraints", "docs", "golden", "hdl", "scripts", "verif"):
        shutil.copytree(ROOT / folder, copy / folder)
    shutil.copy(ROOT / "pyproject.toml", copy)
    (copy / "__init__.py").touch()
    for name, row in zip(("alarm_rows", "settings"), blocks("extending.md", "python"), strict=True):
        path = copy / f"golden/spec/{name}.py"
        before, end, after = path.read_text().rpartition("    # fmt: on\n")
        path.write_text(before + indent(row, "    ") + end + after)
    benches = " ".join(f"verif/benches/alarms/test_{x}.py" for x in ("life_cycle", "reporter"))
    tests = f"pytest -q --sim icarus verif/tests/test_rows.py {benches}"
    shell(f"python -m vitalvote.scripts.docs docs; {tests}", copy, PYTHONPATH=str(tmp_path))
    for page in ("alarms.md", "settings.md", "registers.md"):
        assert "hypoxia" in (copy / "docs" / page).read_text("utf-8")


@pytest.mark.parametrize(
    "page", sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")]), ids=lambda x: x.name
)
def test_each_command_that_is_shown_has_those_options(page, capsys):
    shown = re.findall(
        r"(?m)^(?:\$ |\.venv/bin/)?vitalvote (\w+)(.*(?:\n {6,}\[.*)*)", page.read_text("utf-8")
    )
    for command, rest in (x for x in shown if "--" in x[1]):
        with pytest.raises(SystemExit, match="0"):
            main([command, "--help"])
        known = re.findall(r"--[\w-]+", capsys.readouterr().out)
        assert set(re.findall(r"--[\w-]+", rest)) <= set(known), command
