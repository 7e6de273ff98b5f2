"""The Verilog of a tree of scopes. Scopes that come to the same text share one module."""

import inspect
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from textwrap import fill, indent
from typing import Any, NamedTuple

from ...hdl.signals import Wire
from .hierarchy import IDENTIFIER
from .names import Namespace, named_nets
from .processes import Constant, Function, Process
from .scopes import Scope

MOST_LINES = 2000
SINGLE_PORT = '(* ram_style = "huge" *)\n'


class Definition(NamedTuple):
    name: str
    ports: dict[int, str]  # by the `id` of the signal on each
    functions: set[str]  # in it and below it


class Library:
    """The modules under one top. Each name begins with the top's, so tops can share a project."""

    def __init__(self, top: str, single_port: Sequence[Any] = ()) -> None:
        """The memories in `single_port` are marked for an iCE40's SPRAM."""
        self._top, self._names, self.single_port = top, Namespace(), set(map(id, single_port))
        self._modules: dict[tuple[str, str, str], str] = {}

    def verilog(self, root: Scope, ports: Mapping[str, Wire]) -> str:
        """The top comes first."""
        module = _Module(root, self, ports)
        top = (_comment(root), "", module.text())
        return "\n\n".join(
            f"{comment}module {name} {text}"
            for (comment, _, text), name in {top: self._top, **self._modules}.items()
        )

    def define(self, scope: Scope) -> Definition:
        function, module = scope.block.func, _Module(scope, self)
        private = function.__name__.startswith("_")
        block = function.__module__.rpartition(".")[2] * private + function.__name__
        key = (_comment(scope), block, module.text())
        if key not in self._modules:
            self._modules[key] = self._names.take(f"{self._top}__{block}")
        ports = {port: module.nets[port] for port in scope.ports}
        return Definition(self._modules[key], ports, module.functions)


def _comment(scope: Scope) -> str:
    """A block with no docstring of its own has its file's, if the file is named after it."""
    function = scope.block.func
    file = inspect.getmodule(function)
    namesake = function.__module__.endswith(f".{function.__name__}")
    paragraphs = [inspect.getdoc(file) if namesake else None, inspect.getdoc(function)]
    lines = "\n\n".join(filter(None, paragraphs)).splitlines()
    return "".join(f"// {line}".rstrip() + "\n" for line in lines)


