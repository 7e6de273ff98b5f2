"""Properties of the alarms: from the lack of a rate to a sound, and of what may reject one."""

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import CLAIMS, FIRST_REFUTING, Alarm, Priority
from .proof import Proof
from .steps import BACK_TO_BACK, STEPS, held, one_at_a_time, run, sampled

LETHAL = (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH)
NO_RATE, MASK_BITS = int(Alarm.NO_RATE), len(Alarm)


def no_rate_condition() -> str:
    return f"""{STEPS}{held("no_rate", "vote_alarm && !vote_valid")}
wire assert_a_condition = !done || conditions[{NO_RATE}] == f_no_rate;
wire cover_a_condition = done && f_no_rate;
"""


def no_rate_kept() -> str:
    return f"""{STEPS}{held("no_rate", f"conditions[{NO_RATE}]")}
wire assert_kept_at_once = !(done && f_no_rate) || masks_kept[{NO_RATE}];
wire cover_kept = done && f_no_rate && masks_kept[{NO_RATE}];
"""


def announced() -> str:
    """`f_owed`: the alarm is kept, and nobody has acknowledged it since it began."""
    period = len(spec.BURSTS[Priority.MEDIUM])
    return f"""{STEPS}{one_at_a_time("annunciator")}{held("acknowledge", "acknowledge")}
wire assume_it_is_audible = audible[{NO_RATE}]
    && (rank_medium[{NO_RATE}] || rank_high[{NO_RATE}]);
reg f_kept = 0, f_owed = 0;
reg [12:0] f_quiet = 0;
wire f_now = tick ? kept[{NO_RATE}] : f_kept;
wire f_due = f_owed && !panel_paused;
always @(posedge clk)
    if (rst) {{f_kept, f_owed, f_quiet}} <= 0;
    else if (start) {{f_kept, f_owed}} <= {{f_now, f_now && (f_owed || !f_kept) && !acknowledge}};
    else if (done) f_quiet <= f_due && !panel_sound ? f_quiet + 1 : 0;
wire assert_shown = !(done && f_kept)
    || (panel_shown[{NO_RATE}] && panel_technical >= {Priority.MEDIUM:d});
wire lemma_sounds_in_every_period = f_quiet < {period * spec.SLOT_FRAMES};
wire [12:0] f_place = @slot@ % {period} * {spec.SLOT_FRAMES} + @frame@;
wire lemma_quiet_only_since_the_burst = done || f_quiet <= f_place;
wire assert_owed_is_unheard = !f_owed
    || (f_kept && !@heard@[{NO_RATE}] && panel_shown[{NO_RATE}]);
wire assert_owed_is_sounding = !((done || @ranked@) && f_due) || @sounding@ >= {Priority.MEDIUM:d};
wire lemma_frames_in_a_slot = @frame@ < {spec.SLOT_FRAMES};
wire assert_a_burst_begins_with_sound = !(done && f_due && f_place == 0) || panel_sound;
wire lemma_time_moves_on = !(done && f_due && !panel_sound) || f_quiet < f_place;
wire cover_sounds = done && f_due && panel_sound;
wire cover_between_sounds = f_quiet == 3;
"""


def _turned(bit: int) -> str:
    """Where an alarm is in the validator's masks, which turn by a bit for each alarm."""
    return f"@alarm@ <= {bit} ? {bit} - @alarm@ : {bit + MASK_BITS} - @alarm@"


