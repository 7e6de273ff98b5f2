"""Area by block, from the netlist of a flat module.

A register or a memory belongs to the process that writes it. Logic belongs to the blocks that it
feeds, in equal parts.
"""

import re
from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from ...verif.replay.hierarchy import Process, processes
from .families import Family

RESOURCES = ["luts", "ffs", "dsps", "brams"]
TWINS = re.compile(
    r"(?<!vital_voter\d_)(?P<block>decision|(?<=\d_)annunciator|validator|(?<=\d_)triage)(?P<copy>\d+)_"
)


def area_by_block(verilog: str, netlist: dict[str, Any], family: Family) -> pd.DataFrame:
    """`netlist` is a module of Yosys's JSON. The largest block comes first."""
    cells, owners = netlist["cells"], state_owners(verilog, netlist)
    drivers = {bit: name for name, cell in cells.items() for bit in bits(cell, "output")}
    fed: dict[str, list[int]] = defaultdict(list)
    sharers: dict[str, set[str]] = defaultdict(set)
    for name, process in owners.items():
        sharers[name].add(process.block)
        fed[process.block] += bits(cells[name], "input")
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


def copies(verilog: str, netlist: dict[str, Any]) -> dict[str, list[int]]:
    """For each block that is built twice, the flip-flops that are left of each copy."""
    found: dict[str, Counter] = defaultdict(Counter)
    for process in state_owners(verilog, netlist).values():
        if twin := TWINS.search(process.label):
            found[twin["block"]][twin["copy"]] += 1
    return {block: sorted(counts.values()) for block, counts in sorted(found.items())}


def state_owners(verilog: str, netlist: dict[str, Any]) -> dict[str, Process]:
    """The process behind each flip-flop and memory cell."""
    clocked = processes(verilog)
    by_line = {line: process for process in clocked for line in process.lines}
    by_name = {name: process for process in clocked for name in process.registers}
    owners = {}
    for name, cell in netlist["cells"].items():
        if re.search("RAM|DP", cell["type"]):
            owner = by_name.get(name.split(".")[0])
        elif re.search("FF|FD", cell["type"]):
            lines = re.findall(r"(?:^|\|)\w+\.v:(\d+)", cell["attributes"].get("src", ""))
            owner = next((by_line[int(line)] for line in lines if int(line) in by_line), None)
        else:
            continue
        if owner:
            owners[name] = owner
    return owners


def bits(cell: dict[str, Any], direction: str) -> list[int]:
    ports = (port for port, way in cell.get("port_directions", {}).items() if way == direction)
    return [bit for port in ports for bit in cell["connections"].get(port, ())]
