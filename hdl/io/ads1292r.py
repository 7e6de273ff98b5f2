"""The ADS1292R: an ECG in µV on channel 2, and respiration on channel 1."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import front_ends as spec
from ...golden.spec.formats import SAMPLE
from ..ports import Sample
from ..signals import Clock, Instances, Wire, counter, flag, flags, signed
from .ports import Chip, Strobes
from .spi_script import Instruction, Op, transfer
from .spi_sequencer import Answer, spi_sequencer

STATUS, CHANNEL1, CHANNEL2 = 1, 2, 3


def script(respiration: bool, sample_hz: int) -> list[Instruction]:
    """The chip powers up, and comes out of a reset, deaf to everything but SDATAC."""
    steps = [Instruction(Op.RESET, 3), Instruction(Op.REST, spec.ADS_POWER_UP_FRAMES)]
    steps += [*transfer([spec.SDATAC]), *transfer([spec.RESET]), Instruction(Op.REST, 2)]
    steps += [*transfer([spec.SDATAC]), *transfer([spec.RREG, 0], [spec.ADS_ID])]
    for address, value in spec.ads_registers(respiration, sample_hz).items():
        steps += transfer([spec.WREG | address, 0, value])
        steps += transfer([spec.RREG | address, 0], [value])
    steps += [Instruction(Op.REST, spec.ADS_SETTLE_FRAMES)]
    steps += [*transfer([spec.START]), *transfer([spec.RDATAC])]
    steps += [Instruction(Op.AWAIT, spec.SILENT_FRAMES)]
    return [*steps, *transfer(marks=[STATUS, CHANNEL1, CHANNEL2]), Instruction(Op.REPEAT)]


@block
def ads1292r(
    clock: Clock,
    strobes: Strobes,
    pins: Chip,
    ecg: Sample,
    pacer_pulse: Wire,
    resp: Sample | None,
    down: Wire,
    lead_off: Wire,
    *,
    sample_hz: int,
) -> Instances:
    """The samples are to be taken in the cycle of `strobes.frame`, whatever the chip is doing.

    `pacer_pulse` says that one began in this frame. With no `resp`, the modulator stays off and no
    current is driven through the patient for it.
    """
    HEADER, LEAD_OFF = spec.ADS_HEADER, spec.ADS_LEAD_OFF
    answer, latest, (nonsense, loose, usable) = Answer(), Sample(), flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        nonsense.next = answer.mark == STATUS and answer.word[24:20] != HEADER
        if answer.mark == STATUS:
            loose.next = (answer.word & LEAD_OFF) != 0
        if answer.mark == CHANNEL2:
            usable.next = not loose
        down.next = not answer.up
        lead_off.next = answer.up and loose

    @always_comb
    def vouch() -> None:
        latest.valid.next = answer.up and usable

    steps = script(resp is not None, sample_hz)
    return (
        spi_sequencer(
            clock, strobes, pins, nonsense, answer, script=steps, mode=1, ready_level=False
        ),
        keep,
        vouch,
        _without_pacer_pulses(clock, strobes, answer, latest, pacer_pulse, sample_hz=sample_hz),
        _resample(clock, strobes, latest, ecg, shift=spec.ECG_SHIFT),
        _breathing(clock, strobes, answer, nonsense, latest.valid, resp) if resp else (),
    )


@block
def _without_pacer_pulses(
    clock: Clock, strobes: Strobes, answer: Answer, latest: Sample, found: Wire, *, sample_hz: int
) -> Instances:
    """`latest.value` follows the ECG, but holds its level through a jump that no heart makes."""
    HOLD, IGNORED = round(spec.PACER_HOLD_S * sample_hz) - 1, spec.PACER_IGNORED_BITS
    JUMP_BITS, SPAN = spec.PACER_JUMP_BITS - IGNORED, 1 << SAMPLE.bits - IGNORED
    left, jumped = counter(HOLD), flag()

    @always_comb
    def compare() -> None:
        new = intbv(0, min=-SPAN, max=SPAN)
        old = intbv(0, min=-SPAN, max=SPAN)
        change = intbv(0, min=-SPAN, max=SPAN)
        new[:] = answer.word.signed() >> IGNORED
        old[:] = latest.value >> IGNORED
        change[:] = new - old
        jumped.next = latest.valid and change >> JUMP_BITS != 0 and change >> JUMP_BITS != -1

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        if strobes.frame:
            found.next = False
        if answer.mark == CHANNEL2:
            if left == 0 and jumped:
                left.next = HOLD
                found.next = True
            elif left != 0:
                left.next = left - 1
            if left == 1 or (left == 0 and not jumped):
                latest.value.next = answer.word.signed()

    return compare, follow


@block
def _resample(
    clock: Clock, strobes: Strobes, latest: Sample, mean: Sample, *, shift: int
) -> Instances:
    """The mean over a frame of the newest sample.

    The chip's oscillator may be over 1% off. Dropping or repeating a sample would turn mains hum
    into a step; a mean weighs each sample by its share of the frame instead.
    """
    total, whole = signed(SAMPLE.bits + spec.ECG_ADDITIONS.bit_length()), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        if strobes.frame:
            total.next = 0
        elif strobes.addition:
            total.next = total + latest.value
        whole.next = latest.valid and (whole or strobes.frame)

    @always_comb
    def scale() -> None:
        mean.value.next = total >> shift
        mean.valid.next = whole

    return add, scale


@block
def _breathing(
    clock: Clock, strobes: Strobes, answer: Answer, nonsense: Wire, usable: Wire, resp: Sample
) -> Instances:
    """It shares the ECG's electrodes."""
    framed, latest = flag(), Sample()

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        framed.next = not nonsense and (framed or answer.mark == STATUS)
        latest.valid.next = usable and framed
        if answer.mark == CHANNEL1:
            latest.value.next = answer.word.signed()

    return keep, _resample(clock, strobes, latest, resp, shift=spec.RESP_SHIFT)
