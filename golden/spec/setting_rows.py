"""What a row of `Settings` can say: the values that it takes, and the ports that carry it."""

from collections.abc import Callable, Mapping
from dataclasses import field
from typing import Any, NamedTuple

from .formats import DEFAULT_WORDS, LIMIT, Q, WordLengths
from .vitals import Bounds

FROM_PRESET: Any = None
# The groups of ports. `core` has the first.
GROUPS = ("settings", "policy", "plan", "limit", "rank", "bounds")


class Presets(NamedTuple):
    """A default for each kind of patient."""

    adult: Any
    child: Any
    neonate: Any


class Port(NamedTuple):
    """An input of the Verilog, and the staged register that drives it on a bus."""

    name: str  # its group's name, and its own
    q: Q | int  # of the register: a format, or a width
    address: int
    meaning: str  # in the register map
    code: Callable[[Any], int] | None = None  # from all the settings, if it is not just the value
    guarded: bool = True  # by the lock
    sized: Callable[[WordLengths], Q] | None = None  # the port's format, if not the register's

    @property
    def group(self) -> str:
        return self.name.split("_", 1)[0]

    @property
    def member(self) -> str:
        return self.name.split("_", 1)[1]

    @property
    def register(self) -> str:
        return (self.name if self.group in ("plan", "rank") else self.member).upper()

    def format(self, words: WordLengths) -> Q:
        if self.sized:
            return self.sized(words)
        return self.q if isinstance(self.q, Q) else Q(False, self.q)


class Row(NamedTuple):
    default: Any  # or `Presets`
    meaning: str  # its comment in the TOML file
    ports: tuple[Port, ...]
    choices: tuple[str, ...] = ()
    whole: tuple[int, int] | None = None  # the range of a whole number
    real: tuple[float, float] | None = None  # or of any number
    below: str = ""  # another setting, which must be greater
    values: str = ""  # for the docs, where none of those says what it takes
    more: str = ""  # what the docs add to `meaning`


def setting(default: Any, meaning: str, *ports: Port, **limits: Any) -> Any:
    """A field of `Settings`. `limits` are the other members of its `Row`."""
    row = Row(default, meaning, ports, **limits)
    for port in ports:
        q, (_, most) = port.format(DEFAULT_WORDS), row.whole or row.real or (0, 0)
        if port.group not in GROUPS:
            raise ValueError(f"The port {port.name} is in none of the groups {', '.join(GROUPS)}.")
        if most > q.highest * q.lsb:
            raise ValueError(f"The port {port.name} is too narrow for {most}.")
    given = FROM_PRESET if isinstance(default, Presets) else default
    return field(default=given, metadata={"row": row})


_BOUNDS: Mapping[str, int] = {"low": 0x0, "high": 0x4, "tolerance": 0x8, "high_safety": 0xC}


def vital(name: str, presets: Presets, meaning: str, address: int, unit: str) -> Any:
    """A table of `Bounds`, whose four registers begin at `address`. `unit` is the ports'."""

    def port(member: str, offset: int) -> Port:
        full, scheme = f"bounds_{name}_{member}", member == "high_safety"

        def code(settings: Any) -> int:
            bounds: Bounds = getattr(settings, name)
            return bounds.ports(name)[full]

        at = address + offset
        return Port(full, 1, at, "`scheme`", code) if scheme else Port(full, LIMIT, at, unit, code)

    return setting(presets, meaning, *(port(*each) for each in _BOUNDS.items()))
