"""The names in one module: those of the source, made unique and kept clear of keywords."""

from collections.abc import Iterator, Mapping
from enum import Enum
from itertools import count
from types import ModuleType
from typing import Any

from myhdl import SignalType
from myhdl._block import _Block
from myhdl._extractHierarchy import _getMemInfo, _isMem
from myhdl._instance import _Instantiator

from ...hdl.signals import Bundle

# Of IEEE 1800-2017, since many tools read a .v file as SystemVerilog; then those of Icarus's own.
_RESERVED = """
accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before
begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class
clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign
default defparam design disable dist do edge else end endcase endchecker endclass endclocking
endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram
endproperty endsequence endspecify endtable endtask enum event eventually expect export extends
extern final first_match for force foreach forever fork forkjoin function generate genvar global
highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include
initial inout input inside instance int integer interconnect interface intersect join join_any
join_none large let liblist library local localparam logic longint macromodule matches medium
modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or
output package packed parameter pmos posedge primitive priority program property protected pull0
pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence
rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0
rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal
showcancelled signed small soft solve specify specparam static string strong strong0 strong1 struct
super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time
timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union
unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait wait_order
wand weak weak0 weak1 while wildcard wire with within wor xnor xor mailbox process semaphore
bool wone wreal
"""
KEYWORDS = frozenset(_RESERVED.split())


class Namespace:
    def __init__(self) -> None:
        self._taken: set[str] = set()

    def free(self, wanted: str) -> str:
        """`wanted`, or else the nearest name that is not in use."""
        first = f"{wanted}_" if wanted in KEYWORDS else wanted
        names = (f"{wanted}_{number}" if number > 1 else first for number in count(1))
        return next(name for name in names if name not in self._taken)

    def take(self, wanted: str) -> str:
        self._taken.add(name := self.free(wanted))
        return name


def named_nets(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The signals and memories in some variables: `beat.found` is `beat_found`."""
    for key, value in values.items():
        name = f"{prefix}{key}"
        if isinstance(value, SignalType) or (_isMem(value) and _getMemInfo(value)._used):
            yield name, value
        elif isinstance(value, Bundle):
            yield from named_nets(vars(value))
        elif isinstance(value, Mapping):
            keys = (k.name.lower() if isinstance(k, Enum) else str(k) for k in value)
            yield from named_nets(dict(zip(keys, value.values(), strict=True)), f"{name}_")
        elif isinstance(value, list | tuple):
            inner = {str(at): x for at, x in enumerate(value) if not isinstance(x, int)}
            yield from named_nets(inner, name + "_" * name[-1].isdigit())
        elif _is_group(value):
            yield from named_nets(vars(value), f"{name}_")


def _is_group(value: Any) -> bool:
    other = callable(value) or isinstance(value, Enum | ModuleType | _Block | _Instantiator)
    return hasattr(value, "__dict__") and not other
