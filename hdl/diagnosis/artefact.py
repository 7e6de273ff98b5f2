"""The artefact model of Alemzadeh et al. (2012): what is an error, and of which class."""

from myhdl import always_seq, block, intbv

from ...golden.spec import signature as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.timing import TICK_FRAMES
from ...golden.spec.vitals import MEASURE
from ..part import part
from ..ports import Reading, Sample
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, signed
from .ports import Artefacts, Measure


@block
def ecg_out_of_range(clock: Clock, step: Wire, sample: Sample, beyond: Wire) -> Instances:
    """`beyond` is high for a tick's length after each such sample. Takes two cycles."""
    (LOW, HIGH), SHIFT, BITS = spec.ECG_RANGE_UV, spec.BASELINE_SHIFT, len(sample.value)
    SPAN = 4 << BITS + SHIFT
    baseline, height, left = signed(BITS + SHIFT + 1), signed(BITS + 2), counter(TICK_FRAMES)
    running, stepped = flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        level = intbv(0, min=-SPAN, max=SPAN)
        stepped.next = step
        if step:
            running.next = sample.valid
            level[:] = baseline >> SHIFT
            level[:] = sample.value - level
            height.next = level if running and sample.valid else 0
            baseline.next = baseline + level if running else sample.value << SHIFT
        elif stepped and (height < LOW or height > HIGH):
            left.next = TICK_FRAMES - 1
            beyond.next = True
        elif stepped:
            beyond.next = left != 0
            if left != 0:
                left.next = left - 1

    return (follow,)


@part()
@block
def artefact(
    clock: Clock,
    start: Bit,
    beyond: Bit,
    ecg: Reading,
    abp: Reading,
    systolic: Measure,
    done: Bit,
    classes: Artefacts,
    *,
    words: WordLengths,
) -> Instances:
    """One tick for each `start`, in two cycles. A channel's faults stand for status alarms."""
    SLOWEST, FASTEST = map(words.rate.code, spec.HR_RANGE_BPM)
    LOWEST, HIGHEST = map(MEASURE.code, spec.ABP_RANGE_MMHG)
    FAULTS = spec.SENSOR_FAULTS
    found, in_ecg, in_hr, in_abp = flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def find() -> None:
        found.next = start
        done.next = found
        if start:
            in_ecg.next = beyond or (ecg.faults & FAULTS) != 0
            in_hr.next = not ecg.valid or ecg.bpm < SLOWEST or ecg.bpm > FASTEST
            implausible = systolic.reading < LOWEST or systolic.reading > HIGHEST
            in_abp.next = implausible or (abp.faults & FAULTS) != 0

    return (
        find,
        _persistence(clock, found, in_ecg, classes.ecg),
        _persistence(clock, found, in_hr, classes.hr),
        _persistence(clock, found, in_abp, classes.abp),
    )


@block
def _persistence(clock: Clock, step: Wire, error: Wire, kind: Wire) -> Instances:
    """A signal that has never been sound is absent, not in error."""
    NONE, TRANSIENT, INTERMITTENT, PERMANENT = map(int, spec.Artefact)
    LONG, FORGET, MANY = spec.PERMANENT_TICKS, spec.FORGET_TICKS, spec.INTERMITTENT_SPELLS
    armed, lasted, spells = flag(), counter(max(LONG, FORGET)), counter(MANY)

    @always_seq(clock.clk.posedge, clock.rst)
    def classify() -> None:
        if step and not error:
            armed.next = True
            kind.next = NONE
            if kind != NONE:
                lasted.next = 1
            elif lasted < FORGET - 1:
                lasted.next = lasted + 1
            else:
                spells.next = 0
        elif step and armed and kind == NONE:
            lasted.next = 1
            kind.next = INTERMITTENT if spells >= MANY - 1 else TRANSIENT
            if spells != MANY:
                spells.next = spells + 1
        elif step and armed and lasted < LONG - 1:
            lasted.next = lasted + 1
        elif step and armed:
            kind.next = PERMANENT

    return (classify,)
