"""A block together with its ports."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .signals import Clock, flag, members

_OPTIONS = ("words", "length", "x_frac", "y_frac", "sensor", "rules", "window")


@dataclass
class Part:
    """A block, with a fresh signal or group of signals for each port."""

    block: Callable[..., Any]
    ports: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)

    def elaborate(self) -> Any:
        return self.block(**self.ports, **self.options)

    def signals(self) -> dict[str, Any]:
        """Each port by its Verilog name."""
        named: dict[str, Any] = {}
        for name, port in self.ports.items():
            named |= vars(port) if isinstance(port, Clock) else members(port, name)
        return named


def stepped(block: Callable[..., Any], flags: str = "", **arguments: Any) -> Part:
    """A block with `start` and `done`. `flags` names its other one-bit ports."""
    options = {key: arguments.pop(key) for key in _OPTIONS if key in arguments}
    bits = {name: flag() for name in ("start", "done", *flags.split())}
    return Part(block, {"clock": Clock(), **bits, **arguments}, options)
