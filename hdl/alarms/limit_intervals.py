"""The limits of the arrhythmia alarms, as intervals."""

from myhdl import always, always_seq, block

from ...golden.spec.alarms import interval_at, pause_frames
from ..part import part
from ..signals import Bit, Clock, Instances, counter, unsigned
from .ports import Intervals, Policy


@part()
@block
def limit_intervals(
    clock: Clock, start: Bit, policy: Policy, done: Bit, limits: Intervals
) -> Instances:
    """Looks each rate up in one ROM. Takes five cycles."""
    INTERVALS = tuple(map(interval_at, range(policy.brady_bpm.max)))
    PAUSES = tuple(map(pause_frames, range(policy.asystole_s.max)))
    step, bpm, found = counter(4), unsigned(len(policy.brady_bpm)), unsigned(len(limits.brady))

    @always(clock.clk.posedge)
    def look_up() -> None:
        if step != 0:
            found.next = INTERVALS[int(bpm)]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        done.next = step == 4
        if start:
            bpm.next = policy.brady_bpm
            limits.pause.next = PAUSES[int(policy.asystole_s)]
            step.next = 1
        elif step == 1:
            bpm.next = policy.tachy_bpm
            step.next = 2
        elif step == 2:
            bpm.next = policy.vtach_bpm
            limits.brady.next = found
            step.next = 3
        elif step == 3:
            limits.tachy.next = found
            step.next = 4
        elif step == 4:
            limits.vtach.next = found
            step.next = 0

    return look_up, advance
