"""MyHDL's translation of one process, with the names left open.

A signal has another name in each module that it passes through. So the text holds a mark for each
signal, memory, constant and function, and the module that takes the process fills them in.
"""

import ast
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from io import StringIO
from string import Template
from typing import Any, NamedTuple

from myhdl import ConcatSignal, EnumItemType, SignalType
from myhdl._extractHierarchy import _getMemInfo, _isMem
from myhdl.conversion._analyze import _analyzeGens, _Rom
from myhdl.conversion._misc import _kind

from ...hdl.signals import Wire
from .roms import Rom, filled

_myhdl: Any = import_module("myhdl.conversion._toVerilog")  # the attribute is a function
_MARK = re.compile("«(\\d+)»")


class Constant(NamedTuple):
    name: str
    value: str


class Function(NamedTuple):
    name: str
    text: str  # with FUNCTION for its name
    variables: tuple[str, ...]


@dataclass(eq=False)
class Process:
    label: str
    text: str = ""
    marked: list[Any] = field(default_factory=list)
    variables: tuple[str, ...] = ()
    drives: dict[int, str] = field(default_factory=dict)  # by `id`, as a "reg" or a "wire"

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
    _myhdl._annotateTypes([tree])
    if tree.kind not in _WRITERS:
        raise RuntimeError(f"{instance.name} is not an `always` process")
    process = Process(instance.name, variables=tuple(tree.vardict))
    tree.name = process.mark(process)
    for signal in tree.sigdict.values():
        signal._name = "unmarked"
    writer = _WRITERS[tree.kind](tree, StringIO(), StringIO())
    writer.process, writer.enable = process, enable
    writer.visit(tree)
    process.text = re.sub(r"\n\s*\n", "\n", writer.buf.getvalue()).strip()
    kind = "wire" if tree.kind == _kind.SIMPLE_ALWAYS_COMB else "reg"
    process.drives = {id(tree.symdict[name]): kind for name in (*tree.outputs, *tree.outmems)}
    return process


def verbatim(code: Any) -> Process:
    """A block's own `verilog_code`, which drives each signal that it names."""
    process, values = Process(code.funcname), dict(code.namespace)
    for name in Template(code.code).get_identifiers():
        if isinstance(values[name], SignalType):
            process.drives[id(values[name])] = "wire"
            values[name] = process.mark(values[name])
    process.text = Template(code.code).substitute(values)
    return process


def concatenation(signal: ConcatSignal) -> Process:
    process = Process("concatenation", drives={id(signal): "wire"})
    parts = [
        f"{len(part)}'b{part}" if isinstance(part, str) else process.mark(part)
        for part in signal._args
    ]
    process.text = f"assign {process.mark(signal)} = {{{', '.join(parts)}}};"
    return process


class _Marking(_myhdl._ConvertVisitor):
    process: Process
    enable: Wire | None
    isSigAss: bool  # MyHDL's: the target just written is a signal

    def getName(self, node: Any) -> None:
        own = node.id in self.tree.vardict
        thing = None if own else self.tree.symdict.get(node.id)
        if isinstance(thing, SignalType):
            thing._name = self.process.mark(thing)
        elif _isMem(thing):
            _getMemInfo(thing).name = self.process.mark(thing)
        elif type(thing) is not bool and isinstance(thing, int) and thing >= 0:
            # A negative number stays as it is: a parameter would not widen as the literal does.
            name = re.sub(r"^[a-z_]+(?=[A-Z])", "", node.id).strip("_").upper()
            self.write(self.process.mark(Constant(name, self.IntRepr(thing))))
            return
        super().getName(node)

    @cached_property
    def filled_roms(self) -> dict[ast.AST, tuple[str, Rom]]:
        """By the statement that reads it: the variable for its whole word, and the ROM."""
        roms: dict[ast.AST, tuple[str, Rom]] = {}
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Assign) and isinstance(node.value, ast.Subscript):
                table = getattr(node.value.value, "obj", None)
                if isinstance(table, _Rom):
                    rom = filled(table.rom, bits := _target_bits(node))
                    roms |= {node: (f"rom_word{len(roms)}", rom)} if rom.bits > bits else {}
        return roms

    def writeDeclarations(self) -> None:
        super().writeDeclarations()
        for name, rom in self.filled_roms.values():
            self.writeline()
            self.write(f"reg [{rom.bits - 1}:0] {name};")

    def visit_Assign(self, node: Any) -> None:
        if node not in self.filled_roms:
            super().visit_Assign(node)
            return
        name, rom = self.filled_roms[node]
        self.write(f"// Bits {_target_bits(node)} and up only fill an iCE40's block RAM.")
        self.writeline()
        self.write("case (")
        self.visit(node.value.slice)
        self.write(")")
        self.indent()
        for label, word in zip([*range(len(rom.words) - 1), "default"], rom.words, strict=True):
            self.writeline()
            self.write(f"{label}: {name} = {self.IntRepr(word)};")
        self.dedent()
        self.writeline()
        self.write("endcase")
        self.writeline()
        self.visit(node.targets[0])
        self.write(f" {'<=' if self.isSigAss else '='} {name}[{_target_bits(node) - 1}:0];")
        self.isSigAss = False

    def getAttr(self, node: Any) -> None:
        if isinstance(getattr(node, "obj", None), EnumItemType):
            self.write(self.state(node.obj))
        else:
            super().getAttr(node)

    def state(self, item: Any) -> str:
        return self.process.mark(Constant(item._name, item._toVerilog()))

    def mapToCase(self, node: Any, *_: Any) -> None:
        self.write("case (")
        self.visit(node.caseVar)
        self.write(")")
        self.indent()
        for test, suite in node.tests:
            self.writeline()
            written, item = test.comparators[0], test.case[1]
            if isinstance(item, EnumItemType):
                self.write(self.state(item))
            elif isinstance(written, ast.Name) and item >= 0:
                self.visit(written)
            else:
                self.write(self.IntRepr(item, radix="hex"))
            self.branch(": begin", suite)
        if node.else_:
            self.writeline()
            self.branch("default: begin", node.else_)
        self.dedent()
        self.writeline()
        self.write("endcase")

    def branch(self, opening: str, statements: list[Any]) -> None:
        self.write(opening)
        self.indent()
        self.visit_stmt(statements)
        self.close()

    def close(self) -> None:
        self.dedent()
        self.writeline()
        self.write("end")

    def visit_Call(self, node: Any) -> None:
        if hasattr(node, "tree"):
            called, writer = node.tree, _FunctionWriter(node.tree, StringIO())
            name, called.name = called.body[0].name, "FUNCTION"
            writer.visit(called)
            bits = getattr(called.symdict[called.argnames[0]], "_nrbits", "")
            variables = (*called.argnames, *called.vardict)
            function = Function(f"{name}_{bits}".strip("_"), writer.buf.getvalue(), variables)
            called.name = self.process.mark(function)
        super().visit_Call(node)


