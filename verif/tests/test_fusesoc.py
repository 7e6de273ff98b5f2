"""vitalvote.core, through FuseSoC itself."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from vitalvote.verif.replay import tools

ROOT = Path(__file__).parents[2]
OWN = """CAPI=2:
name: ::own:1
filesets: {uses: {depend: [vitalvote]}}
generate: {small: {generator: vitalvote, parameters: {top: limits, config: small.toml}}}
targets:
  default:
    filesets: [uses]
    generate: [small]
    flags: {vitalvote_own: true}
    toplevel: limits
    flow: lint
    flow_options: {tool: verilator}
"""


def fusesoc(folder, line):
    """The checkout may hold a virtual environment, in which it would look for cores too."""
    for name in ("vitalvote.core", "scripts", "examples"):
        (folder / name).symlink_to(ROOT / name)
    path = os.pathsep.join(
        [str(Path(sys.executable).parent), tools.verilator_environment()["PATH"]]
    )
    command = [sys.executable, "-m", "fusesoc.main", "--cores-root", ".", "run", *line.split()]
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0 and "deprecated" not in done.stderr, done.stdout + done.stderr
    return done.stdout


def test_a_users_design_calls_the_generator_with_its_own_settings(tmp_path):
    (tmp_path / "own.core").write_text(OWN)
    (tmp_path / "small.toml").write_text("[word_lengths]\nrate_frac = 1\n")
    fusesoc(tmp_path, "own")
    (written,) = {path.read_text() for path in tmp_path.glob("build/**/*.v")}
    assert "input wire [9:0] bpm" in written


@pytest.mark.long
def test_the_target_sim_shows_a_rate(tmp_path):
    rates = re.findall(r"([\d.]+) bpm", fusesoc(tmp_path, "--target sim vitalvote"))
    assert rates and all(abs(float(rate) - 110) < 5 for rate in rates)


@pytest.mark.parametrize(
    ("line", "file"),
    [
        pytest.param("--target lint", "core_axi.v", marks=pytest.mark.long),
        pytest.param("--target ulx3s --setup", "ulx3s.lpf", marks=pytest.mark.slow),
        pytest.param("--target arty --setup", "arty_a7.xdc", marks=pytest.mark.slow),
    ],
)
def test_the_other_targets_have_their_files(tmp_path, line, file):
    fusesoc(tmp_path, f"{line} vitalvote")
    assert list(tmp_path.glob(f"build/**/{file}"))
