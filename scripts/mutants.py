"""`make mutants`: how many mutants of the voting and alarm blocks their benches kill."""

import argparse
import sys

from ..golden.spec.errors import VitalvoteError
from ..verif.adequacy.mutation import mutated_blocks, score
from ..verif.formal.solver import Answer, abc

TARGET = 0.95
ROW = "{:20}{:>8}{:>8}{:>12}{:>10}"


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mutants", description=__doc__)
    parser.add_argument("blocks", nargs="*", metavar="BLOCK", help="by default, all of them")
    parser.add_argument("--survivors", action="store_true", help="list each mutant that survives")
    arguments = parser.parse_args(argv)
    killed = equivalent = survived = 0
    try:
        abc()
        for unknown in set(arguments.blocks) - set(mutated_blocks()):
            raise VitalvoteError(f"{unknown!r} is not one of {', '.join(mutated_blocks())}")
        print(ROW.format("block", "mutants", "killed", "equivalent", "survived"))
        for result in map(score, arguments.blocks or mutated_blocks()):
            counts = len(result.killed), len(result.equivalent), len(result.survived)
            print(ROW.format(result.block, sum(counts), *counts), flush=True)
            for mutant, answer in result.survived.items() if arguments.survivors else ():
                print(f"    {'differs' if answer is Answer.REACHED else 'undecided'}  {mutant}")
            killed, equivalent = killed + counts[0], equivalent + counts[1]
            survived += counts[2]
    except VitalvoteError as error:
        print(f"mutants: {error}", file=sys.stderr)
        return 2
    share = killed / (killed + survived)
    print(
        f"{killed} of {killed + survived} mutants killed ({share:.1%}), "
        f"with {equivalent} more proved equivalent"
    )
    return int(share < TARGET)


if __name__ == "__main__":
    sys.exit(main())
