"""Large ROMs, widened to fill an iCE40's block RAMs.

Yosys 0.71's `synth_ice40` shuffles a block RAM's contents by XOR, so a spare bit, which it leaves
undefined, spoils a real one. A ROM that fills every bit of its rows has none. Yosys drops a column
that never changes, so each added column is 1 in the first word alone. Nothing reads them.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

MOST_BITS_AS_LOGIC = 1024
BLOCK_BITS, NARROWEST, WIDEST = 4096, 2, 16


class Rom(NamedTuple):
    words: tuple[int, ...]
    bits: int


def filled(table: Sequence[int], bits: int) -> Rom:
    """The low `bits` of each word are the table's."""
    words = [word % (1 << bits) for word in table]
    columns = reduce(or_, (word ^ words[0] for word in words)).bit_count()
    depth = 1 << (len(words) - 1).bit_length()
    port_bits = min(max(BLOCK_BITS // depth, NARROWEST), WIDEST)
    spare = -columns % port_bits if columns * depth > MOST_BITS_AS_LOGIC else 0
    words[0] |= (1 << spare) - 1 << bits
    return Rom(tuple(words), bits + spare)
