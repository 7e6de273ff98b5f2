"""Lamps and sound for `core`, whose one alarm is given three priorities."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.alarm_codes import TECHNICAL, Alarm
from ...golden.spec.life_cycle import Cue, Phase, Wait
from ...golden.spec.settings import DEFAULT_SETTINGS, Settings
from ...golden.spec.timing import TICK_HZ
from ..io.wiring import pack, tie
from ..ports import Vote
from ..signals import Clock, Instances, Wire, counter, flag, flags, unsigned
from .annunciator import checked_annunciator
from .ports import Arrest, Calls, Panel, Ranks
from .transition import transition

ALARMS = Alarm.NO_PULSE, Alarm.HR_LOW, Alarm.CHANNEL_FAULT  # one of each priority


@block
def core_panel(
    clock: Clock,
    done: Wire,
    tick: Wire,
    vote: Vote,
    arrest: Arrest,
    acknowledge: Wire,
    pause: Wire,
    panel: Panel,
    differs: Wire,
    *,
    settings: Settings,
) -> Instances:
    """An arrest is of high priority, and so is no rate: noise may hide one from `core`.

    None has a wait, so the three life cycles share one timer, for the reminder.
    """
    REMINDER, calls, ranks, pause_s = (
        settings.audio_pause_s * TICK_HZ,
        Calls(),
        Ranks(),
        unsigned(8),
    )
    (high, medium, low), left = flags(len(ALARMS)), counter(max(REMINDER, 1))
    step, stepped, answered, elapsed, was_high, never = flags(6)
    bits = {name: [never] * len(Alarm) for name in ("raised", "latched", "audible")}
    for alarm in ALARMS:
        for row in bits.values():
            row[alarm] = flag()

    @always_comb
    def rank() -> None:
        step.next = done and tick
        elapsed.next = left >> 1 == 0
        high.next = (vote.alarm and not vote.valid) or arrest.alarm
        medium.next = vote.alarm and vote.valid and not arrest.alarm
        low.next = vote.fault and vote.valid

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        stepped.next = done
        if step:
            was_high.next = high
            calls.alerted.next = high and (arrest.began or not was_high)
            if answered:
                left.next = REMINDER
            elif left != 0:
                left.next = left - 1

    # fmt: off
    return (
        rank,
        count,
        [tie(wire, 0) for wire in (never, calls.resumed, calls.in_turn)],
        tie(pause_s, settings.audio_pause_s),
        [tie(vars(ranks)[name], mask) for name, mask in DEFAULT_SETTINGS.ranks._asdict().items()],
        [_life(clock, step, kept, answered, arrest.began, elapsed,
               *(row[alarm] for row in bits.values()), alarm=alarm, latching=settings.latching)
         for alarm, kept in zip(ALARMS, (high, medium, low), strict=True)],
        [pack(row, vars(calls)[name]) for name, row in bits.items()],
        checked_annunciator(clock, stepped, tick, calls, acknowledge, pause, pause_s, ranks, flag(),
                            panel, answered, differs),
    )
    # fmt: on


@block
def _life(
    clock: Clock,
    step: Wire,
    kept: Wire,
    answered: Wire,
    began: Wire,
    elapsed: Wire,
    raised: Wire,
    latched: Wire,
    audible: Wire,
    *,
    alarm: Alarm,
    latching: bool,
) -> Instances:
    HIGH, (_, _, SOUNDING, ACKNOWLEDGED, LATCHED, *_) = alarm == ALARMS[0], map(int, Phase)
    FIXED = int(
        Cue.URGENT
        | Cue.HIGH * HIGH
        | Cue.LATCHING * latching
        | Cue.TECHNICAL * (TECHNICAL >> alarm & 1)
    )
    KEPT, ANSWERED, RENEWED, ELAPSED = (
        cue.bit_length() - 1 for cue in (Cue.KEPT, Cue.ANSWERED, Cue.RENEWED, Cue.ELAPSED)
    )
    phase, following, cues = counter(max(Phase)), counter(max(Phase)), unsigned(len(Cue))

    @always_comb
    def connect() -> None:
        mask = intbv(FIXED)[len(cues) :]
        mask[KEPT] = kept
        mask[ANSWERED] = answered
        mask[RENEWED] = began and HIGH
        mask[ELAPSED] = elapsed
        cues.next = mask
        raised.next = phase == SOUNDING or phase == ACKNOWLEDGED
        latched.next = phase == LATCHED
        audible.next = phase == SOUNDING

    @always_seq(clock.clk.posedge, clock.rst)
    def move() -> None:
        if step:
            phase.next = following

    return connect, move, transition(phase, cues, following, counter(max(Wait)))
