"""Properties of the alarms: from the lack of a rate to a sound, and of what may reject one."""

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import CLAIMS, FIRST_REFUTING, Alarm, Priority
from .proof import Proof
from .steps import BACK_TO_BACK, STEPS, held, one_at_a_time, sampled

LETHAL = (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH)
NO_RATE = int(Alarm.NO_RATE)


def no_rate_condition() -> str:
    return f"""{STEPS}{held("no_rate", "vote_alarm && !vote_valid")}
wire assert_a_condition = !done || conditions[{NO_RATE}] == f_no_rate;
wire cover_a_condition = done && f_no_rate;
"""


def announced() -> str:
    """`f_due`: an alarm of medium priority is audible, and no button has hushed the panel."""
    period = len(spec.BURSTS[Priority.MEDIUM])
    called = f"calls_audible[{NO_RATE}] && calls_raised[{NO_RATE}] && rank_medium[{NO_RATE}]"
    return f"""{STEPS}{one_at_a_time("annunciator")}{held("called", called)}
reg [12:0] f_quiet = 0;
wire f_due = f_called && !panel_paused && !answered;
always @(posedge clk)
    if (rst) f_quiet <= 0;
    else if (done) f_quiet <= f_due && !panel_sound ? f_quiet + 1 : 0;
wire assert_shown = !(done && f_called)
    || (panel_shown[{NO_RATE}] && panel_technical >= {Priority.MEDIUM:d});
wire lemma_sounds_in_every_period = f_quiet < {period * spec.SLOT_FRAMES};
wire [12:0] f_place = @slot@ % {period} * {spec.SLOT_FRAMES} + @frame@;
wire lemma_quiet_only_since_the_burst = done || f_quiet <= f_place;
wire assert_due_is_sounding = !((done || @ranked@) && f_due) || @sounding@ >= {Priority.MEDIUM:d};
wire lemma_frames_in_a_slot = @frame@ < {spec.SLOT_FRAMES};
wire assert_a_burst_begins_with_sound = !(done && f_due && f_place == 0) || panel_sound;
wire lemma_time_moves_on = !(done && f_due && !panel_sound) || f_quiet < f_place;
wire cover_sounds = done && f_due && panel_sound;
wire cover_between_sounds = f_quiet == 3;
"""


def published_evidence() -> str:
    claims = [CLAIMS[alarm] for alarm in LETHAL]
    met = "".join(sampled(claim, f"viable && met_{claim}") for claim in claims)
    return STEPS + met + _needing({claim: f"f_{claim}" for claim in claims})


def _needing(needs: dict[str, str]) -> str:
    return "".join(
        f"wire cover_{name}_refuted = done && verdicts_{name} >= {FIRST_REFUTING};\n"
        f"wire assert_{name}_needs_a_witness = !cover_{name}_refuted || {witness};\n"
        for name, witness in needs.items()
    )


_NO_RATE_STANDS = BACK_TO_BACK | {
    "tick": "1",
    "calls_raised|calls_audible|rank_medium": str(1 << NO_RATE),
    r"\w+": "0",
}

# fmt: off
PROOFS = (
    Proof("no_rate_condition", "rate_watch", no_rate_condition,
          ("!vote_valid", "!vote_fault")),
    Proof("no_rate_sounds", "annunciator", announced,
          (r"mask = calls_audible \| ", "mask = "), _NO_RATE_STANDS, own_driver=True),
    Proof("published_evidence", "published_rules", published_evidence,
          (r"met_vfib \?", "met_asystole ?")),
)
# fmt: on
