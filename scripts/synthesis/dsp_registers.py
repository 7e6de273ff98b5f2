"""Moves plain registers into the output registers of an iCE40's idle DSP blocks.

A flip-flop with no logic of its own still takes a whole logic cell. Each half of a DSP block holds
16 bits, with an enable. Its reset is asynchronous, so only the design's own reset is given to it:
that comes from a flip-flop, and so acts one cycle sooner and ends as before.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

from .area import bits

Cell = dict[str, Any]
HALF_BITS, FEWEST_BITS = 16, 6
INVERT_I0 = "01" * 8
HALVES = (("TOP", "C", 16), ("BOT", "D", 0))  # the suffix of its controls, its input, its outputs


def into_dsps(module: dict[str, Any], dsps: int) -> None:
    """Changes a module of Yosys's JSON. `dsps` is how many the device has."""
    cells, spare = module["cells"], _spare_nets(module)
    idle = dsps - sum(cell["type"] == "SB_MAC16" for cell in cells.values())
    registers = sorted(_candidates(module), key=len, reverse=True)[: 2 * idle]
    for number, pair in enumerate(zip(registers[::2], registers[1::2], strict=False)):
        inputs = {"CLK": pair[0][0]["connections"]["C"], "CE": ["1"]}
        outputs = [next(spare) for _ in range(2 * HALF_BITS)]
        for flops, (half, port, lowest) in zip(pair, HALVES, strict=True):
            pins, hold = flops[0]["connections"], next(spare)
            enable = {"I0": pins["E"], "I1": ["0"], "I2": ["0"], "I3": ["0"]}
            cells[f"hold{number}{half}"] = _cell_of(
                "SB_LUT4", enable, "O", hold, LUT_INIT=INVERT_I0
            )
            inputs |= {f"OLOAD{half}": ["1"], f"OHOLD{half}": [hold]}
            inputs[f"ORST{half}"] = pins.get("R", ["0"])
            inputs[port] = [flop["connections"]["D"][0] for flop in flops]
            inputs[port] += ["0"] * (HALF_BITS - len(flops))
            outputs[lowest : lowest + len(flops)] = [flop["connections"]["Q"][0] for flop in flops]
        registered = {f"{half}OUTPUT_SELECT": "01" for half, _, _ in HALVES}
        dsp = cells[f"registers{number}"] = _cell_of("SB_MAC16", inputs, "O", 0, **registered)
        dsp["connections"]["O"] = outputs
        moved = {id(flop) for flops in pair for flop in flops}
        for name in [name for name, cell in cells.items() if id(cell) in moved]:
            del cells[name]


def _candidates(module: dict[str, Any]) -> Iterator[list[Cell]]:
    """Flip-flops with the same controls, up to a half's worth at a time."""
    flops = [cell for cell in module["cells"].values() if cell["type"] == "SB_DFFESR"]
    resets = Counter(flop["connections"]["R"][0] for flop in flops)
    main = [reset for reset, _ in resets.most_common(1)]
    for group in _lone_registers(module).values():
        kind, pins = group[0]["type"], group[0]["connections"]
        if kind == "SB_DFFE" or (kind == "SB_DFFESR" and pins["R"] == main):
            parts = (group[at : at + HALF_BITS] for at in range(0, len(group), HALF_BITS))
            yield from (part for part in parts if len(part) >= FEWEST_BITS)


def _lone_registers(module: dict[str, Any]) -> dict[tuple, list[Cell]]:
    """The flip-flops that have no LUT to themselves, by their controls."""
    cells = list(module["cells"].values())
    uses = Counter(bit for cell in cells for bit in bits(cell, "input"))
    uses.update(bit for port in module["ports"].values() for bit in port["bits"])
    luts = {cell["connections"]["O"][0] for cell in cells if cell["type"] == "SB_LUT4"}
    lone = defaultdict(list)
    for cell in cells:
        if cell["type"].startswith("SB_DFF"):
            (d,) = cell["connections"]["D"]
            if d not in luts or uses[d] > 1:
                lone[tuple(tuple(cell["connections"].get(pin, ())) for pin in "CERS")].append(cell)
    return lone


def _spare_nets(module: dict[str, Any]) -> Iterator[int]:
    lists = [net["bits"] for net in module["netnames"].values()]
    lists += [wires for cell in module["cells"].values() for wires in cell["connections"].values()]
    return count(max(bit for wires in lists for bit in wires if isinstance(bit, int)) + 1)


def _cell_of(kind: str, inputs: dict[str, list[Any]], output: str, bit: int, **values: str) -> Cell:
    return {
        "type": kind,
        "parameters": values,
        "attributes": {},
        "port_directions": dict.fromkeys(inputs, "input") | {output: "output"},
        "connections": inputs | {output: [bit]},
    }
