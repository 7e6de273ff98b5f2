"""Generated Verilog read back: the instances under its top, and the registers in each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from .parameters import with_numbers

_MODULE = re.compile(r"(?ms)^module (\w+) (?:#\(.*?\n\) )?\((.*?)\);\n(.*?)^endmodule")
_NET = re.compile(
    r"(?m)^(?:(?:    )?(?P<direction>input|output) (?:(?P<own>reg )|wire )?|(?P<kind>reg|wire) )"
    r"(?P<signed>signed )?(?:\[(?P<high>\d+):0\] )?(?P<name>\w+)(?: \[0:(?P<last>\d+)\])?"
    r"[,;]?(?:  // (?:-?\d+ to (?P<most>-?\d+)(?:;|$))?.*)?$"
)
IDENTIFIER = re.compile(r"(?<![\w'$])[A-Za-z_]\w*")
INSTANCE = re.compile(
    r"(?m)^(?:\(\*.*\*\)\n)?(\w+) (?:#\((.*)\) )?(\w+) \(\n((?:    \..*\n)*)\);\n"
)
_CLOCKED = re.compile(r"(?m)^always @\(posedge .*\n(?:    .*\n)*end\n")
_TARGET = re.compile(r"(?m)^ +(?:\S+: )?(\w+)(?:\[.*?\])* <= ")

# Area and upsets are reported by block. These hold blocks and are no part of the name,
_WRAPPERS = re.compile(
    r"graded_rate|health_index|statuses|vital_votes|board|bedside|core|monitor|on_bus"
    r"|five_sources|other_vitals|alarm_system|safe_outputs"
)
_GROUPS = re.compile(r"judge|diagnose|\w+_channel\d")  # and these come before a stroke.


@dataclass(frozen=True)
class Net:
    name: str
    direction: str  # of a port, or empty
    is_reg: bool
    signed: bool
    bits: int
    vector: bool
    words: int  # of a memory, or 0
    most: int  # the largest value that the source allows


@dataclass(frozen=True)
class Definition:
    name: str
    header: str
    body: str

    @cache  # noqa: B019  A design has few, and each is wanted many times.
    def given(self, parameters: str) -> "Definition":
        """With the values in the text of an instance in place of its parameters."""
        values = {name: int(x) for name, x in re.findall(r"\.(\w+)\((\d+)\)", parameters)}
        return Definition(self.name, *(with_numbers(x, values) for x in (self.header, self.body)))

    @cached_property
    def nets(self) -> dict[str, Net]:
        """Its ports first. They may be declared in the header or after it."""
        nets: dict[str, Net] = {}
        for found in _NET.finditer(f"{self.header}\n{self.body}"):
            name, bits, signed = found["name"], int(found["high"] or 0) + 1, bool(found["signed"])
            nets[name] = Net(
                name,
                found["direction"] or (nets[name].direction if name in nets else ""),
                bool(found["own"]) or found["kind"] == "reg",
                signed,
                bits,
                bool(found["high"]),
                int(found["last"] or -1) + 1,
                int(found["most"] or (1 << bits - signed) - 1),
            )
        return nets

    @cached_property
    def registers(self) -> list[Net]:
        """What its clocked processes write, memories included."""
        written = set(_TARGET.findall("".join(_CLOCKED.findall(self.body))))
        return [net for name, net in self.nets.items() if name in written]


@dataclass(frozen=True, eq=False)
class Instance:
    path: tuple[str, ...]  # the names of the instances from the top down
    definition: Definition
    nets: dict[str, str]  # each of its own by its name in the outermost module that has it

    @property
    def prefix(self) -> str:
        return "".join(f"{name}_" for name in self.path)

    @property
    def blocks(self) -> list[str]:
        """The path without its numbers."""
        return [re.sub(r"_?\d+$", "", name) for name in self.path]

    @property
    def block(self) -> str:
        """The name that it is reported under: a block of the top, or of a channel or a group."""
        pairs = zip(self.path, self.blocks, strict=True)
        names = [x if _GROUPS.fullmatch(x) else b for x, b in pairs if not _WRAPPERS.fullmatch(b)]
        depth = next((n for n, name in enumerate(names) if not _GROUPS.fullmatch(name)), 0)
        return "/".join(names[: depth + 1]) or "top"


@dataclass(frozen=True)
class Register:
    """A register, or with several words a memory."""

    instance: Instance  # that writes it
    net: Net

    @property
    def name(self) -> str:
        """As in the flattened Verilog."""
        return self.instance.nets[self.net.name]

    @property
    def path(self) -> tuple[str, ...]:
        return (*self.instance.path, self.net.name)

    @property
    def bits(self) -> int:
        return self.net.bits

    @property
    def words(self) -> int:
        return self.net.words or 1


def first_line(module: str, opening: str) -> str:
    """The only line that has a waiver. A file holds several modules, and none has a delay."""
    rules = "".join(f"// verilator lint_off {rule}\n" for rule in ("DECLFILENAME", "TIMESCALEMOD"))
    return f"// verilator lint_save\n{rules}module {module} {opening}\n// verilator lint_restore\n"


@lru_cache(maxsize=8)
def definitions(verilog: str) -> dict[str, Definition]:
    """The top is the first."""
    return {found[0]: Definition(*found) for found in _MODULE.findall(verilog)}


@lru_cache(maxsize=8)
def instances(verilog: str) -> list[Instance]:
    """The top, and then each instance before those inside it."""
    modules = definitions(verilog)

    def within(path: tuple[str, ...], module: Definition, ports: dict) -> Iterator[Instance]:
        prefix = "".join(f"{name}_" for name in path)
        nets = {name: prefix + name for name in module.nets} | ports
        yield Instance(path, module, nets)
        for inner, parameters, name, links in INSTANCE.findall(module.body):
            joined = {port: nets[net] for port, net in re.findall(r"\.(\w+)\((\w+)\)", links)}
            yield from within((*path, name), modules[inner].given(parameters), joined)

    return list(within((), next(iter(modules.values())), {}))


def registers(verilog: str) -> list[Register]:
    """Every bit of state."""
    return [Register(each, net) for each in instances(verilog) for net in each.definition.registers]
