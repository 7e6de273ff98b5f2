"""The choice of a source for one of the voter's channels."""

from myhdl import ConcatSignal, always_seq, block, intbv

from ...golden.spec.codes import Evidence
from ..ports import Reading
from ..signals import Clock, Instances, Wire


@block
def source_switch(
    clock: Clock, load: Wire, source: Wire, readings: list[Reading], doubted: Wire, reading: Reading
) -> Instances:
    """On `load`, take a source's reading. A number past the last gives a missing channel.

    The rate of a source in the mask `doubted` is noisy.
    """
    NOISY, SOURCES = int(Evidence.NOISY), len(readings)
    ecg1, ecg2, ppg1, ppg2, abp = (
        ConcatSignal(r.bpm, r.valid, r.steady, r.erratic, r.faults) for r in readings
    )
    ABSENT, BITS, FLAGS_AT = (
        int(Evidence.MISSING | Evidence.NO_RATE),
        len(ecg1),
        len(reading.faults),
    )
    ERRATIC, STEADY, VALID, BPM_AT = range(FLAGS_AT, FLAGS_AT + 4)

    @always_seq(clock.clk.posedge, clock.rst)
    def switch() -> None:
        chosen = intbv(ABSENT)[BITS:]
        if load:
            if source == 0:
                chosen[:] = ecg1
            elif source == 1:
                chosen[:] = ecg2
            elif source == 2:
                chosen[:] = ppg1
            elif source == 3:
                chosen[:] = ppg2
            elif source == 4:
                chosen[:] = abp
            reading.bpm.next = chosen[BITS:BPM_AT]
            reading.valid.next = chosen[VALID]
            reading.steady.next = chosen[STEADY]
            reading.erratic.next = chosen[ERRATIC]
            noisy = chosen[VALID] and source < SOURCES and doubted[source]
            reading.faults.next = chosen[FLAGS_AT:] | NOISY if noisy else chosen[FLAGS_AT:]

    return (switch,)
