"""Every bit of state in a generated module, and the block that it belongs to."""

import re
from dataclasses import dataclass

from ..replay.hierarchy import processes


@dataclass(frozen=True)
class Register:
    """A register, or with several words a memory."""

    name: str
    bits: int
    words: int
    block: str


def registers(verilog: str) -> list[Register]:
    declared = re.findall(
        r"^reg (?:signed )?(?:\[(\d+):0\] )?(\w+)(?: \[0:(\d+)-1\])?;", verilog, re.MULTILINE
    )
    blocks = {name: process.block for process in processes(verilog) for name in process.registers}
    return [
        Register(name, int(top or 0) + 1, int(words or 1), blocks[name])
        for top, name, words in declared
        if name in blocks
    ]
