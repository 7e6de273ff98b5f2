"""Putting another monitor's alarm to the core."""

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.settings import Settings
from ..stimulus.cases import Case
from ..stimulus.readers import read_recording
from .alarm_table import answers
from .controls import Host
from .results import run_wiring
from .wiring import Wiring, wire

ROUNDING_S = 0.05  # by which an alarm may lie past the last sample


def wire_case(case: Case) -> Wiring:
    """The recording is cut before anything else is done to it, so no later sample has a say."""
    recording = read_recording(case.path)
    if case.at_s > recording.seconds + ROUNDING_S:
        raise VitalvoteError(
            f"{case.record} ends at {recording.seconds:g} s, before its alarm at {case.at_s:g} s"
        )
    if case.at_s < 1:
        raise VitalvoteError(f"{case.record} has under a second of signal before its alarm")
    return wire(recording.until(case.at_s))


def ask(case: Case, settings: Settings, engine: str) -> dict[str, str]:
    """The verdict and its reason. The query goes with the last frame."""
    wiring = wire_case(case)
    outputs = run_wiring(wiring, settings, engine, Host({wiring.frames - 1: case.alarm}))
    return answers(outputs.events["answer"], wiring)[0]
