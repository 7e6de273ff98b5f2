"""Proofs, and reasons, that a mutant cannot be told from its block."""

import re
from collections.abc import Collection

from ..conversion.convert import Module
from ..formal.solver import Answer, Circuit, circuit
from .schemata import Mutant, with_mutants

SECONDS = 20  # for each mutant


# Equivalent mutants that are too hard for the solver: patterns for their descriptions, by block.
REASONS = {
    "correlator": {
        r"at reset, (root|probe|defined|varied|above|falling|\w*total) ": "set before it is read",
        r"(factor|magnitude) = 0;": "a variable's first value, which is always replaced",
        r"at reset, slot |takes slot - 1": "the window is a ring, and its sums have no order",
        r"takes filled - 1": "six bits come to 32 in 32 steps either way",
        r"(fetch|multiply): .*running\)+ takes 1'b1": "an enable that only saves power",
        r"default: row <= 0;": "the last row is fetched and never run",
    },
    "life_cycle": {r"needed = 1; takes 0": "it is compared with a count that starts at 1"},
}


def has_reason(block: str, mutant: Mutant) -> bool:
    return any(re.search(pattern, str(mutant)) for pattern in REASONS.get(block, ()))


def miter(module: Module, mutants: Collection[Mutant]) -> Circuit:
    """The block beside one of its mutants, with any inputs and with resets at any time.

    A step starts only when the last is over, and its inputs hold until then. `done` is compared
    in every cycle, and the other outputs whenever no step is under way.
    """
    inputs, outputs = module.inputs, module.outputs
    lines = [
        "module miter (input clk, input reset, input ask, output differs",
        *(f", input [{p.bits - 1}:0] any_{p.name}" for p in inputs),
        ");",
        "reg [15:0] chosen; reg began, busy; wire done_0, done_1;",
        "wire rst = reset || !began, start = ask && !busy && !rst;",
        "always @(posedge clk) begin",
        "    chosen <= chosen; began <= 1; busy <= !rst && (start || (busy && !done_0));",
        "end",
    ]
    for p in inputs:
        lines += [
            f"reg [{p.bits - 1}:0] held_{p.name};",
            f"wire [{p.bits - 1}:0] in_{p.name} = busy ? held_{p.name} : any_{p.name};",
            f"always @(posedge clk) held_{p.name} <= in_{p.name};",
        ]
    for copy, mutant in enumerate(("16'd0", "chosen")):
        links = [f".{p.name}(in_{p.name})" for p in inputs]
        links += [f".{name}({name}_{copy})" for name in ("done", *(p.name for p in outputs))]
        lines += [f"wire [{p.bits - 1}:0] {p.name}_{copy};" for p in outputs]
        lines += [
            f"{module.name} copy_{copy} (.clk(clk), .rst(rst), .start(start), .mutant({mutant}),",
            f"    {', '.join(links)});",
        ]
    unlike = " || ".join(f"{p.name}_0 != {p.name}_1" for p in outputs)
    lines += [
        f"assign differs = began && (done_0 != done_1 || ((done_0 || !busy) && ({unlike})));",
        "endmodule",
    ]
    return circuit(with_mutants(module.flat, mutants) + "\n".join(lines), "miter", zeroed=True)


def can_differ(both: Circuit, mutant: Mutant) -> Answer:
    script = "scleanup; lcorr -C 100; scorr -C 100; scorr -F 2 -C 100; pdr -T 1"
    return both.starting_at("chosen", mutant.number).ask(script, SECONDS)[0]
