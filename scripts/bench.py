"""`make bench`: the speed and memory of `vitalvote run`, beside the slower ways to simulate.

Each row is a process of its own, and speed is by its CPU time. The rows of the Verilog and the
golden model are the whole command, from a WFDB record to the report. Building is not counted.
The Verilog is also replayed by an earlier commit, in the same run, if the checkout has that commit.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.timing import FRAME_HZ
from ..verif.replay.engines import LONG_FRAMES
from ..verif.scratch import scratch_folder
from ..verif.stimulus.synthetic import beat_times, patient
from .tool import run_tool

RELEASE = "5a33c62"
LOOP_S = 600  # of the synthetic patient, repeated
ENGINES = {"rtl": "Verilog, Verilator", "golden": "golden model"}
SIMULATORS = {"myhdl": "MyHDL's simulator", "icarus": "cocotb on Icarus"}
COMMAND = "import sys; from vitalvote.scripts.main import main; sys.exit(main())"


def write_patient(path: Path, seconds: float) -> Path:
    """A WFDB record of any length, written a loop at a time."""
    ecg, ppg = (s.values[:] for s in patient(LOOP_S, beat_times(LOOP_S, 80)).signals)
    loop = np.round(np.c_[1000 * (ecg - ecg.mean()), 5000 * (ppg - ppg.mean())]).astype("<i2")
    length = round(seconds * FRAME_HZ)
    with path.with_suffix(".dat").open("wb") as samples:
        for first in range(0, length, len(loop)):
            samples.write(loop[: length - first].tobytes())
    lines = [f"{path.name} 2 {FRAME_HZ} {length}"]
    lines += [
        f"{path.name}.dat 16 {s}" for s in ("1000/mV 16 0 0 0 0 II", "5000/NU 16 0 0 0 0 PLETH")
    ]
    path.with_suffix(".hea").write_text("\n".join(lines) + "\n")
    return path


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
    tops: list[str], hours: list[float], engines: list[str], against: str, folder: Path
) -> None:
    replays: list[tuple[str, str, Path | None]] = []  # a title, an engine and its source
    if against and "rtl" in engines and (earlier := export(against, folder)):
        replays.append((f"Verilog, {against}", "rtl", earlier))
    replays += [(title, name, None) for name, title in ENGINES.items() if name in engines]
    print(
        f"{'top':8} {'engine':20} {'signal':>8} {'× real time':>12} {'peak MB':>8}  cycles a frame"
    )

    def row(top: str, name: str, length: str, speed: float, megabytes: float, more: str) -> None:
        shown = f"{speed:.0f}" if speed >= 10 else f"{speed:.2g}"
        print(f"{top:8} {name:20} {length:>8} {shown:>12} {megabytes:8.0f}  {more}", flush=True)

    for top in tops:
        for title, engine, source in replays:
            run = ("-c", COMMAND, "run", "--top", top, "--engine", engine, "--out", folder / "out")
            first_s = LONG_FRAMES / FRAME_HZ if engine == "rtl" else 5
            measure(*run, write_patient(folder / "patient", first_s), source=source)  # builds it
            for length in hours:
                record = write_patient(folder / "patient", 3600 * length)
                cpu_s, megabytes = measure(*run, record, source=source)
                cycles = json.loads((folder / "out/summary.json").read_text()).get(
                    "cycles_per_frame"
                )
                more = f"{cycles['mean']}, and {cycles['most']} at most" if cycles else ""
                row(top, title, f"{length:g} h", 3600 * length / cpu_s, megabytes, more)
        for simulator in (name for name in engines if name in SIMULATORS):
            timing = folder / "timing"
            _, megabytes = measure("-m", "vitalvote.verif.benches.speed", simulator, top, 4, timing)
            frames, cpu_s = map(float, timing.read_text().split())
            seconds = frames / FRAME_HZ
            row(top, SIMULATORS[simulator], f"{seconds:.2g} s", seconds / cpu_s, megabytes, "")


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    tops, engines = ["core", "monitor"], [*ENGINES, *SIMULATORS]
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 10])
    parser.add_argument("--tops", nargs="+", choices=tops, default=tops)
    parser.add_argument("--engines", nargs="+", choices=engines, default=engines)
    parser.add_argument("--against", default=RELEASE, metavar="COMMIT", help="or '' for none")
    with scratch_folder() as folder:
        bench(**vars(parser.parse_args()), folder=folder)


if __name__ == "__main__":
    run_tool(main)
