"""Our validation rules, which hear every source."""

from myhdl import always_seq, block, concat, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import RULING_BITS, WITNESS_BITS, Reason, ruling
from ...golden.spec.codes import Source
from ..signals import Clock, Instances, Wire, counter, flag, flags, signed, unsigned
from .ports import Choice, Lead, Rulings, Testimony, VtachCounts, Within
from .vtach_table import SCORE_BITS, vtach_table


class Latest:
    """The last source to say something, and how many ticks ago."""

    def __init__(self) -> None:
        self.says = unsigned(len(Source))  # in this tick, a bit for each source
        self.age = counter(spec.OLDEST_TICKS, reset=spec.OLDEST_TICKS)
        self.source = unsigned(WITNESS_BITS)


@block
def default_rules(
    clock: Clock,
    start: Wire,
    lead1: Lead,
    lead2: Lead,
    ppg1: Testimony,
    ppg2: Testimony,
    abp: Testimony,
    desaturated: Wire,
    choice: Choice,
    replaced: Wire,
    clear: Within,
    asystole_s: Wire,
    done: Wire,
    rulings: Rulings,
) -> Instances:
    """One tick for each `start`, in ten cycles."""
    BEATING = tuple(map(spec.beating_ticks, range(asystole_s.max)))
    RECENT, LONG, JUST = spec.WITNESS_TICKS, spec.LONG_WITNESS_TICKS, spec.NORMAL_TICKS
    CLEAN, ARTEFACT_LEVELS = spec.CLEAN_LEVEL, spec.ARTEFACT_LEVELS
    BEATS, NORMAL, FASTER, SLOWER, STEADY, ARTEFACT, NO_RUN, RATE = map(
        ruling, list(Reason)[Reason.BEATS : Reason.PULSE_RULE]
    )
    EVERY, FIRST_PULSE = (1 << len(Source)) - 1, int(Source.PPG1)
    NO_FINGERS = EVERY ^ (1 << Source.PPG1 | 1 << Source.PPG2)
    one, other = lead1.testimony, lead2.testimony
    beating, ordered, brisk, calm, normal, steady = (Latest() for _ in range(6))
    counts, score, steady_pulse = VtachCounts(), signed(SCORE_BITS), flag()
    listened, overruled, weighed = flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def listen() -> None:
        heard = intbv(0)[5:]
        listened.next = start
        if start:
            heard[:] = NO_FINGERS if desaturated else EVERY
            # The waves of fibrillation can pass for beats.
            credible1 = one.credible and not lead1.waveform.oscillating
            credible2 = other.credible and not lead2.waveform.oscillating
            settled1 = lead1.rhythms.settled and not lead1.waveform.oscillating
            settled2 = lead2.rhythms.settled and not lead2.waveform.oscillating
            beating.says.next = heard & concat(
                abp.credible, ppg2.credible, ppg1.credible, credible2, credible1
            )
            ordered.says.next = heard & concat(
                abp.credible, ppg2.credible, ppg1.credible, settled2, settled1
            )
            brisk.says.next = heard & concat(
                abp.brisk, ppg2.brisk, ppg1.brisk, other.brisk, one.brisk
            )
            normal.says.next = concat(lead2.rhythms.normal, lead1.rhythms.normal)
            heard[:] = heard & concat(
                abp.steady, ppg2.steady, ppg1.steady, other.steady, one.steady
            )
            steady.says.next = heard
            steady_pulse.next = heard[:FIRST_PULSE] != 0
            calm.says.next = heard & concat(abp.calm, ppg2.calm, ppg1.calm, other.calm, one.calm)
            # A pulse may miss every other beat, so a clean lead in tachycardia overrules it.
            overruled.next = (lead1.rhythms.tachy and lead1.level <= CLEAN) or (
                lead2.rhythms.tachy and lead2.level <= CLEAN
            )

    @always_seq(clock.clk.posedge, clock.rst)
    def rule() -> None:
        limit = intbv(0)[3:]
        rate = intbv(0)[RULING_BITS:]
        even = intbv(0)[RULING_BITS:]
        done.next = weighed
        if weighed:
            limit[:] = BEATING[int(asystole_s)]
            rate[:] = choice.pulse if replaced else choice.lead
            rate[:] = RATE | rate
            even[:] = STEADY | steady.source if steady.age == 0 else 0
            rulings.asystole.next = BEATS | beating.source if beating.age < limit else 0
            rulings.vfib.next = BEATS | ordered.source if ordered.age < RECENT else 0
            rulings.brady.next = FASTER | brisk.source if brisk.age < LONG else 0
            rulings.tachy.next = SLOWER | calm.source if calm.age < RECENT else 0
            rulings.low.next = rate if clear.low else 0
            rulings.high.next = rate if clear.high else 0
            rulings.missed.next = even
            rulings.irregular.next = even

    @always_seq(clock.clk.posedge, clock.rst)
    def rule_on_vtach() -> None:
        if weighed:
            live = (one.present and lead1.waveform.live) or (other.present and lead2.waveform.live)
            # The table has a say only with a lead to look at, and a witness to a beating heart.
            against = live and beating.age < LONG and score <= 0
            if steady_pulse and (against or not live):
                rulings.vtach.next = STEADY | steady.source
            elif not against:
                rulings.vtach.next = 0
            elif normal.age < JUST:
                rulings.vtach.next = NORMAL | normal.source
            elif counts.noise >= ARTEFACT_LEVELS:
                rulings.vtach.next = ARTEFACT | beating.source
            else:
                rulings.vtach.next = NO_RUN | beating.source

    @always_seq(clock.clk.posedge, clock.rst)
    def rule_on_pvcs() -> None:
        if weighed:
            unchanged = other.steady and lead2.rhythms.pvcs == 0 and lead2.rhythms.repeated == 0
            noisy = lead1.level > CLEAN
            if choice.lead:
                unchanged = one.steady and lead1.rhythms.pvcs == 0 and lead1.rhythms.repeated == 0
                noisy = lead2.level > CLEAN
            if unchanged:
                rulings.pvc.next = NORMAL if choice.lead else NORMAL + 1
            elif noisy and steady_pulse:
                rulings.pvc.next = STEADY | steady.source
            else:
                rulings.pvc.next = 0

    hearers = [_hear(clock, listened, calm, overruled)]
    for latest in (beating, ordered, brisk, normal, steady):
        hearers.append(_hear(clock, listened, latest))
    table = vtach_table(clock, listened, lead1, lead2, steady_pulse, weighed, counts, score)
    return listen, *hearers, table, rule, rule_on_vtach, rule_on_pvcs


@block
def _hear(clock: Clock, step: Wire, latest: Latest, forget: Wire = False) -> Instances:
    """Of several sources at once, the last in order is named."""
    OLDEST, SOURCES = spec.OLDEST_TICKS, len(Source)

    @always_seq(clock.clk.posedge, clock.rst)
    def hear() -> None:
        if step:
            if latest.age != OLDEST:
                latest.age.next = latest.age + 1
            for index in range(SOURCES):
                if latest.says[index]:
                    latest.age.next = 0
                    latest.source.next = index
            if forget:
                latest.age.next = OLDEST

    return (hear,)
