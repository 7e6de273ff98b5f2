"""The expressions of a process that MyHDL has analysed, read as values."""

import ast
import re
from collections.abc import Mapping
from typing import Any

from myhdl import SignalType, concat, intbv
from myhdl._extractHierarchy import _isMem
from myhdl.conversion._analyze import _Ram

from ...hdl.arith.parity import odd
from . import values as v
from .values import Net, Value

_SYMBOLS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.FloorDiv: "/", ast.Mod: "%", ast.Pow: "**"},
    **{ast.LShift: "<<", ast.RShift: ">>", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^"},
    **{ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="},
    **{ast.And: "&&", ast.Or: "||"},
}


def meaning(node: Any) -> Any:
    """The object that MyHDL has found a node to stand for."""
    return node.obj


def net_of(owner: Any, example: Any, index: Value | None = None, words: int = 0) -> Net:
    """`example` is a signal or a variable's first value. A plain `int` is Verilog's `integer`."""
    example = example._init if isinstance(example, SignalType) else example
    vector = isinstance(example, intbv)
    bits = len(example) if vector else 1 if isinstance(example, bool) else 32
    signed = (example.min or 0) < 0 if vector else bits > 1
    return Net(*v.span(bits, signed), bits, owner, signed, vector, index, words)


class Reader:
    def __init__(self, tree: Any, arguments: Mapping[str, Value] = {}, prefix: str = "") -> None:
        """A function that is written out has `arguments`, and a `prefix` for its variables."""
        self.variables, self.symbols = tree.vardict, tree.symdict
        self.arguments, self.prefix = arguments, prefix
        self.ranges: dict[str, tuple[int, int]] = {}  # of loops' counts, and of `int`s set once

    def value(self, node: Any) -> Value:
        match node:
            case ast.Constant(str() as digits):
                return v.number(int(digits, 2), length=len(digits))
            case ast.Constant(int() as constant):
                return v.number(constant)
            case ast.Name(name):
                return self._named(name)
            case ast.Attribute(inner, "next" | "val"):
                return self.value(inner)
            case ast.Attribute(_, "min" | "max"):
                return v.number(meaning(node))
            case ast.BinOp(left, operator, right):
                return v.operation(_SYMBOLS[type(operator)], self.value(left), self.value(right))
            case ast.Compare(left, [test], [right]):
                return v.compared(_SYMBOLS[type(test)], self.value(left), self.value(right))
            case ast.BoolOp(logic, operands):
                return v.logical(_SYMBOLS[type(logic)], list(map(self.value, operands)))
            case ast.UnaryOp(unary, operand) if not isinstance(unary, ast.UAdd):
                made = {ast.Not: v.denied, ast.USub: v.negated, ast.Invert: v.inverted}
                return made[type(unary)](self.value(operand))
            case ast.IfExp(condition, one, other):
                return v.chosen(v.truth(self.value(condition)), self.value(one), self.value(other))
            case ast.Subscript(inner, index):
                return self._part(inner, index)
            case ast.Call(ast.Attribute(inner, "signed")):
                return _signed(self.value(inner))
            case ast.Call(function, arguments):
                return self._call(meaning(function), arguments, node)
        raise ValueError("this has no Verilog")

    def constant(self, node: Any) -> int:
        if not (value := self.value(node)).constant:
            raise ValueError(f"{ast.unparse(node)} must be a constant")
        return value.low

    def variable(self, name: str) -> Net:
        return net_of(self.prefix + name, self.variables.get(name, 0))

    def _named(self, name: str) -> Value:
        if name in self.arguments:
            return self.arguments[name]
        if name in self.ranges:
            return Net(*self.ranges[name], 32, self.prefix + name, signed=True, vector=False)
        if name in self.variables:
            return self.variable(name)
        if isinstance(thing := self.symbols[name], SignalType):
            return net_of(thing, thing)
        shown = re.sub(r"^[a-z_]+(?=[A-Z])", "", name).strip("_").upper()
        return v.number(thing, "" if type(thing) is bool else shown)

    def _part(self, node: Any, index: Any) -> Value:
        name = node.id if isinstance(node, ast.Name) else ""
        if isinstance(ram := self.variables.get(name), _Ram):
            return net_of(self.prefix + name, ram.elObj, self.value(index), ram.depth)
        if name not in self.variables and _isMem(words := self.symbols.get(name)):
            return net_of(words, words[0], self.value(index), len(words))
        whole = self.value(node)
        if not isinstance(index, ast.Slice):
            if (at := self.value(index)).constant:
                return v.sliced(whole, at.low, 1)
            if not isinstance(whole, Net):
                raise ValueError("only a signal or a variable can be indexed")
            return v.Bit(0, 1, 1, whole, at) if whole.length > 1 else v.sliced(whole, 0, 1)
        first = self.constant(index.upper) if index.upper else 0
        if index.lower:
            return v.sliced(whole, first, self.constant(index.lower) - first)
        return v.operation(">>", whole, v.number(first))

    def _call(self, function: Any, arguments: list[Any], node: Any) -> Value:
        if isinstance(function, type) and issubclass(function, intbv):
            return v.number(int(node.obj))
        given = list(map(self.value, arguments))
        if function is concat:
            head, *rest = given
            if not head.length and head.low < 0:
                raise ValueError("the first of a concatenation has a sign, and needs a length")
            return v.joined([head if head.length else v.sliced(head, 0, head.needs(False)), *rest])
        if function is odd:
            return v.Test(0, 1, 1, "^", (given[0],))
        known = {int: lambda x: x, bool: v.truth, len: lambda x: v.number(x.length)}
        if function not in known:
            raise ValueError("a call to a function must be the whole of a right-hand side")
        return known[function](*given)


def _signed(value: Value) -> Value:
    if not value.length:
        raise ValueError("`signed` needs a length, as in `x[8:2]`; `x[:2]` has none")
    return value if value.low < 0 else v.sliced(value, 0, value.length, signed=True)
