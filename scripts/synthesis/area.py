"""Area by block, from a flattened netlist.

A register or a memory belongs to the instance that writes it. Logic belongs to the blocks that it
feeds, in equal parts.
"""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from ...verif.conversion.hierarchy import Instance, registers
from .families import Family

RESOURCES = ["luts", "ffs", "dsps", "brams"]
TWINS = ("annunciator", "decision", "life_cycle")


def area_by_block(verilog: str, netlist: dict[str, Any], family: Family) -> pd.DataFrame:
    """`netlist` is a module of Yosys's JSON. The largest block comes first."""
    cells, owners = netlist["cells"], state_owners(verilog, netlist)
    drivers = {bit: name for name, cell in cells.items() for bit in bits(cell, "output")}
    fed: dict[str, list[int]] = defaultdict(list)
    sharers: dict[str, set[str]] = defaultdict(set)
    for name, owner in owners.items():
        sharers[name].add(owner.block)
        fed[owner.block] += bits(cells[name], "input")
    for port in netlist["ports"].values():
        fed["top"] += port["bits"] if port["direction"] == "output" else []
    for block, waiting in fed.items():
        while waiting:
            name = drivers.get(waiting.pop(), "")
            if name and name not in owners and block not in sharers[name]:
                sharers[name].add(block)
                waiting.extend(bits(cells[name], "input"))

    area: dict[str, Counter] = defaultdict(Counter)
    for name, cell in cells.items():
        for pattern, (resource, amount) in family.cells.items():
            if re.fullmatch(pattern, cell["type"]):
                for block in (blocks := sharers[name] or {"top"}):
                    area[block].update({resource: amount / len(blocks)})
    table = pd.DataFrame(area.values(), index=pd.Index(area, name="block"), columns=RESOURCES)
    return table.fillna(0).sort_index().sort_values("luts", ascending=False, kind="stable")


def largest_blocks(table: Path, most: int | None = None) -> str:
    """The first rows of area.csv, for printing."""
    area = pd.read_csv(table, index_col="block", nrows=most)
    return area.round().astype(int).to_string(index_names=False)


def copies(verilog: str, netlist: dict[str, Any]) -> dict[str, list[int]]:
    """For each block that is built twice, the flip-flops that are left of each copy."""
    found: dict[str, Counter] = defaultdict(Counter)
    for owner in state_owners(verilog, netlist).values():
        for block, copy in zip(owner.blocks, owner.path, strict=True):
            if block in TWINS:
                found[block][copy] += 1
    return {block: sorted(counts.values()) for block, counts in sorted(found.items())}


def state_owners(verilog: str, netlist: dict[str, Any]) -> dict[str, Instance]:
    """The instance behind each flip-flop and memory cell. Yosys keeps the paths of their nets."""
    by_path = {".".join(each.path): each.instance for each in registers(verilog)}
    nets = {name: net["bits"] for name, net in netlist["netnames"].items() if name in by_path}
    by_bit = {bit: by_path[name] for name, wires in nets.items() for bit in wires}
    owners = {}
    for name, cell in netlist["cells"].items():
        if re.search("RAM|DP", cell["type"]):
            owner = by_path.get(re.split(r"\.\d", name)[0])
        elif re.search("FF|FD", cell["type"]):
            owner = by_bit.get(cell["connections"]["Q"][0])
        else:
            continue
        if owner:
            owners[name] = owner
    return owners


def bits(cell: dict[str, Any], direction: str) -> list[int]:
    ports = (port for port, way in cell.get("port_directions", {}).items() if way == direction)
    return [bit for port in ports for bit in cell["connections"].get(port, ())]
