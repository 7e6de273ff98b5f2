"""Signals of each kind, and the clock that every block takes."""

from collections.abc import Sequence
from typing import Annotated, Any

from myhdl import ResetSignal, Signal, SignalType, intbv, modbv

from ..golden.spec.formats import Q

Wire = Any  # a MyHDL signal; MyHDL has no type information
Bit = Annotated[Wire, 1]  # for a port: see part.py
Instances = Sequence[Any]


class Bundle:
    """Ports that travel together, and whose names in the Verilog have no prefix."""


class Clock(Bundle):
    """The one clock, and its synchronous, active-high reset."""

    def __init__(self) -> None:
        self.clk = flag()
        self.rst = ResetSignal(0, active=1, isasync=False)


def inline(block: Any) -> Any:
    """Above `@block`: it is only wiring, and gets no Verilog module of its own."""
    block.func.inline = True
    return block


def redundant(block: Any) -> Any:
    """Above `@block`: it is built twice, so its instances tell synthesis not to merge them."""
    block.func.redundant = True
    return block


def members(group: Any, name: str = "") -> dict[str, Wire]:
    """The signals of a group and of the groups in it, by their names in the Verilog."""
    if hasattr(group, "next"):
        return {name: group}
    if isinstance(group, list):
        inside = {f"{name}{at}": inner for at, inner in enumerate(group)}
    else:
        inside = {f"{name}_{member}": inner for member, inner in vars(group).items()}
    return {leaf: wire for x, inner in inside.items() for leaf, wire in members(inner, x).items()}


def like(wire: Wire) -> Wire:
    """Another signal, with the same range and reset value."""
    return Fixed(wire.format, int(wire)) if isinstance(wire, Fixed) else type(wire)(wire._init)


def flag(reset: bool = False) -> Wire:
    return Signal(reset)


def flags(count: int) -> list[Wire]:
    return [flag() for _ in range(count)]


def unsigned(bits: int, reset: int = 0) -> Wire:
    return Signal(intbv(reset)[bits:])


def signed(bits: int, reset: int = 0) -> Wire:
    return Signal(intbv(reset, min=-(1 << bits - 1), max=1 << bits - 1))


def wrapping(bits: int) -> Wire:
    return Signal(modbv(0)[bits:])


def counter(most: int, reset: int = 0) -> Wire:
    return Signal(intbv(reset, min=0, max=int(most) + 1))


class Fixed(SignalType):
    """A signal that knows its format, for the comment on a port."""

    def __init__(self, q: Q, code: int) -> None:
        super().__init__(intbv(code, min=q.lowest, max=q.highest + 1))
        self.format = q


def fixed(q: Q, reset: float = 0) -> Wire:
    return Fixed(q, q.code(reset))
