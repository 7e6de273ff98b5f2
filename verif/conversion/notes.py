"""The comments of a module: what the block is, and the format and unit of each port."""

import inspect
import re
from enum import EnumType, IntEnum, IntFlag
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from textwrap import fill
from typing import Any

from ...golden import spec
from ...golden.spec.formats import Q
from ...hdl.signals import Wire
from .scopes import Scope

# By the end of a port's name. A name in backticks is an enumeration of `golden.spec`.
UNITS = {
    r"(ecg\d?)_value": "microvolts",
    r"abp_value": "mmHg, with 6 fraction bits",
    r"(ppg\d?|red|infrared|resp)_value": "a converter's counts",
    r"bpm": "beats a minute",
    r"late|interval|frames": "frames of 4 ms",
    r"s": "seconds",
    r"r|r_threshold": "Pearson's r",
    r"pvcs_per_minute": "beats in a minute",
    r"spo2|pi|desaturation|spo2_(reading|low|high|tolerance)": "percent",
    r"systolic|diastolic|mean|mmhg|(pressure|cuff|nibp|sac)_(reading|low|high|tolerance)": "mmHg",
    r"respiration_(reading|low|high|tolerance)": "breaths a minute",
    r"temperature\d?_(reading|low|high|tolerance)": "tenths of a degree Celsius",
    r"motion_reading": "hundredths of g",
    r"impedance_reading": "any unit",
    r"mmol_l|glucose_(low|high)": "mmol/L",
    r"glucose_(present|excluded|rescaled|worn)": "a bit for each sensor",
    r"glucose_faults|quorum": "a count",
    r"sensor|knot|address": "an index",
    r"(access|stored|tables)_word": "as its address says",
    r"faults|evidence(_[ab])?": "`Evidence`",
    r"case": "of the truth table, 1 to 8",
    r"vote_code": "4001 to 4008",
    r"severity": "`Severity`",
    r"mode": "0 safe, 1 1oo1, 2 1oo2, 3 2oo2",
    r"kind": "`BeatKind`",
    r"shape": "`Shape`",
    r"source_[ab]|fusion_pulse": "`Source`",
    r"state_(ecg\d|ppg\d|abp)": "`SourceState`",
    r"heart": "`Heart`",
    r"circulation": "`Circulation`",
    r"causes": "`Cause`",
    r"quality_ecg\d": "a level of noise",
    r"artefact_\w+": "`Artefact`",
    r"alarm": "an alarm's number",
    r"(alarms|ranks?|calls)_\w+|panel_shown": "a bit for each alarm, by its number",
    r"(log|answer)_state": "`State`",
    r"ruling": "a reason in the upper four bits, and a witness's source in the lower three",
    r"priority|panel_(patient|technical)": "`Priority`",
    r"members|signature_flags": "from bit 0: heart rate, pressure, ECG",
    r"status_conditions": "`Condition`",
    r"status_(patient|system|overall)": "points of 100",
    r"result_test|trouble_request": "`Test`",
    r"trouble_part": "`Part`",
    r"renewed": "a bit for each value from another device",
    r"s_axis?_\w+": "as in AXI",
}
UNKNOWN = "a whole number"


def heading(scope: Scope) -> str:
    """A block with no docstring of its own has its file's, if the file is named after it.

    The constants that it names are defined after it.
    """
    function = scope.block.func
    file = inspect.getmodule(function)
    namesake = function.__module__.endswith(f".{function.__name__}")
    paragraphs = [inspect.getdoc(file) if namesake else None, inspect.getdoc(function)]
    text = "\n\n".join(filter(None, paragraphs))
    known = _specified() | vars(file) | scope.variables()
    names = dict.fromkeys(
        re.findall(r"(?<![\w.])[A-Z][A-Z_\d]+\b(?=[^`]*`(?:[^`]*`[^`]*`)*[^`]*$)", text)
        + re.findall(r"\b[A-Z]+_[A-Z_\d]+\b", text)
    )
    values = [f"{name} = {known[name]}" for name in names if isinstance(known.get(name), int | Q)]
    text += f"\n\n{fill(', '.join(values), 97)}" * bool(values)
    return "".join(f"// {line}".rstrip() + "\n" for line in text.splitlines())


def port_note(name: str, wire: Wire) -> str:
    """A flag has none, since its name says when it is high."""
    if wire._type is bool:
        return ""
    return ", ".join(filter(None, (str(getattr(wire, "format", "")), unit_of(name)))) or UNKNOWN


@cache
def unit_of(port: str) -> str:
    unit = next((x for end, x in UNITS.items() if re.fullmatch(rf"(.*_)?({end})", port)), "")
    return re.sub(r"`(\w+)`", lambda name: _members(_specified()[name[1]]), unit)


def _members(kind: type[IntEnum] | type[IntFlag]) -> str:
    if issubclass(kind, IntFlag):
        return "from bit 0: " + ", ".join(str(x.name).lower() for x in kind)
    return ", ".join(f"{x.value} {x.name.lower()}" for x in kind)


@cache
def _specified() -> dict[str, Any]:
    modules = (import_module(f"{spec.__name__}.{x.name}") for x in iter_modules(spec.__path__))
    kinds = int | Q | EnumType
    return {k: x for module in modules for k, x in vars(module).items() if isinstance(x, kinds)}
