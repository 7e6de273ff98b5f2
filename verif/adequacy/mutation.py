"""Mutation testing of one block against its bench."""

from dataclasses import dataclass, field

from ...golden.spec.errors import VitalvoteError
from ...hdl.parts import PARTS
from ..conversion.convert import benched
from ..formal.solver import Answer
from .equivalence import can_differ, has_reason, miter
from .model import Model, build
from .schemata import Mutant, mutants_of, with_mutants
from .stand_in import BENCHES, bench_tests

FOLDERS = ("voting", "alarms")


@dataclass
class Score:
    block: str
    killed: list[Mutant] = field(default_factory=list)
    equivalent: list[Mutant] = field(default_factory=list)  # by proof
    reasoned: list[Mutant] = field(default_factory=list)  # equivalent for a listed reason
    survived: dict[Mutant, Answer] = field(default_factory=dict)  # with whether it can differ


def mutated_blocks() -> list[str]:
    files = [path for folder in FOLDERS for path in sorted((BENCHES / folder).glob("test_*.py"))]
    files.append(BENCHES / "diagnosis" / "test_oximeter.py")  # which raises an alarm of its own
    return [name for path in files if (name := path.stem.removeprefix("test_")) in PARTS]


def score(block: str) -> Score:
    """A block inside this one that has a bench of its own is left to that bench."""
    module, result = benched(block), Score(block)
    mutants = mutants_of(module.flat, others=set(PARTS) - {block})
    library, alive = build(module, with_mutants(module.flat, mutants)), list[Mutant]()
    with bench_tests(block) as first_failure:
        if failure := first_failure(Model(module, library)):
            raise VitalvoteError(f"the bench of {block} fails with no mutant: {failure}")
        for mutant in mutants:
            killed = first_failure(Model(module, library, mutant.number))
            spared = result.reasoned if has_reason(block, mutant) else alive
            (result.killed if killed else spared).append(mutant)
    if alive:
        both = miter(module, alive)
        for mutant in alive:
            answer = can_differ(both, mutant)
            if answer is Answer.NEVER:
                result.equivalent.append(mutant)
            else:
                result.survived[mutant] = answer
    return result