def _target_bits(assignment: Any) -> int:
    """Of `signal.next` or `variable[:]`."""
    return len(assignment.targets[0].value.obj)


class _FunctionWriter(_myhdl._ConvertFunctionVisitor):
    def visit_FunctionDef(self, node: Any) -> None:
        """It keeps no state. Saying so lets Verilator hold its variables in registers."""
        returns = [each for each in ast.walk(node) if isinstance(each, ast.Return)]
        if returns != node.body[-1:]:
            raise RuntimeError(f"{node.name} must return once, at its end: Yosys has no `disable`")
        self.write("function automatic ")
        self.writeOutputDeclaration()
        self.indent()
        self.writeInputDeclarations()
        self.writeDeclarations()
        self.write("\nbegin")
        self.visit_stmt(node.body)
        self.write("\nend\nendfunction")

    def visit_Return(self, node: Any) -> None:
        self.write(f"{self.tree.name} = ")
        self.visit(node.value)
        self.write(";")


class _Assignments(_Marking, _myhdl._ConvertSimpleAlwaysCombVisitor):
    pass


class _Combinational(_Marking, _myhdl._ConvertAlwaysCombVisitor):
    def writeSensitivityList(self, _: Any) -> None:
        self.write("@*")

    def writeDeclarations(self) -> None:
        super().writeDeclarations()
        for name, _ in self.filled_roms.values():
            self.writeline()
            self.write(f"{name} = 0;")  # or it would be a latch


class _Clocked(_Marking, _myhdl._ConvertAlwaysDecoVisitor):
    def visit_FunctionDef(self, node: Any) -> None:
        (edge,), mark = self.tree.senslist, self.process.mark
        reset = getattr(self.tree, "reset", None)
        if edge is not edge.sig.posedge or getattr(self.tree, "varregs", None):
            raise RuntimeError(f"{node.name} must keep its state in signals, on a rising edge")
        self.writeDoc(node)
        self.write(f"always @(posedge {mark(edge.sig)}) begin: {self.tree.name}")
        self.indent()
        self.writeDeclarations()
        conditions = [] if self.enable is None else [f"if ({mark(self.enable)})"]
        if reset is not None:
            self.write(f"\n    if ({mark(reset)} == {reset.active:d}) begin")
            self.write("".join(f"\n        {line}" for line in self.resets()) + "\n    end")
            conditions.insert(0, "else")
        if conditions:
            self.writeline()
            self.branch(" ".join([*conditions, "begin"]), node.body)
        else:
            self.visit_stmt(node.body)
        self.close()

    def resets(self) -> list[str]:
        lines = []
        for name in sorted({*self.tree.outputs, *self.tree.outmems}):
            net = self.tree.symdict[name]
            words = {f"[{at}]": word for at, word in enumerate(net)} if _isMem(net) else {"": net}
            for index, word in words.items():
                first = word._init
                value = self.state(first) if isinstance(first, EnumItemType) else int(first)
                lines.append(f"{self.process.mark(net)}{index} <= {value};")
        return lines


class _Generator(_Marking, _myhdl._ConvertAlwaysVisitor):
    """Its variables last from edge to edge. It has its own reset, and so takes no clock enable."""

    def writeSensitivityList(self, edges: Any) -> None:
        self.write(f"@(posedge {self.process.mark(edges[0].sig)})")


_WRITERS = {
    _kind.ALWAYS: _Generator,
    _kind.SIMPLE_ALWAYS_COMB: _Assignments,
    _kind.ALWAYS_COMB: _Combinational,
    _kind.ALWAYS_DECO: _Clocked,
    _kind.ALWAYS_SEQ: _Clocked,
}
