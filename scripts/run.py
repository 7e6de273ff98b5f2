"""`vitalvote run`."""

import json
from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from itertools import pairwise
from pathlib import Path

from tqdm import tqdm

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.fuzzy import Part
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..golden.spec.timing import TICK_FRAMES
from ..verif.recordings.readers import Source, read_recording
from ..verif.recordings.recording import notice
from ..verif.replay.board_check import BoardCheck, verdict
from ..verif.replay.columns import columns as port_columns
from ..verif.replay.controls import Host
from ..verif.replay.engines import Outputs
from ..verif.replay.no_beats import without_beats
from ..verif.replay.results import Results, Tap, replay
from ..verif.replay.sender import Sender
from ..verif.replay.signature_file import read_signature
from ..verif.replay.wiring import Wiring, wire
from ..verif.stimulus.demo import DEMO_FAULTS, DEMO_STORY, demo_patient, demo_with_alarms
from ..verif.stimulus.fault_spec import parse_fault
from .annotations import write_annotations
from .main import PARTS, reading_options
from .output import results_folder, write_csv
from .report.labels import read_labels
from .report.page import write_report

MOST_SPELLS = 22  # lines of the timeline that are printed


def run(
    record: Source | None = None,
    out: str | Path | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    a: str | None = None,
    b: str | None = None,
    fs: float | None = None,
    units: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    decimal: str | None = None,
    columns: Sequence[str] = (),
    salvage: bool = False,
    faults: Sequence[str] = (),
    engine: str = "rtl",
    top: str | None = None,
    start_s: float | None = None,
    end_s: float | None = None,
    signature: str | Path | None = None,
    relearn_s: float | None = None,
    broken: str | None = None,
    capture: bool = False,
) -> Results:
    """Replay a file, arrays by their names, or the synthetic patient. Files go in `out`, if any.

    The top is `monitor`, unless the file is a capture from `core`.
    """
    injected = [parse_fault(text) for text in faults]
    if broken not in (None, *PARTS):
        raise VitalvoteError(f"the broken part must be one of {', '.join(PARTS)}, not {broken!r}")
    words = read_signature(Path(signature)) if signature else ()
    if capture and out is None:
        raise VitalvoteError("a capture is a file, so it needs `out`")
    if record is None:
        if fs or units or ignore or decimal or columns or salvage:
            raise VitalvoteError("the options that say how to read a file need a RECORD")
        recording = demo_patient() if injected else demo_with_alarms()
        injected = injected or list(DEMO_FAULTS)
    else:
        recording = read_recording(
            record,
            fs,
            units=units,
            ignore=ignore,
            decimal=decimal,
            columns=columns,
            salvage=salvage,
        )
    board, cut = recording.board, start_s is not None or end_s is not None
    wiring = wire(recording, a, b, injected, top or (board.top if board else "monitor"))
    wiring = wiring.between(start_s, end_s) if cut else wiring
    relearn_s = relearn_s and relearn_s - wiring.origin_s
    host = Host({}, words, relearn_s, Part[broken.upper()] if broken else None)
    if wiring.top != "monitor" and host != Host():
        raise VitalvoteError("--signature, --relearn and --broken need --top monitor")
    as_built = board and board.top == wiring.top and not (cut or injected or a or b or ignore)
    check = BoardCheck(board) if board and as_built else None
    used = {trace.name for trace in (wiring.traces | wiring.extras).values()}
    inputs = [record] if isinstance(record, str | Path) else []
    with nullcontext() if out is None else results_folder(Path(out), inputs) as folder:
        taps = [_capture(wiring, folder / "telemetry.bin")] if folder and capture else []
        taps += [lambda chunk: check.add(chunk.ticks)] if check else []
        results = _replay(wiring, settings, engine, host, taps)
        results.summary.update({"board": check.summary()} if check else {})
        results.summary["faults"] = list(faults)
        results.summary["unused"] = [s.name for s in recording.signals if s.name not in used]
        results.summary["warnings"] = without_beats(wiring, results.beats)
        for warning in results.summary["warnings"]:
            notice(warning)
        if folder:
            write_report(results, wiring, folder / "report.html", read_labels(record, wiring))
        results = results.timed(wiring)
        if folder:
            for name in ("vitals", "beats", "alarms", "codes"):
                write_csv(getattr(results, name), folder / f"{name}.csv")
            for name, table in (("summary", results.summary), ("signature", results.signature)):
                if table:
                    (folder / f"{name}.json").write_text(json.dumps(table, indent=2) + "\n")
            first = next(name for name in wiring.signals.values() if name)
            write_annotations(results, recording.find(first).fs, folder)
    return results


