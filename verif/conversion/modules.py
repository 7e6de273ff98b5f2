"""The Verilog of one scope, as a module."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from textwrap import fill, indent
from typing import Any

from ...hdl.signals import Wire
from .expressions import Constant
from .hierarchy import IDENTIFIER
from .names import Namespace, named_nets
from .notes import port_note
from .processes import Process, declared, unread
from .reading import net_of
from .scopes import Scope

MOST_LINES = 2000
SINGLE_PORT = '(* ram_style = "huge" *)\n'
# For Vivado, Synplify and Quartus. Yosys needs none, and would not flatten what had its own.
KEPT_APART = (
    '(* dont_touch = "true", syn_hier = "hard", syn_preserve = 1, '
    'altera_attribute = "-name DONT_MERGE_REGISTER ON" *)\n'
)


class Draft:
    """A module that has no name yet, and whose children have none either."""

    def __init__(
        self, scope: Scope, single_port: Collection[int], ports: Mapping[str, Wire] = {}
    ) -> None:
        """The memories in `single_port`, by `id`, are marked for an iCE40's SPRAM."""
        self.scope, self.names, self.single_port = scope, Namespace(), single_port
        self.children = {child: Draft(child, single_port) for child in scope.children}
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
        self.constants, self.labels = self._constants(), self._labels()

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
        for child, draft in self.children.items():
            for key, wire in child.ports.items():
                yield f"{self.instances[child]}_{draft.nets[key]}", wire

    def _constants(self) -> dict[Constant, str]:
        """A name that has several values here, in copies of some wiring, says nothing."""
        marked = (x for process in self.scope.processes for x in process.marked)
        constants = dict.fromkeys(x for x in marked if isinstance(x, Constant))
        uses = Counter(x.name for x in constants)
        return {x: self.names.take(x.name) for x in constants if uses[x.name] == 1}

    def _labels(self) -> dict[Process, str]:
        """Processes of one name are told apart by what they drive."""
        named = [process for process in self.scope.processes if process in process.marked]
        uses, labels = Counter(process.label for process in named), {}
        for process in named:
            driven = re.sub(r"\W", "", self.nets[next(iter(process.drives))])
            labels[process] = self.names.take(
                process.label + f"_{driven}" * (uses[process.label] > 1)
            )
        return labels

    def name(self, thing: Any) -> str:
        if isinstance(thing, Constant):
            return self.constants.get(thing, str(thing.value))
        return self.labels[thing] if isinstance(thing, Process) else self.nets[id(thing)]

    def text(self, modules: Mapping["Draft", str]) -> str:
        """From the list of ports on. `modules` has what instantiates each child.

        Connections have a line each, unless there are too many.
        """
        text = self._text(modules, packed=False)
        return text if text.count("\n") < MOST_LINES else self._text(modules, packed=True)

    def _text(self, modules: Mapping["Draft", str], *, packed: bool) -> str:
        scope = self.scope
        kinds = {key: kind for process in scope.processes for key, kind in process.drives.items()}
        ports = [
            f"    {'output' if key in scope.drives else 'input'} {kinds.get(key, 'wire')} "
            + self._declared(wire)
            + "," * (number < len(scope.ports))
            + _comment(wire, port_note(self.nets[key], wire))
            for number, (key, wire) in enumerate(scope.ports.items(), 1)
        ]
        own = {key: net for key, net in self.used.items() if key not in scope.ports}
        if undriven := [self.nets[key] for key in own if key not in scope.drives]:
            raise RuntimeError(f"nothing drives {', '.join(undriven)} in {scope.block.name}")
        nets = [
            f"{SINGLE_PORT * (key in self.single_port)}"
            f"{kinds.get(key, 'wire')} {self._declared(net)};{_comment(net)}"
            for key, net in sorted(own.items(), key=lambda pair: self.nets[pair[0]])
        ]
        # Only a power-on reset needs an initial value.
        starting = [self.nets[key] for key, kind in kinds.items() if kind == "reg"]
        nets += [f"initial {name} = 0;" for name in sorted(starting) if name.endswith("from_zero")]
        parts = [
            "\n".join(["(", *ports, ");"]),
            "\n".join(f"localparam {name} = {x.value};" for x, name in self.constants.items()),
            "\n".join(nets),
            *(
                self._instance(x, modules, packed) if isinstance(x, Scope) else self._process(x)
                for x in scope.items
            ),
            self._unused(own | {k: x for k, x in scope.ports.items() if k not in scope.drives}),
            "endmodule",
        ]
        # Assignments of one line each, as from a run of `link` or `tie`, need no gaps.
        text = "\n\n".join(filter(None, parts))
        return re.sub(r"(?m)^(assign .*\n)\n(?=assign )", r"\1", text)

    def _declared(self, net: Any) -> str:
        word, words = (net[0], len(net)) if isinstance(net, list) else (net, 0)
        return declared(net_of(net, word), self.name(net), words)

    def _process(self, process: Process) -> str:
        renamed = {name: self.names.free(name) for name in process.variables}
        text = IDENTIFIER.sub(lambda word: renamed.get(word[0], word[0]), process.text)
        return process.filled(text, self.name)

    def _instance(self, child: Scope, modules: Mapping["Draft", str], packed: bool) -> str:
        draft = self.children[child]
        links = ",\n".join(f"    .{draft.nets[key]}({self.nets[key]})" for key in child.ports)
        if packed:
            links = indent(fill(" ".join(links.split()), 96, break_long_words=False), "    ")
        apart = KEPT_APART * getattr(child.block.func, "redundant", False)
        return f"{apart}{modules[draft]} {self.instances[child]} (\n{links}\n);"

    def _unused(self, nets: Mapping[int, Any]) -> str:
        """The bits that nothing here reads, in a wire whose name tells lint so."""
        read = defaultdict[Any, int](int)
        for process in self.scope.processes:
            for key, mask in process.reads.items():
                read[key] |= mask
        for child in self.scope.children:
            read |= {key: -1 for key in child.ports if key not in child.drives}
        words = (net for net in nets.values() if not isinstance(net, list))
        spare = [run for x in words for run in unread(self.name(x), len(x), read[id(x)])]
        text = f"wire unused = &{{1'b0, {', '.join(spare)}}};"
        return fill(text, 100, subsequent_indent="    ", break_long_words=False) * bool(spare)


def _comment(net: Any, note: str = "") -> str:
    """It begins with the net's range, if the source allows fewer values than the bits do."""
    word = net[0] if isinstance(net, list) else net
    narrower = word._type is not bool and word.max - word.min < 1 << word._nrbits
    said = [f"{word.min} to {word.max - 1}"] if narrower else []
    said += [note] * bool(note)
    return f"  // {'; '.join(said)}" * bool(said)
