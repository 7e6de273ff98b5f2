"""Convert one block into the working folder. `convert` runs this in a process of its own."""

import inspect
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache
from pathlib import Path
from traceback import walk_stack
from typing import Any
from unittest import mock

from myhdl._util import _dedent

from ...golden.spec.formats import WordLengths
from ...golden.spec.settings import Settings
from ...hdl.part import Part
from ...hdl.systems import BOARDS, Build, design
from . import library
from .rewriting import with_interfaces
from .scopes import scopes


def main(name: str, settings: Settings, build: Build) -> None:
    text = verilog_of(name, design(name, settings, build), settings.word_lengths, build)
    Path(f"{name}.v").write_text(text, encoding="utf-8", newline="\n")


def verilog_of(name: str, chosen: Part, words: WordLengths, build: Build | None = None) -> str:
    ports = chosen.signals()
    with quick_introspection():
        root = scopes(chosen.elaborate(), ports)
        wanted = BOARDS[name].single_port if name in BOARDS else ()
        body = library.verilog(name, root, ports, [root.memory(*place) for place in wanted])
    if "aclk" in ports:
        body = with_interfaces(body)
    built = asdict(words) | (build._asdict() if build and build != Build() else {})
    built |= {"weights": "the user's own"} if built.get("weights") else {}
    lengths = ", ".join(f"{key} = {value}" for key, value in built.items() if value is not None)
    lines = [
        f"// vitalvote {name}. Generated from MyHDL: do not edit. Not a certified medical device.",
        "// SPDX-License-Identifier: Apache-2.0",
        f"// {lengths}",
        "// Qm.n is signed and UQm.n unsigned, with m bits before the point and n after it.",
        "`default_nettype none\n",
        body,
        "\n`default_nettype wire",
    ]
    return "\n".join(lines) + "\n"


@contextmanager
def quick_introspection() -> Iterator[None]:
    """MyHDL reads the source of each frame on the stack, for each block and process that it makes.

    It uses only the frames and their names. This takes away most of the time of a conversion.
    """

    def stack() -> list[tuple[Any, ...]]:
        return [(f, None, None, f.f_code.co_name) for f, _ in walk_stack(sys._getframe(1))]

    lines = cache(inspect.getsourcelines)
    with (
        mock.patch("inspect.stack", stack),
        mock.patch("inspect.getsourcelines", lambda function: lines(function.__code__)),
        mock.patch("myhdl._util._dedent", cache(_dedent)),
    ):
        yield


if __name__ == "__main__":
    table, build = map(json.loads, sys.argv[2:])
    words = WordLengths(**table.pop("word_lengths"))
    main(sys.argv[1], Settings(**table, word_lengths=words), Build(**build))
