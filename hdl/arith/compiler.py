"""Turns a Python function into a program for `processor`. docs/processor.md has the language."""

import ast
import builtins
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from numbers import Real
from textwrap import dedent
from typing import Any, NamedTuple

from myhdl import SignalType

from ..signals import Wire
from . import instructions as isa
from .assembler import Assembler, Label, Word
from .instructions import Code, Size

Program = Callable[[], None]
_OPERATIONS = {ast.Add: isa.ADD, ast.Sub: isa.SUBTRACT, ast.BitAnd: isa.AND, ast.Mult: isa.MULTIPLY}


class State:
    """Its whole numbers, flags and lists are kept in RAM, unless their names are in capitals."""


def variables(group: Any) -> Any:
    """A group of ports as words of RAM, for what passes between two parts of one program."""
    state = State()
    for name, member in vars(group).items():
        setattr(state, name, int(member) if isinstance(member, SignalType) else variables(member))
    return state


def copy(source: Any, target: Any) -> None:
    """In a program: sets each member of the group `target` to its namesake in `source`."""
    vars(target).update({name: getattr(source, name) for name in vars(target)})


class Compiled(NamedTuple):
    code: Code
    inputs: list[Wire]
    outputs: list[Wire]


@dataclass
class _Call:
    """A function that is being written out, in place of a call to it."""

    function: str
    names: dict[str, Any]
    end: Label = field(default_factory=Label)
    loop_ends: list[Label] = field(default_factory=list)


def compiled(program: Program, size: Size) -> Compiled:
    """A first pass finds its signals. The widest inputs come first, for the least multiplexer."""
    inputs: list[Wire] = []
    outputs: list[Wire] = []
    for _ in range(2):
        compiler = _Compiler(size, inputs, outputs)
        given = program if isinstance(program, partial) else partial(program)
        compiler.inline(given.func, list(map(compiler.shown, given.args)))
        read = (wire for key, wire in compiler.inputs.items() if key not in compiler.outputs)
        inputs, outputs = sorted(read, key=len, reverse=True), [*compiler.outputs.values()]
    return Compiled(compiler.out.code(), inputs, outputs)


def _number(wires: dict[int, Wire], wire: Wire) -> int:
    wires[id(wire)] = wire
    return list(wires).index(id(wire))


def _refuse(node: ast.AST) -> Any:
    raise ValueError(f"The processor cannot run this: {ast.unparse(node).splitlines()[0]}")


def _in_capitals(node: ast.expr) -> bool:
    return ast.unparse(node).isupper()


def _is_truth(node: ast.expr) -> bool:
    """Its value is 0 or 1, whatever its operands are."""
    if isinstance(node, ast.BoolOp):
        return all(map(_is_truth, node.values))
    return isinstance(node, ast.Compare) or type(getattr(node, "op", None)) is ast.Not


@cache
def _parsed(function: Any) -> Any:
    return ast.parse(dedent(inspect.getsource(function))).body[0]


