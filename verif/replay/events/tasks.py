"""A schedule written out as SystemVerilog tasks, for Verilator to compile and a harness to call.

Every expression is the design's own. Each process has a bit that says it is awake, and an
assignment that changes a net sets the bits of the processes that watch it.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ...conversion.hierarchy import IDENTIFIER, Net
from .design import ASSIGNMENT, Design, Process, read_design
from .dispatch import Call, dispatch, either
from .schedule import indent, schedule
from .tables import with_tables

PUBLIC = " /*verilator public*/"
WORD = 32  # processes in one task, and bits in one word of their flags
_LOOP = re.compile(r" *for \(\w+ = 0; \w+ < (?P<bound>\d+);")
LONGEST_INLINED = 60  # lines; a longer process is a function of its own, and quicker to compile
FAN = 4  # flags, or groups of them, that are tested at once


class Tasks(NamedTuple):
    """model.h runs these, and `sense`. After an upset, `wake_all` starts every process."""

    verilog: str  # the module `events`, whose ports have become public variables
    edge: str  # C, which calls the tasks that have work at a clock edge
    settle: str  # the same for the combinational logic
    unsettled: str  # a condition in C: `settle` must be run again


def tasks(flat: str, public: Collection[str] = ()) -> Tasks:
    """The nets named in `public` become `net0`, `net1` and so on, unless they are ports."""
    return _Writer(read_design(flat, public)).tasks(public)


def _chunks(processes: list[Process]) -> list[list[Process]]:
    return [processes[first : first + WORD] for first in range(0, len(processes), WORD)]


def _declared(net: Net, name: str) -> str:
    words = f" [0:{net.words - 1}]" * bool(net.words)
    return f"reg {'signed ' * net.signed}{f'[{net.bits - 1}:0] ' * net.vector}{name}{words}"


def _task(name: str, lines: list[str], *, public: bool = False) -> str:
    head = f"task automatic {name};" + PUBLIC * public
    return "\n".join([head, *lines, "endtask"])


def _tree(word: int, calls: list[str], first: int = 0) -> list[str]:
    """Few are awake at once, so their flags are tested several at a time."""
    if len(calls) <= FAN:
        return calls
    lines, size = [], FAN if len(calls) <= FAN**2 else FAN**2
    for at in range(0, len(calls), size):
        some = calls[at : at + size]
        lines += [f"if (awake{word}[{first + at} +: {len(some)}] != 0) begin"]
        lines += [*_tree(word, some, first + at), "end"]
    return lines


class _Writer:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.nets, self.plan = self.design.nets, schedule(self.design)
        self.clocked = [chunk for group in self.plan.clocked for chunk in _chunks(group)]
        self.words = self.clocked + _chunks(self.plan.combinational)
        self.places = {p: (n, at) for n, word in enumerate(self.words) for at, p in enumerate(word)}
        self.watchers: dict[str, list[Process]] = defaultdict(list)
        for process, names in self.plan.watched.items():
            for name in names:
                self.watchers[name].append(process)
        self.roms: list[str] = []

    def tasks(self, asked: Collection[str]) -> Tasks:
        ports = {name for name, net in self.nets.items() if net.direction}
        enables = sorted({word[0].enable for word in self.clocked} - {""})
        # Verilator mangles a long name, so those that the harness uses are short.
        short = {name: f"enable{n}" for n, name in enumerate(enables)}
        short |= {name: f"net{n}" for n, name in enumerate(asked)}
        short |= {name: name for name in ports}
        words = [self._word(number) for number in range(len(self.words))]
        resets = [process.resets.replace(" <= ", " = ") for process in self.places]
        lines = [
            "module events;",
            *(f"{_declared(net, x)}{PUBLIC * (x in short)};" for x, net in self.nets.items()),
            *(
                f"reg [{WORD - 1}:0] awake{n}{PUBLIC} = {WORD}'h{(1 << len(word)) - 1:x};"
                for n, word in enumerate(self.words)
            ),
            *self.roms,
            *words,
            *self._sense(),
            _task("wake_all", [*map(self._wake, self.words)], public=True),
            _task("reset", [*resets, "wake_all();"], public=True),
            "endmodule\n",
        ]
        calls = [
            Call(f"run{n}", f"awake{n}", short.get(first.enable, ""))
            for n, (first, *_) in enumerate(self.words)
        ]
        text = IDENTIFIER.sub(lambda word: short.get(word[0], word[0]), "\n".join(lines))
        edge, settle = calls[: len(self.clocked)], calls[len(self.clocked) :]
        edge += [Call("reset", "rst")] * any(resets)
        return Tasks(text, dispatch(edge), dispatch(settle), either(self._woken_late()))

    def _woken_late(self) -> Iterator[str]:
        """The flags that combinational logic can set once their turn has passed."""
        for writer in self.plan.combinational:
            for reader in (p for name in writer.writes for p in self.watchers[name]):
                if not reader.clocked and self.places[reader] <= self.places[writer]:
                    yield f"awake{self.places[reader][0]}"

    def _sense(self) -> list[str]:
        """The task that finds which inputs have changed."""
        inputs = [name for name, net in self.nets.items() if net.direction == "input"]
        steps = [f"{self._if_changed(name)} {name}__old = {name};" for name in inputs]
        olds = [f"{_declared(self.nets[name], f'{name}__old')};" for name in inputs]
        return [*olds, _task("sense", steps, public=True)]

    def _wake(self, processes: list[Process]) -> str:
        masks: dict[int, int] = defaultdict(int)
        for word, bit in map(self.places.__getitem__, processes):
            masks[word] |= 1 << bit
        return " ".join(f"awake{n} |= {WORD}'h{mask:x};" for n, mask in sorted(masks.items()))

    def _word(self, number: int) -> str:
        own, calls = [], []
        for bit, process in enumerate(self.words[number]):
            name = f"process{number}_{bit}"
            body = self._clocked(process) if process.clocked else self._combinational(process)
            # An array among a process's variables lasts from one edge to the next.
            kept = [re.sub(r"reg(?=.*\];)", "static reg", line) for line in process.variables]
            apart = len(body) > LONGEST_INLINED
            own.append(_task(name, [*kept, *body], public=apart))
            call = f'$c("{name}();");' if apart else f"{name}();"
            flag = f"awake{number}[{bit}]"
            calls.append(f"if ({flag}) begin {flag} = 0; {call} end")
        return "\n".join([*own, _task(f"run{number}", _tree(number, calls), public=True)])

    def _olds(self, names: list[str]) -> list[str]:
        declared = [f"{_declared(self.nets[name], f'{name}__old')};" for name in names]
        return declared + [f"{name}__old = {name};" for name in names]

    def _if_changed(self, name: str) -> str:
        wake = self._wake(self.watchers[name])
        return wake and f"if ({name} != {name}__old) begin {wake} end"

    def _combinational(self, process: Process) -> list[str]:
        changes = map(self._if_changed, process.writes)
        return [*self._olds(process.writes), *with_tables(process.lines, self.roms), *changes]

    def _clocked(self, process: Process) -> list[str]:
        """It reads its own registers as they were. Its memories are written when it ends."""
        lines = with_tables(process.lines, self.roms)
        memories = [name for name in process.writes if self.nets[name].words]
        registers = [name for name in process.writes if name not in memories]
        olds = {name: f"{name}__old" for name in registers}

        def as_they_were(text: str) -> str:
            return IDENTIFIER.sub(lambda word: olds.get(word[0], word[0]), text)

        body = []
        for line, again in zip(lines, self._stays_awake(process, lines), strict=True):
            found = ASSIGNMENT.fullmatch(line)
            if not found or found["operator"] == "=":
                body.append(as_they_were(line) + again)
                continue
            name, index = found["target"], as_they_were(found["index"] or "")
            value = as_they_were(found["value"])
            if name in memories:
                noted = f"{name}__at[{name}__count] = $unsigned({index[1:-1]});"
                done = f"{noted} {name}__new[{name}__count] = {value}; {name}__count++;"
            else:
                done = f"{name}{index} = {value}; {self._if_changed(name)}"
            body.append(f"{found['lead']}begin {done} end")
        journals = [self._journal(name, lines) for name in memories]
        return [
            *(declarations for declarations, _ in journals),
            *self._olds(registers),
            *body,
            *(commit for _, commit in journals),
        ]

    def _journal(self, name: str, lines: list[str]) -> tuple[str, str]:
        """The declarations of a memory's pending writes, and the loop that makes them."""
        net = self.nets[name]
        room = sum(
            _repeats(lines, at)
            for at, line in enumerate(lines)
            if " <= " in line and f" {name}[" in line.partition("<=")[0]
        )
        word, new = f"{name}[{name}__at[n]]", f"{name}__new[n]"
        return (
            f"int {name}__count = 0; static int {name}__at [0:{room}]; "  # or each call clears them
            f"static reg [{net.bits - 1}:0] {name}__new [0:{room}];",
            f"for (int n = 0; n < {name}__count; n++) if ({word} != {new}) "
            f"begin {word} = {new}; {self._wake(self.watchers[name])} end",
        )

    def _stays_awake(self, process: Process, lines: list[str]) -> Iterator[str]:
        """For each line, what must follow it: an arm that reads an unwatched net runs again."""
        watched, marked = self.plan.watched[process], 0
        unwatched = [bool(process.reads_of(line) - watched) for line in lines]
        for at, line in enumerate(lines):
            marked = marked if indent(line) > marked else 0
            own = _own_lines(lines, at) if line.endswith("begin") and not marked else ()
            if any(unwatched[each] for each in own):
                marked = indent(line)
            yield f" {self._wake([process])}" * (marked == indent(line))


def _repeats(lines: list[str], at: int) -> int:
    """How often the loops around a line run it."""
    count, depth = 1, indent(lines[at])
    for line in reversed(lines[:at]):
        if indent(line) < depth and (loop := _LOOP.match(line)):
            count *= int(loop["bound"])
        depth = min(depth, indent(line))
    return count


def _own_lines(lines: list[str], opening: int) -> Iterator[int]:
    """The lines of an arm, less those of the arms inside it."""
    depth, inner = indent(lines[opening]), 0
    for at in range(opening + 1, len(lines)):
        if indent(lines[at]) <= depth:
            return
        if not inner or indent(lines[at]) <= inner:
            inner = indent(lines[at]) if lines[at].endswith("begin") else 0
            yield at
