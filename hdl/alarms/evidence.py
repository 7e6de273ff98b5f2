"""What the sources show in one tick, for the lethal alarms and against them."""

from myhdl import always_comb, block, concat

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.vtach_table import SCORE_BITS
from ...golden.spec.witnesses import PULSES
from ..ports import Traits
from ..signals import Clock, Instances, Wire, flags, signed
from .continuity import continuity
from .ports import BeatHistory, Lead, Line, Signs, Suspicion, Witness, source_mask
from .vtach_table import vtach_table


@block
def evidence(
    clock: Clock,
    start: Wire,
    leads: list[Lead],
    pulses: list[BeatHistory],
    traits: list[Traits],
    line: Line,
    desaturated: Wire,
    kept: Wire,
    asystole_s: Wire,
    done: Wire,
    present: Wire,
    signs: Signs,
    suspicion: Suspicion,
) -> Instances:
    """One tick for each `start`, in about 90 cycles. `kept` is the last tick's mask of alarms."""
    (lead1, lead2), (ppg1, ppg2, abp) = leads, pulses
    LETHAL, NO_PULSE = Alarm.VTACH + 1, int(Alarm.NO_PULSE)
    one, other, barred = lead1.history, lead2.history, source_mask()
    frozen, compared, steady, weak = flags(4)

    # The waves of fibrillation can pass for beats, and so can a pump's in a lifeless line.
    @always_comb
    def connect() -> None:
        barred.next = concat(
            not line.pressed,
            desaturated,
            desaturated,
            lead2.waveform.oscillating,
            lead1.waveform.oscillating,
        )
        present.next = concat(abp.present, ppg2.present, ppg1.present, other.present, one.present)
        frozen.next = kept[LETHAL:] != 0 or kept[NO_PULSE]
        steady.next = (signs.steady & PULSES) != 0
        weak.next = (signs.weak & PULSES) != 0

    sources, scores = [Witness() for _ in traits], (signed(SCORE_BITS), signed(SCORE_BITS))
    for source, said, beat in zip(sources, (one, other, *pulses), traits, strict=True):
        source.history, source.traits = said, beat
    return (
        connect,
        continuity(clock, start, *sources, barred, frozen, asystole_s, compared, signs),
        vtach_table(clock, compared, lead1, lead2, steady, weak, done, *scores, suspicion),
    )
