"""`vitalvote synth`."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..golden.spec.timing import FRAME_HZ
from ..verif.conversion.convert import convert
from .output import results_folder
from .synthesis.area import largest_blocks
from .synthesis.families import BOARDS, FAMILIES
from .synthesis.flow import Summary, build, measure, meets_timing

MOST_BLOCKS = 15  # that are printed


def synthesise(
    top: str,
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    family: str = "ice40",
    sample_hz: int = FRAME_HZ,
) -> Summary:
    """Build a board's bitstream, or measure any other top or block on a `family` of FPGAs.

    Writes summary.json, area.csv, the netlist and the tools' logs. A board that misses its clock
    gets no bitstream.
    """
    if family not in FAMILIES:
        raise VitalvoteError(f"the family must be one of {', '.join(FAMILIES)}, not {family!r}")
    module, out = convert(top, settings, sample_hz=sample_hz), Path(out)
    with results_folder(out) as folder:
        if top in BOARDS:
            summary = build(module, BOARDS[top], folder)
            (out / BOARDS[top].bitstream).unlink(missing_ok=True)  # never leave an older one
        else:
            summary = measure(module, FAMILIES[family], folder)
        (folder / "summary.json").write_text(json.dumps(summary, indent=2) + "\n")
    return summary


def main(arguments: Namespace, settings: Settings) -> int:
    top, out = arguments.board or arguments.top or "core", arguments.out
    print(f"Synthesising {top}; a whole design takes some minutes.", flush=True)
    summary = synthesise(top, out, settings, family=arguments.family, sample_hz=arguments.sample_hz)
    print(largest_blocks(out / "area.csv", MOST_BLOCKS), end="\n\n")
    for name, value in summary.items():
        if name != "copies":
            print(f"{name:12} {value:g}")
    for block, counts in summary["copies"].items():
        print(f"The copies of the {block} have {' and '.join(map(str, counts))} flip-flops")
    if not meets_timing(summary):
        print(
            f"vitalvote: {top} misses its clock; {out / 'nextpnr.log'} has the slowest path",
            file=sys.stderr,
        )
        return 1
    bitstream = f"{BOARDS[top].bitstream}, " if top in BOARDS else ""
    print(f"Wrote {bitstream}area.csv and summary.json in {out}")
    return 0
