"""What keeps the room quiet delays no alarm of high priority, and hides no lack of a rate."""

from ...golden.spec.alarm_codes import Alarm, Priority
from ...golden.spec.triage import FIXED, GREATER, WAITS
from .proof import Proof
from .steps import BACK_TO_BACK, STEPS, held, one_at_a_time, run, sampled

BITS, NO_RATE = len(Alarm), int(Alarm.NO_RATE)

# The settings may be anything, and may change between steps.
RANKS = f"""{held("high", "rank_high", BITS)}{held("silent", "rank_silent", BITS)}
{held("kept", "kept", BITS)}
wire [{BITS - 1}:0] f_grave = f_kept & (f_high | {FIXED});
wire [{BITS - 1}:0] f_loud = f_grave & (~f_silent | {FIXED});
"""

# The masks turn by a bit for each alarm. `f_turned` puts those that are done where they now are.
TURNS = f"""{STEPS}{RANKS}
wire lemma_one_stage = 2'd0 + @running@ + @timed@ + done == f_busy;
wire lemma_in_turn = @alarm@ < (@running@ ? {BITS} : 1);
function [{BITS - 1}:0] f_turned(input [{BITS - 1}:0] mask, input [5:0] count);
    f_turned = mask << {BITS} - count;
endfunction
wire [5:0] f_count = @running@ ? @alarm@ : @timed@ ? {BITS} : 0;
"""


def high_at_once() -> str:
    return f"""{TURNS}
wire lemma_high_is_due = (f_turned(f_grave, f_count) & ~@episodes_due@) == 0;
wire lemma_high_is_raised = !done || (f_grave & ~calls_raised) == 0;
wire lemma_high_is_audible = !done || (f_loud & ~calls_audible) == 0;
wire cover_a_lesser_one_is_hushed = done && f_loud != 0 && calls_audible != f_kept;
"""


def high_sounds() -> str:
    """With no help from `audible`. `f_new`: some were not kept before, and no button is down."""
    idle = "tick && !acknowledge && !pause"
    return f"""{STEPS}{one_at_a_time("annunciator")}{RANKS}{held("idle", idle)}
{sampled("was", "@active@", BITS)}
wire [{BITS - 1}:0] f_new = f_idle && f_busy ? f_loud & ~f_was : 0;
wire lemma_only_the_present_are_heard = (@heard@ & ~@active@) == 0;
wire lemma_it_is_shown = !(f_idle && f_busy) || (f_kept & ~panel_shown) == 0;
wire lemma_it_is_unheard = (f_new & @heard@) == 0;
wire lemma_it_ends_a_pause = f_new == 0 || @pause_left@ == 0;
wire lemma_it_sounds = !((done || @ranked@) && f_new != 0) || @sounding@ == {Priority.HIGH:d};
wire cover_sounds = done && f_new != 0 && panel_sound;
"""


def no_rate_heard() -> str:
    """`f_alone`: for so many ticks no_rate has been kept, and no greater alarm."""
    alone = f"kept[{NO_RATE}] && (kept & {GREATER[NO_RATE]}) == 0"
    most = max(WAITS[NO_RATE].first, WAITS[NO_RATE].again) + 1
    return f"""{TURNS}{run("alone", alone, most)}{sampled("before", "f_alone", most.bit_length())}
wire f_now = f_kept[{NO_RATE}] && (f_kept & {GREATER[NO_RATE]}) == 0;
wire f_ahead = @running@ && @alarm@ <= {NO_RATE};
wire [5:0] f_bit = @alarm@ <= {NO_RATE} ? {NO_RATE} - @alarm@ : {NO_RATE + BITS} - @alarm@;
wire [4:0] f_timed = f_ahead ? f_before : f_alone;
wire lemma_it_is_counted = f_alone <= {most} && (!f_busy || f_before <= {most}
    && f_alone == (!f_now ? 0 : f_before + (f_before != {most})));
wire lemma_the_due_are_kept = (f_turned(~f_kept, f_count) & @episodes_due@) == 0;
wire lemma_it_is_not_covered = (f_busy && !done ? f_before : f_alone) == 0
    || !@covered@[{NO_RATE}];
wire lemma_the_wait_runs_out = @episodes_kept@[f_bit]
    ? @timers@[{NO_RATE}] < {most} && @timers@[{NO_RATE}] + f_timed <= {most} : f_timed == 0;
wire lemma_it_is_due = f_timed != {most} || @episodes_due@[f_bit];
wire lemma_it_is_raised = !(done && f_kept[{NO_RATE}]) || calls_raised[{NO_RATE}];
wire lemma_it_is_audible = !(done && f_alone == {most} && !f_silent[{NO_RATE}])
    || calls_audible[{NO_RATE}];
wire cover_audible = done && f_alone == {most} && calls_audible[{NO_RATE}];
"""


def _masks(mask: int) -> dict[str, str]:
    return BACK_TO_BACK | {"kept": str(mask), "tick": "1", r"\w+": "0"}


# fmt: off
PROOFS = (
    Proof("high_is_never_hushed", "triage", high_at_once,
          (r" && \(!ranks_high\[number\]\)", ""), _masks(1 << Alarm.ASYSTOLE | 1 << NO_RATE)),
    Proof("high_sounds_at_once", "annunciator", high_sounds,
          (r"\(audible \| urgent\)", "audible"), _masks(1 << Alarm.ASYSTOLE)),
    Proof("never_silent_triage", "triage", no_rate_heard, (r"was_left - 1\)", "was_left - 0)"),
          _masks(1 << NO_RATE)),
)
# fmt: on
