"""The large processor, which does `monitor`'s slow arithmetic; and any of its tasks alone."""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any, TypeVar

from myhdl import always_seq, block

from ...golden.spec.formats import WordLengths
from ..part import Part, declare, port_for, with_words
from ..signals import Bundle, Clock, Instances, Wire, flag, flags, inline
from .compiler import Program
from .instructions import Size
from .processor import processor

CALCULATOR = Size(
    35, large=True, overlapped=True
)  # with its parity, a word fills the widest block RAM
Task = TypeVar("Task", bound=type)


@inline
@block
def calculator(
    clock: Clock, start: Wire, done: Wire, corrupt: Wire, *, program: Program, wide: bool
) -> Instances:
    """Its inputs are read in the cycle of `start` alone. `corrupt` stays high until reset."""
    bad = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if bad:
            corrupt.next = True

    ports = clock, start, done, bad
    return remember, processor(*ports, programs=[program], size=CALCULATOR, wide=wide)


def calculated(name: str) -> Callable[[Task], Task]:
    """Above a `State`: it converts alone as the part `name`, with the ports of its `step`."""

    def declared(task: Any) -> Any:
        def alone(io: Any, *, program: Program, wide: bool) -> Instances:
            return (
                calculator(io.clock, io.start, io.done, io.corrupt, program=program, wide=wide),
            )

        def made(words: WordLengths) -> Part:
            io: Any = Bundle()
            io.clock, (io.start, io.done, io.corrupt) = Clock(), flags(3)
            step = with_words(task, words).step
            ports = {key: port_for(each, words) for key, each in signature(step).parameters.items()}
            vars(io).update(ports)
            return Part(
                block(alone), {"io": io}, {"program": partial(step, *ports.values()), "wide": False}
            )

        alone.__doc__ = f"{task.__doc__}\n\nEach `start` runs it once on the calculator."
        declare(name, made)
        return task

    return declared
