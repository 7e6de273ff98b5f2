"""Mamdani inference: minimum for and, maximum for or, and the centroid."""

from ...golden.spec import fuzzy as spec
from ...golden.spec.vitals import MEASURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from .ports import Inference, Inputs, Load

ONE, FIRST, NEVER = spec.TRUTH.code(1), spec.FIRST_CONCLUSION, spec.NEVER
STATUSES, ABSENT = len(spec.STATUSES), -1
INPUT_OF = tuple(spec.SLOT_INPUTS.get(slot, len(spec.INPUTS)) for slot in range(FIRST))
FINDINGS = tuple(int(spec.Finding.__members__.get(name.upper(), 0)) for name in spec.CONCLUSIONS)
# An inference is so many stages: one for each set, each rule and each odd point from 1 to 99.
RULES_FROM = FIRST
POINTS_FROM = RULES_FROM + spec.TABLE_WORDS - 1 - spec.RULES_AT
CENTROIDS_AT = POINTS_FROM + 50
STAGES = CENTROIDS_AT + 1


@calculated("fuzzy")
class Fuzzy(State):
    """One inference. Alone, it takes a word of its tables with each.

    The loaded tables are used from a write to their last word until one to their first.
    """

    def __init__(self, defaults: spec.FuzzyTables = spec.DEFAULT_TABLES) -> None:
        self.words = [*defaults.words(), *[0] * spec.TABLE_WORDS]  # and then those that are loaded
        self.in_use = self.next_in_use = self.findings = 0
        self.readings, self.truths = [ABSENT] * (len(spec.INPUTS) + 1), [0] * (NEVER + 1)
        self.areas, self.moments, self.stage = [0] * STATUSES, [0] * STATUSES, STAGES

    def step(self, inputs: Inputs, tables: Load, inference: Inference) -> None:
        self.begin(inputs)
        self.write(tables)
        for _ in range(STAGES):
            self.advance(inference)

    def write(self, tables: Load) -> None:
        if tables.write and tables.address < spec.TABLE_WORDS:
            self.words[tables.address + spec.TABLE_WORDS] = tables.word
            if tables.address == 0:
                self.next_in_use = 0
            elif tables.address == spec.TABLE_WORDS - 1:
                self.next_in_use = spec.TABLE_WORDS

    def begin(self, inputs: Inputs) -> None:
        for N, INPUT in enumerate(vars(inputs).values()):
            self.readings[N] = INPUT.reading if INPUT.valid else ABSENT
        for n in range(NEVER + 1 - FIRST):
            self.truths[n + FIRST] = 0
        self.in_use = self.next_in_use
        self.stage = self.findings = 0

    def advance(self, inference: Inference) -> None:
        """One stage, if any is left."""
        stage = self.stage
        if stage == STAGES:
            return
        self.stage += 1
        if stage < RULES_FROM:
            x = self.readings[INPUT_OF[stage]]
            self.truths[stage] = 0 if x == ABSENT else self.membership(stage, x)
        elif stage < POINTS_FROM:
            self.apply(self.words[self.in_use + stage + (spec.RULES_AT - RULES_FROM)])
        elif stage < CENTROIDS_AT:
            self.weigh(2 * (stage - POINTS_FROM) + 1)
        else:
            inference.patient.next = self.centroid(0)
            inference.system.next = self.centroid(1)
            inference.overall.next = self.centroid(2)
            inference.findings.next = self.findings

    def membership(self, slot: int, x: int) -> int:
        """The lower of a trapezoid's two edges, each a line through its foot."""
        grade = ONE
        for falling in range(2):
            word = self.words[self.in_use + slot + slot + falling]
            run = x + spec.CORNER.code(1) - (word >> spec.SLOPE.bits)
            rise = max(-run if falling else run, 0) * (word & spec.SLOPE.highest)
            grade = min(rise >> spec.CORNER.frac + spec.SLOPE.frac - spec.TRUTH.frac, grade)
        return grade

    def apply(self, word: int) -> None:
        """A rule: its terms, each an address and whether it is negated, under its conclusion."""
        rest = word
        strength = ONE
        for _ in range(spec.TERMS):
            truth = self.truths[rest >> 1 & NEVER]
            strength = min(ONE - truth if rest & 1 else truth, strength)
            rest >>= spec.TERM_BITS
        rest &= NEVER - FIRST
        if rest == NEVER - FIRST:
            self.stage = POINTS_FROM
            return
        self.truths[rest + FIRST] = max(strength, self.truths[rest + FIRST])
        if strength > ONE // 2:
            self.findings |= FINDINGS[rest]

    def weigh(self, point: int) -> None:
        """One sweep over the points serves all three statuses."""
        abnormal = self.membership(FIRST, point << MEASURE.frac)
        normal = self.membership(FIRST + 1, point << MEASURE.frac)
        for n in range(STATUSES):
            at = n + n
            weight = max(
                min(abnormal, self.truths[at + FIRST]), min(normal, self.truths[at + (FIRST + 1)])
            )
            self.areas[n] += weight
            self.moments[n] += weight * point

    def centroid(self, n: int) -> int:
        area = self.areas[n]
        status = (self.moments[n] + (area >> 1)) // area if area else spec.UNKNOWN_STATUS
        self.areas[n] = self.moments[n] = 0
        return status
