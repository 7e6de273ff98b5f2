"""Stand-ins for the parts that a `monitor` is built without."""

from collections.abc import Collection
from typing import Any

from myhdl import block

from ...golden.spec.codes import Evidence
from ...golden.spec.monitor import WORST_LEVEL
from ..alarms.ports import Lead
from ..io.wiring import link, tie
from ..ports import Reading, Tally
from ..signals import Instances, Wire, inline, members
from .links import EcgChannel, PulseChannel

OPTIONAL = ("ecg2", "ppg2", "abp", "glucose")


def refuse_unless_optional(without: Collection[str]) -> None:
    if not set(without) <= set(OPTIONAL):
        raise ValueError(f"A monitor can be built only without {', '.join(OPTIONAL)}.")


@inline
@block
def absent_lead(start: Wire, ecg: EcgChannel) -> Instances:
    outputs = (
        ecg.qrs,
        ecg.counted,
        ecg.shape,
        ecg.reading,
        ecg.lead,
        ecg.marks,
        ecg.traits,
        ecg.paced,
    )
    return (absent(start, [ecg.classed, ecg.done], *outputs),)


@inline
@block
def absent_pulse(start: Wire, pulse: PulseChannel) -> Instances:
    outputs = pulse.pulse, pulse.poor, pulse.regular, pulse.reading, pulse.tally, pulse.traits
    return (absent(start, [pulse.done], *outputs),)


@inline
@block
def absent(start: Wire, dones: list[Wire], *outputs: Any) -> Instances:
    """Done at once, with the outputs that the part has at each tick when it is given nothing."""
    levels: list[tuple[Wire, int]] = []
    for group in outputs:
        if isinstance(group, Reading):
            levels += [(group.faults, Evidence.MISSING | Evidence.NO_RATE), (group.erratic, 1)]
        elif isinstance(group, Lead):
            levels += [(group.tally.lapsed, 1), (group.level, WORST_LEVEL)]
        elif isinstance(group, Tally):
            levels += [(group.lapsed, 1)]
    wires = [wire for group in outputs for wire in members(group).values()]
    return (
        [link(start, done) for done in dones],
        [tie(wire, sum(level for known, level in levels if known is wire)) for wire in wires],
    )
