"""Lamps and sound, modelled on IEC 60601-1-8."""

from typing import Annotated

from myhdl import always_seq, block, concat, intbv, modbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import TECHNICAL, Alarm, Priority
from ...golden.spec.timing import TICK_HZ
from ..part import part
from ..safety.twin import compare_twins
from ..signals import Bit, Clock, Instances, Wire, counter, flags, redundant, wrapping
from .ports import Calls, Panel, Ranks
from .ranking import guarded_ranks, priority_of

BURST_BITS = 5  # every burst is over within 32 slots


@part()
@redundant
@block
def annunciator(
    clock: Clock,
    start: Bit,
    tick: Bit,
    calls: Calls,
    acknowledge: Bit,
    pause: Bit,
    pause_s: Annotated[Wire, 8],
    rank: Ranks,
    done: Bit,
    panel: Panel,
    answered: Bit,
) -> Instances:
    """One frame for each `start`, in three cycles. `calls` changes only with `tick` high.

    A button acts once, when it is pressed, so one that sticks silences nothing for long.
    `answered` is high from a press of `acknowledge` until the next tick, in which the life cycle
    hears of it. Meanwhile nothing sounds, and nothing is latched.
    """
    BITS, EVERY = len(Alarm), (1 << len(Alarm)) - 1
    PATIENT, sounding, ranks = EVERY ^ TECHNICAL, counter(Priority.HIGH), Ranks()
    pause_left = counter((pause_s.max - 1) * TICK_HZ)
    was_acknowledge, was_pause, pressed, ranked, changed = flags(5)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        pressed.next = start
        if start:
            was_acknowledge.next = acknowledge
            was_pause.next = pause
            answered.next = (acknowledge and not was_acknowledge) or (answered and not tick)
            if pause and not was_pause:
                pause_left.next = pause_s * TICK_HZ
            elif tick and calls.alerted:
                pause_left.next = 0
            elif tick and pause_left != 0:
                pause_left.next = pause_left - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def grade() -> None:
        shown = intbv(0)[BITS:]
        mask = intbv(0)[BITS:]
        loudest = intbv(0)[2:]
        ranked.next = pressed
        if pressed:
            shown[:] = calls.raised if answered else calls.raised | calls.latched
            panel.shown.next = shown
            mask[:] = shown & PATIENT
            panel.patient.next = priority_of(mask, ranks.high, ranks.medium)
            mask[:] = shown & TECHNICAL
            panel.technical.next = priority_of(mask, ranks.high, ranks.medium)
            panel.paused.next = pause_left != 0
            if pause_left == 0 and not answered:
                mask[:] = calls.audible | (calls.latched & (ranks.silent ^ EVERY))
                loudest[:] = priority_of(mask, ranks.high, ranks.medium)
            sounding.next = loudest
            changed.next = loudest != sounding

    signal = _signal(clock, ranked, changed, sounding, done, panel)
    return guarded_ranks(rank, ranks), follow, grade, signal


@block
def checked_annunciator(
    clock: Clock,
    start: Wire,
    tick: Wire,
    calls: Calls,
    acknowledge: Wire,
    pause: Wire,
    pause_s: Wire,
    rank: Ranks,
    done: Wire,
    panel: Panel,
    answered: Wire,
    differs: Wire,
) -> Instances:
    """The annunciator twice, in six cycles. `differs` holds from `done` to the next `start`."""
    given = (tick, calls, acknowledge, pause, pause_s, rank)
    check, (shown, also_answered) = Panel(), flags(2)
    return (
        annunciator(clock, start, *given, shown, panel, answered),
        annunciator(clock, shown, *given, done, check, also_answered),
        compare_twins([panel, answered], [check, also_answered], differs),
    )


@block
def _signal(
    clock: Clock, step: Wire, restart: Wire, sounding: Wire, done: Wire, panel: Panel
) -> Instances:
    """A burst starts as soon as the priority that sounds has changed."""
    SOUNDS = tuple(int(slot == "#") for burst in spec.BURSTS for slot in burst[: 1 << BURST_BITS])
    RESTS = tuple(len(burst) - (1 << BURST_BITS) for burst in spec.BURSTS)  # masks of slot bits
    LAST, SLOT_BITS = spec.SLOT_FRAMES - 1, (spec.SLOTS - 1).bit_length()
    RED, YELLOW = spec.RED_BIT, spec.YELLOW_BIT
    frame, slot = counter(LAST), wrapping(SLOT_BITS)

    @always_seq(clock.clk.posedge, clock.rst)
    def drive() -> None:
        now = modbv(0)[SLOT_BITS:]
        rest = intbv(0)[SLOT_BITS:]
        address = intbv(0)[BURST_BITS + 2 :]
        sounds = intbv(0)[1:]
        highest = intbv(0)[2:]
        done.next = step
        if step:
            frame.next = 0 if restart or frame == LAST else frame + 1
            if not restart:
                now[:] = slot + 1 if frame == LAST else slot
            slot.next = now
            address[:] = concat(sounding, now[BURST_BITS:])
            sounds[:] = SOUNDS[int(address)]
            rest[:] = RESTS[int(sounding)]
            panel.sound.next = sounds == 1 and (now & rest) == 0
            highest[:] = panel.patient if panel.patient > panel.technical else panel.technical
            panel.red.next = highest == 3 and not now[RED]
            panel.yellow.next = highest == 2 and not now[YELLOW]
            panel.cyan.next = highest == 1

    return (drive,)
