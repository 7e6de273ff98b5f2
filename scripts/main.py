"""The command line. Each subcommand's module loads only when it is chosen."""

import argparse
import os
import re
import signal
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.timing import FRAME_HZ

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
SUITES = (
    *("qrs", "pulse", "availability", "meter", "rate", "failover"),
    *("alarms", "rhythms", "runs", "burden", "afib", "signature", "respiration", "readout"),
    *("cases", "episodes"),
)
PARTS = ("none", "amplifier", "front_end", "electrode", "converter", "link")

OPTIONS: dict[str, dict[str, Any]] = {
    "--a": {"metavar": "SIGNAL", "help": "channel A (default: lead II, else the first ECG)"},
    "--b": {"metavar": "SIGNAL", "help": "channel B (default: a pulse, a second lead, or A again)"},
    "--fs": {"metavar": "HZ", "type": float, "help": "a table's rate; it overrules the times"},
    "--columns": {"metavar": "NAMES", "help": "a table's headings, as in time_s,II,PLETH"},
    "--salvage": {"action": "store_true", "help": "read what is whole of a damaged file"},
    "--unit": {
        "metavar": "SIGNAL=UNIT",
        "action": "append",
        "help": "its unit, or the gain of raw counts, as in II=uV or II=200/mV",
    },
    "--ignore": {"metavar": "SIGNAL", "action": "append", "help": "leave a signal out"},
    "--decimal": {"choices": ("comma", "point"), "help": "a CSV's decimal mark, if it is in doubt"},
    "--config": {"metavar": "FILE.toml", "type": Path, "help": "settings (docs/settings.md)"},
    "--engine": {
        "choices": ("rtl", "golden"),
        "default": "rtl",
        "help": "the generated Verilog (default), or the floating-point model",
    },
    "--jobs": {"metavar": "N", "type": int, "help": "processes (default: one a core)"},
    "--scheduler": {"metavar": "ADDRESS", "help": "a Dask cluster, in place of local processes"},
    "--top": {"metavar": "NAME", "default": "core", "help": "a top or a block (default: core)"},
    "--sample-hz": {
        "metavar": "N",
        "type": int,
        "default": FRAME_HZ,
        "help": f"the converter's rate, from 100 to 2000 (default: {FRAME_HZ})",
    },
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see --help)\n")


