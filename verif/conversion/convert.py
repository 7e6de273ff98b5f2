"""The Verilog of a block, and its ports."""

import json
import os
import subprocess
import sys
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ... import hdl
from ...golden import spec
from ...golden.spec.formats import DEFAULT_WORDS, WordLengths
from ...golden.spec.network import WEIGHTS_FILE, WIDEST, WITH_NETWORK, load_codes
from ...golden.spec.settings import Settings
from ...golden.spec.timing import FRAME_HZ
from ..cache import cached, say_building
from .hierarchy import definitions
from .rewriting import flattened

WORKER = Path(__file__).with_name("worker.py")


@dataclass(frozen=True)
class Port:
    name: str
    bits: int
    signed: bool


@dataclass(frozen=True)
class Module:
    name: str
    text: str

    @property
    def flat(self) -> str:
        """As one module, in which every signal can be reached by name."""
        return flattened(self.text)

    def ports(self, direction: str) -> list[Port]:
        nets = definitions(self.text)[self.name].nets.values()
        return [Port(net.name, net.bits, net.signed) for net in nets if net.direction == direction]

    @cached_property
    def request(self) -> str:
        """The input that starts a step."""
        framed = any(port.name == "frame_valid" for port in self.ports("input"))
        return "frame_valid" if framed else "start"

    @cached_property
    def inputs(self) -> list[Port]:
        """The inputs that carry data."""
        return [p for p in self.ports("input") if p.name not in ("clk", "rst", self.request)]

    @cached_property
    def outputs(self) -> list[Port]:
        return [p for p in self.ports("output") if p.name not in ("done", "frame_ready")]


def convert(name: str, given: WordLengths | Settings = DEFAULT_WORDS, **options: Any) -> Module:
    """Convert a block or a top. The same sources and arguments always give the same text.

    Whole `Settings` are baked into a board, and are the reset values of a top with a bus.
    `options` are the members of `hdl.systems.Build`.
    """
    options = {key: value for key, value in options.items() if value is not None}
    if options.get("sample_hz") == FRAME_HZ:
        del options["sample_hz"]
    codes = ""
    if "weights" in options:
        options["weights"] = str(Path(options["weights"]).absolute())
        codes = json.dumps([layer.tolist() for layer in load_codes(options["weights"]).values()])
    return _converted(name, given, tuple(sorted(options.items())), codes)


def simulated(name: str, given: WordLengths | Settings = DEFAULT_WORDS, **options: Any) -> Module:
    """The same with the widest network and processors: the same outputs in far fewer cycles."""
    return convert(name, given, **options, multipliers=WIDEST)


def benched(name: str, simulator: str = "verilator", words: WordLengths = DEFAULT_WORDS) -> Module:
    """A block's bench has the Verilog that ships. A top's is widened, as is a program in Icarus."""
    if name in WITH_NETWORK:
        return convert(name, words) if name == "network" else simulated(name, words)
    slow = simulator == "icarus" and f"module {name}__processor " in convert(name, words).text
    return simulated(name, words) if slow else convert(name, words)


@cache
def _converted(name: str, given: WordLengths | Settings, options: tuple, weights: str) -> Module:
    """`weights` is what is in a user's file of them, which may change while its name does not."""
    settings = given if isinstance(given, Settings) else Settings(word_lengths=given)
    if settings != Settings(word_lengths=settings.word_lengths):
        from ...hdl.systems import SYSTEMS

        if name not in SYSTEMS:
            return _converted(name, settings.word_lengths, options, weights)

    def build(folder: Path) -> Path:
        from ...hdl.systems import Build, design

        design(name, settings, Build(**dict(options)))  # refuses a name or an option that is wrong
        say_building(f"Converting {name} from MyHDL to Verilog")
        run_worker(name, settings, folder, **dict(options))
        return folder / f"{name}.v"

    roots = (*hdl.__path__, *spec.__path__, str(WORKER.parent))
    sources = [path for root in roots for path in sorted(Path(root).rglob("*.py"))]
    ingredients = [name, repr(settings), repr(options), weights, version("myhdl")]
    ingredients += [path.read_text(encoding="utf-8") for path in (*sources, WEIGHTS_FILE)]
    return Module(name, cached("module.v", ingredients, build).read_text(encoding="utf-8"))


def run_worker(name: str, settings: Settings, folder: Path, **options: Any) -> None:
    """MyHDL keeps every block that it has made, and goes by the hash seed: use a fresh process."""
    module = f"{__package__}.{WORKER.stem}"
    done = subprocess.run(
        [sys.executable, "-m", module, name, json.dumps(asdict(settings)), json.dumps(options)],
        cwd=folder,
        env=os.environ | {"PYTHONHASHSEED": "0", "PYTHONUTF8": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"MyHDL could not convert {name}:\n{done.stderr}")
