"""`make bench`: the speed and memory of `vitalvote run`, beside the slower ways to simulate.

Each row is a process of its own, and speed is by its CPU time. The rows of the Verilog and the
golden model are the whole command, from a WFDB record to the report. Building is not counted.
The Verilog is also replayed by an earlier commit, in the same run, if the checkout has that commit.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from itertools import product
from pathlib import Path

import numpy as np
import wfdb

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.timing import FRAME_HZ
from ..verif.scratch import scratch_folder
from ..verif.stimulus.synthetic import beat_times, patient
from .tool import run_tool

RELEASE = "ab9b77e"
RECORDS = "svdb/848", "challenge2015/a109l"  # two leads; intensive care
LOOP_S = 600  # of the synthetic patient
LONG_S = 1200  # from here that release makes a second, faster build
FULL_SCALE, MISSING = 30_000, -32768  # in WFDB's format 16
ROW = "{:8} {:20} {:10} {:>8} {:>8} {:>12} {:>8}"
ENGINES = {"rtl": "Verilog, Verilator", "golden": "golden model"}
SIMULATORS = {"myhdl": "MyHDL's simulator", "icarus": "cocotb on Icarus"}
COMMAND = "import sys; from vitalvote.scripts.main import main; sys.exit(main())"


def recordings(paths: list[Path]) -> dict[str, wfdb.Record]:
    """Those named, or else `RECORDS`; the synthetic patient stands in where there is no data."""
    data = Path(os.environ.get("VITALVOTE_DATA", "data"))
    paths = paths or [data / name for name in RECORDS if (data / f"{name}.hea").is_file()]
    for path in paths:
        if not path.with_suffix(".hea").is_file():
            raise VitalvoteError(f"there is no WFDB record {path}")
    if paths:
        return {path.stem: wfdb.rdrecord(path.with_suffix("")) for path in paths}
    print("With no records (`make data`), this times a synthetic patient.", file=sys.stderr)
    waves = np.column_stack([s.values[:] for s in patient(LOOP_S, beat_times(LOOP_S, 80)).signals])
    return {
        "synthetic": wfdb.Record(waves, fs=FRAME_HZ, sig_name=["II", "PLETH"], units=["mV", "NU"])
    }


def write_looped(record: wfdb.Record, seconds: float, folder: Path) -> Path:
    """`record` over and over, written a loop at a time."""
    values, length = record.p_signal, round(seconds * record.fs)
    gains = np.floor(FULL_SCALE / np.nanmax(abs(values), axis=0))
    loop = np.nan_to_num(np.round(values * gains), nan=MISSING).astype("<i2")
    with (folder / "looped.dat").open("wb") as samples:
        for first in range(0, length, len(loop)):
            samples.write(loop[: length - first].tobytes())
    lines = [f"looped {len(gains)} {record.fs} {length}"]
    lines += [
        f"looped.dat 16 {gain}/{unit} 16 0 0 0 0 {name}"
        for gain, unit, name in zip(gains, record.units, record.sig_name, strict=True)
    ]
    (folder / "looped.hea").write_text("\n".join(lines) + "\n")
    return folder / "looped"


def export(commit: str, folder: Path) -> Path | None:
    """A folder from which that commit's `vitalvote` can be imported."""
    asked = ["git", "archive", "--format=zip", commit, "golden", "hdl", "scripts", "verif"]
    done = subprocess.run(asked, cwd=Path(__file__).parents[1], capture_output=True, check=False)
    if done.returncode:
        print(f"There is no commit {commit} here to compare with.", file=sys.stderr)
        return None
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder / commit / "vitalvote")
    (folder / commit / "vitalvote" / "__init__.py").touch()
    return folder / commit


def measure(*arguments: object, source: Path | None = None) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of a Python process, which imports from `source`."""
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    with tempfile.TemporaryFile("w+") as said:
        child = subprocess.Popen(command, stdout=said, stderr=said, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            said.seek(0)
            raise VitalvoteError(f"a run ended with {child.returncode}:\n{said.read()[-2000:]}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return usage.ru_utime + usage.ru_stime, megabytes


def bench(
    tops: list[str],
    hours: list[float],
    engines: list[str],
    against: str,
    records: list[Path],
    folder: Path,
) -> None:
    replays: list[tuple[str, str, Path | None]] = []  # a title, an engine and its source
    if against and "rtl" in engines and (earlier := export(against, folder)):
        replays.append((f"Verilog, {against}", "rtl", earlier))
    replays += [(title, name, None) for name, title in ENGINES.items() if name in engines]
    signals = recordings(records)
    print(ROW.format("top", "engine", "record", "signal", "CPU s", "× real time", "peak MB"))

    def row(*names: str, seconds: float, cpu_s: float, megabytes: float) -> None:
        length = f"{seconds:.2g} s" if seconds < 100 else f"{seconds / 3600:.3g} h"
        speed = f"{seconds / cpu_s:.0f}" if seconds >= 10 * cpu_s else f"{seconds / cpu_s:.2g}"
        print(ROW.format(*names, length, f"{cpu_s:.1f}", speed, f"{megabytes:.0f}"), flush=True)

    for top in tops:
        for (name, record), length, (title, engine, source) in product(
            signals.items(), hours, replays
        ):
            run = ("-c", COMMAND, "run", "--top", top, "--engine", engine, "--out", folder / "out")
            seconds = 3600 * length
            # Unmeasured: it makes the build that a record of this length needs.
            first_s = LONG_S if source and seconds >= LONG_S else 5
            measure(*run, write_looped(record, first_s, folder), source=source)
            cpu_s, megabytes = measure(*run, write_looped(record, seconds, folder), source=source)
            row(top, title, name, seconds=seconds, cpu_s=cpu_s, megabytes=megabytes)
        for simulator in (name for name in engines if name in SIMULATORS):
            timing = folder / "timing"
            _, megabytes = measure("-m", "vitalvote.verif.benches.speed", simulator, top, 4, timing)
            frames, cpu_s = map(float, timing.read_text().split())
            names = top, SIMULATORS[simulator], "synthetic"
            row(*names, seconds=frames / FRAME_HZ, cpu_s=cpu_s, megabytes=megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    tops, engines = ["core", "monitor"], [*ENGINES, *SIMULATORS]
    parser.add_argument("--hours", type=float, nargs="+", default=[30 / 3600, 0.5])
    parser.add_argument("--records", type=Path, nargs="+", default=[], help="WFDB records")
    parser.add_argument("--tops", nargs="+", choices=tops, default=tops)
    parser.add_argument("--engines", nargs="+", choices=engines, default=engines)
    parser.add_argument("--against", default=RELEASE, metavar="COMMIT", help="or '' for none")
    with scratch_folder() as folder:
        bench(**vars(parser.parse_args()), folder=folder)


if __name__ == "__main__":
    run_tool(main)
