"""`make coverage`: line and toggle coverage of the generated Verilog."""

import argparse
import sys

from ..golden.spec.errors import VitalvoteError
from ..verif.adequacy.coverage import coverage, measured_blocks
from ..verif.conversion.convert import benched
from ..verif.replay.wiring import TOPS

TARGET = 0.95
ROUNDS = 5  # of the soak, which has five kinds of true alarm


def _share(marks: list[bool]) -> str:
    return f"{sum(marks):7} of {len(marks):6}{sum(marks) / len(marks):8.1%}"


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="coverage", description=__doc__)
    parser.add_argument("blocks", nargs="*", metavar="BLOCK", help="by default, the two tops")
    parser.add_argument("--missed", action="store_true", help="list each line that never ran")
    arguments = parser.parse_args(argv)
    lines, toggles = list[bool](), list[bool]()
    try:
        for unknown in set(arguments.blocks) - set(measured_blocks()):
            raise VitalvoteError(f"{unknown!r} is not one of {', '.join(measured_blocks())}")
        print(f"{'block':20}{'lines':>25}{'toggles':>25}")
        for block in arguments.blocks or TOPS:
            found, text = coverage(block, ROUNDS), benched(block).flat.split("\n")
            print(f"{block:20}{_share([*found.lines.values()])}{_share(found.toggles)}", flush=True)
            for line, ran in sorted(found.lines.items()) if arguments.missed else ():
                if not ran:
                    opening = next(x for x in text[line - 1 :: -1] if x[:1].isalpha())
                    print(f"    {opening.split()[-1]}: {text[line - 1].strip()}")
            lines += found.lines.values()
            toggles += found.toggles
    except VitalvoteError as error:
        print(f"coverage: {error}", file=sys.stderr)
        return 2
    print(f"{'all':20}{_share(lines)}{_share(toggles)}")
    return int(sum(lines) < TARGET * len(lines))


if __name__ == "__main__":
    sys.exit(main())
