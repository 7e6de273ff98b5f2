"""The generator of vitalvote.core. FuseSoC runs this file as a script, in a folder of its own."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from fusesoc.capi2.generator import Generator

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS, load_settings
from vitalvote.scripts.verilog import write_verilog
from vitalvote.verif.golden_vectors import golden_vectors

OPTIONS = ("sample_hz", "clock_hz", "multipliers", "simulation")
KINDS = {".v": "verilogSource-2005", ".lpf": "LPF", ".xdc": "xdc", ".pcf": "PCF"}


def generate(generator: Generator) -> None:
    given, root = dict(generator.config or {}), Path(generator.files_root)
    top, config, seconds = (
        given.pop("top", "core"),
        given.pop("config", ""),
        given.pop("seconds", 0),
    )
    if unknown := set(given) - set(OPTIONS):
        names = ", ".join(("top", "config", "seconds", *OPTIONS))
        raise VitalvoteError(f"the generator has no parameter {min(unknown)!r}; it has {names}")
    settings = load_settings(root / config) if config else DEFAULT_SETTINGS
    write_verilog(top, ".", settings, **given)
    files: list[dict[str, Any]] = [
        {path.name: {"file_type": KINDS[path.suffix]}}
        for path in sorted(Path().glob("*"))
        if path.suffix in KINDS and not path.stem.endswith("_template")
    ]
    if seconds:
        inputs = golden_vectors("core", seconds).inputs
        np.savetxt("samples.txt", np.c_[inputs["ecg_value"], inputs["ppg_value"]], "%d")
        files.append({"samples.txt": {"file_type": "user", "copyto": "samples.txt"}})
    generator.add_files(files)
    generator.write()


if __name__ == "__main__":
    try:
        generate(Generator())
    except VitalvoteError as error:
        sys.exit(f"vitalvote: {error}")
