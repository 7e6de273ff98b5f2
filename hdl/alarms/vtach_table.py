"""The weight tables that score an ECG for ventricular tachycardia and for fibrillation."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import vtach_table as spec
from ...golden.spec.formats import Q
from ...golden.spec.vtach_weights import FITTED
from ..arith.compare import at_least
from ..arith.pick import pick
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, signed, unsigned
from .ports import Lead, Suspicion


@part()
@block
def vtach_table(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    steady: Bit,
    weakened: Bit,
    done: Bit,
    vtach: Annotated[Wire, Q(True, spec.SCORE_BITS)],
    vfib: Annotated[Wire, Q(True, spec.SCORE_BITS)],
    suspicion: Suspicion,
) -> Instances:
    """One tick for each `start`, in 61 cycles. `vtach` and `vfib` are the two scores.

    Each row of the tables takes a measure from both leads, then the lesser or the greater of the
    two, and then its product with each weight. A lead that is live alone takes the other's place.
    """
    PAIRS = 2 * len(spec.MEASURES)
    LAST = PAIRS + len(spec.SIGNS) - 1
    row, picked_row, measure = counter(LAST), counter(LAST), counter(LAST >> 1)
    first, second, term = (unsigned(spec.MEASURE_BITS) for _ in range(3))
    use1, use2, live, fetching, picked, chosen, weighed, summed = flags(8)

    @always_comb
    def look() -> None:
        live1 = lead1.history.present and lead1.waveform.live
        live2 = lead2.history.present and lead2.waveform.live
        use1.next = live1 or not live2
        use2.next = live2
        live.next = live1 or live2
        measure.next = row >> 1

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        fetching.next = start or (fetching and row != LAST)
        picked.next = fetching
        chosen.next = picked
        weighed.next = chosen
        summed.next = weighed and not chosen
        done.next = summed
        if fetching:
            row.next = 0 if row == LAST else row + 1
            picked_row.next = row
        if picked:
            greater = bool(picked_row[0])
            if at_least(picked_row, PAIRS):
                term.next = weakened if greater else steady
            elif use1 and (not use2 or (first > second) == greater):
                term.next = first
            else:
                term.next = second

    stages = (start, picked, chosen, weighed, picked_row, term)
    return (
        look,
        advance,
        pick(clock, fetching, measure, _measures(lead1), first),
        pick(clock, fetching, measure, _measures(lead2), second),
        _weigh(clock, *stages, vtach, weights=FITTED.vtach),
        _weigh(clock, *stages, vfib, weights=FITTED.vfib),
        _conclude(clock, summed, lead1, lead2, (use1, use2, live), steady, vtach, vfib, suspicion),
    )


def _measures(lead: Lead) -> list[Wire]:
    named = vars(lead.run) | vars(lead.spectrum) | {"level": lead.level}
    return [named[name] for name in spec.MEASURES]


@block
def _weigh(
    clock: Clock,
    start: Wire,
    fetch: Wire,
    multiply: Wire,
    add: Wire,
    row: Wire,
    term: Wire,
    score: Wire,
    *,
    weights: tuple[int, ...],
) -> Instances:
    WEIGHTS, BIAS, SPAN = weights[:-1], weights[-1] * spec.BIAS_TERM, 1 << spec.MEASURE_BITS
    if abs(BIAS) + sum(map(abs, WEIGHTS)) * SPAN >= score.max:
        raise ValueError("These weights could overflow the score.")
    weight = signed(max(map(abs, WEIGHTS)).bit_length() + 1)
    product = signed(len(weight) + spec.MEASURE_BITS + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def accumulate() -> None:
        value = intbv(0, min=-SPAN, max=SPAN)
        if fetch:
            weight.next = WEIGHTS[int(row)]
        if multiply:
            value[:] = term
            product.next = weight * value
        if start:
            score.next = BIAS
        elif add:
            score.next = score + product

    return (accumulate,)


class Findings:
    """Of one lead."""

    def __init__(self) -> None:
        self.fast, self.rapid, self.ectopic, self.restless, self.organised, self.wide = flags(6)
        self.counted = flag()  # its beats are rapid, quick and alike
        # Each of these is true of a lead that is not used.
        self.current, self.patterned, self.uniform, self.ceaseless, self.oscillating = flags(5)


@block
def _conclude(
    clock: Clock,
    summed: Wire,
    lead1: Lead,
    lead2: Lead,
    used: tuple[Wire, Wire, Wire],
    steady: Wire,
    vtach: Wire,
    vfib: Wire,
    suspicion: Suspicion,
) -> Instances:
    """A long run needs no score: it may be slow, alternate, or be all that was ever seen."""
    POSSIBLE, LIKELY, WIDE = FITTED.possible, FITTED.likely, spec.SHAPE_BEATS * spec.WIDE
    LENIENT = spec.CEASELESS_SCORE
    (use1, use2, live), one, other = used, Findings(), Findings()

    @always_seq(clock.clk.posedge, clock.rst)
    def conclude() -> None:
        width = intbv(0)[9:]
        if summed:
            width[:] = lead1.run.width if use1 else lead2.run.width
            if use2:
                width[:] = width + lead2.run.width
            else:
                width[:] = width << 1
            wide = (one.wide or other.wide) and one.uniform and other.uniform
            wide = wide and at_least(width, WIDE)
            patterned = one.patterned and other.patterned and (one.ectopic or other.ectopic)
            racing = one.current and other.current and (one.rapid or other.rapid)
            sine_wave = one.oscillating and other.oscillating and (one.counted or other.counted)
            sustained = (racing and (patterned or wide)) or (sine_wave and not steady)
            likely = (one.fast or other.fast) and at_least(vtach, LIKELY)
            chaotic = (one.restless or other.restless) and not (one.organised or other.organised)
            ceaseless = one.ceaseless and other.ceaseless
            fibrillating = chaotic and (vfib >= 0 or (ceaseless and at_least(vfib, LENIENT)))
            possible = sustained or at_least(vtach, POSSIBLE)
            suspicion.possible.next = live and possible
            suspicion.likely.next = live and (sustained or likely)
            suspicion.fibrillating.next = live and fibrillating

    return _find(lead1, use1, one), _find(lead2, use2, other), conclude


@block
def _find(lead: Lead, used: Wire, found: Findings) -> Instances:
    (LEAST, MOST), PATTERN, UNLIKE = (
        spec.SUSTAINED_PVCS,
        spec.SUSTAINED_PATTERN,
        spec.SUSTAINED_UNLIKENESS,
    )
    RUN, LIKE, PEAKS, FLUTTER = (
        spec.MOST_RUN,
        spec.LIKE_BEATS,
        spec.FIBRILLATION_PEAKS,
        spec.FLUTTER_PACE,
    )
    SMOOTH, SLOWNESS, waves = spec.CEASELESS_SMOOTHNESS, spec.FIBRILLATION_SLOWNESS, lead.spectrum
    CEASELESS, DRIFT, run = spec.CEASELESS_PEAKS, spec.CEASELESS_DRIFT, lead.run

    @always_comb
    def find() -> None:
        like = intbv(0)[4:]
        like[:] = run.same + run.repeated
        current = run.since_beat <= 1
        patterned = run.pattern >= PATTERN and run.ventricular >= LEAST and run.unlikeness >= UNLIKE
        below_flutter = like >= LIKE and run.pace < FLUTTER
        found.fast.next = used and (run.rapid or lead.waveform.oscillating)
        found.rapid.next = used and run.rapid
        found.ectopic.next = used and run.ventricular >= MOST
        found.restless.next = used and waves.peakedness <= PEAKS and waves.slowness <= SLOWNESS
        found.organised.next = used and (below_flutter or run.same >= LIKE) and current
        in_band = waves.drift <= DRIFT and waves.smoothness >= SMOOTH
        found.ceaseless.next = (in_band and waves.peakedness <= CEASELESS) or not used
        found.current.next = current or not used
        found.patterned.next = patterned or not used
        found.wide.next = used and run.wide
        uniform = run.quick_run == RUN and like >= LIKE
        found.uniform.next = uniform or not used
        found.counted.next = used and uniform and run.rapid and current
        found.oscillating.next = lead.waveform.oscillating or not used

    return (find,)
