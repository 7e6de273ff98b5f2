"""The Verilog of one process, with the names left open.

A signal has another name in each module that it passes through. So the text holds a mark for each
signal, memory and constant, and the module that takes the process fills them in.
"""

import ast
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from string import Template
from typing import Any

from myhdl import ConcatSignal, SignalType
from myhdl._extractHierarchy import _isMem
from myhdl.conversion._analyze import _analyzeGens
from myhdl.conversion._misc import _kind

from ...hdl.arith.parity import odd
from ...hdl.signals import Wire
from . import values as v
from .expressions import Expressions, is_integer
from .reading import Reader, meaning, net_of
from .roms import filled
from .values import Net, Value

_MARK = re.compile("«(\\d+)»")
_COMBINATIONAL = (_kind.SIMPLE_ALWAYS_COMB, _kind.ALWAYS_COMB)
_CLOCKED = (_kind.ALWAYS_DECO, _kind.ALWAYS_SEQ)


@dataclass(eq=False)
class Process:
    label: str
    text: str = ""
    marked: list[Any] = field(default_factory=list)
    variables: tuple[str, ...] = ()
    drives: dict[int, str] = field(default_factory=dict)  # by `id`, as a "reg" or a "wire"
    reads: Mapping[Any, int] = field(default_factory=dict)  # by `id`, a mask of bits

    def mark(self, thing: Any) -> str:
        self.marked.append(thing)
        return f"«{len(self.marked) - 1}»"

    def filled(self, text: str, name: Callable[[Any], str]) -> str:
        return _MARK.sub(lambda mark: name(self.marked[int(mark[1])]), text)

    @property
    def nets(self) -> list[Any]:
        """Its signals, and its memories, which are lists."""
        return [thing for thing in self.marked if isinstance(thing, SignalType | list)]


def translated(instance: Any, enable: Wire | None) -> Process:
    """If it is clocked, it does nothing while `enable` is low, but for a reset."""
    (tree,) = _analyzeGens([instance], {})
    return _Writer(tree, Process(instance.name)).written(enable)


def verbatim(code: Any) -> Process:
    """A block's own `verilog_code`, which gives a constant to the signal that it names."""
    process, values = Process(code.funcname), dict(code.namespace)
    wire, net = values["wire"], net_of(values["wire"], values["wire"])
    value = Expressions(process.mark).assigned(v.number(values["value"]), net.length, net.signed)
    process.drives[id(wire)] = "wire"
    process.text = Template(code.code).substitute(wire=process.mark(wire), value=value)
    return process


def concatenation(signal: ConcatSignal) -> Process:
    process = Process("concatenation", drives={id(signal): "wire"})
    write = Expressions(process.mark)
    parts = [
        v.number(int(part, 2), length=len(part)) if isinstance(part, str) else net_of(part, part)
        for part in signal._args
    ]
    process.text = f"assign {process.mark(signal)} = {write.bits(v.joined(parts), 0, len(signal))};"
    process.reads = write.read
    return process


def declared(net: Net, name: str, words: int = 0) -> str:
    """What follows `reg` or `wire`."""
    bits, depth = f"[{net.length - 1}:0] " * net.vector, f" [0:{words - 1}]" * bool(words)
    return f"{'signed ' * net.signed}{bits}{name}{depth}"


def unread(name: str, bits: int, read: int) -> Iterator[str]:
    """The runs of a net's bits that are not in the mask `read`."""
    for run in re.finditer("0+", f"{read % (1 << bits):0{bits}b}"):
        high, low = bits - 1 - run.start(), bits - run.end()
        yield name + f"[{f'{high}:' * (high > low)}{low}]" * (len(run[0]) < bits)


def _idle(statement: ast.stmt, later: list[ast.stmt]) -> bool:
    """It declares an array, or a variable whose first value is replaced before it is read."""
    match statement:
        case ast.Assign([ast.Name()], ast.ListComp()):
            return True
        case ast.Assign([ast.Name(name)], ast.Call() | ast.Subscript(ast.Call())):
            uses = (re.split(rf"(?<![\w.]){name}\b", ast.unparse(x)) for x in later)
            before, *after = next((parts for parts in uses if parts[1:]), ["never"])
            return not before and len(after) == 1 and after[0].startswith("[:] = ")
    return False


