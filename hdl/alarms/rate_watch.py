"""The alarm conditions that come from rates: the ECG's, the confirmed one and the voter's."""

from myhdl import always_seq, block, concat, intbv

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import WordLengths
from ..part import part
from ..ports import Reading, Vote, VoterSettings
from ..signals import Bit, Clock, Instances, counter, fixed, flags, unsigned
from .ports import AlarmMask, Confirmed, Policy, Within

STEPS = 5


@part()
@block
def rate_watch(
    clock: Clock,
    start: Bit,
    ecg: Reading,
    hr: Confirmed,
    a: Reading,
    b: Reading,
    vote: Vote,
    settings: VoterSettings,
    policy: Policy,
    done: Bit,
    conditions: AlarmMask,
    clear: Within,
    *,
    words: WordLengths,
) -> Instances:
    """One pair of comparators takes each rate in turn, in seven cycles.

    `conditions` is a mask of alarms; `clear` gives the limits that the confirmed rate is inside.
    """
    FRAC, BITS, LAST = words.rate_frac, len(Alarm), STEPS + 1
    LOW, HIGH = int(Alarm.HR_LOW), int(Alarm.HR_HIGH)
    NO_RATE, FAULT = int(Alarm.NO_RATE), int(Alarm.CHANNEL_FAULT)
    step, bpm, (counts, extreme) = counter(LAST), fixed(words.rate), flags(2)
    under, over = unsigned(STEPS), unsigned(STEPS)  # from the top: ecg, a, b, hr, hr's extremes

    @always_seq(clock.clk.posedge, clock.rst)
    def present() -> None:
        if start:
            bpm.next = ecg.bpm
            counts.next = ecg.valid
        elif step == 1:
            bpm.next = a.bpm
            counts.next = a.valid and vote.alarm and vote.valid
        elif step == 2:
            bpm.next = b.bpm
            counts.next = b.valid and vote.alarm and vote.valid
        elif step == 3:
            bpm.next = hr.bpm
            counts.next = hr.valid
        extreme.next = step == 4

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        lower = intbv(0)[len(bpm) :]
        upper = intbv(0)[len(bpm) :]
        mask = intbv(0)[BITS:]
        done.next = step == LAST
        if start:
            step.next = 1
        elif step == LAST:
            step.next = 0
            mask[LOW] = under[:1] != 0
            mask[HIGH] = over[:1] != 0
            mask[NO_RATE] = vote.alarm and not vote.valid
            mask[FAULT] = vote.fault and vote.valid
            conditions.next = mask
            clear.low.next = hr.valid and under[4:1] == 0
            clear.high.next = hr.valid and over[4:1] == 0
            clear.brady.next = hr.valid and not under[0]
            clear.tachy.next = hr.valid and not over[0]
        elif step != 0:
            step.next = step + 1
            lower[:] = policy.brady_bpm if extreme else settings.low_bpm
            upper[:] = policy.tachy_bpm if extreme else settings.high_bpm
            lower[:] = lower << FRAC
            upper[:] = upper << FRAC
            under.next = concat(under[4:], counts and bpm <= lower)
            over.next = concat(over[4:], counts and bpm >= upper)

    return present, compare
