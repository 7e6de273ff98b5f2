"""`make formal`: prove the properties of the generated Verilog, and reach their covers."""

import argparse
import sys
import time
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from ..verif.formal.proof import check, export
from ..verif.formal.proofs import PROOFS
from ..verif.formal.solver import abc
from .output import results_folder


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="formal", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROOF", help="by default, all of them")
    parser.add_argument("--broken", action="store_true", help="see each fail on a broken design")
    parser.add_argument("--seconds", type=float, default=600, help="for each call of the solver")
    parser.add_argument("--sby", type=Path, metavar="DIR", help="only write SymbiYosys's files")
    arguments = parser.parse_args(argv)
    names, good = arguments.names or list(PROOFS), 0
    try:
        for unknown in set(names) - set(PROOFS):
            raise VitalvoteError(f"{unknown!r} is not one of {', '.join(PROOFS)}")
        if arguments.sby:
            names = [name for name in names if not PROOFS[name].given]  # bounded ones have none
            with results_folder(arguments.sby) as folder:
                for name in names:
                    export(PROOFS[name], folder, broken=arguments.broken)
            print(f"Wrote a .sby, a .sv and a .v for each of {len(names)} in {arguments.sby}")
            return 0
        abc()
        for name in names:
            began = time.monotonic()
            fault = check(PROOFS[name], arguments.seconds, broken=arguments.broken)
            good += bool(fault) == arguments.broken
            outcome = (
                f"FAILED: {fault}" if fault else f"proved and covered  {PROOFS[name].remark()}"
            )
            print(f"{name:32}{time.monotonic() - began:6.1f} s  {outcome}".rstrip(), flush=True)
    except VitalvoteError as error:
        print(f"formal: {error}", file=sys.stderr)
        return 2
    print(f"{good} of {len(names)} proofs {'fail when broken' if arguments.broken else 'hold'}")
    return int(good != len(names))


if __name__ == "__main__":
    sys.exit(main())
