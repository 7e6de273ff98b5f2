"""The correlator's arithmetic, as a program for `wide_mac`.

With c = N·Σxy − Σx·Σy, and vx and vy likewise, r = c / √(vx·vy). No root is taken and nothing is
divided: |r| ≥ t exactly when c² − t²·vx·vy ≥ 0, and r is found by trying one bit of t at a time.
"""

from typing import NamedTuple

from ...golden.spec.formats import WordLengths
from ...golden.spec.voting import VARIATION_BPM, WINDOW
from ..arith.listing import Listed
from ..arith.microcode import (
    DIGIT_BITS,
    FIRST_FREE_ACTION,
    STORE_INPUT,
    STORE_SLOT,
    Assembler,
    Number,
    Product,
)

X, Y, TRIAL, THRESHOLD = range(4)  # which input a store takes
(
    STOP_UNLESS_FULL,
    NOTE_SIGN,
    NOTE_DEFINED,
    NOTE_VARIED,
    NOTE_ABOVE,
    NOTE_BIT,
    REPEAT,
    STOP,
) = range(FIRST_FREE_ACTION, FIRST_FREE_ACTION + 8)

UNIT = 1 << DIGIT_BITS  # t is scaled so that 1.0 is one digit


class Microprogram(NamedTuple):
    rows: Listed
    loop: int  # where REPEAT goes


def correlator_program(words: WordLengths) -> Microprogram:
    asm = Assembler(first_free_address=2 * WINDOW)
    most = words.correlated.highest
    xs = [Number(slot, most) for slot in range(WINDOW)]
    ys = [Number(WINDOW + slot, most) for slot in range(WINDOW)]
    t = asm.allocate(2 * UNIT - 1)
    asm.act(STORE_SLOT, xs[0].address, X)
    asm.act(STORE_SLOT, ys[0].address, Y)
    asm.act(STOP_UNLESS_FULL)

    # The search starts at t = 1.0, which is also where the constants come from.
    asm.act(STORE_INPUT, t.address, TRIAL)
    one = Number(asm.store(Product(t, 1), most=UNIT << 2).address + 1, 1)
    least_deviation = asm.store(Product(one, VARIATION_BPM))
    for factor in (WINDOW, *[2] * words.correlated.frac):
        least_deviation = asm.store(Product(least_deviation, factor))

    sum_x = asm.store(*(Product(x, 1) for x in xs))
    sum_y = asm.store(*(Product(y, 1) for y in ys))
    sum_xx = asm.store(*map(Product, xs, xs))
    sum_yy = asm.store(*map(Product, ys, ys))
    sum_xy = asm.store(*map(Product, xs, ys))
    minus_sum_y = asm.store(Product(sum_y, -1))

    # The machine only adds, so whatever is to be subtracted is kept negative.
    spread = (WINDOW * most) ** 2 // 4
    minus_vx = asm.store(Product(sum_xx, -WINDOW), Product(sum_x, sum_x), most=spread)
    minus_vy = asm.store(Product(sum_yy, -WINDOW), Product(sum_y, sum_y), most=spread)
    c = asm.store(Product(sum_xy, WINDOW), Product(sum_x, minus_sum_y), most=spread)
    vy = asm.store(Product(minus_vy, -1))
    c_squared = Product(asm.store(Product(c, c)), 1, column=2)
    minus_vx_vy = asm.store(Product(minus_vx, vy))

    asm.test(NOTE_SIGN, Product(c, 1))
    asm.test(NOTE_DEFINED, Product(minus_vx_vy, 1))
    for minus_v in (minus_vx, minus_vy):
        asm.test(NOTE_VARIED, Product(least_deviation, least_deviation), Product(minus_v, 1))

    # These are whole numbers, so taking one away makes the comparison strict.
    asm.act(STORE_INPUT, t.address, THRESHOLD)
    t_squared = asm.store(Product(t, t))
    asm.test(NOTE_ABOVE, c_squared, Product(minus_vx_vy, t_squared), Product(one, -1))

    loop = asm.drain()
    asm.act(STORE_INPUT, t.address, TRIAL)
    t_squared = asm.store(Product(t, t))
    asm.test(NOTE_BIT, c_squared, Product(minus_vx_vy, t_squared))
    asm.act(REPEAT)
    asm.act(STOP)  # fetched before a REPEAT takes effect, and then ignored
    return Microprogram(asm.words(), loop)
