"""Convert one block into the working folder. `convert` runs this in a process of its own."""

import json
import re
import sys
import warnings
from dataclasses import asdict
from pathlib import Path

from myhdl import ToVerilogWarning

from ...golden.spec.formats import WordLengths
from ...golden.spec.settings import Settings
from ...hdl.systems import BOARDS, design
from .enables import with_enables

# Verilator's lint warnings that MyHDL's style of output raises, and why each is harmless here.
WAIVERS = {
    "WIDTHEXPAND": "MyHDL leaves widening to Verilog's own rules.",
    "WIDTHTRUNC": "Constants are 32 bits wide; MyHDL's simulator checks each value's range.",
    "BLKSEQ": "Blocking assignments set temporaries that are local to one process.",
    "UNUSEDSIGNAL": "Rounding drops low bits, and a group of ports is passed whole.",
}
BOARD_WAIVERS = {
    "UNSIGNED": "An input with no sensor is zero, so a comparison with it is constant."
}


def main(name: str, settings: Settings, clock_hz: int | None) -> None:
    # MyHDL only warns of a dropped port or an undriven signal. An unread one does no harm.
    warnings.simplefilter("error", ToVerilogWarning)
    warnings.filterwarnings("ignore", ".*(driven but not read|Port is not used)", ToVerilogWarning)
    chosen = design(name, settings, clock_hz)
    chosen.elaborate().convert(
        hdl="Verilog", name=name, testbench=False, no_myhdl_header=True, timescale="1ns/1ps"
    )
    path = Path(f"{name}.v")
    body = re.sub(r"\b(?:clock|board0)_(clk|rst)\b", r"\1", path.read_text()).strip()
    # Yosys has no `disable`. As the last statement of a function it does nothing.
    body = re.sub(r" *disable \w+_RETURN;\n(?=end\nendfunction)", "", body)
    # No function keeps state. Saying so lets Verilator hold their variables in registers.
    body = re.sub(r"^function ", "function automatic ", body, flags=re.MULTILINE)
    # MyHDL gives initial values to every register or to none. Only a power-on reset needs one.
    body = re.sub(r"^reg .*?(\w+from_zero);", r"\g<0>\ninitial \1 = 0;", body, flags=re.MULTILINE)
    if renamed := re.search(r"\b\w+_(clk|rst)\b", body):
        raise RuntimeError(f"the clock or the reset was named {renamed[0]}")
    body = with_enables(body)
    ports = set(re.findall(r"^(?:input|output) .*?(\w+);", body, re.MULTILINE))
    if ports != set(chosen.signals()):
        raise RuntimeError(f"ports were lost or renamed: {sorted(ports ^ set(chosen.signals()))}")

    lengths = ", ".join(f"{key} = {bits}" for key, bits in asdict(settings.word_lengths).items())
    waivers = WAIVERS | (BOARD_WAIVERS if name in BOARDS else {})
    lines = [
        f"// vitalvote {name}. Generated from MyHDL: do not edit. Not a certified medical device.",
        "// SPDX-License-Identifier: Apache-2.0",
        f"// {lengths}",
        "/* verilator lint_save */",
        *(f"/* verilator lint_off {rule} */ // {reason}" for rule, reason in waivers.items()),
        body,
        "/* verilator lint_restore */",
    ]
    path.write_text("\n".join(lines) + "\n", newline="\n")


if __name__ == "__main__":
    table, rate = map(json.loads, sys.argv[2:])
    words = WordLengths(**table.pop("word_lengths"))
    main(sys.argv[1], Settings(**table, word_lengths=words), rate)
