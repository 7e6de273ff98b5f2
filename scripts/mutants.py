"""`make mutants`: how many mutants of the voting and alarm blocks their benches kill."""

import argparse
import sys

from ..golden.spec.errors import VitalvoteError
from ..verif.adequacy.mutation import mutated_blocks, score
from ..verif.formal.solver import Answer, abc

TARGET = 0.95
ROW = "{:20}{:>8}{:>8}{:>12}{:>10}{:>10}"


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mutants", description=__doc__)
    parser.add_argument("blocks", nargs="*", metavar="BLOCK", help="by default, all of them")
    parser.add_argument("--survivors", action="store_true", help="list each mutant that survives")
    arguments = parser.parse_args(argv)
    totals = [0] * 4
    try:
        abc()
        for unknown in set(arguments.blocks) - set(mutated_blocks()):
            raise VitalvoteError(f"{unknown!r} is not one of {', '.join(mutated_blocks())}")
        print(ROW.format("block", "mutants", "killed", "equivalent", "reasoned", "survived"))
        for result in map(score, arguments.blocks or mutated_blocks()):
            groups = result.killed, result.equivalent, result.reasoned, result.survived
            counts = [len(group) for group in groups]
            print(ROW.format(result.block, sum(counts), *counts), flush=True)
            for mutant, answer in result.survived.items() if arguments.survivors else ():
                print(f"    {'differs' if answer is Answer.REACHED else 'undecided'}  {mutant}")
            totals = [total + count for total, count in zip(totals, counts, strict=True)]
    except VitalvoteError as error:
        print(f"mutants: {error}", file=sys.stderr)
        return 2
    killed, equivalent, reasoned, survived = totals
    share = killed / (killed + survived)
    print(
        f"{killed} of {killed + survived} mutants killed ({share:.1%}); "
        f"{equivalent} more are equivalent by proof, and {reasoned} for a listed reason"
    )
    return int(share < TARGET)


if __name__ == "__main__":
    sys.exit(main())
