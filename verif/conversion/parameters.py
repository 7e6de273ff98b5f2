"""Modules that differ only in their numbers, made into one with parameters; and back again.

An expression of parameters has no spaces, and every other expression has, so it can be found again.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

_NUMBER = re.compile(r"(?<![\w'])(\d+(?:'b0\b)?)(?![\w'])")
_COMMENT = re.compile(r"(?P<code>.*?)(?:  // (?P<range>-?\d+ to \d+)?(?:(?<=\d); )?(?P<note>.*))?")
_DECLARATION = re.compile(r" *(?:(?:in|out)put )?(?:reg|wire) (signed )?\[(\d+):0\] ")
# Where a number gives a parameter its name: what precedes and follows it, how the name ends,
# and by how much the parameter is greater.
_NAMING = (
    (r"^localparam (\w+) = $", "", "", 0),
    (r"\b(?:reg|wire) (?:signed )?\[$", r":0\] (\w+)", "_BITS", 1),
    (r"\b(?:reg|wire) .*?(\w+) \[0:$", "", "_WORDS", 1),
    (r"\.([A-Z]\w*)\($", "", "", 0),
    (r"^ {8}(\w+) <= $", r";$", "_AT_RESET", 0),
)
Column = tuple[int, ...]  # one number's value in each of the modules


def outline(text: str) -> str:
    """What two modules must have in common to be merged."""
    code = re.sub(r"(?m)  // .*", "", text)
    return _NUMBER.sub(lambda number: "#" + number[0].lstrip("0123456789"), code)


def merged(texts: Sequence[str]) -> tuple[str, list[dict[str, int]]] | None:
    """One text for modules of one `outline`, and the parameters that make it each of them.

    None if some number differs in a way that no parameter explains.
    """
    lines = [_pieces(same) for same in zip(*(text.split("\n") for text in texts), strict=True)]
    parameters: dict[str, Column] = {}
    for before, after, ending, more in _NAMING:
        named = before.startswith("^localparam")
        for head, column, tail in _differing(lines):
            names = re.search(before, head), re.match(after, tail)
            if names[0] and names[1] and (named or not _explained(column, parameters)):
                (name,) = (*names[0].groups(), *names[1].groups())
                value = tuple(x + more for x in column)
                if parameters.setdefault(f"{name.upper()}{ending}", value) != value:
                    return None
    if not all(_explained(column, parameters) for _, column, _ in _differing(lines)):
        return None
    written = ("".join(_written(piece, parameters) for piece in line) for line in lines)
    kept = (
        x
        for x in written
        if not ((own := re.match(r"localparam (\w+)", x)) and own[1] in parameters)
    )
    text = re.sub(r"\b([A-Z][\w+-]*)'b0\b", r"{\1{1'b0}}", "\n".join(kept))
    declared = ",\n".join(f"    parameter {name} = {x[0]}" for name, x in parameters.items())
    each = [{name: x[at] for name, x in parameters.items()} for at in range(len(texts))]
    return f"#(\n{declared}\n) " * bool(declared) + re.sub(r"\n{3,}", "\n\n", text), each


def with_numbers(text: str, parameters: Mapping[str, int]) -> str:
    """The text of a module, with a value in place of each expression of its parameters."""

    def value(expression: re.Match[str]) -> str:
        terms = re.findall(r"([+-]?)(\w+)", expression[0])
        return str(sum(int(f"{sign}{parameters.get(x, x)}") for sign, x in terms))

    names = "|".join(parameters)
    return re.sub(rf"(?<![\w.'])(?:{names})\b(?:[+-]\w+)*", value, text) if names else text


def _pieces(same: Sequence[str]) -> list[str | Column]:
    """A line's text, with a column for each number that differs. A note that differs is dropped."""
    if len(set(same)) == 1:
        return [same[0]]
    parts = [found for found in map(_COMMENT.fullmatch, same) if found]
    ranged, notes = any(x["range"] for x in parts), {x["note"] or "" for x in parts}
    if same[0].startswith("    input ") and len({x["range"] for x in parts}) > 1:
        ranged = False
    lines = []
    for part in parts:
        said = [part["range"] or _full_range(part["code"])] if ranged else []
        said += [note for note in notes if note and len(notes) == 1]
        lines.append(part["code"] + f"  // {'; '.join(said)}" * bool(said))
    pieces: list[str | Column] = []
    for column in zip(*map(_NUMBER.split, lines), strict=True):
        if len(set(column)) == 1:
            pieces.append(column[0])
        else:
            digits, quote, rest = zip(*(x.partition("'") for x in column), strict=True)
            pieces += [tuple(map(int, digits)), quote[0] + rest[0]]
    return pieces


def _full_range(declaration: str) -> str:
    found = _DECLARATION.match(declaration)
    assert found, declaration
    low = -(1 << int(found[2])) if found[1] else 0
    return f"{low} to {low + (2 << int(found[2])) - 1}"


def _differing(lines: list[list[str | Column]]) -> Iterator[tuple[str, Column, str]]:
    """Each column, with the first module's text on either side of it."""
    for line in lines:
        texts = [x if isinstance(x, str) else str(x[0]) for x in line]
        for at, piece in enumerate(line):
            if not isinstance(piece, str):
                yield "".join(texts[:at]), piece, "".join(texts[at + 1 :])


def _explained(column: Column, parameters: Mapping[str, Column]) -> str:
    """As a parameter or the difference of two widths, give or take one; or else empty."""
    widths = [name for name in parameters if name.endswith("_BITS")]
    terms = dict(parameters) | {
        f"{one}-{other}": tuple(
            x - y for x, y in zip(parameters[one], parameters[other], strict=True)
        )
        for one, other in permutations(widths, 2)
    }
    for offset in (0, -1, 1):
        for name, values in terms.items():
            if column == tuple(x + offset for x in values):
                return f"{name}{offset:+}" if offset else name
    return ""


def _written(piece: str | Column, parameters: Mapping[str, Column]) -> str:
    return piece if isinstance(piece, str) else _explained(piece, parameters)