def _inside(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _arm(opening: str, lines: list[str]) -> list[str]:
    return [f"{opening} begin", *_inside(lines), "end"]


class _Writer:
    def __init__(self, tree: Any, process: Process) -> None:
        self.tree, self.process, self.reader = tree, process, Reader(tree)
        self.write, self.function = Expressions(process.mark), tree.body[0]
        self.clocked = tree.kind not in _COMBINATIONAL
        self.variables: dict[str, Net] = {}  # those that are written
        self.own: dict[str, None] = {}  # those of functions and widened ROMs, set only where used
        self.targets: list[Any] = []  # the signals and memories, once for each assignment
        stored = (x for x in ast.walk(tree) if isinstance(x, ast.Name) and type(x.ctx) is ast.Store)
        self.stores = Counter(name.id for name in stored)

    def written(self, enable: Wire | None) -> Process:
        body, process = self.function.body, self.process
        if self.tree.kind not in (*_COMBINATIONAL, *_CLOCKED, _kind.ALWAYS):
            raise RuntimeError(f"{process.label} is not an `always` process")
        if self.tree.kind == _kind.ALWAYS:
            # Its variables last from edge to edge. It has its own reset, and takes no enable.
            body, enable = body[-1].body[1:], None
        lines = self.statements([x for at, x in enumerate(body) if not _idle(x, body[at + 1 :])])
        lines = [f"{name} = 0;" for name in self.own if not self.clocked] + lines  # no latch
        lines = self.on_edge(lines, enable) if self.clocked else lines
        simple = not (self.clocked or self.variables) and all(x.endswith(";") for x in lines)
        if simple and len(set(map(id, self.targets))) == len(self.targets):
            lines, kind = [f"assign {line}" for line in lines], "wire"
        else:
            event = f"(posedge {self.signal(self.tree.senslist[0].sig)})" if self.clocked else "*"
            opening = f"always @{event} begin: {process.mark(process)}"
            lines, kind = [opening, *_inside(self.with_variables(lines)), "end"], "reg"
        notes = [f"// {line.strip()}".rstrip() for line in (self.function.doc or "").splitlines()]
        process.text, process.reads = "\n".join(notes + lines), self.write.read
        process.drives = {id(target): kind for target in self.targets}
        process.variables = tuple(self.variables)
        return process

    def signal(self, wire: Wire) -> str:
        return self.write.condition(net_of(wire, wire))

    def with_variables(self, lines: list[str]) -> list[str]:
        """Their declarations; and their bits that are not read, in one whose name tells lint so."""
        nets = self.variables.items()
        plain = {name: net for name, net in nets if not is_integer(net)}
        spare = [
            run
            for name, net in nets
            if not net.words
            for run in unread(name, net.length, self.write.read[name])
        ]
        return [
            *(f"reg {declared(net, name, net.words)};" for name, net in plain.items()),
            *(f"integer {name};" for name, _ in nets if name not in plain),
            *["reg unused_bits;"] * bool(spare),
            *lines,
            *[f"unused_bits = &{{1'b0, {', '.join(spare)}}};"] * bool(spare),
        ]

    def on_edge(self, lines: list[str], enable: Wire | None) -> list[str]:
        (edge,), reset = self.tree.senslist, getattr(self.tree, "reset", None)
        if edge is not edge.sig.posedge or getattr(self.tree, "varregs", None):
            raise RuntimeError(f"{self.process.label} must keep state in signals, on a rising edge")
        conditions = [] if enable is None else [f"if ({self.signal(enable)})"]
        if reset is None:
            return _arm(conditions[0], lines) if conditions else lines
        resets = []
        for name in sorted({*self.tree.outputs, *self.tree.outmems}):
            net = self.tree.symdict[name]
            for at, word in enumerate(net if _isMem(net) else [net]):
                target = net_of(net, word, v.number(at) if _isMem(net) else None)
                resets.append(self.assignment(target, v.number(int(word._init))))
        active = f"if ({'!' * (not reset.active)}{self.signal(reset)})"
        return [*_arm(active, resets), *_arm(" ".join(["else", *conditions]), lines)]

    def statements(self, body: list[ast.stmt]) -> list[str]:
        lines = []
        for node in body:
            try:
                lines += self.statement(node)
            except ValueError as error:
                where = f"{self.tree.sourcefile}:{self.tree.lineoffset + node.lineno}"
                raise RuntimeError(f"{where}: {error}") from error
        return lines

    def statement(self, node: Any) -> list[str]:
        match node:
            case ast.Assign([target], ast.Call(function) as call) if (
                hasattr(call, "tree") and meaning(function) is not odd
            ):
                return self.written_out(self.target(target), call)
            case ast.Assign([target], ast.Subscript(ast.Name(name), index)) if isinstance(
                rom := self.reader.symbols.get(name), tuple
            ):
                return self.look_up(self.target(target), rom, index)
            case ast.Assign([target], value):
                place, result = self.target(target), self.reader.value(value)
                if is_integer(place) and self.stores[name := ast.unparse(target)] == 1:
                    self.reader.ranges[name] = result.low, result.high
                return [self.assignment(place, result)]
            case ast.AugAssign(target, operator, value):
                result = self.reader.value(ast.BinOp(target, operator, value))
                return [self.assignment(self.target(target), result)]
            case ast.If():
                return self.choice(node)
            case ast.For(ast.Name(name), ast.Call(ast.Name("range"), [times]), body):
                count = self.reader.constant(times)
                self.reader.ranges[name], counter = (0, count - 1), self.reader.variable(name)
                name, inner = counter.owner, self.statements(body)
                self.variables[name], self.write.read[name] = counter, -1
                return _arm(f"for ({name} = 0; {name} < {count}; {name} = {name} + 1)", inner)
            case ast.While(test, body):
                going = self.write.condition(v.truth(self.reader.value(test)))
                return _arm(f"while ({going})", self.statements(body))
            case ast.Pass():
                return []
        raise ValueError("this statement has no Verilog")

    def target(self, node: Any) -> Value:
        named = isinstance(node, ast.Name)
        return self.reader.variable(node.id) if named else self.reader.value(node)

    def written_out(self, target: Value, call: Any) -> list[str]:
        """A function's statements, in place of a call to it. It returns once, at its end."""
        tree, outer = call.tree, self.reader
        given = dict(zip(tree.argnames, map(outer.value, call.args), strict=True))
        *body, returned = tree.body[0].body
        self.reader = Reader(tree, given, f"{tree.body[0].name}_")
        self.own |= dict.fromkeys(self.reader.variable(name).owner for name in tree.vardict)
        lines = [*self.statements(body), self.assignment(target, self.reader.value(returned.value))]
        self.reader = outer
        return lines

    def left(self, target: Value) -> str:
        """The left-hand side, with its operator."""
        net = target.of if isinstance(target, v.Slice | v.Bit) else target
        assert isinstance(net, Net)
        text = self.write.place(net)
        if isinstance(target, v.Bit):
            text += f"[{self.write.index(target.index, net.length)}]"
        elif isinstance(target, v.Slice) and target.length < net.length:
            last = f"{target.first + target.length - 1}:" * (target.length > 1)
            text += f"[{last}{target.first}]"
        if isinstance(net.owner, str):
            self.variables.setdefault(net.owner, net)
            return f"{text} ="
        self.targets.append(net.owner)
        return f"{text} {'<=' if self.clocked else '='}"

    def assignment(self, target: Value, value: Value) -> str:
        return f"{self.left(target)} {self.write.assigned(value, target.length, target.low < 0)};"

    def choice(self, node: Any) -> list[str]:
        """An arm that a constant rules out is left out."""
        arms, otherwise = list[tuple[Any, list[ast.stmt]]](), node.else_
        for test, body in node.tests:
            if not (holds := v.truth(self.reader.value(test))).constant:
                arms.append((holds, body))
            elif holds.low:
                otherwise = body
                break
        if not arms:
            return self.statements(otherwise)
        if node.isCase and len(arms) > 1 and all(x.operands[1].low >= 0 for x, _ in arms):
            return self.case(arms, otherwise)
        lines: list[str] = []
        for holds, body in arms:
            opening = f"{'else ' * bool(lines)}if ({self.write.condition(holds)})"
            lines += _arm(opening, self.statements(body))
        rest = self.statements(otherwise)
        return lines + (_arm("else", rest) if rest else [])

    def case(self, arms: list[tuple[Any, list[ast.stmt]]], otherwise: list[ast.stmt]) -> list[str]:
        subject, lines = arms[0][0].operands[0], []
        for test, body in arms:
            label = self.write.assigned(test.operands[1], subject.length, subject.low < 0)
            lines += _arm(f"{label}:", self.statements(body))
        lines += _arm("default:", self.statements(otherwise))
        return [f"case ({self.write.whole(subject)})", *_inside(lines), "endcase"]

    def look_up(self, target: Value, table: tuple[int, ...], index: Any) -> list[str]:
        """A ROM. If it has `notes`, they are its listing, and its words are in hexadecimal."""
        address, rom = self.reader.value(index), filled(table, target.length)
        if address.constant:
            return [self.assignment(target, v.number(table[address.low]))]
        word, words, before, after = target, table, [], []
        if rom.bits > target.length:
            self.own[name := f"rom_word{len(self.own)}"] = None
            word = Net(*v.span(rom.bits, False), rom.bits, name, signed=False)
            words, after = rom.words, [self.assignment(target, v.sliced(word, 0, target.length))]
            before = [f"// Bits {target.length} and up only fill an iCE40's block RAM."]
        left, notes = self.left(word), getattr(table, "notes", None)
        reached = min(len(words), address.high + 1)
        rows = [
            f"{at if at + 1 < reached else 'default'}: {left} "
            + (
                f"{word.length}'h{code % (1 << word.length):0{-(-word.length // 4)}x};"
                + f"  // {notes[at]}" * bool(notes[at])
                if notes
                else f"{self.write.assigned(v.number(code), word.length, word.low < 0)};"
            )
            for at, code in enumerate(words[:reached])
        ]
        return [*before, f"case ({self.write.whole(address)})", *_inside(rows), "endcase", *after]
