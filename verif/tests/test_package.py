"""The examples, the settings that are printed, and the package once it is installed."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from vitalvote.golden.spec.settings import Settings, load_settings
from vitalvote.scripts.main import main
from vitalvote.scripts.settings import settings_toml
from vitalvote.verif.conversion.convert import convert

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def shell(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_example_of_arrays(folder):
    vitals = runpy.run_path(ROOT / "examples/replay_arrays.py")["results"].vitals
    assert vitals["mode"][[19, 39, 59]].tolist() == ["2oo2", "1oo1", "2oo2"]
    assert (vitals.hr[10:] - 72).abs().max() < 1 and not list(folder.iterdir())


def test_the_example_of_a_block_flashes_alike_in_myhdl_and_as_myhdls_own_verilog(folder):
    said = shell(sys.executable, ROOT / "examples/beat_lamp.py")
    (folder / "bench.v").write_text("""module bench;
reg clk = 0, rst = 1, start = 0, lit = 0;
reg signed [23:0] ecg;
wire done, lamp, fault;
integer frame, away;
beat_lamp dut (.clock_clk(clk), .clock_rst(rst), .start(start), .ecg_value(ecg), .ecg_valid(1'b1),
    .done(done), .lamp(lamp), .fault(fault));
always #5 clk = !clk;
initial begin
    @(negedge clk) rst = 0;
    for (frame = 0; frame < 1250; frame = frame + 1) begin
        away = frame % 200 < 100 ? 100 - frame % 200 : frame % 200 - 100;
        ecg = away < 10 ? 1000 - 100 * away : 0;
        start = 1;
        @(negedge clk) start = 0;
        while (!done) @(negedge clk);
        @(negedge clk);
        if (lamp && !lit) $display("flash at %.2f s", frame / 250.0);
        if (fault !== 0) $display("fault at %.2f s", frame / 250.0);
        lit = lamp;
    end
    $finish;
end
endmodule
""")
    shell("iverilog", "-g2005", "beat_lamp.v", "bench.v")
    flashes = [re.findall("(?:flash|fault) at .*", text) for text in (said, shell("vvp", "a.out"))]
    assert len(flashes[0]) == 6 and flashes[1] == flashes[0]


def test_the_printed_settings_read_back_and_still_follow_the_preset(folder, capsys):
    def read_back(text):
        (folder / "s.toml").write_text(text)
        settings = load_settings(folder / "s.toml")
        return settings.ports(), settings.fuzzy.words(), settings.spo2_calibration

    assert main(["settings"]) == 0
    printed = capsys.readouterr().out
    assert read_back(printed) == read_back("")
    assert read_back(printed.replace('= "adult"', '= "neonate"')) == read_back('preset = "neonate"')
    own = Settings(high_bpm=99, spo2={"low": 80}, spo2_calibration=((0.4, 99), (2, 50)))
    assert read_back(settings_toml(own)) == (own.ports(), own.fuzzy.words(), own.spo2_calibration)


def test_help_loads_no_heavy_library():
    said = subprocess.run(
        [
            sys.executable,
            "-Ximporttime",
            "-c",
            "import vitalvote.scripts.main as m; m.main(['-h'])",
        ],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "run" in said.stdout and "argparse" in said.stderr and "numpy" not in said.stderr


def test_a_short_replay_does_not_wait_for_scipy_signal():
    """Its import takes longer than all the rest of the command."""
    program = (
        "import sys, numpy; from vitalvote.scripts.run import run;"
        "run({'II': numpy.sin(numpy.arange(3600) / 9)}, fs=360);"
        "print('scipy.signal' in sys.modules)"
    )
    said = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert said.stdout == "False\n"


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(folder, source):
    """It installs what is committed, and borrows this environment's libraries."""
    target, pip = f"git+{ROOT.as_uri()}", (sys.executable, "-m", "pip", "--quiet")
    if source == "wheel":
        shell("git", "clone", "--quiet", ROOT, "clone")
        shell(*pip, "wheel", "--no-deps", "./clone")
        shutil.rmtree("clone")
        (target,) = folder.glob("*.whl")
    venv.create("env", symlinks=True)
    shell(*pip, "--python", "env/bin/python", "install", "--no-deps", target)
    (site,) = folder.glob("env/lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = "import vitalvote.hdl as h, vitalvote.constraints; print(h.__file__)"
    assert shell("env/bin/python", "-c", where).startswith(str(site))
    fresh = os.environ | {"VITALVOTE_CACHE": str(folder / "cache")}
    shell("env/bin/vitalvote", "verilog", env=fresh)
    assert (folder / "out/verilog/core.v").read_text() == convert("core").text
    assert "through the Verilog" in shell("env/bin/vitalvote", "run", "--top", "core", env=fresh)
    assert (folder / "out/run/report.html").stat().st_size > 1e6
