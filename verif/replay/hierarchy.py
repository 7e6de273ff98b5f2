"""The blocks inside a flat module. MyHDL names each process after the path to it."""

import re
from dataclasses import dataclass

_PROCESS = re.compile(r"^always @\(posedge \w+\) begin: (\w+)\n(?:    .*\n)*end\n", re.MULTILINE)
_TARGET = re.compile(r"^ +(?:\S+: )?(\w+)(?:\[.*?\])* <= ", re.MULTILINE)
_NUMBERED = ("ecg_channel", "pulse_channel")
_WRAPPERS = (
    "dozing",
    "graded_rate",
    "health_index",
    "statuses",
    "vital_votes",
    "board",
    "bedside",
    "core",
    "monitor",
)
_GROUP = re.compile(r"judge|diagnosis|\w+_channel\d")


@dataclass(frozen=True)
class Process:
    """A clocked process."""

    label: str
    lines: range
    registers: tuple[str, ...]  # that it writes, memories included

    @property
    def path(self) -> list[str]:
        """The blocks that it lies in, from the outside. Only channels keep their numbers."""
        found = re.findall(r"_*([a-z][a-z_]*(?:1292r|4490)?)(\d+)_", self.label)
        return [
            name + number * (name in _NUMBERED) for name, number in found if name not in _WRAPPERS
        ]

    @property
    def block(self) -> str:
        """The name that it is reported under: a block of the top, or of a channel or a group."""
        depth = next((n for n, name in enumerate(self.path) if not _GROUP.fullmatch(name)), 0)
        return "/".join(self.path[: depth + 1]) or "top"


def processes(verilog: str) -> list[Process]:
    found, line, at = [], 1, 0
    for match in _PROCESS.finditer(verilog):
        line += verilog.count("\n", at, match.start())
        at, lines = match.start(), range(line, line + match[0].count("\n"))
        found.append(Process(match[1], lines, tuple(dict.fromkeys(_TARGET.findall(match[0])))))
    return found
