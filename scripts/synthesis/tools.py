"""Running the YoWASP tools."""

import shutil
import subprocess
import sysconfig
from pathlib import Path

from ...golden.spec.errors import VitalvoteError


def find(name: str) -> str:
    program = shutil.which(f"yowasp-{name}", path=sysconfig.get_path("scripts"))
    if not program:
        raise VitalvoteError(
            f"{name} is missing; in a checkout, install it with: pip install '.[synth]'"
        )
    return program


def tool(name: str, *arguments: str, folder: Path) -> None:
    """Its sandbox sees only relative paths."""
    done = subprocess.run(
        [find(name), *arguments], cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "ERROR" in line]
        raise VitalvoteError(f"{name} failed: {errors[0] if errors else done.stderr[-200:]!r}")
