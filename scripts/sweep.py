"""The word lengths that `compare` tries, and the choice of the cheapest."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from importlib.metadata import version
from itertools import product
from math import prod
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.formats import WORD_LENGTH_RANGES, WordLengths
from ..verif.cache import cached, say_building
from ..verif.conversion.convert import convert
from .synthesis.families import FAMILIES
from .synthesis.flow import area
from .synthesis.tools import find

MOST_TRIALS = 100
COSTS = ("luts", "ffs", "brams", "dsps")


def swept(texts: Sequence[str]) -> dict[str, range]:
    """Each text is WORD or WORD=LOW:HIGH, or several with commas between."""
    ranges = {}
    for text in (part.strip() for each in texts for part in each.split(",")):
        parts = re.fullmatch(r"(\w+)(?:=(\d+):(\d+))?", text)
        if not parts or parts[1] not in WORD_LENGTH_RANGES:
            names = ", ".join(WORD_LENGTH_RANGES)
            raise VitalvoteError(
                f"--sweep takes WORD or WORD=LOW:HIGH, where WORD is one of {names}"
            )
        allowed = WORD_LENGTH_RANGES[parts[1]]
        lengths = range(int(parts[2]), int(parts[3]) + 1) if parts[2] else allowed
        if not lengths or lengths[0] not in allowed or lengths[-1] not in allowed:
            raise VitalvoteError(f"{parts[1]} sweeps upwards, within {allowed[0]}:{allowed[-1]}")
        if parts[1] in ranges:
            raise VitalvoteError(f"{parts[1]} is swept twice")
        ranges[parts[1]] = lengths
    if (trials := prod(map(len, ranges.values()))) > MOST_TRIALS:
        raise VitalvoteError(
            f"that is {trials} designs, and a sweep takes {MOST_TRIALS} at most; "
            "narrow it, or use --choose alone"
        )
    return ranges


def grid(words: WordLengths, ranges: dict[str, range]) -> list[WordLengths]:
    return [replace(words, **dict(zip(ranges, x, strict=True))) for x in product(*ranges.values())]


def descend(words: WordLengths, passes: Callable[[WordLengths], bool]) -> None:
    """Try each word in turn a bit shorter, for as long as every budget is met."""
    if not passes(words):
        return
    for name, allowed in WORD_LENGTH_RANGES.items():
        start = words.correlated.frac if name == "correlator_frac" else getattr(words, name)
        for bits in reversed(range(allowed[0], start)):
            if not passes(shorter := replace(words, **{name: bits})):
                break
            words = shorter


def cost(words: WordLengths) -> dict[str, int]:
    """Of `core` on an iCE40, before it is placed."""
    module, family = convert("core", words), FAMILIES["ice40"]

    def build(folder: Path) -> Path:
        say_building(f"Synthesising core with {named(words) or 'the default word lengths'}")
        (folder / "area.json").write_text(json.dumps(area(module, family, folder)))
        return folder / "area.json"

    find("yosys")
    ingredients = [module.text, family.script("core"), version("vitalvote")]
    found = json.loads(cached("area.json", ingredients, build).read_text())
    return {name: found[name] for name in COSTS}


def named(words: WordLengths) -> str:
    """Those that are not the defaults."""
    usual = asdict(WordLengths())
    return ", ".join(f"{key} = {x}" for key, x in asdict(words).items() if x != usual[key])
