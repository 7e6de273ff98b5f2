"""The chips' outputs have no pull resistors, so an unplugged chip's pins read as anything."""

import re
from pathlib import Path

import pytest

from vitalvote.hdl.systems import BOARDS
from vitalvote.verif.benches.io import rig
from vitalvote.verif.conversion.convert import Module, simulated
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.packets import Decoder

ROOT = Path(__file__).parents[2]
PINS = ("ads_miso", "ads_ready", "afe_miso", "afe_ready")
# An ECP5 pulls a pin down unless it is told not to.
UNPULLED = {
    ".pcf": r"set_io -pullup no {} ",
    ".lpf": r'IOBUF PORT "{}" PULLMODE=NONE ',
    ".xdc": r"IOSTANDARD LVCMOS33\}} \[get_ports {}\]",
}
# What a floating pin may read. `now` counts microseconds.
READINGS = {
    "low": "1'b0",
    "high": "1'b1",
    "hum": "now % 20000 < 10000",
    "noise": "^(now * now * 32'h9e3779b1)",
    "crosstalk": "{chip}_sclk",
    "echo": "{chip}_mosi",
}


@pytest.mark.parametrize("board", BOARDS)
def test_no_board_pulls_against_the_level_shifter(board):
    path = ROOT / "constraints" / BOARDS[board].constraints
    assert [
        pin for pin in PINS if not re.search(UNPULLED[path.suffix].format(pin), path.read_text())
    ] == []


@pytest.fixture
def unpluggable(monkeypatch):
    """The iCEBreaker's rig, in which an input such as `ads_miso_hum` makes that pin float so."""
    for pin in PINS:
        for name in READINGS:
            monkeypatch.setitem(rig.SOUND, f"{pin}_{name}", 0)
    text = rig.rig_text("icebreaker", simulated("icebreaker", clock_hz=rig.CLOCK_HZ).text)
    for pin in PINS:
        cases = (f"{pin}_{name} ? {x.format(chip=pin[:3])} : " for name, x in READINGS.items())
        text = text.replace(f".{pin}({pin})", f".{pin}({''.join(cases)}{pin})", 1)
    return Simulation(Module("rig", text), verbatim=True)


@pytest.mark.long
@pytest.mark.parametrize(
    ("miso", "ready"),
    [("low", "low"), ("high", "hum"), *((x, "noise") for x in ("noise", "crosstalk", "echo"))],
)
def test_an_unplugged_chip_is_down_and_stays_down(unpluggable, miso, ready):
    """Both chips are unplugged at 1.6 s, and their drivers then try twice more."""
    seconds, out = 5, rig.during(6, 1.6, 6)
    floating = {f"{c}_{x}": out for c in ("ads", "afe") for x in (f"miso_{miso}", f"ready_{ready}")}
    seen = rig.play(unpluggable, seconds + 0.1, **floating)
    packets = [packet.fields for packet in Decoder().feed(rig.uart_bytes(seen), final=True)]
    for flag in ("ecg_chip_down", "ppg_chip_down"):
        assert [bool(fields[flag]) for fields in packets[2:]] == [False] + [True] * 7
    assert not seen["lamp_rate"].any()


@pytest.mark.long
def test_hum_on_a_loose_ready_wire_is_no_sample(unpluggable):
    """The chip itself still answers, and would be read only 50 times a second."""
    seen = rig.play(unpluggable, 3.1, afe_ready_hum=rig.during(4, 1.6, 4))
    packets = Decoder().feed(rig.uart_bytes(seen), final=True)
    assert [bool(x.fields["ppg_chip_down"]) for x in packets][2:] == [False, True, True, True]
