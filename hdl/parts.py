"""The blocks that convert alone. Each says so itself, with `@part`."""

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.formats import WordLengths
from .part import Part, declared_parts

PARTS = declared_parts()


def part(name: str, words: WordLengths) -> Part:
    if name not in PARTS:
        raise VitalvoteError(f"there is no block {name!r}; the blocks are {', '.join(PARTS)}")
    return PARTS[name](words)
