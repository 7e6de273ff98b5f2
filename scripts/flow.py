"""Area and speed of a block on the iCE40 UP5K, by Yosys and nextpnr."""

import json
import shutil
import subprocess
import sysconfig
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from ..verif.replay.convert import Module

CLOCK_MHZ = 24
UP5K = ("--up5k", "--package", "sg48")


def tool(name: str, *arguments: str, folder: Path) -> None:
    """Run a YoWASP tool. Its sandbox sees only relative paths."""
    program = shutil.which(f"yowasp-{name}", path=sysconfig.get_path("scripts"))
    if not program:
        raise VitalvoteError(f"{name} is missing; install it with: pip install '.[synth]'")
    done = subprocess.run(
        [program, *arguments], cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "ERROR" in line]
        raise VitalvoteError(f"{name} failed: {errors[0] if errors else done.stderr[-200:]!r}")


def fit_up5k(module: Module, folder: Path) -> dict[str, float]:
    """Area is that of the block alone. Speed is measured inside a frame that fits the pins."""
    (folder / f"{module.name}.v").write_text(module.text)
    (folder / "framed.v").write_text(_framed(module))
    reports = {}
    for top, goal in ((module.name, "--pack-only"), ("framed", "--timing-allow-fail")):
        script = (
            f"read_verilog {module.name}.v framed.v; synth_ice40 -dsp -top {top}"
            f" -json netlist.json; tee -o {top}.cells.json stat -json"
        )
        tool("yosys", "-q", "-l", f"{top}.yosys.log", "-p", script, folder=folder)
        options = f"--json netlist.json --freq {CLOCK_MHZ} --seed 1 --report report.json -q"
        log = f"{top}.nextpnr.log"
        tool("nextpnr-ice40", *UP5K, *options.split(), goal, "-l", log, folder=folder)
        reports[top] = json.loads((folder / "report.json").read_text())
    cells = json.loads((folder / f"{module.name}.cells.json").read_text())["design"]
    counts = cells["num_cells_by_type"]
    for leftover in folder.glob("*.json"):
        leftover.unlink()
    return {
        "logic_cells": reports[module.name]["utilization"]["ICESTORM_LC"]["used"],
        "luts": counts.get("SB_LUT4", 0),
        "ffs": sum(count for cell, count in counts.items() if cell.startswith("SB_DFF")),
        "dsps": counts.get("SB_MAC16", 0),
        "brams": counts.get("SB_RAM40_4K", 0),
        "fmax_mhz": round(min(c["achieved"] for c in reports["framed"]["fmax"].values()), 1),
        "clock_mhz": CLOCK_MHZ,
    }


def _framed(module: Module) -> str:
    """Inputs come from one shift register and outputs go into another, so all are in use."""
    inputs = [("rst", 1), (module.request, 1), *((p.name, p.bits) for p in module.inputs)]
    outputs = [("done", 1), *((p.name, p.bits) for p in module.outputs)]
    if module.request == "frame_valid":
        outputs.append(("frame_ready", 1))
    links, widths = [], []
    for bus, ports in (("given", inputs), ("result", outputs)):
        low = 0
        for name, bits in ports:
            links.append(f".{name}({bus}[{low + bits - 1}:{low}])")
            low += bits
        widths.append(low)
    return f"""module framed (input clk, input serial_in, output serial_out);
reg [{widths[0] - 1}:0] given;
reg [{widths[1] - 1}:0] signature;
wire [{widths[1] - 1}:0] result;
always @(posedge clk) given <= {{given, serial_in}};
always @(posedge clk) signature <= (signature >> 1) ^ result;
assign serial_out = signature[0];
{module.name} block (.clk(clk), {", ".join(links)});
endmodule
"""