def _seconds(text: str) -> float:
    if not re.fullmatch(r"(\d+:){0,2}\d+(\.\d*)?", text):
        raise argparse.ArgumentTypeError(f"write it as 90, 1:30 or 0:01:30, not {text!r}")
    return sum(float(part) * 60**place for place, part in enumerate(reversed(text.split(":"))))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="vitalvote", description="A fault-tolerant patient-monitor core.")
    parser.add_argument("--version", action="version", version=version("vitalvote"))
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, options: str, file: str = "") -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        out, what = (
            Path(name) if name == "data" else Path("out", name, file),
            "FILE" if file else "DIR",
        )
        added.add_argument("--out", metavar=what, type=Path, default=out, help=f"default: {out}")
        for option in options.split():
            added.add_argument(option, **OPTIONS[option])
        return added

    record = "WFDB, EDF, CSV, .mat, a capture or physionet:DB/RECORD (default: a synthetic patient)"
    files = "--fs --columns --unit --ignore --decimal --salvage --config"
    batch = "--config --engine --jobs --scheduler --unit --ignore"
    reading = f"--a --b {files}"
    run = command("run", "replay a recording and vote", f"{reading} --engine")
    run.add_argument("record", metavar="RECORD", nargs="?", help=record)
    run.add_argument(
        "--fault",
        metavar="SPEC",
        action="append",
        default=[],
        help="SIGNAL:KIND:START[-END][:KEY=VALUE...], as in II:lead_off:60-90 (docs/replay.md)",
    )

    run.add_argument("--signature", metavar="FILE", help="load a patient's signature.json")
    run.add_argument(
        "--relearn", dest="relearn_s", metavar="AT_S", type=float, help="learn the signature again"
    )
    run.add_argument(
        "--broken", choices=PARTS, help="answer the fault tree's tests: this one fails"
    )

    run.add_argument("--capture", action="store_true", help="also write telemetry.bin, for `watch`")

    verilog = command("verilog", "write Verilog-2005", "--top --config --sample-hz")
    verilog.add_argument(
        "--clock-hz",
        metavar="N",
        type=int,
        help="the clock, by which a top checks the sample rate (default on a bus: 50000000)",
    )
    verilog.add_argument(
        "--multipliers", metavar="N", type=int, help="of the ECG network: 1, 2 or 4"
    )
    verilog.add_argument(
        "--simulation",
        action="store_true",
        help="for your own bench: the same outputs in far fewer cycles, and not for an FPGA",
    )
    verilog.add_argument("--weights", metavar="FILE", help="of the ECG network, from `make train`")
    verilog.add_argument("--list", action="store_true", help="name the blocks and stop")
    verilog.add_argument(
        "--header", action="store_true", help="also write the C header and SystemRDL"
    )

    compare = command("compare", "measure the fixed-point error", reading)
    compare.add_argument("records", metavar="RECORD", nargs="*", help=record)
    compare.add_argument(
        "--sweep",
        metavar="WORD[=LOW:HIGH]",
        action="append",
        help="try each length of a word, as in rate_frac=2:6; or of several",
    )
    compare.add_argument("--area", action="store_true", help="add core's LUTs, RAMs and DSPs")
    compare.add_argument(
        "--choose", action="store_true", help="write the cheapest lengths within the budgets"
    )

    regress = command("regress", "run the benches on your word lengths", "--config --jobs")
    regress.add_argument("blocks", metavar="BLOCK", nargs="*", help="default: all")
    regress.add_argument(
        "--sim", choices=("icarus", "verilator"), default="verilator", help="default: verilator"
    )
    regress.add_argument(
        "--seed", metavar="N", type=int, default=0, help="of the gaps and resets (default: 0)"
    )
    regress.add_argument(
        "--requirements",
        action="store_true",
        help="also run each test and proof that a requirement names",
    )

    evaluate = command(
        "evaluate", "score the design on recordings", f"{batch} --fs --columns --decimal --salvage"
    )
    evaluate.add_argument("suite", metavar="SUITE", choices=SUITES, help=", ".join(SUITES))
    evaluate.add_argument(
        "folder", metavar="FOLDER", type=Path, help="of any recordings that `run` takes"
    )
    evaluate.add_argument(
        "--against",
        metavar="FILE.toml",
        type=Path,
        help="score these settings too, and list what changed",
    )
    evaluate.add_argument(
        "--noise",
        metavar="RECORD",
        type=Path,
        help="noise for `availability` and --perturb (default: those in ../noise from FOLDER)",
    )
    evaluate.add_argument(
        "--seed", metavar="N", type=int, default=0, help="for the same, and `episodes`"
    )
    evaluate.add_argument("--count", metavar="N", type=int, help="score only the first N cases")
    evaluate.add_argument(
        "--perturb", action="store_true", help="for `alarms`: the true ones, on changed signals"
    )
    evaluate.add_argument(
        "--split",
        choices=("both", "tuning", "held_out"),
        help="hold out every third record: total both parts apart, or score only one",
    )

    validate = command(
        "validate", "judge another monitor's alarms", f"{batch} --decimal", "verdicts.csv"
    )
    validate.add_argument("cases", metavar="CASES.csv", type=Path, help="record, alarm, at_s")

    glucose = command("glucose", "fuse 3 to 8 glucose sensors", "--config --engine")
    glucose.add_argument("readings", metavar="READINGS.csv", help="time, and a column a sensor")

    synth = command(
        "synth", "measure area and speed, or build a board's bitstream", "--config --sample-hz"
    )
    target = synth.add_mutually_exclusive_group()
    target.add_argument("--board", choices=("icebreaker", "ulx3s"), help="build its bitstream")
    target.add_argument("--top", metavar="NAME", help="a top or a block, without a board")
    synth.add_argument(
        "--family",
        choices=("ice40", "ecp5", "ecp5-45", "xilinx"),
        default="ice40",
        help="default: ice40",
    )

    upsets = command("upsets", "flip bits in the running Verilog", f"{files} --jobs --scheduler")
    upsets.add_argument("record", metavar="RECORD", nargs="?", help=record)
    upsets.add_argument("--count", metavar="N", type=int, default=1000, help="default: 1000")
    upsets.add_argument("--seed", metavar="N", type=int, default=0, help="default: 0")
    run.add_argument("--top", choices=("monitor", "core"), help="default: monitor, or a capture's")
    for option in ("start", "end"):
        run.add_argument(
            f"--{option}",
            dest=f"{option}_s",
            metavar="TIME",
            type=_seconds,
            help="of the part to replay, in seconds or H:MM:SS from the recording's start",
        )
    for replaying in (evaluate, upsets):
        replaying.add_argument(
            "--top", choices=("monitor", "core"), default="monitor", help="default: monitor"
        )

    data = command("data", "download the recordings behind our figures from PhysioNet", "")
    data.add_argument("names", metavar="DATABASE", nargs="*", help="default: all (docs/data.md)")

    purpose = "print the settings as commented TOML"
    settings = commands.add_parser("settings", help=purpose, description=purpose)
    settings.add_argument("--config", **OPTIONS["--config"])

    purpose = "show a board's telemetry; with --web, as a bedside view, and of a recording too"
    watch = commands.add_parser("watch", help=purpose, description=purpose)
    watch.add_argument(
        "source",
        metavar="PORT_OR_FILE",
        nargs="?",
        help="a serial port or a capture; with --web, any recording (default: a synthetic patient)",
    )
    watch.add_argument("--web", action="store_true", help="serve a page on localhost")
    watch.add_argument(
        "--port", metavar="N", type=int, default=0, help="of the page (default: any)"
    )
    watch.add_argument(
        "--save", metavar="FILE", type=Path, help="keep a board's bytes, as a capture"
    )
    for option in reading.split():
        watch.add_argument(option, **OPTIONS[option])
    return parser


def signal_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """`--unit` and `--ignore`, as the functions take them."""
    pairs = [text.rpartition("=") for text in arguments.unit or ()]
    if not all(name and unit for name, _, unit in pairs):
        raise VitalvoteError("write --unit as SIGNAL=UNIT, as in II=uV or II=200/mV")
    return {"units": {name: unit for name, _, unit in pairs}, "ignore": arguments.ignore or ()}


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that say how to read a recording, as `read_recording` takes them."""
    options = {name: getattr(arguments, name) for name in ("fs", "decimal", "salvage")}
    columns = arguments.columns.split(",") if arguments.columns else ()
    return options | signal_options(arguments) | {"columns": columns}


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if argv is None:  # as a program, it tidies up when it is told to end, as after Ctrl-C
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from ..golden.spec.settings import DEFAULT_SETTINGS, load_settings

        config = getattr(arguments, "config", None)
        settings = load_settings(config) if config else DEFAULT_SETTINGS
        return import_module(f".{arguments.command}", __package__).main(arguments, settings)
    except VitalvoteError as error:
        print(f"vitalvote: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("vitalvote: out of memory", file=sys.stderr)
        return FAILED
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        print("vitalvote: interrupted", file=sys.stderr)
        return INTERRUPTED