def lethal_alarms_stand() -> str:
    text = STEPS + one_at_a_time("validator") + held("published", "published")
    text += f"wire lemma_in_turn = @alarm@ < (f_busy && !done ? {MASK_BITS} : 1);\n"
    for alarm in LETHAL:
        x, bit, window = alarm.name.lower(), int(alarm), spec.TIMINGS[alarm].window
        evidence = f"verdicts_{CLAIMS[alarm]} >= {FIRST_REFUTING}"
        text += f"""{held(x, f"conditions[{bit}]")}{held(f"{x}_evidence", evidence)}
{sampled(f"{x}_was_kept", f"masks_kept[{bit}]")}
{run(f"{x}_refuted", evidence, spec.MOST_REFUTED)}
{sampled(f"{x}_before", f"f_{x}_refuted", spec.MOST_REFUTED.bit_length())}
wire f_{x}_ahead = f_busy && !done && @alarm@ <= {bit};
wire f_{x}_in_hand = f_busy && !done && @alarm@ == {bit};
wire lemma_{x}_is_counted = !f_{x}_ahead || f_{x}_refuted == (!f_{x}_evidence ? 0
    : f_{x}_before + (f_{x}_before != {spec.MOST_REFUTED}));
wire lemma_{x}_is_stored = @first@ && (f_{x}_ahead || !f_busy)
    ? (f_busy ? f_{x}_before : f_{x}_refuted) == 0
    : @refuteds@[{bit}] == (f_{x}_ahead ? f_{x}_before : f_{x}_refuted);
wire lemma_{x}_is_fetched = !(f_{x}_in_hand && @count@) || (@code@ >= {FIRST_REFUTING})
    == f_{x}_evidence && (@first@ || @was_refuted@ == f_{x}_before);
wire lemma_{x}_is_worked_out = !(f_{x}_in_hand && @decide@) || @refuted@ == f_{x}_refuted;
wire f_{x}_judged = f_busy && !f_{x}_ahead;
wire [5:0] f_{x}_bit = {_turned(bit)};
wire f_{x}_rejected = f_{x}_judged && masks_present[f_{x}_bit] && !masks_kept[f_{x}_bit];
wire lemma_{x}_onset_cannot_wrap = (@first@ && !f_{x}_judged) || (!(&@contraries@[{bit}])
    && !(f_{x}_in_hand && @count@ && &@was_contrary@));
wire lemma_{x}_holds = !(f_{x}_in_hand && @count@) || @holds@ == f_{x};
wire lemma_{x}_gets_present = !(f_{x}_in_hand && @decide@)
    || (!(&@contrary@) && @present@ >= f_{x});
wire lemma_{x}_is_present_at_once = !(f_{x}_judged && f_{x}) || masks_present[f_{x}_bit];
wire lemma_{x}_waits_its_turn = !f_{x}_ahead || masks_kept[f_{x}_bit] == f_{x}_was_kept;
wire lemma_{x}_stays_kept = !(f_{x}_rejected && f_{x}_was_kept);
wire lemma_{x}_needs_evidence = !f_{x}_rejected || f_{x}_refuted >= (f_published ? 1 : {window});
wire lemma_foreign_{x}_needs_evidence = !(f_{x}_judged && masks_refuted[f_{x}_bit])
    || f_{x}_refuted >= (f_published ? 1 : {window + spec.FOREIGN_TICKS});
wire cover_{x}_rejected = f_{x}_rejected && !f_published;
wire cover_{x}_kept = done && masks_kept[{bit}] && f_{x}_was_kept;
wire cover_foreign_{x}_rejected = done && masks_refuted[{bit}] && !f_published;
"""
    return text


def published_evidence() -> str:
    pulse = sampled("pulse", "fused_viable && fused_robust && fused_good && fused_regular")
    return STEPS + pulse + _needing({CLAIMS[alarm]: "f_pulse" for alarm in LETHAL})


def _needing(needs: dict[str, str]) -> str:
    return "".join(
        f"wire cover_{name}_refuted = done && verdicts_{name} >= {FIRST_REFUTING};\n"
        f"wire assert_{name}_needs_a_witness = !cover_{name}_refuted || {witness};\n"
        for name, witness in needs.items()
    )


_WITNESS_FAILS = BACK_TO_BACK | {
    "conditions": "f_steps > 10 ? 7 : 0",
    r"verdicts_\w+": f"f_steps < 30 ? {FIRST_REFUTING} : 0",
    "published": "0",
}
_NO_RATE_STANDS = BACK_TO_BACK | {
    "tick": "1",
    "kept|audible|rank_medium": str(1 << NO_RATE),
    r"\w+": "0",
}

# fmt: off
PROOFS = (
    Proof("never_silent_condition", "rate_watch", no_rate_condition,
          (r"\(!vote_valid\)", "(!vote_fault)")),
    Proof("never_silent_verdict", "validator", no_rate_kept, (r"code <= 24;", "code <= 32;"),
          BACK_TO_BACK | {"conditions": str(1 << NO_RATE), "published": "0"}),
    Proof("never_silent_panel", "annunciator", announced,
          (r"\(acknowledge && \(!was_acknowledge\)\)", "(!was_acknowledge)"), _NO_RATE_STANDS,
          own_driver=True),
    Proof("lethal_alarms_stand", "validator", lethal_alarms_stand,
          (r"code <= verdicts_vfib", "code <= verdicts_vtach"), _WITNESS_FAILS),
    Proof("published_evidence", "published_rules", published_evidence,
          (r"fused_robust && ", "")),
)
# fmt: on