class _Module:
    def __init__(self, scope: Scope, library: Library, ports: Mapping[str, Wire] = {}) -> None:
        self.scope, self.names, self.single_port = scope, Namespace(), library.single_port
        self.definitions = {child: library.define(child) for child in scope.children}
        self.nets = {id(wire): self.names.take(name) for name, wire in ports.items()}
        if renamed := ports.keys() - set(self.nets.values()):
            raise RuntimeError(f"a port is named with a keyword: {sorted(renamed)}")
        self.instances = self._numbered(scope.children)
        self.used = scope.nets
        for name, net in self._candidates():
            if id(net) in self.used and id(net) not in self.nets:
                self.nets[id(net)] = self.names.take(name)
        for memory in (net for net in list(self.used.values()) if isinstance(net, list)):
            for at, word in enumerate(memory):
                self.nets[id(word)] = f"{self.nets[id(memory)]}[{at}]"
                self.used.pop(id(word), None)
        # Verilator takes a function to hide one of the same name in a module further out.
        self.functions = {name for each in self.definitions.values() for name in each.functions}
        for name in sorted(self.functions):
            self.names.take(name)
        marked = [thing for process in scope.processes for thing in process.marked]
        shared = dict.fromkeys(x for x in marked if isinstance(x, Constant | Function | Process))
        self.others = {
            x: self.names.take(x.label if isinstance(x, Process) else x.name)
            for x in shared
            if not isinstance(x, Process) or "always @" in x.text
        }
        self.functions |= {name for x, name in self.others.items() if isinstance(x, Function)}

    def _numbered(self, scopes: list[Scope]) -> dict[Scope, str]:
        counts, names = Counter[str](), {}
        for scope in scopes:
            block = scope.block.func.__name__.lstrip("_")
            names[scope] = self.names.take(f"{block}{'_' * block[-1].isdigit()}{counts[block]}")
            counts[block] += 1
        return names

    def _candidates(self) -> Iterator[tuple[str, Any]]:
        """The names that each net could have, the best first."""
        scope = self.scope
        yield from named_nets(scope.arguments(options=False))
        yield "ce", scope.enable
        for inner in (*scope.children, *scope.inlined):
            first = inner if inner in self.instances else next(iter(inner.children), None)
            yield f"{self.instances[first] if first else 'own'}_ce", inner.enable
        own = scope.variables()
        yield from sorted(named_nets(own), key=lambda x: (x[0] not in own, x[0].count("_")))
        for inner in scope.inlined:
            prefix = f"{inner.block.func.__name__.lstrip('_')}_"
            yield from named_nets(inner.arguments() | inner.variables(), prefix)
        for child, definition in self.definitions.items():
            for key, port in definition.ports.items():
                yield f"{self.instances[child]}_{port}", child.ports[key]

    def name(self, thing: Any) -> str:
        own = isinstance(thing, Constant | Function | Process)
        return self.others[thing] if own else self.nets[id(thing)]

    def text(self) -> str:
        """From the list of ports on. Connections have a line each, unless there are too many."""
        text = self._text(packed=False)
        return text if text.count("\n") < MOST_LINES else self._text(packed=True)

    def _text(self, *, packed: bool) -> str:
        scope = self.scope
        kinds = {key: kind for process in scope.processes for key, kind in process.drives.items()}
        ports = [
            f"    input wire {self._declared(wire)}"
            if key not in scope.drives
            else f"    output {kinds.get(key, 'wire')} {self._declared(wire)}"
            for key, wire in scope.ports.items()
        ]
        ends = [","] * (len(ports) - 1) + [""]
        ranges = map(_range, scope.ports.values())
        header = ["(", *map("".join, zip(ports, ends, ranges, strict=True)), ");"]
        own = {key: net for key, net in self.used.items() if key not in scope.ports}
        if undriven := [self.nets[key] for key in own if key not in scope.drives]:
            raise RuntimeError(f"nothing drives {', '.join(undriven)} in {scope.block.name}")
        nets = [
            f"{SINGLE_PORT * (key in self.single_port)}"
            f"{kinds.get(key, 'wire')} {self._declared(net)};{_range(net)}"
            for key, net in sorted(own.items(), key=lambda pair: self.nets[pair[0]])
        ]
        # Only a power-on reset needs an initial value.
        starting = [self.nets[key] for key, kind in kinds.items() if kind == "reg"]
        nets += [f"initial {name} = 0;" for name in sorted(starting) if name.endswith("from_zero")]
        constants = [x for x in self.others if isinstance(x, Constant)]
        parts = [
            "\n".join(header),
            "\n".join(f"localparam {self.name(x)} = {x.value};" for x in constants),
            "\n".join(nets),
            *(self._function(x) for x in self.others if isinstance(x, Function)),
            *(
                self._instance(x, packed) if isinstance(x, Scope) else self._process(x)
                for x in scope.items
            ),
            "endmodule",
        ]
        # Assignments of one line each, as from a run of `link` or `tie`, need no gaps.
        text = "\n\n".join(filter(None, parts))
        return re.sub(r"(?m)^(assign .*\n)\n(?=assign )", r"\1", text)

    def _declared(self, net: Any) -> str:
        word, depth = (net[0], f" [0:{len(net)}-1]") if isinstance(net, list) else (net, "")
        bits = "" if word._type is bool else f"[{word._nrbits - 1}:0] "
        return f"{'signed ' * ((word.min or 0) < 0)}{bits}{self.name(net)}{depth}"

    def _unshadowed(self, text: str, variables: tuple[str, ...]) -> str:
        renamed = {name: self.names.free(name) for name in variables}
        return IDENTIFIER.sub(lambda word: renamed.get(word[0], word[0]), text)

    def _function(self, function: Function) -> str:
        text = self._unshadowed(function.text, function.variables)
        return text.replace("FUNCTION", self.name(function))

    def _process(self, process: Process) -> str:
        return process.filled(self._unshadowed(process.text, process.variables), self.name)

    def _instance(self, child: Scope, packed: bool) -> str:
        module, ports, _ = self.definitions[child]
        links = ",\n".join(f"    .{port}({self.nets[key]})" for key, port in ports.items())
        if packed:
            links = indent(fill(" ".join(links.split()), 96, break_long_words=False), "    ")
        return f"{module} {self.instances[child]} (\n{links}\n);"


def _range(net: Any) -> str:
    """A comment, if the source allows fewer values than the bits do."""
    word = net[0] if isinstance(net, list) else net
    narrower = word._type is not bool and word.max and word.max - word.min < 1 << word._nrbits
    return f"  // {word.min} to {word.max - 1}" if narrower else ""
