"""Properties of the alarms' life cycle: what may reject an alarm, and what may keep it quiet."""

from ...golden.spec.alarm_codes import CLAIMS, FIRST_REFUTING, Alarm
from ...golden.spec.alarms import FOREIGN_TICKS
from ...golden.spec.life_cycle import GREATER
from ...golden.spec.ranks import FIXED
from .bounded import BACK_TO_BACK, first, steps
from .proof import Proof

BITS, NO_RATE = len(Alarm), int(Alarm.NO_RATE)
LETHAL = (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH)


def _fixed(name: str, bits: int) -> str:
    """`f_<name>` is any value, and never changes."""
    return f"reg [{bits - 1}:0] f_{name};\nalways @(posedge clk) f_{name} <= f_{name};\n"


def high_at_once() -> str:
    return f"""{steps("life_cycle", 2)}{_fixed("high", BITS)}{_fixed("silent", BITS)}
{first("kept", "masks_kept", BITS)}
wire f_second = done && f_step == 1;
wire [{BITS - 1}:0] f_grave = masks_kept & (f_high | {FIXED});
wire [{BITS - 1}:0] f_new = f_grave & ~f_kept & (~f_silent | {FIXED});
wire assert_it_is_raised = !f_second || (f_grave & ~calls_raised) == 0;
wire assert_it_is_audible = !f_second || (f_new & ~calls_audible) == 0;
wire assert_it_ends_a_pause = !(f_second && f_new != 0) || calls_alerted;
reg f_hushed = 0;
always @(posedge clk) if (f_second) f_hushed <= f_new != 0 && calls_audible != masks_kept;
wire cover_a_lesser_one_is_hushed = f_over && f_hushed;
"""


def lethal_alarms_stand() -> str:
    """There is no evidence against them in the second tick, and any in the others.

    Conditions and evidence are drawn for each tick from an input that bears on none of the three.
    """
    (window,) = {alarm.row.timing.window for alarm in LETHAL}
    lethal = sum(1 << alarm for alarm in LETHAL)
    return f"""{steps("life_cycle", window + FOREIGN_TICKS + 1)}
reg [2:0] f_kept = 0, f_holds = 0, f_against = 0;
always @(posedge clk)
    if (done) {{f_kept, f_holds, f_against}} <= {{masks_kept[2:0], verdicts_irregular[5:0]}};
wire f_judged = done && f_step > 0;
wire assert_it_is_present = !f_judged || (f_holds & ~masks_present & {lethal}) == 0;
wire assert_it_stays_kept = !f_judged || (f_kept & masks_present & ~masks_kept & {lethal}) == 0;
wire assert_ours_needs_a_window = !(f_judged && f_step <= {window})
    || (masks_present & ~masks_kept & {lethal}) == 0;
wire assert_theirs_needs_a_longer_one = !f_judged || (masks_refuted & {lethal}) == 0;
wire cover_rejected = f_over && (masks_present & ~masks_kept & {lethal}) != 0;
"""


def no_rate_heard() -> str:
    """With no greater alarm, whatever the verdicts. It was not kept at first."""
    waits = Alarm.NO_RATE.row.waits
    return f"""{steps("life_cycle", max(waits.first, waits.again) + 2)}
{first("clear", f"(masks_present & {GREATER[NO_RATE] | 1 << NO_RATE}) == 0")}
wire cover_in_time = f_over && f_clear;
wire assert_it_is_raised = !(done && f_step > 0) || calls_raised[{NO_RATE}];
wire assert_it_is_audible = !cover_in_time || calls_audible[{NO_RATE}];
"""


_RANKED = BACK_TO_BACK | {"given_rank_high": "f_high", "given_rank_silent": "f_silent"}
_UNREFUTED = BACK_TO_BACK | {"conditions": "f_holds", "given_published": "0"}
_UNREFUTED |= {
    f"verdicts_{CLAIMS[x]}": f"f_step == 1 ? 0 : f_against[{x:d}] * {FIRST_REFUTING}"
    for x in LETHAL
}
_RATELESS = BACK_TO_BACK | {"answered|given_rank_silent": "0"}
_RATELESS |= {"conditions": f"f_step == 0 ? 0 : {1 << NO_RATE}"}

# fmt: off
PROOFS = (
    Proof("high_is_never_hushed", "life_cycle", high_at_once,
          (r" && !ranks_high\[number\]", ""), given=_RANKED),
    Proof("lethal_alarms_stand", "life_cycle", lethal_alarms_stand,
          (r"now_counts_refuted < own", "now_counts_refuted < 1"), given=_UNREFUTED),
    Proof("no_rate_is_heard", "life_cycle", no_rate_heard, ("was_left - 1", "was_left"),
          given=_RATELESS),
)
# fmt: on
