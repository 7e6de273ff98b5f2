"""Running the YoWASP tools."""

import os
import shutil
import subprocess
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from ...verif.scratch import scratch_folder

LOOK_EVERY_S = 2


class AbandonedError(VitalvoteError):
    """A tool was stopped, since it was getting nowhere."""


def find(name: str) -> str:
    program = shutil.which(f"yowasp-{name}", path=sysconfig.get_path("scripts"))
    if not program:
        raise VitalvoteError(
            f"{name} is missing; in a checkout, install it with: pip install '.[synth]'"
        )
    return program


def tool(
    name: str, *arguments: str, folder: Path, hopeless: Callable[[], bool] = lambda: False
) -> None:
    """Its sandbox sees only relative paths. It is stopped as soon as it is `hopeless`."""
    with (
        scratch_folder() as temporary,
        subprocess.Popen(
            [find(name), *arguments],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(temporary)},  # a stopped tool leaves its files there
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process,
    ):
        try:
            said = None
            while said is None:
                with suppress(subprocess.TimeoutExpired):
                    _, said = process.communicate(timeout=LOOK_EVERY_S)
                if hopeless():
                    raise AbandonedError(f"{name} made no headway")
        finally:
            process.kill()
    if process.returncode:
        errors = [line for line in said.splitlines() if "ERROR" in line]
        raise VitalvoteError(f"{name} failed: {errors[0] if errors else said[-200:]!r}")
