"""The ROM of a processor's program, cut to fit block RAMs."""

from myhdl import always, always_comb, block

from ..signals import Clock, Instances, Wire, inline, unsigned
from .listing import Listed

ROWS_IN_TWO_RAMS = 512  # of an iCE40
ROWS_IN_A_RAM = 1024  # of an ECP5
ROWS_AS_LOGIC = 64  # synthesis spends no RAM on so few


@inline
@block
def program_rom(clock: Clock, fetch: Wire, address: Wire, row: Wire, *, rows: Listed) -> Instances:
    """Synthesis rounds a ROM up to a power of two, so one that would waste much is cut in banks."""
    top = (len(rows) - 1).bit_length() - 1
    if len(rows) <= ROWS_IN_TWO_RAMS or 3 << top - 1 < len(rows) <= ROWS_IN_A_RAM:
        return (_bank(clock, fetch, address, row, rows=rows),)
    size = min(1 << top, ROWS_IN_A_RAM)
    banks = [rows.part(first, size) for first in range(0, len(rows), size)]
    found, BITS = [unsigned(len(row)) for _ in banks], size.bit_length() - 1
    short = size == ROWS_IN_A_RAM and ROWS_AS_LOGIC < len(banks[-1]) <= 3 * ROWS_AS_LOGIC
    kinds = [_linked] * (len(banks) - 1) + [_as_logic if short else _linked]
    bank = unsigned((len(banks) - 1).bit_length())

    @always(clock.clk.posedge)
    def note() -> None:
        if fetch:
            bank.next = address[:BITS]

    @always_comb
    def choose() -> None:
        row.next = found[bank]

    return (
        note,
        choose,
        [kinds[n](clock, fetch, address, found[n], rows=own) for n, own in enumerate(banks)],
    )


@inline
@block
def _as_logic(clock: Clock, fetch: Wire, address: Wire, word: Wire, *, rows: Listed) -> Instances:
    """A last bank of a few rows, in parts."""
    parts = [rows.part(first, ROWS_AS_LOGIC) for first in range(0, len(rows), ROWS_AS_LOGIC)]
    found, part = [unsigned(len(word)) for _ in parts], unsigned(2)
    BITS, LAST = ROWS_AS_LOGIC.bit_length() - 1, len(parts) - 1

    @always(clock.clk.posedge)
    def note() -> None:
        if fetch:
            part.next = address[BITS + 2 : BITS] if address[BITS + 2 : BITS] < LAST else LAST

    @always_comb
    def choose() -> None:
        word.next = found[part]

    linked = [_linked(clock, fetch, address, found[n], rows=own) for n, own in enumerate(parts)]
    return note, choose, linked


@inline
@block
def _linked(clock: Clock, fetch: Wire, address: Wire, word: Wire, *, rows: Listed) -> Instances:
    """A word of an array cannot be a port."""
    row = unsigned(len(word))

    @always_comb
    def connect() -> None:
        word.next = row

    return connect, _bank(clock, fetch, address, row, rows=rows)


@block
def _bank(clock: Clock, fetch: Wire, address: Wire, row: Wire, *, rows: Listed) -> Instances:
    ROWS, BITS = rows, max(len(rows) - 1, 1).bit_length()

    @always(clock.clk.posedge)
    def read() -> None:
        if fetch:
            row.next = ROWS[int(address[BITS:])]

    return (read,)