def _replay(
    wiring: Wiring, settings: Settings, engine: str, host: Host, taps: Sequence[Tap]
) -> Results:
    """With a progress bar if it takes long."""

    def tap(chunk: Outputs) -> None:
        for each in taps:
            each(chunk)
        bar.update(len(chunk.ticks["vote_valid"]))

    shown = {"bar_format": "Replaying {percentage:3.0f}% {bar:30} {remaining} left", "delay": 3}
    with tqdm(total=wiring.frames // TICK_FRAMES, disable=None, leave=False, **shown) as bar:
        return replay(wiring, settings, engine, host, tap)


def _capture(wiring: Wiring, path: Path) -> Tap:
    """Writes the packets that a board would send."""
    sender = Sender(wiring.top)

    def tap(chunk: Outputs) -> None:
        part = wiring.part(sender.frames, sender.frames + len(chunk.frames["heartbeat"]))
        frames = {**port_columns(**part.samples()), **part.marks, **chunk.frames}
        with path.open("ab") as file:
            file.write(sender.feed(frames, chunk.ticks))
            file.write(sender.close() if sender.frames == wiring.frames else b"")

    return tap


def main(arguments: Namespace, settings: Settings) -> int:
    names: tuple[str, ...] = (
        "a",
        "b",
        "engine",
        "top",
        "signature",
        "relearn_s",
        "broken",
        "capture",
    )
    names += ("start_s", "end_s")
    options = {name: getattr(arguments, name) for name in names} | reading_options(arguments)
    if arguments.record is None and not arguments.fault:
        print(DEMO_STORY, flush=True)  # to read while it compiles
    results = run(arguments.record, arguments.out, settings, faults=arguments.fault, **options)
    print(*_report(results), sep="\n")
    more = ", signature.json" * bool(results.signature) + ", telemetry.bin" * arguments.capture
    files = f"vitals.csv, beats.csv, alarms.csv, codes.csv, summary.json{more} and WFDB annotations"
    print(f"Wrote {files} in {arguments.out}")
    print(f"Open {arguments.out / 'report.html'} in a browser.")
    return 0


def _report(results: Results) -> list[str]:
    summary, vitals = results.summary, results.vitals
    channels = ", ".join(
        f"{name.upper()} = {signal or 'none'} ({summary['beats'][name]} beats)"
        for name, signal in summary["signals"].items()
    )
    engine = "the Verilog" if summary["engine"] == "rtl" else "the golden model"
    median = f", median {summary['hr_median']:.0f} bpm" if summary["hr_median"] else ""
    lines = [
        f"{summary['record']}: {summary['seconds']} s through {engine}; {channels}",
        f"Rate shown for {summary['seconds_shown']} s{median}; "
        f"fault for {summary['seconds_fault']} s; alarm for {summary['seconds_alarm']} s",
    ]
    if summary["unused"]:
        lines.insert(1, f"Not replayed, being unknown or spare: {', '.join(summary['unused'])}")
    spells = [*vitals.index[vitals["mode"] != vitals["mode"].shift()], len(vitals)]
    for first, end in pairwise(spells[: MOST_SPELLS + 1]):
        rows = vitals.iloc[first:end]
        rate = f"{rows.hr.median():.0f} bpm" if rows.hr.notna().any() else "no rate"
        found = {name: " ".join(rows[f"evidence_{name}"].unique()).split() for name in "ab"}
        why = "; ".join(
            f"{n.upper()}: {', '.join(dict.fromkeys(w))}" for n, w in found.items() if w
        )
        span = f"{rows.time_s.iloc[0]:6} to {rows.time_s.iloc[-1]:5} s"
        lines.append(f"{span}  {rows['mode'].iloc[0]}  {rate:8} {why}".rstrip())
    if (more := len(spells) - 1 - MOST_SPELLS) > 0:
        lines.append(f"  and {more} more changes of mode")
    grave = results.alarms[results.alarms.priority == "high"].head(MOST_SPELLS // 2)
    lines += [f"{x.start_s:6.0f} s  {x.alarm} {x.verdict}: {x.reason}" for x in grave.itertuples()]
    for word, counts in (summary["alarms"] | {"sounded": summary["audible"]}).items():
        if counts:
            lines.append(f"Alarms {word}: " + ", ".join(f"{n} {a}" for a, n in counts.items()))
    return lines + ([verdict(summary["board"])] if "board" in summary else [])
