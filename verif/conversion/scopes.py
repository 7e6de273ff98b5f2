"""An elaborated design as a tree of scopes, each of which becomes one instance of a module."""

import inspect
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from myhdl import ConcatSignal, SignalType
from myhdl._block import _Block

from ...hdl.signals import Wire
from .names import named_nets
from .processes import Process, concatenation, translated, verbatim


@dataclass(eq=False)
class Scope:
    """Nets are signals and memories. They compare by value, so tables of them go by `id`."""

    block: Any
    enable: Wire | None
    items: list["Process | Scope"] = field(default_factory=list)
    inlined: list["Scope"] = field(default_factory=list)  # whose items are among its own
    uses: Counter[int] = field(default_factory=Counter)  # processes on each net, here and below
    drives: dict[int, str] = field(default_factory=dict)  # here and below
    ports: dict[int, Wire] = field(default_factory=dict)

    @property
    def children(self) -> list["Scope"]:
        return [item for item in self.items if isinstance(item, Scope)]

    @property
    def processes(self) -> list[Process]:
        return [item for item in self.items if isinstance(item, Process)]

    @property
    def nets(self) -> dict[int, Any]:
        """Those that its own processes and the ports of its children are on."""
        each = (x.nets if isinstance(x, Process) else x.ports.values() for x in self.items)
        return {id(net): net for nets in each for net in nets}

    def arguments(self, *, options: bool = True) -> dict[str, Any]:
        """Options are the arguments that go by keyword only."""
        signature = inspect.signature(self.block.func)
        given = signature.bind(*self.block.args, **self.block.kwargs).arguments
        kinds = {name: each.kind for name, each in signature.parameters.items()}
        return {k: v for k, v in given.items() if options or kinds[k].name != "KEYWORD_ONLY"}

    def variables(self) -> dict[str, Any]:
        """The locals of its block's function."""
        code, seen = self.block.func.__code__, dict[str, Any]()
        for sub in self.block.subs:
            if sub.callinfo.name == code.co_name:
                seen |= sub.callinfo.symdict
        return {name: seen[name] for name in (*code.co_varnames, *code.co_cellvars) if name in seen}

    def memory(self, block: str, name: str) -> Any:
        """The first variable of that name, in or under the first such block."""
        outer = next(scope for scope in self.walk() if scope.block.func.__name__ == block)
        inner = (each.variables() for scope in outer.walk() for each in (scope, *scope.inlined))
        return next((found[name] for found in inner if name in found), None)

    def walk(self) -> Iterator["Scope"]:
        yield self
        for child in self.children:
            yield from child.walk()


def scopes(top: Any, ports: Mapping[str, Wire]) -> Scope:
    """The scope of a top block, which has these `ports` whether it uses them or not."""
    root = _scope(top, None, set())
    memories = [net for s in root.walk() for net in s.nets.values() if isinstance(net, list)]
    words = {id(word): memory for memory in memories for word in memory}
    _count(root, words)
    _connect(root, root.uses + Counter(map(id, ports.values())), words)
    root.ports = {id(wire): wire for wire in ports.values()}
    if len(root.ports) != len(ports):
        raise RuntimeError("one signal is on two ports of the top")
    return root


def _scope(block: Any, enable: Wire | None, joined: set[int]) -> Scope:
    """`joined` are the concatenations that a scope further out has made."""
    if hasattr(block, "enable"):
        if enable is not None:
            raise RuntimeError(f"{block.func.__name__} is under two clock enables")
        enable = block.enable
    scope = Scope(block, enable)
    if block.verilog_code is not None:
        scope.items.append(verbatim(block.verilog_code))
        return scope
    for signal in block.sigdict.values():
        if isinstance(signal, ConcatSignal) and id(signal) not in joined:
            joined.add(id(signal))
            scope.items.append(concatenation(signal))
    for sub in block.subs:
        inner = isinstance(sub, _Block)
        scope.items.append(_scope(sub, enable, joined) if inner else translated(sub, enable))
    return scope


def _count(scope: Scope, words: Mapping[int, list[Wire]]) -> None:
    """A word of a memory that is used by itself counts as the memory."""
    for item in scope.items:
        if isinstance(item, Scope):
            _count(item, words)
            scope.uses += item.uses
        else:
            scope.uses.update({id(words.get(id(net), net)) for net in item.nets})
        scope.drives |= {id(words[k]) if k in words else k: v for k, v in item.drives.items()}


def _connect(scope: Scope, everywhere: Counter[int], words: Mapping[int, list[Wire]]) -> None:
    """A signal is a port if it is also used outside, or if the block was given it as one.

    Verilog has no ports for memories, so a block that shares one stays in its parent's module.
    """
    memories, items = {id(memory) for memory in words.values()}, []
    for item in scope.items:
        if isinstance(item, Scope):
            _connect(item, everywhere, words)
            shares = any(0 < item.uses[key] < everywhere[key] for key in memories)
            if shares or getattr(item.block.func, "inline", False):
                items += item.items
                scope.inlined += [item, *item.inlined]
                continue
        items.append(item)
    scope.items = items
    given = {id(net) for _, net in named_nets(scope.arguments(options=False))}
    order = {id(net): 0 for _, net in named_nets(scope.arguments())}
    places = {key: place for place, key in enumerate(order)}
    ports = [
        net
        for key, net in scope.nets.items()
        if isinstance(net, SignalType)
        and key not in words
        and (key in given or scope.uses[key] < everywhere[key])
    ]
    # A clock enable is no argument. It goes after the clock and the reset.
    scope.ports = {id(net): net for net in sorted(ports, key=lambda n: places.get(id(n), 1.5))}
