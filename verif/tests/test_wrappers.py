"""The files that `vitalvote verilog` writes, used as a design uses them: through the template."""

import re
import subprocess

import numpy as np
import pytest
from scipy.signal import resample_poly

from vitalvote.golden.spec import oximetry
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.safety import Cause
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.scripts.main import main
from vitalvote.scripts.run import run
from vitalvote.scripts.verilog import write_verilog
from vitalvote.verif.conversion.convert import Module, convert, simulated
from vitalvote.verif.conversion.wrapper import declared
from vitalvote.verif.replay import compiled, tools
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv, pulse

CURVE = ((0.4, 100), (2, 60))
NEONATE = Settings(preset="neonate", spo2_calibration=CURVE)
HANDSHAKE = ("frame_valid", "frame_ready", "done")


def shell(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    return done.stdout


def texts(folder):
    return "".join(path.read_text() for path in sorted(folder.glob("*.v")))


def sample_by_sample(folder, name, period=1, counted="1"):
    """A step is one sample, and lasts `period` cycles or more. `count` is of `counted` frames."""
    inner = Module(name, re.sub(r" #\(\n.*?\n\)", "", texts(folder), flags=re.DOTALL))
    ports = {way: inner.ports(way) for way in ("input", "output")}
    own = [
        f"{way} wire {declared(x)}" for way in ports for x in ports[way] if x.name not in HANDSHAKE
    ]
    links = [f".{x.name}({x.name})" for way in ports for x in ports[way] if x.name != "done"]
    listed = "".join(f"    {port},\n" for port in own)
    shim = f"""module shim (
{listed}    input wire start,
    output reg [31:0] count,
    output wire done
);
integer waited;
wire frame_valid = start, frame_ready, framed;
assign done = waited >= {period} && frame_ready;
always @(posedge clk) waited <= rst || done ? 0 : waited + (start || waited != 0);
always @(posedge clk) count <= rst ? 0 : count + (framed && {counted});
{name} dut (.done(framed), {", ".join(links)});
endmodule
"""
    return Simulation(Module("shim", shim + texts(folder)), verbatim=True)


def patient(sample_hz, bpm, seconds=12):
    """With an electrode's offset, which a careless filter would turn into ripple."""
    beats = beat_times(seconds, bpm)
    waves = 1000 * ecg_mv(seconds, beats), 10_000 * pulse(seconds, beats)
    ecg, ppg = (resample_poly(x, sample_hz, FRAME_HZ, padtype="edge").round() for x in waves)
    return {"ecg_value": ecg + 250_000, "ecg_valid": 1, "ppg_value": ppg, "ppg_valid": 1}


@pytest.mark.parametrize(
    "sample_hz", [360, *(pytest.param(n, marks=pytest.mark.long) for n in (100, 500, 2000))]
)
def test_a_converters_own_rate_gives_the_right_heart_rate_and_the_limits_are_the_configs(
    sample_hz, tmp_path
):
    """92 bpm is too slow for a neonate, and not for an adult."""
    (tmp_path / "neonate.toml").write_text('preset = "neonate"')
    options = ["--config", str(tmp_path / "neonate.toml"), "--sample-hz", str(sample_hz)]
    assert main(["verilog", *options, "--out", str(tmp_path)]) == 0
    got = sample_by_sample(tmp_path, "core_template").run(patient(sample_hz, 92))
    shown = got["vote_bpm"][got["vote_valid"] != 0] / 16
    assert got["vote_valid"][6 * sample_hz :].all() and np.abs(shown - 92).max() < 4
    assert got["vote_alarm"][-1] and not got["vote_fault"][-1]
    assert got["count"][-1] == 12 * FRAME_HZ


@pytest.mark.long
@pytest.mark.parametrize("sent_hz", [250, 360, 500, 200])
@pytest.mark.verifies("SM-22")
def test_a_top_that_knows_its_clock_shows_no_rate_from_frames_at_another_rate(sent_hz, tmp_path):
    clock_hz = 500_000
    write_verilog("core", tmp_path, clock_hz=clock_hz, simulation=True)
    inputs = patient(sent_hz, 92, 6)
    got = sample_by_sample(tmp_path, "core_template", clock_hz // sent_hz - 1).run(inputs)
    assert got["vote_valid"].any() == (sent_hz == FRAME_HZ)
    assert got["safety_causes"][-1] == Cause.FRAME_RATE * (sent_hz != FRAME_HZ)
    assert got["vote_alarm"][-1] == (sent_hz != FRAME_HZ)


@pytest.mark.long
def test_a_neonates_monitor_at_360_hz_has_its_limits_and_loses_no_pulse_on_an_input(tmp_path):
    """Breathing stops at 10 s. So does the oximeter, which until then renews in one sample."""
    write_verilog("monitor", tmp_path, NEONATE, sample_hz=360, simulation=True)
    (tmp_path / "monitor_template.v").unlink()  # it ties off the inputs that are tried here
    bench = sample_by_sample(tmp_path, "monitor_configured", counted="answer_found")
    given, at = patient(360, 140, 29), np.arange(29 * 360)
    inputs = dict.fromkeys((port.name for port in bench.module.inputs), 0)
    inputs |= {name.replace("_", "1_"): values for name, values in given.items()}
    inputs |= {"resp_value": 9000 * np.sin(np.minimum(at / 360, 10) * 4.4), "resp_valid": 1}
    inputs |= {"host_spo2": oximetry.SPO2.code(97), "host_spo2_valid": 1}
    inputs |= {"renewed": 511 * (at == 9 * 360), "query_valid": at % 101 == 7}
    got = bench.run(inputs | {"query_alarm": Alarm.AFIB * (at % 101 == 7)})
    assert got["count"][-1] == (at % 101 == 7).sum()
    assert set(got["answer_alarm"][got["answer_found"] != 0]) == {Alarm.AFIB}
    assert 18.5 < at[got["oximetry_spo2_valid"] != 0][-1] / 360 < 19.5
    assert 23 < np.flatnonzero(got["alarms_kept"] >> Alarm.APNOEA & 1)[0] / 360 < 27


@pytest.mark.long
@pytest.mark.parametrize(
    ("sample_hz", "frames"),
    [(250, 3), (360, 60), *(pytest.param(n, 60, marks=pytest.mark.slow) for n in (100, 250))],
)
def test_the_wrapper_loads_the_curve_and_leaves_no_output_unknown(sample_hz, frames, tmp_path):
    """The samples come back to back, from the first cycle after reset.

    `monitor` is as it ships at 250 Hz, where a frame takes Icarus six seconds.
    Behind a resampler it is the form for simulation.
    """
    write_verilog("monitor", tmp_path, NEONATE, sample_hz=sample_hz, simulation=sample_hz != 250)
    template = Module("monitor_template", (tmp_path / "monitor_template.v").read_text())
    inner = "dut.monitor_configured0.monitor0" + ".monitor0" * (sample_hz != FRAME_HZ)
    zeros = "".join(f", .{port.name}({port.bits}'d0)" for port in template.inputs)
    outputs = ", ".join(f"dut.{port.name}" for port in template.outputs)
    (tmp_path / "bench.v").write_text(f"""module bench;
reg clk = 0, rst = 1;
integer frames = 0;
monitor_template dut (.clk(clk), .rst(rst), .frame_valid(1'b1){zeros});
always #1 clk = !clk;
initial #2 rst = 0;
always @(posedge clk) if ({inner}.frame_valid && {inner}.frame_ready) begin
    if ({inner}.calibration_write) $display({inner}.calibration_knot,, {inner}.calibration_spo2);
    frames = frames + 1;
    if (frames == {frames}) begin $display(-1,, ^{{{outputs}}} === 1'bx); $finish; end
end
endmodule
""")
    shell("iverilog", "-g2005", "-s", "bench", *tmp_path.glob("*.v"), folder=tmp_path)
    said = shell("vvp", "a.out", folder=tmp_path)
    lines = [tuple(map(int, x)) for x in re.findall(r"(?m)^ *(-?\d+) +(\d+)$", said)]
    assert lines == [*enumerate(oximetry.SPO2.codes(oximetry.knots(CURVE))[:frames]), (-1, 0)]


@pytest.mark.parametrize("scale", ["", "`timescale 1ns/1ps\n"])
@pytest.mark.parametrize("first", [True, False])
def test_a_users_file_may_come_first_or_last_and_keeps_its_implicit_nets(first, scale, tmp_path):
    write_verilog("single", tmp_path)
    ours = sorted(path.name for path in tmp_path.iterdir())
    assert ours == ["single.v", "single_configured.v", "single_template.v"]
    (tmp_path / "user.v").write_text(
        f"{scale}module user (input x, output y);\nassign y = x;\nendmodule\n"
    )
    files = ["user.v", *ours] if first else [*ours, "user.v"]
    lint = [tools.verilator(), "--lint-only", "-Wall", "-Wno-MULTITOP"]
    shell(*lint, *files, folder=tmp_path)
    shell("iverilog", "-g2005", *files, folder=tmp_path)
    for text in ((tmp_path / name).read_text() for name in ours):
        assert re.findall(r"(?m)^`(.*)", text) == ["default_nettype none", "default_nettype wire"]
        ports = re.findall(r"(?m)^    (?:in|out)put (\S+).*[^;]$", text)
        assert set(ports) <= {"wire", "reg"}


@pytest.mark.parametrize(
    ("top", "rates", "cause"),
    [
        ("core", {"sample_hz": 99}, "from 100 to 2000, not 99"),
        ("core_axi", {"sample_hz": 2001}, "not 2001"),
        ("core", {"sample_hz": 360.5}, "whole number"),
        ("icebreaker", {"sample_hz": 500}, "icebreaker takes no sample rate"),
        ("qrs_detector", {"sample_hz": 500}, "takes no sample rate"),
        ("single", {"clock_hz": 12_000_000}, "takes no clock rate"),
        ("monitor", {"clock_hz": 12}, "the clock must be from 6000000"),
    ],
)
def test_a_rate_that_cannot_be_honoured_is_refused(top, rates, cause, tmp_path):
    with pytest.raises(VitalvoteError, match=cause):
        write_verilog(top, tmp_path, **rates)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("top", ["core", "monitor"])
def test_run_replays_the_text_that_is_written_but_for_its_multipliers(
    top, data, tmp_path, monkeypatch
):
    replayed, sources = [], compiled._sources
    monkeypatch.setattr(compiled, "_sources", lambda x, y: replayed.append(x.text) or sources(x, y))
    assert run(data / "bidmc" / "bidmc01", top=top).summary["seconds_shown"] > 400
    written = write_verilog(top, tmp_path).read_text()
    assert replayed == [simulated(top).text] and written == convert(top).text
    assert re.search(rf"module {top} \(\n.*\n    input wire clk,\n    input wire rst,", written)
