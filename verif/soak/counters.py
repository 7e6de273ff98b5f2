"""The time counters of a top, found in its Verilog, and probes that see each get to its end."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..replay.cache import cached
from ..replay.convert import Module

WORD = 30  # probes on each output

# Registers that step by one and do not count time, by the ends of their names without numbers.
NOT_TIME = {
    "cycles or steps within one frame": (
        r"pc|divider_left|octave|engine_(shift|kind)|(held_)?point|window_back|_at|knot|subset"
        r"|fuzzy_.*|(confirmation|watch|meter)_step|table_row|validator_alarm|kept_count|passed"
        r"|guard_cycles"
    ),
    "events, not time": (
        r"testimony_\w+|rhythms_(pvcs|repeated)|fusion_(pulses|complexes)|strays|spells|usual"
        r"|threshold_drop"
    ),
}


@dataclass(frozen=True)
class Counter:
    register: str
    end: int  # the top of its declared range, or zero if it counts down

    @property
    def name(self) -> str:
        return re.sub(r"dozing\d+_", "", self.register).lstrip("_")


def time_counters(top: Module) -> list[Counter]:
    """Every register, or first word of a RAM, that takes or gives a step of one."""
    tops, found = _declared_tops(top), dict[Counter, None]()
    clocked = set(re.findall(r"(\w+)(?:\[.*?\])? <= ", top.text))
    excluded = re.compile(rf".*(?:{'|'.join(NOT_TIME.values())})")
    for target, value in re.findall(r"^ +(\w+) <?= (.*);", top.text, re.MULTILINE):
        for source, sign in re.findall(r"(\w+)(?:\}\))? ([+-]) 1\)", value):
            if target in clocked:  # its own step, or that of a process's variable
                register = target if source == target or source not in tops else ""
                if register != source and not re.fullmatch(rf"\({source} . 1\)", value):
                    register = ""
            else:
                register = source if source in clocked and target not in tops else ""
            if register in tops and not excluded.fullmatch(re.sub(r"\d", "", register)):
                found[Counter(register, tops[register] if sign == "+" else 0)] = None
    for ram in (name for name in tops if name.endswith("_refuteds")):
        found[Counter(f"{ram}[0]", tops[ram])] = None
    return list(found)


def _declared_tops(top: Module) -> dict[str, int]:
    def build(folder: Path) -> Path:
        with (folder / "tops.json").open("w") as file:
            command = [sys.executable, "-m", f"{__package__}.ranges_worker", top.name]
            environment = os.environ | {"PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}
            subprocess.run(command, cwd=folder, env=environment, stdout=file, check=True)
        return folder / "tops.json"

    return json.loads(cached("tops.json", [top.text], build).read_text())


def with_probes(top: Module, counters: list[Counter]) -> Module:
    """Adds outputs, which only watch: whether each counter has been away from its end, then at it."""
    names, lines = [], []
    for word in range(0, len(counters), WORD):
        own = reversed(counters[word : word + WORD])
        there = ", ".join(f"{counter.register} == {counter.end}" for counter in own)
        names.append(f"probe_{word}")
        lines += [
            f"output [{WORD - 1}:0] probe_{word};",
            f"reg [{WORD - 1}:0] probe_{word}, away_{word};",
            f"always @(posedge clk) if (rst) {{probe_{word}, away_{word}}} <= 0; else if (done) begin",
            f"    probe_{word} <= probe_{word} | (away_{word} & {{{there}}});",
            f"    away_{word} <= away_{word} | ~{{{there}}};",
            "end",
        ]
    text = top.text.replace("\n);\n", "".join(f",\n    {name}" for name in names) + "\n);\n", 1)
    return Module(top.name, text.replace("\nendmodule", "\n".join(["", *lines, "endmodule"])))


def short_of_their_ends(counters: list[Counter], outputs: Mapping[str, int]) -> list[Counter]:
    return [
        counter
        for at, counter in enumerate(counters)
        if not outputs[f"probe_{at - at % WORD}"] >> at % WORD & 1
    ]
