"""`vitalvote verilog`."""

from argparse import Namespace
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.network import WIDEST
from ..golden.spec.registers import BUS_CLOCK_HZ
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..golden.spec.timing import FRAME_HZ
from ..hdl.systems import BARE_TOPS, BOARDS, NAMES, Build
from ..verif.conversion.convert import convert
from ..verif.conversion.wrapper import wrappers
from .output import results_folder
from .registers import HEADER, c_header
from .systemrdl import FILE as RDL
from .systemrdl import systemrdl

CONSTRAINTS = Path(__file__).parents[1] / "constraints"
DRIVER = sorted(Path(__file__).with_name("driver").glob("*.[ch]"))
SIMULATION_ONLY = (
    "// For simulation only. It fits no FPGA, and lacks the checks of its arithmetic.\n"
)


def write_verilog(
    top: str,
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    clock_hz: int | None = None,
    sample_hz: int = FRAME_HZ,
    multipliers: int | None = None,
    weights: str | Path | None = None,
    header: bool = False,
    simulation: bool = False,
) -> Path:
    """Write a top or a block as `out/<top>.v`, with a board's constraints or a bare top's wrapper.

    A board, a top with a bus and a wrapper take all the settings; the rest take word lengths.
    A top takes samples at `sample_hz`, and checks their rate by `clock_hz`. Its ECG network
    takes a number of `multipliers`, and a file of `weights`.
    `header` adds the register map, as a C header and in SystemRDL, and a C driver with an example.
    `simulation` writes the form that replay uses: quick in a simulator, too large for an FPGA.
    """
    build = Build(clock_hz, sample_hz, multipliers, None if weights is None else str(weights))
    return _write(_files(top, settings, build, header, simulation), Path(out))


def _files(
    top: str, settings: Settings, build: Build, header: bool, simulation: bool
) -> dict[str, str]:
    """The top's own comes first."""
    if build.multipliers == WIDEST:
        raise VitalvoteError(f"the network has 1, 2 or 4 multipliers, not {build.multipliers}")
    if simulation and build.multipliers:
        raise VitalvoteError("the form for simulation takes no number of multipliers")
    build = build._replace(multipliers=WIDEST) if simulation else build
    module = convert(top, settings, **build._asdict())
    texts = {f"{top}.v": SIMULATION_ONLY * simulation + module.text}
    if top in BARE_TOPS:
        texts |= wrappers(module, settings, build.sample_hz)
    if top in BOARDS:
        name = BOARDS[top].constraints
        texts[name] = (CONSTRAINTS / name).read_text(encoding="utf-8")
    if header:
        texts |= {HEADER: c_header(), RDL: systemrdl(settings, build.clock_hz or BUS_CLOCK_HZ)}
        texts |= {path.name: path.read_text(encoding="utf-8") for path in DRIVER}
    return texts


def _write(texts: dict[str, str], out: Path) -> Path:
    with results_folder(out) as folder:
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="utf-8", newline="\n")
    return out / next(iter(texts))


def main(arguments: Namespace, settings: Settings) -> int:
    if arguments.list:
        print("\n".join(NAMES))
        return 0
    build = Build(*(getattr(arguments, name) for name in Build._fields))
    texts = _files(arguments.top, settings, build, arguments.header, arguments.simulation)
    _, *beside = texts
    print("Wrote", ", ".join([str(_write(texts, arguments.out)), *beside]))
    if arguments.top in BARE_TOPS:
        print(f"Instantiate {arguments.top}_configured, which has the settings tied.")
    return 0
