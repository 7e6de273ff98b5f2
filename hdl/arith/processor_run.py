"""`processor` with a whole run in one cycle: for no FPGA, but quick to simulate.

Each row of the ROM is written out as a statement of one MyHDL process.
"""

import linecache
from collections.abc import Iterator, Sequence
from hashlib import sha256
from textwrap import indent
from typing import Any

from myhdl import block, instance, modbv

from ..io.wiring import tie
from ..signals import Clock, Instances, Wire, flag, inline
from . import instructions as isa
from .instructions import Code

FAN = 4  # stretches of rows that one test can pass over
_OPERATORS = {isa.ADD: "+", isa.SUBTRACT: "-", isa.AND: "&", isa.DIVIDE: "//"}
_PROCESS = """\
def run():
    ram = [modbv(0)[{bits}:] for _ in range({words})]
    given = [modbv(0)[{bits}:] for _ in range({inputs})]
    pc = modbv(0)[32:]
    total = modbv(0)[{bits}:]
    whole = modbv(0, min=-{span}, max={span})
    left = modbv(0, min=-{left}, max={left})
    right = modbv(0, min=-{right}, max={right})
    while True:
        yield clk.posedge
        running.next = start and not rst
        done.next = {go} and not rst
        if rst:
            fresh.next = True
{resets}
        elif {go}:
            fresh.next = False
{body}
"""


@inline
@block
def processor_run(
    clock: Clock,
    start: Wire,
    inputs: Sequence[list[Wire]],
    outputs: Sequence[list[Wire]],
    done: Wire,
    corrupt: Wire,
    *,
    code: Code,
) -> Instances:
    """It has no checks of its own."""
    running, fresh, page, size = flag(), flag(reset=True), 1 << code.address_bits, code.size
    read = [wire for own in inputs for wire in own]
    shown = {n * page + at: wire for n, own in enumerate(outputs) for at, wire in enumerate(own)}
    body = [f"given[{at}][:] = input{at}" for at in range(len(read))]
    body += _Writer(code, len(inputs), len(inputs[0])).lines()
    body += [f"output{at}.next = ram[{at}]{_narrowed(wire)}" for at, wire in shown.items()]
    source = _PROCESS.format(
        bits=size.bits,
        words=len(outputs) * page,
        inputs=len(read) + 1,  # MyHDL writes a length of 1 as True
        span=1 << size.bits - 1,
        left=1 << size.factor_bits[0] - 1,
        right=1 << size.factor_bits[1] - 1,
        go="start" if size.large else "running",
        resets="\n".join(_inside([f"output{at}.next = {int(x)}" for at, x in shown.items()], 3)),
        body="\n".join(_inside(body, 3)),
    )
    names = {"clk": clock.clk, "rst": clock.rst, "start": start, "done": done, "modbv": modbv}
    names |= {"running": running, "fresh": fresh, "instance": instance, "__name__": __name__}
    names |= {f"input{at}": wire for at, wire in enumerate(read)}
    names |= {f"output{at}": wire for at, wire in shown.items()}
    return _block_of(source, names)(), tie(corrupt, 0)


def _block_of(source: str, names: dict[str, Any]) -> Any:
    """MyHDL reads a process's source, and looks for its signals in the block that made it."""
    source = f"def rows():\n    @instance\n{indent(source, '    ')}    return run\n"
    file = f"<processor {sha256(source.encode()).hexdigest()}>"
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), names)
    return inline(block(names["rows"]))


def _narrowed(wire: Wire) -> str:
    if wire.min is None or wire._type is bool:
        return "[0]"
    return f"[{len(wire)}:]" + ".signed()" * (wire.min < 0)


def _inside(lines: list[str], depth: int = 1) -> list[str]:
    return ["    " * depth + line for line in lines]


class _Writer:
    """Between jumps the rows run in order. `pc` is where they go on, plus `end` if that is back."""

    def __init__(self, code: Code, sources: int, inputs: int) -> None:
        self.code, self.sources, self.inputs, self.end = code, sources, inputs, len(code.rows)
        self.page, self.base = 1 << code.address_bits, "page + " * (sources > 1)

    def lines(self) -> list[str]:
        rows, entry, end = self.code.rows, self.code.entry, self.end
        jumps = [at for at in range(entry, end) if rows[at].operation >= isa.JUMP]
        targets = {rows[at].argument for at in jumps if rows[at].operation in isa.JUMPS}
        starts = sorted({entry, *targets, *(at + 1 for at in jumps)})
        opening = [f"for n in range({self.page}):", f"    ram[{self.base}n][:] = 0"]
        opening += [f"ram[{self.base}{at}][:] = {self._constant(x)}" for at, x in self.code.first]
        run = ["if fresh:", *_inside(opening), f"pc[:] = {end + entry}", f"while pc > {end}:"]
        run += _inside([f"pc[:] = pc - {end}", *self._stretches(starts)])
        if self.sources == 1:
            return run
        return [
            f"for source in range({self.sources}):",
            *_inside([f"page = source * {self.page}", *run]),
        ]

    def _stretches(self, starts: list[int]) -> Iterator[str]:
        """`starts` ends with the row after the last."""
        step = -(-(len(starts) - 1) // FAN)
        for at in range(0, len(starts) - 1, step):
            some = starts[at : at + step + 1]
            if len(some) > 2:
                yield f"if pc < {some[-1]}:"
                yield from _inside(list(self._stretches(some)))
            else:
                yield f"if pc == {some[0]}:"
                yield from _inside(list(self._rows(*some)))

    def _rows(self, first: int, after: int) -> Iterator[str]:
        index, value = "", "total"  # what the accumulator would hold
        for operation, flagged, argument in self.code.rows[first:after]:
            word = f"ram[{self.base}{argument}]"
            if index:
                word = f"ram[{self.base}({argument} + int({index}) & {self.page - 1})]"
            operand, index = self._constant(argument) if flagged else word, ""
            if operation == isa.LOAD:
                value = operand
            elif operation == isa.INPUT:
                value = f"given[{f'source * {self.inputs} + ' * (self.sources > 1)}{argument}]"
            elif operation == isa.INDEX:
                index = word
            elif operation in _OPERATORS:
                less = operation == isa.ADD and flagged and argument < 0
                rest = f"- {-argument}" if less else f"{_OPERATORS[operation]} {operand}"
                yield f"total[:] = {value} {rest}"
                value = "total"
            elif operation == isa.MULTIPLY:
                yield from (
                    f"left[:] = {value}",
                    f"right[:] = {operand}",
                    "total[:] = left * right",
                )
                value = "total"
            elif operation == isa.SHIFT:
                yield f"whole[:] = {value}"
                yield f"total[:] = whole >> {isa.LONG_SHIFT if flagged else 1}"
                value = "total"
            else:
                yield from [f"total[:] = {value}"] * (value != "total")
                value = "total"
                if operation < isa.JUMP:
                    yield f"{word}[:] = total"
        yield from [f"total[:] = {value}"] * (value != "total")
        yield f"pc[:] = {self._following(after)}"

    def _following(self, after: int) -> str:
        operation, flagged, to = self.code.rows[after - 1]
        to += self.end * (to < after)
        if operation in (isa.IF_NEGATIVE, isa.IF_ZERO):
            test = "total == 0" if operation == isa.IF_ZERO else f"total[{self.code.size.bits - 1}]"
            return f"{after} if {test} else {to}" if flagged else f"{to} if {test} else {after}"
        return str({isa.JUMP: to, isa.STOP: self.end}.get(operation, after))

    def _constant(self, value: int) -> str:
        return str(value % (1 << self.code.size.bits))
