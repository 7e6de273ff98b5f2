"""The modules under one top: one for each block, with parameters for the numbers that vary.

A block that is built in several structures, or with several ROMs, has a module for each.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...hdl.signals import Wire
from .hierarchy import first_line
from .modules import Draft
from .names import Namespace
from .notes import heading
from .parameters import merged, outline
from .scopes import Scope


@dataclass(frozen=True)
class _Use:
    draft: Draft
    within: tuple[str, ...]  # what it drives, and then the blocks around it from the nearest out
    height: int

    @property
    def block(self) -> str:
        function = self.draft.scope.block.func
        private = function.__name__.startswith("_")
        return function.__module__.rpartition(".")[2] * private + function.__name__


def verilog(top: str, root: Scope, ports: Mapping[str, Wire], single_port: Sequence[Any]) -> str:
    """The top comes first. Each name begins with the top's, so tops can share a project."""
    *uses, whole = _uses(Draft(root, set(map(id, single_port)), ports), ())
    modules: list[tuple[list[_Use], str]] = []
    instantiated: dict[Draft, str] = {}
    for height in range(whole.height):
        alike = defaultdict[tuple[str, str], dict[str, list[_Use]]](lambda: defaultdict(list))
        for use in (use for use in uses if use.height == height):
            text = use.draft.text(instantiated)
            alike[use.block, outline(text)][text].append(use)
        for variants in alike.values():
            for text, members in _merged(variants):
                for use, parameters in members:
                    given = ", ".join(f".{name}({value})" for name, value in parameters.items())
                    instantiated[use.draft] = f"«m{len(modules)}»{given and f' #({given})'}"
                modules.append(([use for use, _ in members], text))
    names = _names(top, [users[0] for users, _ in modules])
    listed = [(whole, top, whole.draft.text(instantiated))]
    listed += sorted(
        ((users[0], name, text) for (users, text), name in zip(modules, names, strict=True)),
        key=lambda module: uses.index(module[0]),
    )
    text = "\n\n".join(_module(*each) for each in listed)
    return re.sub(r"«m(\d+)»", lambda mark: names[int(mark[1])], text)


def _module(use: _Use, name: str, text: str) -> str:
    opening, _, rest = text.partition("\n")
    return heading(use.draft.scope) + first_line(name, opening) + rest


def _uses(draft: Draft, around: tuple[str, ...], driven: str = "") -> list[_Use]:
    """Each comes after those inside it."""
    own, inner = draft.scope.block.func.__name__.lstrip("_"), []
    for scope, child in draft.children.items():
        outputs = (draft.nets[key] for key in scope.ports if key in scope.drives)
        inner += _uses(child, (own, *around), next(outputs, ""))
    height = max((use.height + 1 for use in inner), default=0)
    return [*inner, _Use(draft, (driven, *around), height)]


def _merged(
    variants: Mapping[str, list[_Use]],
) -> Iterator[tuple[str, list[tuple[_Use, dict[str, int]]]]]:
    """Each text joins the first group that it can."""
    groups: list[list[str]] = []
    for text in variants:
        group = next((x for x in groups if merged([*x, text])), None)
        group.append(text) if group else groups.append([text])
    for group in groups:
        text, values = merged(group) or ("", [])
        pairs = zip(group, values, strict=True)
        yield text, [(use, parameters) for each, parameters in pairs for use in variants[each]]


def _names(top: str, uses: list[_Use]) -> list[str]:
    """Several modules of one block are named for where they are, or else for what they drive."""
    names = [f"{top}__{use.block}" for use in uses]
    for word, places in (("in", slice(1, None)), ("for", slice(1))):
        for name in [name for name, count in Counter(names).items() if count > 1]:
            alike = {at: uses[at].within[places] for at, x in enumerate(names) if x == name}
            common = set.intersection(*map(set, alike.values()))
            for at, own in alike.items():
                names[at] += next((f"_{word}_{x}" for x in own if x not in common), "")
    return list(map(Namespace().take, names))
