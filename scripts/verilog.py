"""`vitalvote verilog`."""

from argparse import Namespace
from pathlib import Path

from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..hdl.systems import NAMES
from ..verif.replay.convert import convert
from .output import results_folder


def write_verilog(
    top: str, out: str | Path, settings: Settings = DEFAULT_SETTINGS, clock_hz: int | None = None
) -> Path:
    """Write a top or a block as `out/<top>.v`.

    A board or a top with a bus takes all the settings, and `clock_hz`; the rest take word lengths.
    """
    module = convert(top, settings, clock_hz)
    with results_folder(Path(out)) as folder:
        (folder / f"{top}.v").write_text(module.text, newline="\n")
    return Path(out, f"{top}.v")


def main(arguments: Namespace, settings: Settings) -> int:
    if arguments.list:
        print("\n".join(NAMES))
    else:
        print(f"Wrote {write_verilog(arguments.top, arguments.out, settings)}")
    return 0
