"""`vitalvote run`."""

import json
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.fuzzy import Part
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..verif.replay.controls import Host
from ..verif.replay.results import Results, replay
from ..verif.replay.signature_file import read_signature
from ..verif.replay.wiring import wire
from ..verif.stimulus.demo import DEMO_FAULTS, DEMO_STORY, demo_patient
from ..verif.stimulus.fault_spec import parse_fault
from ..verif.stimulus.readers import read_recording
from .main import PARTS
from .output import results_folder

MOST_SPELLS = 16  # lines of the timeline that are printed


def run(
    record: str | Path | None,
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    a: str | None = None,
    b: str | None = None,
    fs: float | None = None,
    faults: Sequence[str] = (),
    engine: str = "rtl",
    top: str = "monitor",
    signature: str | Path | None = None,
    relearn_s: float | None = None,
    broken: str | None = None,
) -> Results:
    """Replay a recording, or with None the synthetic patient, and write the results in `out`."""
    injected = [parse_fault(text) for text in faults]
    if broken not in (None, *PARTS):
        raise VitalvoteError(f"the broken part must be one of {', '.join(PARTS)}, not {broken!r}")
    words = read_signature(Path(signature)) if signature else ()
    host = Host({}, words, relearn_s, Part[broken.upper()] if broken else None)
    if top != "monitor" and host != Host():
        raise VitalvoteError("--signature, --relearn and --broken need --top monitor")
    if record is None:
        wiring = wire(demo_patient(), a, b, injected or DEMO_FAULTS, top)
    else:
        wiring = wire(read_recording(record, fs), a, b, injected, top)
    with results_folder(Path(out)) as folder:
        results = replay(wiring, settings, engine, host)
        results.summary["faults"] = list(faults)
        results.vitals.to_csv(folder / "vitals.csv", index=False)
        results.beats.to_csv(folder / "beats.csv", index=False)
        results.alarms.to_csv(folder / "alarms.csv", index=False)
        (folder / "summary.json").write_text(json.dumps(results.summary, indent=2) + "\n")
        if results.signature:
            (folder / "signature.json").write_text(json.dumps(results.signature, indent=2) + "\n")
    return results


def main(arguments: Namespace, settings: Settings) -> int:
    names = ("a", "b", "fs", "engine", "top", "signature", "relearn_s", "broken")
    options = {name: getattr(arguments, name) for name in names}
    results = run(arguments.record, arguments.out, settings, faults=arguments.fault, **options)
    if arguments.record is None and not arguments.fault:
        print(DEMO_STORY)
    print(*_report(results), sep="\n")
    learned = ", signature.json" * bool(results.signature)
    print(f"Wrote vitals.csv, beats.csv, alarms.csv{learned} and summary.json in {arguments.out}")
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
    spells = [
        rows for _, rows in vitals.groupby((vitals["mode"] != vitals["mode"].shift()).cumsum())
    ]
    for rows in spells[:MOST_SPELLS]:
        rate = f"{rows.hr.median():.0f} bpm" if rows.hr.notna().any() else "no rate"
        found = {name: " ".join(rows[f"evidence_{name}"]).split() for name in "ab"}
        why = "; ".join(
            f"{n.upper()}: {', '.join(dict.fromkeys(w))}" for n, w in found.items() if w
        )
        span = f"{rows.time_s.iloc[0]:6} to {rows.time_s.iloc[-1]:5} s"
        lines.append(f"{span}  {rows['mode'].iloc[0]}  {rate:8} {why}".rstrip())
    if len(spells) > MOST_SPELLS:
        lines.append(f"  and {len(spells) - MOST_SPELLS} more changes of mode")
    for verdict, counts in summary["alarms"].items():
        if counts:
            lines.append(f"Alarms {verdict}: " + ", ".join(f"{n} {a}" for a, n in counts.items()))
    return lines
