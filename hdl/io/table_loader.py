"""The tables of the settings as part of the image, written into `monitor` in the first frames."""

from collections.abc import Sequence

from myhdl import always, always_comb, always_seq, block

from ...golden.spec import oximetry
from ...golden.spec.fuzzy import DEFAULT_TABLES
from ...golden.spec.settings import Settings
from ..alarms.ports import Calibration
from ..diagnosis.ports import Load
from ..signals import Clock, Instances, Wire, flag, unsigned
from .wiring import tie


@block
def monitor_tables(
    clock: Clock, step: Wire, calibration: Calibration, tables: Load, *, settings: Settings
) -> Instances:
    """The SpO2 curve and the fuzzy tables, unless they are the default. A word for each `step`."""
    knots = settings.spo2_calibration
    curve = oximetry.SPO2.codes(oximetry.knots(knots)).tolist() if knots else []
    fuzzy = settings.fuzzy.words() if settings.fuzzy != DEFAULT_TABLES else []
    blocks = []
    for port, table in ((calibration, curve), (tables, fuzzy)):
        wires = vars(port).values()
        blocks += (
            [table_loader(clock, step, *wires, table=table)]
            if table
            else [tie(x, 0) for x in wires]
        )
    return blocks


@block
def table_loader(
    clock: Clock, step: Wire, write: Wire, address: Wire, word: Wire, *, table: Sequence[int]
) -> Instances:
    """The first word is offered from reset, and the next from the cycle after each `step`."""
    TABLE, LAST = tuple(map(int, table)), len(table) - 1
    following, loaded = unsigned(len(address)), flag()

    @always_comb
    def count() -> None:
        write.next = not loaded
        if clock.rst:
            following.next = 0
        elif step and address != LAST:
            following.next = address + 1
        else:
            following.next = address

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        loaded.next = loaded or (step and address == LAST)
        address.next = following

    @always(clock.clk.posedge)
    def fetch() -> None:
        word.next = TABLE[int(following)]

    return count, advance, fetch
