"""Finds a second peak that comes with every beat, so that the two are counted as one."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import double_count as spec
from ...golden.spec.formats import LEVEL
from ..arith.compare import at_least
from ..signals import Clock, Instances, Wire, counter, flags


@block
def double_count(
    clock: Clock,
    start: Wire,
    measured: Wire,
    peak_found: Wire,
    since: Wire,
    over_level: Wire,
    steep: Wire,
    second: Wire,
    accepted: Wire,
    doubtful: Wire,
    *,
    drop: float,
) -> Instances:
    """`start` pulses in each frame, and then `measured`, when a peak's `over_level` is known.

    `second` is high in that same cycle if the peak belongs to the last beat, `since` frames ago.
    In a later cycle, `accepted` pulses for a beat, or `doubtful` for one that is low or was
    found by search-back.
    """
    REFRACTORY, T_WAVE, REST = spec.REFRACTORY_FRAMES, spec.T_WAVE_FRAMES, spec.REST_FRAMES
    HABITUAL, MOST, BITS = spec.HABITUAL, spec.HABIT_MOST, T_WAVE.bit_length()
    TALL, ALIKE = -LEVEL.code(drop), LEVEL.code(spec.ALIKE_OCTAVES)
    habit, rest_left = counter(MOST, reset=MOST), counter(T_WAVE + REST)
    after_steep, seen, just_seen, follows = flags(4)

    @always_comb
    def place() -> None:
        alike = steep and at_least(over_level, -ALIKE) and not at_least(over_level, ALIKE)
        soon = not at_least(since, REFRACTORY) or not (alike or at_least(since, T_WAVE))
        tall = measured and peak_found and at_least(over_level, TALL)
        lesser = after_steep or not (steep or at_least(over_level, -ALIKE))
        follows.next = tall and soon and lesser and not seen

    @always_comb
    def judge() -> None:
        t_wave = after_steep and not (steep or at_least(since, REFRACTORY))
        second.next = follows and (t_wave or at_least(habit, HABITUAL))

    @always_seq(clock.clk.posedge, clock.rst)
    def learn() -> None:
        paired = seen and rest_left == 0
        if start:
            just_seen.next = False
            if rest_left != 0:
                rest_left.next = rest_left - 1
        if follows:
            seen.next = True
            just_seen.next = True
            rest_left.next = since[BITS:] + REST
        if accepted or doubtful:
            after_steep.next = (accepted and steep) or (paired and at_least(habit, HABITUAL))
        if (accepted or doubtful) and not just_seen:
            seen.next = False
            if paired:
                if habit != MOST:
                    habit.next = habit + 1
            elif habit != 0:
                habit.next = habit - 1

    return place, judge, learn
