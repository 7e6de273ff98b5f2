"""The range of every number in the correlator, row by row of its program.

These are only candidates: the proof shows by induction that the Verilog keeps to them.
"""

from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple
from unittest import mock

from ...golden.spec.formats import DEFAULT_WORDS as WORDS
from ...golden.spec.voting import WINDOW
from ...hdl.arith import microcode as mc
from ...hdl.arith.listing import Listed
from ...hdl.voting import correlator_program as program


class Range(NamedTuple):
    low: int
    high: int

    def rounded(self, bits: int) -> "Range":
        """Outwards, to so many leading bits. Round numbers are much easier for a SAT solver."""
        spare = max(max(self.high, ~self.low).bit_length() - bits, 0)
        return Range(self.low >> spare << spare, self.high | (1 << spare) - 1)


def signed(bits: int) -> Range:
    return Range(-(1 << bits - 1), (1 << bits - 1) - 1)


@dataclass
class Ranges:
    rows: list[mc.Row]
    loop: int
    # By row: what the multiplier takes, the product that is to be added, and the sum so far.
    factors: dict[int, tuple[Range, Range]] = field(default_factory=dict)
    products: dict[int, Range] = field(default_factory=dict)
    totals: dict[int, Range] = field(default_factory=dict)
    words: dict[int, tuple[int, Range]] = field(default_factory=dict)  # and the row that stores it
    spreads: dict[int, Range] = field(default_factory=dict)  # by row: assumed of a top digit


def correlator_ranges() -> Ranges:
    claimed: dict[int, Range] = {}
    rows: dict[int, mc.Row] = {}

    class Noting(mc.Assembler):
        def store(self, *products: mc.Product, **known: Any) -> mc.Number:
            number = super().store(*products, **known)
            if number.most < sum(term.most for term in products):
                top = number.most >> mc.DIGIT_BITS * (number.digits - 1)
                claimed[number.address + number.digits - 1] = Range(~top, top)
            return number

        def words(self) -> Listed:
            words = super().words()
            rows.update(self.rows)
            return words

    with mock.patch.object(program, "Assembler", Noting):
        loop = program.correlator_program(WORDS).loop
    found = Ranges([rows[at] for at in range(len(rows))], loop)
    ram = dict.fromkeys(range(2 * WINDOW), Range(0, WORDS.rate.highest))
    total = signed(mc.ACCUMULATOR_BITS)
    for at, row in enumerate(found.rows):
        total = found.totals[at] = signed(mc.ACCUMULATOR_BITS) if at == loop else total
        stored = {
            mc.STORE_INPUT: Range(0, signed(mc.WORD_BITS).high),
            mc.STORE_DIGIT: Range(0, (1 << mc.DIGIT_BITS) - 1),
            mc.STORE_TOP: claimed.get(row.a, total),
        }
        if row.action in stored:
            ram[row.a] = stored[row.action]
            found.words.setdefault(row.a, (at, ram[row.a]))
        if row.action == mc.STORE_TOP and row.a in claimed:
            found.spreads[at] = claimed[row.a]
        if row.accumulate != mc.Accumulate.HOLD:
            source = found.rows[at - mc.TO_ACCUMULATOR]
            factors = (
                ram[source.a],
                Range(source.b, source.b) if source.immediate else ram[source.b],
            )
            corners = [x * y for x, y in product(*factors)]
            term = found.products[at] = Range(min(corners), max(corners)).rounded(1)
            found.factors[at - 1] = factors
            carried = {
                mc.Accumulate.ADD: total,
                mc.Accumulate.CARRY: Range(*(end >> mc.DIGIT_BITS for end in total)),
            }.get(row.accumulate, Range(0, 0))  # type: ignore[call-overload]
            total = Range(carried.low + term.low, carried.high + term.high).rounded(6)
    return found
