"""The one matcher, given the beats of the lead and the pulse that have rates."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec.codes import Source
from ...golden.spec.voting import PULSE_WAIT
from ..arith.choose import choose
from ..arith.delay_line import delay_line
from ..clock_enable import enable
from ..ports import Pulse
from ..signals import Clock, Instances, Wire, counter, flags, unsigned
from .ports import Context, Cycle, Marks, Tracing
from .pulse_deficit import pulse_deficit
from .pulse_matcher import pulse_matcher

_, ECG2, PPG1, PPG2, ABP = map(int, Source)


@block
def pairing(
    clock: Clock,
    take: Wire,
    vote: Wire,
    source_a: Wire,
    source_b: Wire,
    rated: Wire,
    leads: list[Marks],
    pulses: list[Pulse],
    context: Context,
    done: Wire,
    tracing: Tracing,
    paired: Wire,
) -> Instances:
    """One frame for each `take`, at which the sources' ports still hold the last frame's beats.

    `rated` and `paired` are masks of sources. At each `vote`, `paired` is brought up to date, and
    a voted source with no rate gives way to another.
    """
    (ppg1, ppg2, abp), qrs, pulse, cycle = pulses, Marks(), Pulse(), Cycle()
    second_voted, swapped, second, matched, in_step = flags(5)
    voted, spare, chosen = (
        counter(ABP) for _ in range(3)
    )  # pulses; `spare` is zero if none serves
    LATE = len(pulse.late)
    report, waited = unsigned(LATE + 1), unsigned(LATE + 1)

    @always_comb
    def find_voted() -> None:
        second_voted.next = source_a == ECG2 or source_b == ECG2
        if source_a == ABP or source_b == ABP:
            voted.next = ABP
        elif source_a == PPG2 or source_b == PPG2:
            voted.next = PPG2
        else:
            voted.next = PPG1

    @always_comb
    def select() -> None:
        second.next = second_voted != swapped
        chosen.next = voted if spare == 0 else spare

    @always_comb
    def connect() -> None:
        if chosen == ABP:
            report.next = concat(abp.found, abp.late)
        elif chosen == PPG2:
            report.next = concat(ppg2.found, ppg2.late)
        else:
            report.next = concat(ppg1.found, ppg1.late)
        pulse.found.next = waited[LATE]
        pulse.late.next = waited[LATE:]

    @always_seq(clock.clk.posedge, clock.rst)
    def give_way() -> None:
        mask = intbv(0)[len(paired) :]
        if vote:
            mask[int(chosen)] = in_step
            mask[int(second)] = in_step
            paired.next = mask
            swapped.next = rated[0] != rated[1] and rated[1] != second_voted
            spare.next = 0
            if not rated[int(voted)]:
                if rated[ABP]:
                    spare.next = ABP
                elif rated[PPG1]:
                    spare.next = PPG1
                elif rated[PPG2]:
                    spare.next = PPG2

    # fmt: off
    matching = enable(clock, take, done, (
        delay_line(clock, take, report, waited, length=PULSE_WAIT),
        pulse_matcher(clock, take, qrs.found, qrs.late, qrs.shape, pulse.found, pulse.late, matched,
                      cycle, in_step),
        pulse_deficit(clock, matched, cycle, context, done, tracing)))
    # fmt: on
    return find_voted, select, connect, give_way, choose(second, *leads, qrs), matching
