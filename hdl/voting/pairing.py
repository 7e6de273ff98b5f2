"""The choice of the lead and the pulse whose beats the one matcher is given."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.codes import Source
from ..arith.choose import choose
from ..ports import Pulse
from ..signals import Clock, Instances, Wire, counter, flags
from .ports import Marks

_, ECG2, PPG1, PPG2, ABP = map(int, Source)


@block
def pairing(
    clock: Clock,
    vote: Wire,
    source_a: Wire,
    source_b: Wire,
    rated: Wire,
    leads: list[Marks],
    pulses: list[Pulse],
    qrs: Marks,
    pulse: Pulse,
    in_step: Wire,
    paired: Wire,
) -> Instances:
    """`rated` and `paired` are masks of sources, and `in_step` is the matcher's.

    At each `vote`, `paired` is brought up to date, and a voted source with no rate gives way to
    another.
    """
    (ppg1, ppg2, abp), finger = pulses, Pulse()
    second_voted, swapped, second, is_ppg2, is_abp = flags(5)
    voted, spare, chosen = (counter(ABP) for _ in range(3))  # `spare` is zero if none serves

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
    def decode() -> None:
        is_ppg2.next = chosen == PPG2
        is_abp.next = chosen == ABP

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

    return (
        (find_voted, select, decode, give_way),
        choose(second, *leads, qrs),
        choose(is_ppg2, ppg1, ppg2, finger),
        choose(is_abp, finger, abp, pulse),
    )
