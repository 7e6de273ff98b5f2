"""Proofs over a number of steps, from any state in which a block is between two steps.

Only the sequencers start as a reset leaves them. Every other register and RAM may hold anything,
and the proof shows that each step leaves the sequencers so again. It therefore holds at any time.
"""

import re

from ..conversion.convert import convert
from ..conversion.hierarchy import registers
from .splicing import from_reset

BACK_TO_BACK = {"rst": "0", "start": "!f_busy"}
_TURNS = re.compile(r"(\w*\d_)?(alarm|source)")  # which of several a block is working on


def sequencers(design: str) -> list[str]:
    """The flags that are written in every cycle, and the counts of turns."""
    bits = set(re.findall(r"^reg (\w+);", design, re.MULTILINE))
    always = re.findall(r"^    else begin\n((?:        .*\n)*)", design, re.MULTILINE)
    strobes = bits & set(re.findall(r"^ {8}(\w+) <= ", "".join(always), re.MULTILINE))
    clocked = dict.fromkeys(re.findall(r"(\w+) <= ", design))
    return [name for name in clocked if name in strobes or _TURNS.fullmatch(name)]


def between_steps(design: str) -> str:
    return from_reset(design, only=sequencers(design))


def steps(block: str, count: int) -> str:
    """`f_step` counts the steps that are done. `f_over` is high a few cycles after the last."""
    return f"""
reg f_busy = 0;
reg [7:0] f_step = 0;
reg [3:0] f_ending = 0;
always @(posedge clk) begin
    f_busy <= !done;
    if (done) f_step <= f_step + 1;
    f_ending <= {{f_ending, done && f_step == {count - 1}}};
end
wire f_over = f_ending[3];
wire assert_sequencers_at_rest = f_busy || {{{", ".join(sequencers(convert(block).flat))}}} == 0;
"""


def in_range(block: str) -> str:
    """That each register, but for a RAM's words, is within the range that the source declares."""
    counts = (x for x in registers(convert(block).text) if not (x.net.words or x.net.signed))
    short = (x for x in counts if x.net.most < (1 << x.net.bits) - 1)
    return " && ".join(f"{x.name} <= {x.net.most}" for x in short)


def first(name: str, value: str, bits: int = 1) -> str:
    """`f_<name>` is `value` as the first step left it."""
    return f"""
reg [{bits - 1}:0] f_{name} = 0;
always @(posedge clk) if (done && f_step == 0) f_{name} <= {value};
"""
