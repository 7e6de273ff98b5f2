"""`vitalvote verilog`."""

from argparse import Namespace
from pathlib import Path

from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..hdl.parts import PARTS
from ..verif.replay.convert import convert
from .output import results_folder


def write_verilog(top: str, out: str | Path, settings: Settings = DEFAULT_SETTINGS) -> Path:
    """Write a top or a block as `out/<top>.v`. Of the settings, only word lengths shape it."""
    module = convert(top, settings.word_lengths)
    with results_folder(Path(out)) as folder:
        (folder / f"{top}.v").write_text(module.text, newline="\n")
    return Path(out, f"{top}.v")


def main(arguments: Namespace, settings: Settings) -> int:
    if arguments.list:
        print("\n".join(PARTS))
    else:
        print(f"Wrote {write_verilog(arguments.top, arguments.out, settings)}")
    return 0
