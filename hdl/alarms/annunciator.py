"""Lamps and sound, modelled on IEC 60601-1-8."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import TECHNICAL, Alarm, Priority
from ...golden.spec.machines import RENEWED
from ...golden.spec.timing import TICK_HZ
from ..part import part
from ..safety.twin import compare_twins
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, wrapping
from .ports import AlarmMask, Panel, Ranks, alarm_mask
from .ranking import guarded_ranks, priority_of

BURST_BITS = 5  # every burst is over within 32 slots


@part()
@block
def annunciator(
    clock: Clock,
    start: Bit,
    tick: Bit,
    kept: AlarmMask,
    audible: AlarmMask,
    renewed: Bit,
    acknowledge: Bit,
    pause: Bit,
    latching: Bit,
    pause_s: Annotated[Wire, 8],
    rank: Ranks,
    done: Bit,
    panel: Panel,
) -> Instances:
    """One frame for each `start`, in four cycles. `kept` is read on a frame with `tick` high.

    An alarm sounds if it is `audible`, or of high priority and not set to be silent. `audible` and
    `rank` hold until `done`. A button acts once, when it is pressed, so one that sticks silences
    nothing for long. `renewed` is read with `kept`: an arrest then sounds again, and ends a pause.
    """
    BITS, LONGEST = len(Alarm), (pause_s.max - 1) * TICK_HZ
    EVERY = (1 << BITS) - 1
    PATIENT, LESSER = EVERY ^ TECHNICAL, EVERY ^ RENEWED
    active, heard, sounding = alarm_mask(), alarm_mask(), counter(Priority.HIGH)
    pause_left, reminder_left = counter(LONGEST), counter(LONGEST)
    was_acknowledge, was_pause, ticked, pressed, ranked, changed = flags(6)
    ranks, urgent = Ranks(), alarm_mask()

    @always_comb
    def sift() -> None:
        urgent.next = ranks.high & (ranks.silent ^ EVERY)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        old = intbv(0)[BITS:]  # the alarms that go on as the same episode
        ticked.next = start
        pressed.next = ticked
        if start and tick:
            old[:] = active & LESSER if renewed else active
            if (kept & (old ^ EVERY) & urgent) != 0:
                pause_left.next = 0
            elif pause_left != 0:
                pause_left.next = pause_left - 1
            active.next = kept
            if latching:
                panel.shown.next = kept | (panel.shown & (heard ^ EVERY) & ranks.high)
            else:
                panel.shown.next = kept
            old[:] = old & heard & kept
            heard.next = old & TECHNICAL if reminder_left == 1 else old
            if reminder_left != 0:
                reminder_left.next = reminder_left - 1
        elif ticked:
            was_acknowledge.next = acknowledge
            was_pause.next = pause
            if acknowledge and not was_acknowledge:
                panel.shown.next = active
                heard.next = active
                reminder_left.next = pause_s * TICK_HZ
            if pause and not was_pause:
                pause_left.next = pause_s * TICK_HZ

    @always_seq(clock.clk.posedge, clock.rst)
    def grade() -> None:
        mask = intbv(0)[BITS:]
        loudest = intbv(0)[2:]
        ranked.next = pressed
        if pressed:
            mask[:] = panel.shown & PATIENT
            panel.patient.next = priority_of(mask, ranks.high, ranks.medium)
            mask[:] = panel.shown & TECHNICAL
            panel.technical.next = priority_of(mask, ranks.high, ranks.medium)
            panel.paused.next = pause_left != 0
            if pause_left == 0:
                mask[:] = panel.shown & (heard ^ EVERY) & (audible | urgent)
                loudest[:] = priority_of(mask, ranks.high, ranks.medium)
            sounding.next = loudest
            changed.next = loudest != sounding

    signal = _signal(clock, ranked, changed, sounding, done, panel)
    return guarded_ranks(rank, ranks), sift, follow, grade, signal


@block
def checked_annunciator(
    clock: Clock,
    start: Wire,
    tick: Wire,
    kept: Wire,
    audible: Wire,
    renewed: Wire,
    acknowledge: Wire,
    pause: Wire,
    latching: Wire,
    pause_s: Wire,
    rank: Ranks,
    done: Wire,
    panel: Panel,
    differs: Wire,
) -> Instances:
    """The annunciator twice, in eight cycles. `differs` holds from `done` to the next `start`."""
    given = (tick, kept, audible, renewed, acknowledge, pause, latching, pause_s, rank)
    check, shown = Panel(), flag()
    return (
        annunciator(clock, start, *given, shown, panel),
        annunciator(clock, shown, *given, done, check),
        compare_twins(panel, check, differs),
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