class _Compiler:
    def __init__(self, size: Size, inputs: list[Wire], outputs: list[Wire]) -> None:
        self.out, self.call = Assembler(size, list(map(int, outputs))), _Call("", {})
        self.inputs = {id(wire): wire for wire in inputs}  # by `id`, as signals compare by value
        self.outputs = {id(wire): wire for wire in outputs}
        self.words = {id(wire): Word(at) for at, wire in enumerate(outputs)}
        self.members: dict[tuple[State, str], Word] = {}

    def inline(self, function: Any, arguments: list[Any]) -> None:
        """What it returns is left in the accumulator. Variables are passed by reference."""
        tree, outer = _parsed(getattr(function, "__func__", function)), self.call
        owner = [function.__self__] if inspect.ismethod(function) else []
        given = zip((each.arg for each in tree.args.args), owner + arguments, strict=True)
        seen = inspect.getclosurevars(function).nonlocals
        self.call = _Call(
            tree.name, vars(builtins) | function.__globals__ | dict(seen) | dict(given)
        )
        own = {x.id for x in ast.walk(tree) if isinstance(x, ast.Name) and type(x.ctx) is ast.Store}
        if own & {each.arg for each in tree.args.args}:
            raise ValueError(f"{tree.name} must not assign to a parameter.")
        self.call.names |= {x: self.out.temporary() for x in sorted(own) if not x.isupper()}
        self.statements(tree.body)
        self.out.place(self.call.end)
        self.call = outer

    def statements(self, body: list[ast.stmt]) -> None:
        for node in body:
            outer = self.out.source
            with self.out.scope():
                self.out.source = f"{self.call.function}: {ast.unparse(node).splitlines()[0]}"
                self.statement(node)
            self.out.source = outer

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Expr(ast.Call(function, [source, target])) if self.named(function) is copy:
                for name in vars(self.named(target)):
                    self.assign([ast.Attribute(target, name)], ast.Attribute(source, name))
            case ast.Expr(ast.Call() as call):
                self.load(call)
            case ast.Assign([ast.Name() | ast.Tuple() as target], value) if _in_capitals(target):
                self.bind(target, self.named(value))
            case ast.Assign(targets, value):
                self.assign(targets, value)
            case ast.AugAssign(target, operator, value):
                self.assign([target], ast.BinOp(target, operator, value))
            case ast.If(test, then, otherwise):
                self.choose(test, self.statements, then, otherwise)
            case ast.For(target, each, inner, []) if _in_capitals(target):
                for value in self.named(each):
                    self.bind(target, value)
                    self.statements(inner)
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

    def bind(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Tuple):
            for inner, member in zip(target.elts, value, strict=True):
                self.bind(inner, member)
        else:
            self.call.names[ast.unparse(target)] = value

    def assign(self, targets: list[Any], value: ast.expr) -> None:
        places = list(map(self.place, targets))
        self.load(value)
        for target, place in zip(targets, places, strict=True):
            if isinstance(place, Word):
                self.out.operate(isa.STORE, place)
            elif isinstance(place, SignalType):
                _number(self.outputs, place)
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
        top, out = Label(wanted=True), self.out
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
            case ast.BinOp(left, operator, right):
                self.arithmetic(node, left, operator, right)
            case ast.UnaryOp(ast.USub() | ast.Invert() as operator, inner):
                start = ast.Constant(-isinstance(operator, ast.Invert))
                self.load(ast.BinOp(start, ast.Sub(), inner))
            case ast.IfExp(test, then, otherwise):
                self.choose(test, self.load, then, otherwise)
            case ast.BoolOp(operator, [*values, last]) if not _is_truth(node):
                self.either(values, last, decisive=isinstance(operator, ast.Or))
            case ast.UnaryOp(ast.Not(), inner) if not _is_truth(inner):
                self.load(ast.Compare(inner, [ast.Eq()], [ast.Constant(0)]))
            case ast.Compare(left, [ast.Eq() | ast.NotEq() as test], [right]):
                equal, zero = isinstance(test, ast.Eq), Label()
                self.load(ast.BinOp(left, ast.Sub(), right))
                out.jump(zero, isa.IF_ZERO)
                out.operate(isa.LOAD, -1 if equal else 1)
                out.place(zero)
                out.operate(isa.ADD, int(equal))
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
            case ast.Call(ast.Name("abs"), [value]):
                word, kept = self.operand(value), Label()
                out.operate(isa.LOAD, word)
                out.jump(kept, isa.IF_NEGATIVE, when=False)
                out.operate(isa.LOAD, 0)
                out.operate(isa.SUBTRACT, word)
                out.place(kept)
            case ast.Call(function, given, []) if hasattr(self.named(function), "__code__"):
                passed = [self.place(x) if self.plain(x) else self.operand(x) for x in given]
                self.inline(self.named(function), passed)
            case _:
                _refuse(node)

    def either(self, values: list[ast.expr], last: ast.expr, *, decisive: bool) -> None:
        """As in Python, the result is the first operand that decides it."""
        decided, end = Label(), Label()
        for value in values:
            if _is_truth(value):
                self.branch(value, decided, when=decisive)
            else:
                self.load(value)
                self.out.jump(end, isa.IF_ZERO, not decisive)
        self.load(last)
        if any(map(_is_truth, values)):
            self.out.jump(end)
            self.out.place(decided)
            self.out.operate(isa.LOAD, int(decisive))
        self.out.place(end)

    def arithmetic(self, node: ast.expr, left: ast.expr, operator: Any, right: ast.expr) -> None:
        large = self.out.size.large
        match operator:
            case ast.RShift() if self.constant(right):
                self.load(left)
                self.out.shift(self.named(right))
                return
            case ast.LShift() if large and self.constant(right):
                self.load(ast.BinOp(left, ast.Mult(), ast.Constant(1 << self.named(right))))
                return
            case ast.LShift() if self.constant(right):
                self.load(left)
                word = self.out.temporary()
                for operation in (isa.STORE, isa.ADD) * self.named(right):
                    self.out.operate(operation, word)
                return
            case ast.BitOr():
                cleared = ast.BinOp(left, ast.BitAnd(), ast.UnaryOp(ast.Invert(), right))
                self.load(ast.BinOp(cleared, ast.Add(), right))
                return
        operations = _OPERATIONS | ({ast.FloorDiv: isa.DIVIDE} if large else {})
        operation = operations.get(type(operator)) or _refuse(node)
        commutes = operation in (isa.ADD, isa.AND) or (operation == isa.MULTIPLY and not large)
        if (commutes and not self.simple(right)) or (
            operation == isa.MULTIPLY and self.constant(left)
        ):
            left, right = right, left
        operand = self.operand(right)
        too_wide = isinstance(operand, int) and operand.bit_length() >= self.out.size.factor_bits[1]
        if operation == isa.MULTIPLY and too_wide:
            _refuse(node)
        self.load(left)
        self.out.operate(operation, operand)

    def operand(self, node: ast.expr) -> Word | int:
        """It may have to be worked out first, into a word of its own."""
        if self.simple(node):
            return self.place(node)
        self.load(node)
        self.out.operate(isa.STORE, word := self.out.temporary())
        return word

    def plain(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name | ast.Attribute) or self.constant(node)

    def simple(self, node: ast.expr) -> bool:
        if self.plain(node):
            return not isinstance(self.named(node), SignalType)
        return isinstance(node, ast.Subscript)

    def place(self, node: ast.expr) -> Any:
        """As `named`, or an element of a list or of a tuple of constants."""
        if self.plain(node):
            return self.named(node)
        if not isinstance(node, ast.Subscript):
            return _refuse(node)
        array, index = self.named(node.value), node.slice
        if not isinstance(array, Word):
            array = self.out.table(*array) if isinstance(array, tuple) else _refuse(node)
        first = array.address
        if (
            isinstance(index, ast.BinOp)
            and type(index.op) is ast.Add
            and self.constant(index.right)
        ):
            first, index = first + self.named(index.right), index.left
        at = self.operand(index)
        if isinstance(at, Word) and at.offset:
            self.out.operate(isa.LOAD, at)
            self.out.operate(isa.STORE, at := self.out.temporary())
        return Word(first, at) if isinstance(at, Word) else Word(first + at)

    def shown(self, value: Any) -> Any:
        """An output is also a word, which can be read."""
        return self.words.get(id(value), value)

    def named(self, node: Any) -> Any:
        """A word, a signal, or anything that is known now."""
        match node:
            case ast.Name(name):
                return self.shown(self.call.names[name])
            case ast.Attribute(inner, "next"):
                return self.named(inner)
            case ast.Attribute(inner, name):
                owner = self.named(inner)
                value = getattr(owner, name)
                if not isinstance(owner, State) or name.isupper():
                    return self.shown(value)
                if isinstance(value, int | list) and (owner, name) not in self.members:
                    values = value if isinstance(value, list) else [value]
                    self.members[owner, name] = self.out.words(*map(int, values))
                    self.out.names[self.members[owner, name].address] = name
                return self.members.get((owner, name), self.shown(value))
            case ast.Tuple(members):
                return tuple(map(self.named, members))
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
        if not all(map(self.constant, ast.iter_child_nodes(node))):
            return False
        if isinstance(node, ast.Call) and inspect.isfunction(self.named(node.func)):
            return bool(node.args) and all(isinstance(self.named(x), Real) for x in node.args)
        return True
