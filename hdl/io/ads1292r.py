"""The ADS1292R: an ECG in µV on channel 2, and respiration on channel 1."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import front_ends as spec
from ...golden.spec.formats import SAMPLE
from ..ports import Sample
from ..signals import Clock, Instances, Wire, flag, flags, signed
from .ports import Chip, Strobes
from .spi_script import Instruction, Op, transfer
from .spi_sequencer import Answer, spi_sequencer

STATUS, CHANNEL1, CHANNEL2 = 1, 2, 3


def script(respiration: bool) -> list[Instruction]:
    """The chip powers up, and comes out of a reset, deaf to everything but SDATAC."""
    steps = [Instruction(Op.RESET, 3), Instruction(Op.REST, spec.POWER_UP_FRAMES)]
    steps += [*transfer([spec.SDATAC]), *transfer([spec.RESET]), Instruction(Op.REST, 2)]
    steps += [*transfer([spec.SDATAC]), *transfer([spec.RREG, 0], [spec.ADS_ID])]
    for address, value in spec.ads_registers(respiration).items():
        steps += transfer([spec.WREG | address, 0, value])
        steps += transfer([spec.RREG | address, 0], [value])
    steps += [Instruction(Op.REST, spec.SETTLE_FRAMES)]
    steps += [*transfer([spec.START]), *transfer([spec.RDATAC])]
    steps += [Instruction(Op.AWAIT, spec.SILENT_FRAMES)]
    return [*steps, *transfer(marks=[STATUS, CHANNEL1, CHANNEL2]), Instruction(Op.REPEAT)]


@block
def ads1292r(
    clock: Clock,
    strobes: Strobes,
    pins: Chip,
    ecg: Sample,
    resp: Sample | None,
    down: Wire,
    lead_off: Wire,
) -> Instances:
    """The samples are to be taken in the cycle of `strobes.frame`, whatever the chip is doing.

    With no `resp`, the modulator stays off and no current is driven through the patient for it.
    """
    HEADER, LEAD_OFF = spec.ADS_HEADER, spec.ADS_LEAD_OFF
    answer, latest, (nonsense, loose, usable) = Answer(), Sample(), flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        nonsense.next = answer.mark == STATUS and answer.word[24:20] != HEADER
        if answer.mark == STATUS:
            loose.next = (answer.word & LEAD_OFF) != 0
        if answer.mark == CHANNEL2:
            latest.value.next = answer.word.signed()
            usable.next = not loose
        down.next = not answer.up
        lead_off.next = answer.up and loose

    @always_comb
    def vouch() -> None:
        latest.valid.next = answer.up and usable

    steps = script(respiration=resp is not None)
    return (
        spi_sequencer(
            clock, strobes, pins, nonsense, answer, script=steps, mode=1, ready_level=False
        ),
        keep,
        vouch,
        _resample(clock, strobes, latest, ecg),
        _breathing(clock, answer, nonsense, latest.valid, resp) if resp else (),
    )


@block
def _resample(clock: Clock, strobes: Strobes, latest: Sample, ecg: Sample) -> Instances:
    """The mean over a frame of the newest sample, in µV.

    The chip's oscillator may be over 1% off. Dropping or repeating a sample would turn mains hum
    into a step as tall as a QRS; a mean weighs each sample by its share of the frame instead.
    """
    SHIFT = spec.ECG_SHIFT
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
        ecg.value.next = total >> SHIFT
        ecg.valid.next = whole

    return add, scale


@block
def _breathing(
    clock: Clock, answer: Answer, nonsense: Wire, usable: Wire, resp: Sample
) -> Instances:
    """Breathing is slow enough for the newest sample to do. It shares the ECG's electrodes."""
    framed = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        framed.next = not nonsense and (framed or answer.mark == STATUS)
        resp.valid.next = usable and framed
        if answer.mark == CHANNEL1:
            resp.value.next = answer.word.signed()

    return (keep,)
