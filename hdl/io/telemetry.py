"""A packet on the UART for each frame."""

from types import SimpleNamespace

from myhdl import Signal, always, always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import telemetry as spec
from ...golden.spec.formats import WordLengths
from ..signals import Clock, Instances, Wire, counter, fixed, flag, flags, unsigned
from .wiring import link, pack

STOP_BIT, START_BIT = 8, 9  # the data bits are numbered 0 to 7


@block
def telemetry(
    clock: Clock,
    step: Wire,
    frame: Wire,
    ready: Wire,
    tick: Wire,
    result: SimpleNamespace,
    tx: Wire,
    *,
    top: str,
    words: WordLengths,
) -> Instances:
    """The members of `result` are copied as a frame is taken: when `frame` and `ready` are high.

    The top's outputs, `tick` among them, are then still the last frame's. `step` pulses once for
    each bit, and no more often than every other cycle.
    """
    TICKS = spec.layout(top)["ticks"]
    ticks, send, fields, links = Signal(modbv(1)[TICKS.bits :]), flag(), [], []
    results = vars(result) | {"ticks": ticks}
    for name, q in spec.layout(top).items():
        frac = words.rate_frac if name.endswith("_bpm") else q.frac
        left = q.frac - (words.r_frac if name == "vote_r" else frac)
        assert len(results[name]) + left == q.bits, f"{name} needs a new version of the packet"
        fields.append(fixed(q) if left else results[name])
        links += [link(results[name], fields[-1], left)] if left else []
    payload, headers = unsigned(spec.layout(top).bits), (spec.frame_header(top), spec.header(top))

    @always_comb
    def trigger() -> None:
        send.next = frame and ready

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if send and tick:
            ticks.next = ticks + 1

    return (
        trigger,
        count,
        links,
        pack(fields, payload),
        _sender(clock, step, send, tick, payload, tx, headers=headers),
    )


@block
def _sender(
    clock: Clock,
    step: Wire,
    send: Wire,
    whole: Wire,
    payload: Wire,
    tx: Wire,
    *,
    headers: tuple[bytes, bytes],
) -> Instances:
    """The header, the payload and the CRC all leave lowest bit first, as a UART sends them.

    Unless the `whole` payload is wanted, only as much is sent as the first header says.
    """
    HEADERS = tuple(x >> bit & 1 for header in headers for x in header.ljust(8) for bit in range(8))
    PAYLOAD_AT, (SHORT, LONG) = spec.HEADER_BYTES, (header[-1] for header in headers)
    LAST_SHORT, CRC_AT = PAYLOAD_AT + SHORT - 1, PAYLOAD_AT + LONG
    LAST_BYTE = CRC_AT + spec.CRC_BYTES - 1
    POLYNOMIAL, ONES = spec.CRC_POLYNOMIAL, (1 << 8 * spec.CRC_BYTES) - 1
    copy, crc = unsigned(len(payload)), unsigned(8 * spec.CRC_BYTES)
    place, byte_at, (busy, long, sent, space) = counter(START_BIT), counter(LAST_BYTE + 1), flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def frame_bytes() -> None:
        address = intbv(0)[7:]
        heading = intbv(0)[1:]
        sent.next = False
        if send:
            busy.next = True
            long.next = whole
            byte_at.next = 0
            place.next = START_BIT
        elif step and busy:
            place.next = 0 if place == START_BIT else place + 1
            sent.next = place < STOP_BIT
            address[:] = concat(long, byte_at[3:], place[3:])
            if place >= STOP_BIT:
                space.next = place == START_BIT
            elif byte_at < PAYLOAD_AT:
                heading[:] = HEADERS[int(address)]
                space.next = heading == 0
            elif byte_at < CRC_AT:
                space.next = not copy[0]
            else:
                space.next = crc[0]
            if place == STOP_BIT:
                byte_at.next = CRC_AT if byte_at == LAST_SHORT and not long else byte_at + 1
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

    return frame_bytes, shift
