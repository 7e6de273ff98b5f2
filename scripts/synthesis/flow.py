"""Synthesis, placement and routing, in a folder that keeps the tools' logs."""

import json
import shutil
from collections.abc import Iterator
from copy import deepcopy
from importlib.resources import files
from pathlib import Path
from typing import Any

from ...golden.spec.errors import VitalvoteError
from ...verif.conversion.convert import Module
from .area import RESOURCES, area_by_block, bits, copies, largest_blocks
from .dsp_registers import into_dsps
from .families import FAMILIES, Board, Family
from .frame import framed
from .routing import is_congested
from .tools import AbandonedError, find, tool

Summary = dict[str, Any]
CROWDED = 0.75  # of its LUTs, from which a device's DSP blocks are used as registers
# Where the placer starts moves a full device's speed by a tenth, so it may start several times.
SEEDS, MARGIN = (1, 2, 3, 4), 1.5


def netlist(module: Module, family: Family, folder: Path) -> dict[str, Any]:
    """Leaves the source, netlist.json and netlist.v."""
    (folder / f"{module.name}.v").write_text(module.text, newline="\n")
    maps = [Path(shutil.copy(path, folder)) for path in Path(__file__).parent.glob("*.v")]
    script = (
        f"read_verilog {module.name}.v; {family.script(module.name)}; "
        "write_json netlist.json; write_verilog -noattr netlist.v"
    )
    tool("yosys", "-q", "-l", "yosys.log", "-p", script, folder=folder)
    for path in maps:
        path.unlink()
    design = json.loads((folder / "netlist.json").read_text())
    mapped = design["modules"][module.name]
    luts = sum(cell["type"] == "SB_LUT4" for cell in mapped["cells"].values())
    if luts > CROWDED * FAMILIES["ice40"].room["luts"]:
        moved = deepcopy(design)  # area is told by the flip-flops, some of which this takes away
        into_dsps(moved["modules"][module.name], family.room["dsps"])
        _write_netlist(moved, folder)
    return mapped


def _write_netlist(design: dict[str, Any], folder: Path) -> None:
    """netlist.v is written again too, so that what is simulated is what is placed."""
    (folder / "netlist.json").write_text(json.dumps(design))
    script = "read_json netlist.json; write_verilog -noattr netlist.v"
    tool("yosys", "-q", "-p", script, folder=folder)


def measure(module: Module, family: Family, folder: Path) -> Summary:
    """Area is that of the block alone. Speed is measured inside a frame that fits the pins."""
    if not family.placer:
        return area(module, family, folder)
    find(family.placer[0])
    summary = _packed(module, family, folder)
    (folder / "framed.v").write_text(framed(module))
    wrap = (
        f"read_json netlist.json; design -stash mapped; read_verilog -lib {module.name}.v; "
        f"read_verilog framed.v; {family.synth} -top framed; delete ={module.name}; "
        f"design -copy-from mapped {module.name}; flatten; write_json framed.json"
    )
    tool("yosys", "-q", "-p", wrap, folder=folder)
    clock_mhz = family.tops_mhz.get(module.name, family.clock_mhz)
    if _excess(_used(family, _place(family, folder, "framed.json", "--pack-only")), family):
        print(f"It fits, but is not timed: the {family.device} has no room to register its ports.")
    else:
        report = next(_placements(family, folder, "framed.json", "--freq", str(clock_mhz)))
        summary |= _speed(report)
    (folder / "framed.json").unlink()
    return summary


def build(module: Module, board: Board, folder: Path) -> Summary:
    """There is a bitstream only if the design meets its clock. The fastest placement is kept."""
    family = FAMILIES[board.family]
    find(family.placer[0])
    summary = _packed(module, family, folder)
    (folder / board.pins).write_text(
        files("vitalvote.constraints").joinpath(board.pins).read_text()
    )
    pins = (f"--{board.pins.rpartition('.')[2]}", board.pins)
    log = ""
    for report in _placements(family, folder, "netlist.json", *pins, *board.placed):
        if _speed(report)["fmax_mhz"] > summary.get("fmax_mhz", 0):
            summary |= _used(family, report) | _speed(report)
            log = (folder / "nextpnr.log").read_text()
            if meets_timing(summary):
                tool(*board.packer, board.placed[1], board.bitstream, folder=folder)
        if summary["fmax_mhz"] >= MARGIN * summary["clock_mhz"]:
            break
    (folder / "nextpnr.log").write_text(log)
    (folder / board.placed[1]).unlink()
    return summary


