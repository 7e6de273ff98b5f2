"""A packet on the UART for each tick."""

from types import SimpleNamespace

from myhdl import Signal, always, always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import telemetry as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.front_ends import STEP_HZ
from ..signals import Clock, Instances, Wire, counter, fixed, flag, flags, unsigned
from .wiring import link, pack

STOP_BIT, START_BIT = 8, 9  # the data bits are numbered 0 to 7


@block
def telemetry(
    clock: Clock,
    step: Wire,
    done: Wire,
    tick: Wire,
    result: SimpleNamespace,
    tx: Wire,
    *,
    top: str,
    words: WordLengths,
) -> Instances:
    """The members of `result` are copied in the cycle of a `done` with `tick` high.

    `step` pulses at STEP_HZ, and no more often than every other cycle.
    """
    results = vars(result)
    (_, TICKS), *layout = spec.layout(top).items()
    ticks, send, fields, links = Signal(modbv(1)[TICKS.bits :]), flag(), [], []
    for name, q in layout:
        frac = words.rate_frac if name.endswith("_bpm") else q.frac
        left = q.frac - (words.r_frac if name == "vote_r" else frac)
        assert len(results[name]) + left == q.bits, f"{name} needs a new version of the packet"
        fields.append(fixed(q) if left else results[name])
        links += [link(results[name], fields[-1], left)] if left else []
    payload = unsigned(TICKS.bits + sum(map(len, fields)))

    @always_comb
    def trigger() -> None:
        send.next = done and tick

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if send:
            ticks.next = ticks + 1

    return (
        trigger,
        count,
        links,
        pack([ticks, *fields], payload),
        _sender(clock, step, send, payload, tx, header=spec.header(top)),
    )


@block
def _sender(
    clock: Clock, step: Wire, send: Wire, payload: Wire, tx: Wire, *, header: bytes
) -> Instances:
    """The header, the payload and the CRC all leave lowest bit first, as a UART sends them."""
    HEADER = tuple(byte >> bit & 1 for byte in header for bit in range(8))
    PAYLOAD_AT, CRC_AT = len(header), len(header) + header[-1]
    LAST_BYTE, LAST_STEP = CRC_AT + spec.CRC_BYTES - 1, round(STEP_HZ / spec.BAUD) - 1
    POLYNOMIAL, ONES = spec.CRC_POLYNOMIAL, (1 << 8 * spec.CRC_BYTES) - 1
    copy, crc = unsigned(len(payload)), unsigned(8 * spec.CRC_BYTES)
    steps, place, byte_at = counter(LAST_STEP), counter(START_BIT), counter(LAST_BYTE + 1)
    busy, baud, sent, space = flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def pace() -> None:
        baud.next = step and steps == LAST_STEP
        if step:
            steps.next = 0 if steps == LAST_STEP else steps + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def frame_bytes() -> None:
        address = intbv(0)[6:]
        heading = intbv(0)[1:]
        sent.next = False
        if send:
            busy.next = True
            byte_at.next = 0
            place.next = START_BIT
        elif baud and busy:
            place.next = 0 if place == START_BIT else place + 1
            sent.next = place < STOP_BIT
            address[:] = concat(byte_at[3:], place[3:])
            if place >= STOP_BIT:
                space.next = place == START_BIT
            elif byte_at < PAYLOAD_AT:
                heading[:] = HEADER[int(address)]
                space.next = heading == 0
            elif byte_at < CRC_AT:
                space.next = not copy[0]
            else:
                space.next = crc[0]
            if place == STOP_BIT:
                byte_at.next = byte_at + 1
                busy.next = byte_at != LAST_BYTE

    @always(clock.clk.posedge)
    def shift() -> None:
        tx.next = clock.rst or not space
        if send:
            copy.next = payload
            crc.next = ONES
        elif sent:
            if byte_at >= PAYLOAD_AT:
                copy.next = copy >> 1
            if byte_at < CRC_AT and crc[0] == space:
                crc.next = (crc >> 1) ^ POLYNOMIAL
            else:
                crc.next = crc >> 1

    return pace, frame_bytes, shift
