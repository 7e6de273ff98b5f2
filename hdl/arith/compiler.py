"""Turns a Python function into a program for `processor`. docs/processor.md has the language."""

import ast
import builtins
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from textwrap import dedent
from typing import Any, NamedTuple

from myhdl import SignalType

from ..signals import Wire
from . import instructions as isa
from .instructions import Assembler, Code, Label, Word

Program = Callable[[], None]
_OPERATIONS = {ast.Add: isa.ADD, ast.Sub: isa.SUBTRACT, ast.BitAnd: isa.AND, ast.Mult: isa.MULTIPLY}


class State:
    """Its whole numbers, flags and lists are kept in RAM, unless their names are in capitals."""


class Compiled(NamedTuple):
    code: Code
    inputs: list[Wire]
    outputs: list[Wire]


@dataclass
class _Call:
    """A function that is being written out, in place of a call to it."""

    names: dict[str, Any]
    end: Label = field(default_factory=Label)
    loop_ends: list[Label] = field(default_factory=list)


def compiled(program: Program) -> Compiled:
    compiler = _Compiler()
    compiler.inline(program, [])
    return Compiled(compiler.out.code(), [*compiler.inputs.values()], [*compiler.outputs.values()])


def _number(wires: dict[int, Wire], wire: Wire) -> int:
    wires[id(wire)] = wire
    return list(wires).index(id(wire))


def _refuse(node: ast.AST) -> Any:
    raise ValueError(f"The processor cannot run this: {ast.unparse(node).splitlines()[0]}")


