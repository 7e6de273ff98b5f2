"""What goes with the boards and the bus: constraints, the core file, the header and the map."""

import re
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from vitalvote.golden.spec import registers as spec
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS, PRESETS, Settings
from vitalvote.hdl.parts import part
from vitalvote.hdl.systems import BOARDS, design
from vitalvote.scripts.main import main
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.replay.wiring import TOPS

ROOT = Path(__file__).parents[2]
FRAMES = {"core": "ecg ppg", "monitor": "ecg1 ecg2 ppg1 ppg2 abp red infrared resp"}
PLACED = {
    ".pcf": r"^set_io (?:-pullup no )?(?P<port>\w+) (?P<pin>\d+)",
    ".lpf": r'^LOCATE COMP "(?P<port>\w+)" SITE "(?P<pin>\w+)"',
    ".xdc": r"PACKAGE_PIN (?P<pin>\w+) .*get_ports (?P<port>\w+)",
}


@pytest.mark.parametrize("board", BOARDS)
def test_each_port_of_a_board_has_a_pin_of_its_own(board):
    path = ROOT / "constraints" / BOARDS[board].constraints
    found = list(re.finditer(PLACED[path.suffix], path.read_text(), re.MULTILINE))
    assert sorted(m["port"] for m in found) == sorted(design(board, DEFAULT_SETTINGS).signals())
    assert len({m["pin"] for m in found}) == len(found)
    listed = f"toplevel: {board}\n" in (ROOT / "vitalvote.core").read_text()
    assert listed == (board != "icebreaker")  # which fits only by our own flow


@pytest.mark.parametrize(
    ("top", "clock_hz"), [("icebreaker", 12_000_001), ("ulx3s", 500_000), ("core_axi", 0)]
)
def test_a_clock_that_will_not_do_is_refused(top, clock_hz):
    with pytest.raises(VitalvoteError, match=f"the clock must be .* not {clock_hz}"):
        convert(top, clock_hz=clock_hz)


def test_the_command_writes_a_board_with_its_pins_and_the_header(tmp_path):
    assert main(["verilog", "--top", "icebreaker", "--header", "--out", str(tmp_path)]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {
        *("icebreaker.v", "icebreaker.pcf", "vitalvote.h", "vitalvote.rdl"),
        *("vitalvote_driver.h", "vitalvote_driver.c", "vitalvote_example.c"),
    }


@pytest.mark.parametrize("top", TOPS)
def test_the_map_reaches_every_input_and_holds_every_preset(top):
    mapped = spec.registers(top)
    names = [name for each in mapped for name in each.fields]
    assert len(set(names)) == len(names) and all(each.bits <= 32 for each in mapped)
    assert all(a.address < b.address < 0x300 for a, b in pairwise(mapped))
    wires = part(top, DEFAULT_SETTINGS.word_lengths).signals()
    for each in mapped:
        for name in each.fields.keys() & wires.keys() - {"settings_r_threshold"}:
            assert each.fields[name].bits * (1 + (f"{name}_upper" in names)) == len(wires[name]), (
                name
            )
    assert " ".join(spec.STREAMS[top]) == FRAMES[top]
    streamed = {f"{name}_{half}" for name in TOPS[top] for half in ("value", "valid")}
    # `renewed` is driven by the writes to the registers of other devices' values.
    assert {port.name for port in convert(top).inputs} <= {
        *names,
        *streamed,
        "renewed",
        "pacer_pulse",
    }
    for preset in PRESETS:
        values = spec.reset_values(Settings(preset=preset))
        for each in (each for each in mapped if each.kind == spec.Kind.SETTING and each.span):
            assert each.span[0] <= values[next(iter(each.fields))] <= each.span[1]


def test_the_header_compiles_and_its_macros_work(tmp_path):
    (tmp_path / "driver.c").write_text("""#include "vitalvote.h"
int main(void) {
    return !(VV_RATE == 0x80 && VV_IN_FORCE(VV_HIGH_BPM) == 0x310 && VV_HIGH_BPM_MAX == 350
        && VV_GET(0x24B0, VV_RATE_VOTE_BPM) >> VV_RATE_VOTE_BPM_FRACTION_BITS == 75
        && VV_SIGNED(0x1C00, VV_CORRELATION_VOTE_R) == -1024
        && VV_PUT(1, VV_CONTROL_DISCARD) == 2 && VV_SAMPLE(-2, 7) == 0x1FFFFFE
        && VV_ALARM_VTACH == 2);
}
""")
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'docs'}"]
    subprocess.run(["cc", *flags, "driver.c", "-o", "driver"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "driver"], check=True)
