"""Flattened Verilog read back as nets and processes, each with what it reads and writes."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from ...conversion.hierarchy import IDENTIFIER, Net, definitions

ASSIGNMENT = re.compile(
    r"(?P<lead> *(?:\S+: )?)(?P<target>\w+)(?P<index>\[.*?\])? (?P<operator><?=) (?P<value>.*);"
)
_PROCESS = re.compile(
    r"(?m)^always @(?P<edge>\(posedge a?clk\)|\*) begin: \w+\n(?P<body>(?:    .*\n)*)end\n"
    r"|^assign (?P<assignment>.*)\n"
)
_VARIABLE = re.compile(r"    (?:reg|integer) (?:.* )?(\w+)(?: \[.*\])?;")
_CLOCKED = re.compile(
    r"(?:    if \(rst\) begin\n(?P<resets>(?:        .*\n)*)    end\n    else |    )"
    r"(?:if \((?P<enable>(?:\w+_)?ce)\) )?begin\n(?P<body>(?:        .*\n)*)    end\n"
)
_OTHER = re.compile(r"\(\* \w+ = \S+ \*\)|(?:(?:input|output|reg|wire|initial|endmodule)\b.*)?")
_ALIAS = re.compile(r"(?m)^assign (\w+) = (\w+);\n")


@dataclass(eq=False)
class Process:
    """An `always` block, or a continuous assignment."""

    clocked: bool
    variables: list[str]  # their declarations
    lines: list[str]
    nets: dict[str, Net]  # of the whole design
    enable: str = ""  # its clock enable, and a reset from outside, are taken out of `lines`
    resets: str = ""

    def reads_of(self, line: str) -> set[str]:
        if found := ASSIGNMENT.fullmatch(line):
            line = f"{found['index'] or ''} {found['value']}"
        return set(IDENTIFIER.findall(line)) & self.nets.keys()

    @cached_property
    def reads(self) -> set[str]:
        return {name for line in self.lines for name in self.reads_of(line)}

    @cached_property
    def writes(self) -> list[str]:
        targets = (found["target"] for found in map(ASSIGNMENT.fullmatch, self.lines) if found)
        return [name for name in dict.fromkeys(targets) if name in self.nets]


@dataclass(frozen=True)
class Design:
    nets: dict[str, Net]
    processes: list[Process]


def read_design(flat: str, kept: Collection[str] = ()) -> Design:
    """Anything but what our own conversion writes is refused. The nets `kept` keep their names."""
    (module,) = definitions(flat).values()
    nets = dict(module.nets)
    body = _without_aliases(module.body, nets, kept)
    rest = _PROCESS.sub("", body)
    if strange := [line for line in rest.splitlines() if not _OTHER.fullmatch(line)]:
        raise RuntimeError(f"this cannot be rescheduled: {strange[0]}")
    processes = list(_processes(body, nets))
    return Design(nets, processes)


def _without_aliases(body: str, nets: dict[str, Net], kept: Collection[str]) -> str:
    """A wire that only renames a net of its own type is that net."""
    same = {
        new: old
        for new, old in _ALIAS.findall(body)
        if old in nets
        and not nets[new].direction
        and not (new.endswith("ce") or new in kept)
        and (nets[new].bits, nets[new].signed) == (nets[old].bits, nets[old].signed)
    }

    def source(name: str) -> str:
        return source(same[name]) if name in same else name

    for name in same:
        del nets[name]
    body = _ALIAS.sub(lambda alias: "" if alias[1] in same else alias[0], body)
    return IDENTIFIER.sub(lambda word: source(word[0]), body)


def _processes(body: str, nets: dict[str, Net]) -> Iterator[Process]:
    for found in _PROCESS.finditer(body):
        lines = (found["body"] or f"    {found['assignment']}").splitlines()
        variables = [line for line in lines if _VARIABLE.fullmatch(line)]
        lines, clocked = lines[len(variables) :], found["edge"] not in (None, "*")
        parts = _CLOCKED.fullmatch("\n".join(lines) + "\n")
        if clocked and parts and not (parts["resets"] and not nets["rst"].direction):
            enable, resets = parts["enable"] or "", parts["resets"] or ""
            yield Process(True, variables, parts["body"].splitlines(), nets, enable, resets)
        else:
            yield Process(clocked, variables, lines, nets)
