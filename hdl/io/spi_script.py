"""The instructions that `spi_sequencer` follows."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

OP_AT, LAST_AT, MARK_AT, INSTRUCTION_BITS = 8, 11, 12, 15
LONGEST_REST = (1 << OP_AT) - 1


class Op(IntEnum):
    RESET = 0  # hold the chip's reset pin low for `data` frames
    REST = 1  # wait `data` frames, of which the first may be short
    AWAIT = 2  # wait for the chip's next sample; start again if `data` frames pass first
    REPEAT = 3  # go back to the AWAIT; unless it is `last`, go on instead if a detour is wanted
    SEND = 4  # these four move a byte
    EXPECT = 5  # start again unless the chip answers with `data`
    READ = 6
    GIVE = 7  # send the byte that the driver gives for `data`


class Instruction(NamedTuple):
    op: Op
    data: int = 0
    last: bool = False  # the chip is deselected after this byte
    mark: int = 0  # if not zero, names the word that this byte completes

    def code(self) -> int:
        return self.mark << MARK_AT | self.last << LAST_AT | self.op << OP_AT | self.data

    def __str__(self) -> str:
        ends = ", last" * self.last + f", word {self.mark}" * bool(self.mark)
        return f"{self.op.name.lower()} 0x{self.data:02x}{ends}"


def rest(frames: int) -> list[Instruction]:
    parts = range(0, frames, LONGEST_REST)
    return [Instruction(Op.REST, min(frames - done, LONGEST_REST)) for done in parts]


def transfer(
    send: Sequence[int] = (), expect: Sequence[int] = (), marks: Sequence[int] = ()
) -> list[Instruction]:
    """One selection of the chip: bytes sent, bytes checked, then a 24-bit word for each mark."""
    steps = [Instruction(Op.SEND, byte) for byte in send]
    steps += [Instruction(Op.EXPECT, byte) for byte in expect]
    for mark in marks:
        steps += [Instruction(Op.READ), Instruction(Op.READ), Instruction(Op.READ, mark=mark)]
    return [*steps[:-1], steps[-1]._replace(last=True)]
