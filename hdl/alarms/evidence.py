"""What the sources show in one tick, for the lethal alarms and against them."""

from myhdl import always_comb, always_seq, block, concat

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.alarms import CLEAN_LEVEL, NOISY_LEVEL
from ...golden.spec.witnesses import LEADS, PULSES
from ..ports import Traits
from ..safety.fail_safe import ahead_of
from ..signals import Clock, Instances, Wire, flags
from .continuity import continuity
from .ports import BeatHistory, Lead, Line, Signs, Suspicion, Witness, source_mask
from .suspicion import suspicion


@block
def evidence(
    clock: Clock,
    start: Wire,
    leads: list[Lead],
    pulses: list[BeatHistory],
    traits: list[Traits],
    line: Line,
    kept: Wire,
    asystole_s: Wire,
    done: Wire,
    present: Wire,
    signs: Signs,
    suspected: Suspicion,
) -> Instances:
    """One tick for each `start`, in about 35 cycles. `kept` is the last tick's mask of alarms."""
    (lead1, lead2), (ppg1, ppg2, abp) = leads, pulses
    LETHAL, NO_PULSE = Alarm.VTACH + 1, int(Alarm.NO_PULSE)
    one, other = (ahead_of(lead.history, "slow") for lead in leads)
    barred, noisy = source_mask(), source_mask()
    frozen, compared, steady, proven = flags(4)

    # The waves of fibrillation can pass for beats, and so can a pump's in a lifeless line.
    # Beside a readable lead that has never had a beat, a pulse may be compressions.
    @always_comb
    def connect() -> None:
        readable = one.present and lead1.level < NOISY_LEVEL
        readable = readable or (other.present and lead2.level < NOISY_LEVEL)
        early = readable and not proven
        pumped = (early and not line.filled) or not line.pressed
        barred.next = concat(pumped, early, early, lead2.vf >= 0, lead1.vf >= 0)
        present.next = concat(abp.present, ppg2.present, ppg1.present, other.present, one.present)
        frozen.next = kept[LETHAL:] != 0 or kept[NO_PULSE]
        steady.next = (signs.steady & PULSES) != 0
        noisy.next = concat(lead2.level >= NOISY_LEVEL, lead1.level >= NOISY_LEVEL)

    @always_seq(clock.clk.posedge, clock.rst)
    def prove() -> None:
        if compared and (signs.beating & LEADS) != 0:
            proven.next = True

    # An escape rhythm is slow too, though its shape is new.
    @always_comb
    def escape() -> None:
        one.slow.next = lead1.history.slow or (lead1.rhythms.brady and lead1.level <= CLEAN_LEVEL)
        other.slow.next = lead2.history.slow or (lead2.rhythms.brady and lead2.level <= CLEAN_LEVEL)

    sources = [Witness() for _ in traits]
    for source, said, beat in zip(sources, (one, other, *pulses), traits, strict=True):
        source.history, source.traits = said, beat
    return (
        connect,
        prove,
        escape,
        continuity(clock, start, *sources, barred, noisy, frozen, asystole_s, compared, signs),
        suspicion(clock, compared, lead1, lead2, signs.alive, steady, done, suspected),
    )
