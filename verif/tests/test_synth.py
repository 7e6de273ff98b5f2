"""Synthesis: the command, the technology maps, and the netlists against the RTL."""

import json
import re
import shutil
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.scripts.main import main
from vitalvote.scripts.synth import synthesise
from vitalvote.scripts.synthesis import flow
from vitalvote.scripts.synthesis.area import copies
from vitalvote.scripts.synthesis.families import BOARDS, FAMILIES
from vitalvote.scripts.synthesis.tools import tool
from vitalvote.verif.benches.io.playing import signals_of
from vitalvote.verif.benches.io.rig import plain_rig, play, uart_bytes
from vitalvote.verif.conversion.convert import Module, convert
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.packets import Decoder
from vitalvote.verif.stimulus.synthetic import beat_times, patient
from vitalvote.verif.tests.test_stock_synthesis import cell_models, wrapped

CLOCK_HZ = 6_250_000  # the slowest for a board at which a step of the rig is whole cycles
MAPS = files("vitalvote.scripts.synthesis")
SAVERS = """module savers (clk, rst, start, x, done, gap, late);
input clk;
input rst;
input start;
input [11:0] x;
output done;
output [11:0] gap;
output [11:0] late;
reg done;
reg [11:0] gap;
reg [11:0] late;
reg [11:0] held;
reg [11:0] level;
always @(posedge clk) begin: step
    done <= start;
    if (rst) {gap, late, held, level} <= 5;
    else if (start) {gap, held, level} <= {x - level, x, level + (late ^ x)};
    else if (done) late <= held;
end
endmodule
"""


@pytest.mark.parametrize("family", ["ice40", "ecp5", "xilinx"])
def test_synth_reports_area_and_speed(tmp_path, family):
    assert main(["synth", "--top", "pacer_watch", "--family", family, "--out", str(tmp_path)]) == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["ffs"] == 14 and 5 < summary["luts"] < 50
    assert family == "xilinx" or summary["fmax_mhz"] > summary["clock_mhz"] >= 24
    assert pd.read_csv(tmp_path / "area.csv").ffs.sum() == 14


@pytest.mark.parametrize(("resource", "packed"), [("ffs", 0), ("logic_cells", 1)])
def test_what_cannot_fit_is_refused_unplaced(tmp_path, monkeypatch, capsys, resource, packed):
    asked, place = [], flow._place
    monkeypatch.setitem(FAMILIES["ice40"].room, resource, 13)
    monkeypatch.setattr(
        flow, "_place", lambda *given, **k: asked.append(given[-1]) or place(*given, **k)
    )
    assert main(["synth", "--top", "pacer_watch", "--out", str(tmp_path / "out")]) != 0
    said = capsys.readouterr().err
    assert re.search(rf"does not fit the iCE40 UP5K: it needs \d+ {resource}, of 13", said)
    assert re.search(r"luts +ffs +dsps +brams\ntop +\d+ +14 ", said)
    assert asked == ["--pack-only"] * packed and not (tmp_path / "out/summary.json").exists()


def blinker(megahertz, folder, monkeypatch):
    """A board of one counter, on the iCEBreaker's pins."""
    text = """module icebreaker (clk, lamp_red);
input clk;
output lamp_red;
reg [23:0] count;
assign lamp_red = count[23];
always @(posedge clk) begin: blink
    count <= count + 1;
end
endmodule
"""
    pins = files("vitalvote.constraints").joinpath("icebreaker.pcf").read_text()
    (folder / "icebreaker.pcf").write_text(pins.replace("clk 12", f"clk {megahertz}"))
    monkeypatch.setattr(flow, "files", lambda package: folder)
    monkeypatch.setattr("vitalvote.scripts.synth.convert", lambda top, *_, **__: Module(top, text))
    return main(["synth", "--board", "icebreaker", "--out", str(folder / "out")])


def test_missed_timing_fails_and_leaves_no_bitstream(tmp_path, monkeypatch, capsys):
    assert blinker(12, tmp_path, monkeypatch) == 0
    assert b"\x7e\xaa\x99\x7e" in (tmp_path / "out/icebreaker.bin").read_bytes()[:64]
    assert blinker(400, tmp_path, monkeypatch) == 1
    assert "misses its clock" in capsys.readouterr().err
    assert not (tmp_path / "out/icebreaker.bin").exists()


