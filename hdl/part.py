"""A block that converts alone, and how its ports follow from its signature.

A group of ports is annotated with its class, and a single port with `Bit` or with
`Annotated[Wire, width]`. A width is a number of bits, a format, or a function that gives a format
for the word lengths. A list of groups is `Annotated[list[Group], length]`.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from importlib import import_module
from inspect import Parameter, signature
from pkgutil import walk_packages
from typing import Annotated, Any, get_args, get_origin

from ..golden.spec.formats import Q, WordLengths
from .signals import Bundle, Wire, fixed, flag, members, unsigned

Block = Callable[..., Any]
_DECLARED: dict[str, Callable[[WordLengths], "Part"]] = {}


@dataclass
class Part:
    """A block, with a fresh signal or group of signals for each port."""

    block: Block
    given: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def ports(self) -> dict[str, Any]:
        """A parent may put signals of its own in here before it makes the block."""
        return vars(self.given["io"]) if "io" in self.given else self.given

    @property
    def arguments(self) -> dict[str, Any]:
        return self.given | self.options

    def elaborate(self) -> Any:
        return self.block(**self.arguments)

    def signals(self) -> dict[str, Wire]:
        """Each port by its Verilog name, in the order of the block's arguments."""
        declared = signature(self.block).parameters
        named: dict[str, Wire] = {}
        for name in self.ports if "io" in self.given else filter(self.given.__contains__, declared):
            port = self.ports[name]
            named |= vars(port) if isinstance(port, Bundle) else members(port, name)
        return named


def part(
    name: str = "", /, *, optional: Collection[str] = (), **alone: Any
) -> Callable[[Block], Block]:
    """Above `@block`: `vitalvote verilog --top` offers it, under its own name or under `name`.

    Alone it has those of its `optional` ports that are named here. `alone` gives its options, and
    the widths of the ports that take any width.
    """

    def declared(block: Block) -> Block:
        def made(words: WordLengths) -> Part:
            chosen, new = {"words": words} | alone, Part(block, {})
            for key, each in signature(block).parameters.items():
                if each.kind is Parameter.KEYWORD_ONLY:
                    new.options |= {key: _for(words, chosen[key])} if key in chosen else {}
                elif key in alone:
                    new.given[key] = _wire(alone[key], words)
                elif each.default is Parameter.empty or key in optional:
                    new.given[key] = port_for(each, words)
            return new

        declare(name or block.__name__, made)
        return block

    return declared


def declare(name: str, made: Callable[[WordLengths], Part]) -> None:
    _DECLARED[name] = made


def declared_parts() -> dict[str, Callable[[WordLengths], Part]]:
    """Every block under `@part`, by name."""
    package = import_module(__package__)
    for module in walk_packages(package.__path__, f"{__package__}."):
        if module.name.count(".") > __name__.count("."):
            import_module(module.name)
    return dict(sorted(_DECLARED.items()))


def _for(words: WordLengths, value: Any) -> Any:
    return value(words) if callable(value) else value


def _wire(width: Any, words: WordLengths) -> Wire:
    width = _for(words, width)
    return fixed(width) if isinstance(width, Q) else flag() if width == 1 else unsigned(width)


def port_for(parameter: Parameter, words: WordLengths) -> Any:
    kind = parameter.annotation
    if get_origin(kind) not in (None, Annotated):  # `Health | None`
        kind = get_args(kind)[0]
    if get_origin(kind) is Annotated:
        inner, size = get_args(kind)
        if get_origin(inner) is list:
            return [with_words(get_args(inner)[0], words) for _ in range(size)]
        return _wire(size, words)
    if kind is Wire:
        raise TypeError(f"The port {parameter.name} of a part needs a width.")
    return with_words(kind, words)


def with_words(kind: Any, words: WordLengths) -> Any:
    return kind(words) if "words" in signature(kind).parameters else kind()
