"""`vitalvote synth`."""

import json
from argparse import Namespace
from pathlib import Path

from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..verif.replay.convert import convert
from .flow import fit_up5k
from .output import results_folder


def synthesise(
    top: str, out: str | Path, settings: Settings = DEFAULT_SETTINGS
) -> dict[str, float]:
    """Place and route a block on the UP5K; write the tools' logs and summary.json."""
    module = convert(top, settings.word_lengths)
    with results_folder(Path(out)) as folder:
        summary = fit_up5k(module, folder)
        (folder / "summary.json").write_text(json.dumps(summary, indent=2) + "\n")
    return summary


def main(arguments: Namespace, settings: Settings) -> int:
    print(f"Placing and routing {arguments.top}; this takes a minute or two.", flush=True)
    summary = synthesise(arguments.top, arguments.out, settings)
    for name, value in summary.items():
        print(f"  {name:12} {value:g}")
    print(f"Wrote {arguments.out / 'summary.json'}")
    return 0 if summary["fmax_mhz"] >= summary["clock_mhz"] else 1