class _Compiler:
    def __init__(self) -> None:
        self.out, self.call = Assembler(), _Call({})
        self.inputs: dict[int, Wire] = {}  # by `id`, as signals compare by value
        self.outputs: dict[int, Wire] = {}
        self.members: dict[tuple[State, str], Word] = {}

    def inline(self, function: Any, arguments: list[Any]) -> None:
        """What it returns is left in the accumulator. Variables are passed by reference."""
        tree: Any = ast.parse(dedent(inspect.getsource(function))).body[0]
        outer = self.call
        owner = [function.__self__] if inspect.ismethod(function) else []
        given = zip((each.arg for each in tree.args.args), owner + arguments, strict=True)
        seen = inspect.getclosurevars(function).nonlocals
        self.call = _Call(vars(builtins) | function.__globals__ | dict(seen) | dict(given))
        own = {x.id for x in ast.walk(tree) if isinstance(x, ast.Name) and type(x.ctx) is ast.Store}
        if own & {each.arg for each in tree.args.args}:
            raise ValueError(f"{tree.name} must not assign to a parameter.")
        self.call.names |= {name: self.out.words() for name in sorted(own) if not name.isupper()}
        self.statements(tree.body)
        self.out.place(self.call.end)
        self.call = outer

    def statements(self, body: list[ast.stmt]) -> None:
        for node in body:
            match node:
                case ast.Expr(ast.Constant()):
                    pass
                case ast.Expr(ast.Call() as call):
                    self.load(call)
                case ast.Assign([ast.Name(name)], value) if name.isupper():
                    self.call.names[name] = self.named(value)
                case ast.Assign(targets, value):
                    self.assign(targets, value)
                case ast.AugAssign(target, operator, value):
                    self.assign([target], ast.BinOp(target, operator, value))
                case ast.If(test, then, otherwise):
                    self.choose(test, self.statements, then, otherwise)
                case ast.For(ast.Name(name), ast.Call(ast.Name("range"), [count]), inner, []):
                    self.loop(self.call.names[name], self.named(count), inner)
                case ast.Break():
                    self.out.jump(self.call.loop_ends[-1])
                case ast.Return(value):
                    if value:
                        self.load(value)
                    self.out.jump(self.call.end)
                case _:
                    _refuse(node)

    def assign(self, targets: list[Any], value: ast.expr) -> None:
        places = [
            self.named(x.value) if getattr(x, "attr", "") == "next" else self.place(x)
            for x in targets
        ]
        self.load(value)
        for target, place in zip(targets, places, strict=True):
            if isinstance(place, Word):
                self.out.operate(isa.STORE, place)
            elif isinstance(place, SignalType):
                self.out.row(isa.OUTPUT, _number(self.outputs, place))
            else:
                _refuse(target)

    def choose(self, test: ast.expr, write: Callable[[Any], None], then: Any, other: Any) -> None:
        if self.constant(test):
            write(then if self.named(test) else other)
            return
        otherwise, end = Label(), Label()
        self.branch(test, otherwise, when=False)
        write(then)
        if other:
            self.out.jump(end)
        self.out.place(otherwise)
        write(other)
        self.out.place(end)

    def loop(self, counter: Word, count: int, body: list[ast.stmt]) -> None:
        if not isinstance(count, int) or count < 1:
            raise ValueError("A loop must go round a constant number of times, and at least once.")
        top, out = Label(), self.out
        out.operate(isa.LOAD, 0)
        out.operate(isa.STORE, counter)
        out.place(top)
        out.repeats *= count
        self.call.loop_ends.append(Label())
        self.statements(body)
        out.operate(isa.LOAD, counter)
        for operation, operand in ((isa.ADD, 1), (isa.STORE, counter), (isa.SUBTRACT, count)):
            out.operate(operation, operand)
        out.jump(top, isa.IF_NEGATIVE)
        out.repeats //= count
        out.place(self.call.loop_ends.pop())

    def branch(self, node: ast.expr, label: Label, *, when: bool) -> None:
        """Jump to `label` if the truth of `node` is `when`."""
        match node:
            case _ if self.constant(node):
                if bool(self.named(node)) == when:
                    self.out.jump(label)
            case ast.UnaryOp(ast.Not(), inner):
                self.branch(inner, label, when=not when)
            case ast.BoolOp(operator, [*values, last]):
                decisive, past = isinstance(operator, ast.Or), Label()
                for value in values:
                    self.branch(value, label if decisive == when else past, when=decisive)
                self.branch(last, label, when=when)
                self.out.place(past)
            case ast.Compare(left, [operator], [right]):
                self.compare(left, type(operator), right, label, when)
            case ast.Compare():
                _refuse(node)
            case _:
                self.load(node)
                self.out.jump(label, isa.IF_ZERO, not when)

    def compare(self, left: Any, kind: type, right: Any, label: Label, when: bool) -> None:
        if kind in (ast.Gt, ast.LtE) and self.constant(right):
            right, when = ast.Constant(self.named(right) + 1), not when
        elif kind in (ast.Gt, ast.LtE):
            left, right = right, left
        self.load(ast.BinOp(left, ast.Sub(), right))
        test = isa.IF_ZERO if kind in (ast.Eq, ast.NotEq) else isa.IF_NEGATIVE
        self.out.jump(label, test, when == (kind in (ast.Eq, ast.Lt, ast.Gt)))

    def load(self, node: ast.expr) -> None:
        out = self.out
        if self.constant(node) or isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
            if isinstance(place := self.place(node), SignalType):
                out.row(isa.INPUT, _number(self.inputs, place))
            else:
                out.operate(isa.LOAD, place)
            return
        match node:
            case ast.BinOp(left, ast.RShift(), bits) if self.constant(bits):
                self.load(left)
                out.shift(self.named(bits))
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATIONS:
                if not (isinstance(operator, ast.Sub) or self.simple(right)):
                    left, right = right, left
                operand = self.operand(right)
                self.load(left)
                out.operate(_OPERATIONS[type(operator)], operand)
            case ast.UnaryOp(ast.USub() | ast.Invert() as operator, inner):
                start = ast.Constant(-isinstance(operator, ast.Invert))
                self.load(ast.BinOp(start, ast.Sub(), inner))
            case ast.IfExp(test, then, otherwise):
                self.choose(test, self.load, then, otherwise)
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()):
                self.choose(node, self.load, ast.Constant(1), ast.Constant(0))
            case ast.Call(ast.Name("min" | "max" as which), [value, other]):
                bound, kept = self.operand(other), Label()
                self.load(value)
                out.operate(isa.SUBTRACT, bound)
                out.jump(kept, isa.IF_NEGATIVE, when=which == "min")
                out.operate(isa.LOAD, 0)
                out.place(kept)
                out.operate(isa.ADD, bound)
            case ast.Call(function, given, []) if hasattr(self.named(function), "__code__"):
                passed = [self.place(x) if self.plain(x) else self.operand(x) for x in given]
                self.inline(self.named(function), passed)
            case _:
                _refuse(node)

    def operand(self, node: ast.expr) -> Word | int:
        """It may have to be worked out first, into a word of its own."""
        if self.simple(node):
            return self.place(node)
        self.load(node)
        self.out.operate(isa.STORE, word := self.out.words())
        return word

    def plain(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name | ast.Attribute) or self.constant(node)

    def simple(self, node: ast.expr) -> bool:
        if self.plain(node):
            return not isinstance(self.named(node), SignalType)
        return isinstance(node, ast.Subscript)

    def place(self, node: ast.expr) -> Any:
        """As `named`, or an element of a list."""
        if self.plain(node):
            return self.named(node)
        if not isinstance(node, ast.Subscript) or not isinstance(self.named(node.value), Word):
            return _refuse(node)
        first, index = self.named(node.value).address, node.slice
        if (
            isinstance(index, ast.BinOp)
            and type(index.op) is ast.Add
            and self.constant(index.right)
        ):
            first, index = first + self.named(index.right), index.left
        at = self.operand(index)
        if isinstance(at, Word) and at.offset:
            _refuse(node)
        return Word(first, at) if isinstance(at, Word) else Word(first + at)

    def named(self, node: Any) -> Any:
        """A word, a signal, or anything that is known now."""
        match node:
            case ast.Name(name):
                return self.call.names[name]
            case ast.Attribute(inner, name):
                owner = self.named(inner)
                value = getattr(owner, name)
                if not isinstance(owner, State) or name.isupper():
                    return value
                if isinstance(value, int | list) and (owner, name) not in self.members:
                    values = value if isinstance(value, list) else [value]
                    self.members[owner, name] = self.out.words(len(values), int(values[0]))
                return self.members.get((owner, name), value)
        if not self.constant(node):
            _refuse(node)
        return eval(ast.unparse(node), self.call.names)

    def constant(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Name | ast.Attribute):
            value = self.named(node)
            return not isinstance(getattr(value, "__self__", value), Word | SignalType | State)
        if isinstance(node, ast.BoolOp) and self.constant(first := node.values[0]):
            decided = bool(self.named(first)) == isinstance(node.op, ast.Or)
            return decided or all(map(self.constant, node.values))
        if isinstance(node, ast.Call) and not node.args:
            return False
        return all(map(self.constant, ast.iter_child_nodes(node)))
