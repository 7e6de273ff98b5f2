"""The Verilog of a block, and its ports."""

import json
import os
import re
import subprocess
import sys
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ... import hdl
from ...golden import spec
from ...golden.spec.formats import DEFAULT_WORDS, WordLengths
from .cache import cached

WORKER = Path(__file__).with_name("convert_worker.py")


@dataclass(frozen=True)
class Port:
    name: str
    bits: int
    signed: bool


@dataclass(frozen=True)
class Module:
    name: str
    text: str

    def _ports(self, direction: str) -> list[Port]:
        found = re.findall(
            rf"^{direction} (signed )?(?:\[(\d+):0\] )?(\w+);", self.text, re.MULTILINE
        )
        return [Port(name, int(top or 0) + 1, bool(sign)) for sign, top, name in found]

    @property
    def request(self) -> str:
        """The input that starts a step."""
        return "frame_valid" if "\ninput frame_valid;" in self.text else "start"

    @property
    def inputs(self) -> list[Port]:
        """The inputs that carry data."""
        return [p for p in self._ports("input") if p.name not in ("clk", "rst", self.request)]

    @property
    def outputs(self) -> list[Port]:
        return [p for p in self._ports("output") if p.name not in ("done", "frame_ready")]


@cache
def convert(name: str, words: WordLengths = DEFAULT_WORDS) -> Module:
    """Convert a block. The same sources and word lengths always give the same text."""

    def build(folder: Path) -> Path:
        from ...hdl.parts import part

        part(name, words)  # refuses an unknown name
        run_worker(name, words, folder)
        return folder / f"{name}.v"

    roots = (*hdl.__path__, *spec.__path__)
    sources = [WORKER, WORKER.with_name("enables.py")]
    sources += [path for root in roots for path in sorted(Path(root).rglob("*.py"))]
    ingredients = [name, repr(words), version("myhdl")]
    ingredients += [path.read_text(encoding="utf-8") for path in sources]
    return Module(name, cached("module.v", ingredients, build).read_text(encoding="utf-8"))


def run_worker(name: str, words: WordLengths, folder: Path) -> None:
    """MyHDL's names depend on the hash seed and on earlier conversions: use a fresh process."""
    module = f"{__package__}.{WORKER.stem}"
    done = subprocess.run(
        [sys.executable, "-m", module, name, json.dumps(asdict(words))],
        cwd=folder,
        env=os.environ | {"PYTHONHASHSEED": "0", "PYTHONUTF8": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"MyHDL could not convert {name}:\n{done.stderr}")
