"""A machine that follows a table of transitions."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.machines import Table, Transition
from ..arith.age import age
from ..io.wiring import tie
from ..signals import Clock, Instances, Wire, counter, flag, flags, unsigned


@block
def state_machine(
    clock: Clock, start: Wire, seen: Wire, state: Wire, entered: Wire, *, table: Table
) -> Instances:
    """One tick for each `start`, in whose cycle `seen` is read. `state` changes two cycles on.

    `entered`: it did so in the latest tick. A code that is no state's is taken for state 0.
    """
    counted, (never, *due) = flag(), flags(len(table) + 1)
    nowhere, *goals = (unsigned(len(state)) for _ in range(len(table) + 1))
    any_due, goal = due[-1], goals[-1]

    @always_seq(clock.clk.posedge, clock.rst)
    def move() -> None:
        counted.next = start
        if counted:
            entered.next = any_due
            if any_due:
                state.next = goal

    links = zip(reversed(table), [never, *due], [nowhere, *goals], due, goals, strict=False)
    rows = [_transition(clock, start, seen, state, *wires, row=row) for row, *wires in links]
    return move, tie(never, 0), tie(nowhere, 0), rows


@block
def _transition(
    clock: Clock,
    start: Wire,
    seen: Wire,
    state: Wire,
    later_due: Wire,
    later_goal: Wire,
    due: Wire,
    goal: Wire,
    *,
    row: Transition,
) -> Instances:
    """`due` and `goal` are this row's if it has lasted, and else those of the later rows."""
    states, codes = list(type(row.to)), range(1 << len(state))
    SOURCES = sum(1 << code for code in codes if (code if code in states else 0) in row.sources)
    WHEN, TICKS, TO = int(row.when), row.ticks, int(row.to)
    lasted, broken, CODES = counter(TICKS), flag(), len(codes)

    @always_comb
    def watch() -> None:
        sources = intbv(0)[CODES:]
        sources[:] = SOURCES
        broken.next = (seen & WHEN) == 0 or not sources[int(state)]

    @always_comb
    def offer() -> None:
        due.next = lasted == TICKS or later_due
        goal.next = TO if lasted == TICKS else later_goal

    return watch, offer, age(clock, start, broken, lasted)
