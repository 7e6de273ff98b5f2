"""The outputs of a core that has failed. All are combinational, so they hold if it has hung."""

from typing import Any

from myhdl import always_comb, block

from ...golden.spec.alarm_codes import Priority
from ...golden.spec.codes import Mode
from ..alarms.ports import Confirmed, Panel
from ..ports import Vote
from ..signals import Instances, Wire, like


def ahead_of(group: Any, *gated: str) -> Any:
    """A group with signals of its own for the members that are `gated`, sharing the rest."""
    inner = object.__new__(type(group))
    for name, wire in vars(group).items():
        setattr(inner, name, like(wire) if name in gated else wire)
    return inner


@block
def safe_vote(failed: Wire, voted: Vote, vote: Vote) -> Instances:
    """No rate, safe mode, and an alarm."""
    SAFE = int(Mode.SAFE)

    @always_comb
    def gate() -> None:
        vote.bpm.next = 0 if failed else voted.bpm
        vote.valid.next = voted.valid and not failed
        vote.mode.next = SAFE if failed else voted.mode
        vote.alarm.next = voted.alarm or failed
        vote.fault.next = voted.fault or failed

    return (gate,)


@block
def safe_rate(failed: Wire, confirmed: Confirmed, rate: Confirmed) -> Instances:
    @always_comb
    def gate() -> None:
        rate.valid.next = confirmed.valid and not failed

    return (gate,)


@block
def safe_panel(failed: Wire, announced: Panel, panel: Panel) -> Instances:
    """Red and yellow together and a steady tone, which no alarm has and no button silences."""
    HIGH = int(Priority.HIGH)

    @always_comb
    def gate() -> None:
        panel.technical.next = HIGH if failed else announced.technical
        panel.red.next = announced.red or failed
        panel.yellow.next = announced.yellow or failed
        panel.sound.next = announced.sound or failed

    return (gate,)
