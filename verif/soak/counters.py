"""The time counters of a top, found in its Verilog, and probes that see each get to its end.

Counts that are kept in RAM, as every program's are, are left to the benches. The bus tops' time
stamp wraps after 199 days, so test_time_stamp.py presets it.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..conversion.convert import Module
from ..conversion.hierarchy import registers

WORD = 30  # bits of probes on each output

# Registers that step by one and are not watched, by the ends of their names without numbers.
UNWATCHED = {
    "cycles or steps within one frame": (
        r"pc|octave|engine_(shift|kind)|(held_)?point|window_back|confirmation_step|table_row"
        r"|life_cycle_alarm|stand_in_turn|guard_cycles|rate_counter_count"
        r"|(agreement|divider)_place|divider_turn|tracker_source|rate_watch_step"
    ),
    "events, not time": (
        r"fusion_(pulses|complexes)|strays|usual|rhythm_run|trust|misses|pacer_watch_pulses"
        r"|doubt|name_run"
    ),
    "turns of an arrest, which a round lacks and benches have": r"transition_+lasted",
    "a cuff, and a failed check, which a round lacks and benches have": (
        r"cuff_watch_(lasted|since)|network_count_left"
    ),
    "lives of values, some longer than a round; test_vitals.py and the benches run them out": (
        r"glucose_watch_left|life_cycle_lull"
    ),
}

# These stop one short of the top of their declared ranges.
SHORT = "lead_matcher_(one|other)_late"


@dataclass(frozen=True)
class Counter:
    register: str
    top: int  # of its declared range
    rising: bool

    @property
    def end(self) -> int:
        return self.top - _ends_in(self.register, SHORT) if self.rising else 0


def _ends_in(register: str, ending: str) -> bool:
    return bool(re.fullmatch(rf".*(?:{ending})", re.sub(r"\d", "", register)))


def time_counters(top: Module) -> list[Counter]:
    """Every register that its own process steps by one."""
    tops, found = {each.name: each.net.most for each in registers(top.text)}, list[Counter]()
    for process in re.findall(r"^always @\(posedge.*\n(?: .*\n)*", top.flat, re.MULTILINE):
        written = set(re.findall(r"(\w+) <= ", process)) & set(tops)
        copies: dict[str, str] = {}  # the register that each variable was last loaded from
        for target, value in re.findall(r"^ +(\w+) <?= (.*);", process, re.MULTILINE):
            for source, sign in re.findall(r"(\w+)\}?\)? ([+-]) 1\b(?!')", value):
                register = copies.get(source, source)
                if register in written and (target == register or target not in written):
                    found.append(Counter(register, tops[register], sign == "+"))
            copied = re.sub(r"^\{\d+'b0, (\w+)\}$", r"\1", value)  # it may have been widened
            if target not in written and copied in written:
                copies[target] = copied
        for register, source in re.findall(r"(\w+) <= (\w+) \+ 1;", process):
            if copies.get(source) == register:
                found.append(Counter(register, tops[register], True))
    excluded = "|".join(UNWATCHED.values())
    return [counter for counter in dict.fromkeys(found) if not _ends_in(counter.register, excluded)]


def _places(counters: list[Counter]) -> Iterator[tuple[Counter, int, int]]:
    """Each with its probe's output, and its lowest bit there."""
    word = low = 0
    for counter in counters:
        bits = counter.top.bit_length()
        word, low = (word + 1, 0) if low + bits > WORD else (word, low)
        yield counter, word, low
        low += bits


def with_probes(top: Module, counters: list[Counter]) -> Module:
    """Adds outputs that only watch: the furthest that each counter has got, by a step of one."""
    lines, resets, steps, words = [], [], [], set()
    for at, (counter, word, low) in enumerate(_places(counters)):
        bits, now = counter.top.bit_length(), counter.register
        far = f"probe_{word}[{low}+:{bits}]"
        sign, beyond = ("+", ">") if counter.rising else ("-", "<")
        words.add(f"probe_{word}")
        lines.append(f"reg [{bits - 1}:0] last_{at};")
        resets += [f"{far} <= {0 if counter.rising else counter.top};", f"last_{at} <= {now};"]
        stepped = f"{now} {beyond} {far} && {now} == last_{at} {sign} 1"
        steps += [f"if ({stepped}) begin", f"    {far} <= {now};", "end", f"last_{at} <= {now};"]
    lines += [f"output [{WORD - 1}:0] {x};\nreg [{WORD - 1}:0] {x};" for x in sorted(words)]
    lines.append("always @(posedge clk) begin: probes")
    for opening, statements in (("if (rst)", resets), ("else if (done)", steps)):
        lines += [f"    {opening} begin", *(f"        {x}" for x in statements), "    end"]
    text = top.flat.replace("\n);\n", "".join(f",\n    {x}" for x in sorted(words)) + "\n);\n", 1)
    return Module(top.name, text.replace("\nendmodule", "\n".join(["", *lines, "end\nendmodule"])))


def furthest(counters: list[Counter], outputs: Mapping[str, int]) -> dict[Counter, int]:
    return {
        counter: outputs[f"probe_{word}"] >> low & (1 << counter.top.bit_length()) - 1
        for counter, word, low in _places(counters)
    }