def test_our_technology_maps_are_equivalent_to_what_they_replace(tmp_path):
    """Each operator, at an odd and an even width, signed and not."""
    operands = ("a, b", "a[6:0], b[5:0]", "$signed(a), $signed(b[6:0])", "a, 8'd77")
    operands += ("$signed(a), -7'sd21", "9'sd77, $signed(b)")
    terms = [pair.replace(",", op) for pair in operands for op in ("+", "-", "<", "<=", ">", ">=")]
    body = "".join(f"assign y[{9 * n} +: 9] = {term};\n" for n, term in enumerate(terms))
    head = f"module sums (input [7:0] a, b, output [{9 * len(terms) - 1}:0] y);\n"
    (tmp_path / "sums.v").write_text(f"{head}{body}endmodule\n")
    for name in ("compare.v", "constant_compare.v", "ecp5_carry.v"):
        shutil.copy(MAPS / name, tmp_path)
    script = """
        read_verilog sums.v; copy sums gold; techmap -map compare.v sums; wreduce sums
        techmap -map constant_compare.v sums; select -assert-count 12 sums/t:$lt; alumacc sums
        techmap -map ecp5_carry.v sums; select -assert-min 40 t:CCU2C
        read_verilog +/lattice/ccu2c_sim.vh +/lattice/common_sim.vh; hierarchy; proc
        flatten -wb sums; opt_clean sums; setundef -undriven -anyseq sums
        miter -equiv -flatten -make_assert gold sums miter; sat -verify -prove-asserts -seq 1 miter
    """
    (tmp_path / "prove.ys").write_text(script)
    tool("yosys", "-q", "prove.ys", folder=tmp_path)


def test_registers_in_dsps_save_cells_and_change_nothing(tmp_path, monkeypatch):
    module, random = Module("savers", SAVERS), np.random.default_rng(0)
    monkeypatch.setattr(flow, "CROWDED", 0)
    flow.netlist(module, FAMILIES["ice40"], tmp_path)
    gates = (tmp_path / "netlist.v").read_text()
    assert gates.count("SB_MAC16") == 1 and gates.count("  SB_DFF") <= 49 - 12
    given = {"x": random.integers(0, 1 << 12, 500)}
    want = Simulation(module, verbatim=True).run(given)
    assert len(set(want["gap"])) > 100
    got = Simulation(
        wrapped(module, gates.replace("module savers", "module gates"), "ice40"), verbatim=True
    )
    np.testing.assert_equal(got.run(given), want)


@pytest.fixture(scope="module")
def voter_gates(tmp_path_factory):
    return flow.netlist(convert("voter"), FAMILIES["ice40"], tmp_path_factory.mktemp("voter"))


@pytest.mark.verifies("SM-09")
def test_synthesis_keeps_both_copies_of_the_decision(voter_gates):
    first, second = copies(convert("voter").text, voter_gates)["decision"]
    assert second - 2 <= first and first > 100


def test_every_bit_of_a_rom_in_block_ram_is_defined(voter_gates):
    rams = [cell for cell in voter_gates["cells"].values() if cell["type"] == "SB_RAM40_4K"]
    assert set("".join(ram["parameters"]["INIT_0"] for ram in rams)) == {"0", "1"}


@pytest.mark.slow
def test_the_qrs_detector_and_its_rate_counter_are_small_on_xilinx(tmp_path):
    summary = synthesise("single", tmp_path, family="xilinx")
    assert summary["luts"] <= 1000 and summary["dsps"] <= 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("board", "size", "most", "megahertz"),
    [("icebreaker", "logic_cells", 0.92 * 5280, 1.5 * 12), ("ulx3s", "luts", 24_288, 1.5 * 25)],
)
def test_each_board_fits_with_its_copies_whole(tmp_path, board, size, most, megahertz):
    summary = synthesise(board, tmp_path)
    assert summary[size] <= most and summary["fmax_mhz"] >= megahertz
    assert (tmp_path / BOARDS[board].bitstream).stat().st_size > 100_000
    assert {"decision", "annunciator"} <= set(summary["copies"])
    assert all(first >= 0.9 * second > 20 for first, second in summary["copies"].values())


@pytest.mark.slow
@pytest.mark.parametrize("board", BOARDS)
def test_the_gates_of_a_bitstream_do_as_the_rtl_does_in_every_cycle(tmp_path, board):
    """From power-up, through the chips' models, to a vouched rate."""
    family, module = BOARDS[board].family, convert(board, DEFAULT_SETTINGS, clock_hz=CLOCK_HZ)
    flow.netlist(module, FAMILIES[family], tmp_path)
    gates = (tmp_path / "netlist.v").read_text()
    gates += cell_models(gates, family)
    signals = signals_of(patient(6, beat_times(6, 110)))
    want, got = (
        play(plain_rig(board, source, CLOCK_HZ), 5, **signals) for source in (module.text, gates)
    )
    np.testing.assert_array_equal(got["pins"], want["pins"])
    last = list(Decoder().feed(uart_bytes(got), final=True))[-1].fields
    assert last["vote_valid"] and abs(last["vote_bpm"] - 110) < 3