def meets_timing(summary: Summary) -> bool:
    return summary.get("fmax_mhz", 0) >= summary.get("clock_mhz", 0)


def _packed(module: Module, family: Family, folder: Path) -> Summary:
    """A design that cannot fit is refused here, since a placer may try for ever."""
    summary = area(module, family, folder)
    if not _excess(summary, family):
        summary |= _used(family, _place(family, folder, "netlist.json", "--pack-only"))
    if excess := _excess(summary, family):
        raise VitalvoteError(
            f"{module.name} does not fit the {family.device}: it needs {' and '.join(excess)}. "
            f"Its area by block:\n{largest_blocks(folder / 'area.csv')}"
        )
    return summary


def _excess(summary: Summary, family: Family) -> list[str]:
    return [
        f"{summary[resource]} {resource}, of {most}"
        for resource, most in family.room.items()
        if summary.get(resource, 0) > most
    ]


def area(module: Module, family: Family, folder: Path) -> Summary:
    mapped = netlist(module, family, folder)
    table = area_by_block(module.text, mapped, family)
    table.round(1).to_csv(folder / "area.csv")
    return {resource: round(table[resource].sum()) for resource in RESOURCES} | {
        "copies": copies(module.text, mapped)
    }


def _placements(
    family: Family, folder: Path, design: str, *options: str
) -> Iterator[dict[str, Any]]:
    """A report for each seed from which the design can be routed."""
    routed = False
    for seed in SEEDS:
        try:
            yield _place(family, folder, design, *options, seed=seed)
            routed = True
        except AbandonedError:
            print(f"The placement from seed {seed} is too congested to route.", flush=True)
    if not routed:
        raise VitalvoteError(
            f"none of {len(SEEDS)} placements on the {family.device} can be routed"
        )


def _place(
    family: Family, folder: Path, design: str, *options: str, seed: int = 1
) -> dict[str, Any]:
    _open_chain_ends(folder / design)
    common = f"--json {design} --timing-allow-fail --report report.json -q -l nextpnr.log"
    command = (*family.placer, *common.split(), "--seed", str(seed), *options)
    log = folder / "nextpnr.log"
    log.unlink(missing_ok=True)
    tool(*command, folder=folder, hopeless=lambda: is_congested(log))
    report = json.loads((folder / "report.json").read_text())
    (folder / "report.json").unlink()
    return report


def _open_chain_ends(path: Path) -> None:
    """nextpnr wants both carry ports of an ECP5 adder named, and adds a cell for any with a net."""
    design = json.loads(path.read_text())
    for module in design["modules"].values():
        adders = [cell for cell in module["cells"].values() if cell["type"] == "CCU2C"]
        read = {bit for cell in module["cells"].values() for bit in bits(cell, "input")}
        read |= {bit for port in module["ports"].values() for bit in port["bits"]}
        for cell in adders:
            cell["port_directions"]["CIN"] = "input"
            cell["connections"].setdefault("CIN", ["x"])
            if not read.intersection(cell["connections"].get("COUT", ())):
                cell["connections"]["COUT"] = ["x"]
    path.write_text(json.dumps(design))


def _used(family: Family, report: dict[str, Any]) -> Summary:
    return {name: report["utilization"][cell]["used"] for name, cell in family.used.items()}


def _speed(report: dict[str, Any]) -> Summary:
    slowest = min(report["fmax"].values(), key=lambda clock: clock["achieved"])
    return {"fmax_mhz": round(slowest["achieved"], 1), "clock_mhz": round(slowest["constraint"], 1)}
