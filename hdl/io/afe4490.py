"""The AFE4490: red and infrared light through a finger, less the ambient light."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import front_ends as spec
from ..ports import Sample
from ..signals import Clock, Instances, Wire, flag
from .ports import Chip, Strobes
from .spi_script import Instruction, Op, transfer
from .spi_sequencer import Answer, spi_sequencer

RED, INFRARED = 1, 2


def script() -> list[Instruction]:
    """The chip has no identity register, so every register is read back, and one on each sample."""

    def write(address: int, value: int) -> list[Instruction]:
        return transfer([address, *value.to_bytes(3)])

    def check(address: int) -> list[Instruction]:
        return transfer([address], spec.AFE_REGISTERS[address].to_bytes(3))

    steps = [Instruction(Op.RESET, 3), Instruction(Op.REST, spec.POWER_UP_FRAMES)]
    steps += [*write(spec.CONTROL0, spec.SOFT_RESET), Instruction(Op.REST, 2)]
    steps += [step for entry in spec.AFE_REGISTERS.items() for step in write(*entry)]
    steps += write(spec.CONTROL0, spec.SPI_READ)
    steps += [step for address in spec.AFE_REGISTERS for step in check(address)]
    steps += [Instruction(Op.REST, spec.SETTLE_FRAMES), Instruction(Op.AWAIT, spec.SILENT_FRAMES)]
    steps += [*transfer([spec.RED], marks=[RED]), *transfer([spec.INFRARED], marks=[INFRARED])]
    return [*steps, *check(spec.PRPCOUNT), Instruction(Op.REPEAT)]


@block
def afe4490(
    clock: Clock,
    strobes: Strobes,
    pins: Chip,
    red: Sample | None,
    infrared: Sample,
    down: Wire,
    probe_off: Wire,
) -> Instances:
    """Each light holds its newest sample, of which there are two a frame.

    The chip has a crystal, so the frames slip against it by one sample, 2 ms, only now and then.
    """
    answer, never = Answer(), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        never.next = False
        down.next = not answer.up
        probe_off.next = answer.up and not infrared.valid

    return (
        spi_sequencer(
            clock, strobes, pins, never, answer, script=script(), mode=0, ready_level=True
        ),
        report,
        _light(clock, answer, infrared, mark=INFRARED),
        _light(clock, answer, red, mark=RED) if red else (),
    )


@block
def _light(clock: Clock, answer: Answer, light: Sample, *, mark: int) -> Instances:
    SIGN, DARK_AT, DAZZLED_AT = spec.LIGHT_BITS - 1, spec.DARK.bit_length() - 1, 16
    DAZZLED = spec.DAZZLED >> DAZZLED_AT
    lit = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if answer.mark == mark:
            light.value.next = answer.word[SIGN:]
            dark = answer.word[SIGN] or answer.word[SIGN:DARK_AT] == 0
            lit.next = not dark and answer.word[SIGN:DAZZLED_AT] != DAZZLED

    @always_comb
    def vouch() -> None:
        light.valid.next = lit and answer.up

    return keep, vouch
