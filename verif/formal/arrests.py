"""Properties of the default rules: an arrest is not refuted lightly, and stays."""

from ...golden.spec.alarm_codes import FIRST_REFUTING, Alarm
from ...golden.spec.codes import SOURCE_NAMES
from ...golden.spec.machines import IN_ARREST, Circulation, Heart
from ...golden.spec.sources import LEADS, PULSES, RECENT_TICKS, Grade, SourceState
from ...golden.spec.timing import ticks
from .proof import Proof
from .steps import BACK_TO_BACK, STEPS, held, run, sampled

NO_PULSE = int(Alarm.NO_PULSE)
STOPPED = f"state_circulation == {Circulation.STOPPED:d}"
ARREST = " || ".join(f"state_heart == {state:d}" for state in IN_ARREST)


def witnesses_need_beats() -> str:
    unheard = run(
        "unheard", f"heard_grade < {Grade.CREDIBLE:d}", RECENT_TICKS + 1, RECENT_TICKS + 1
    )
    return f"""{STEPS}{unheard}
wire cover_beating = done && tracked_state >= {SourceState.STRANGE:d};
wire assert_it_needs_a_beat = !cover_beating || f_unheard < {RECENT_TICKS};
"""


def default_evidence() -> str:
    flags = {"arrested": "arrested", "collapsed": "collapsed", "live": "suspicion_live"}
    flags |= {"possible": "suspicion_possible", "misread": f"patient_heart == {Heart.MISREAD:d}"}
    text = STEPS + "".join(held(*flag) for flag in flags.items())
    for name in ("beating", "usual", "steady", "still", "quiet"):
        text += held(name, f"signs_{name}", len(SOURCE_NAMES))
    text += f"""
wire [4:0] f_same = f_usual | f_steady, f_beats = f_same | f_beating;
wire f_two = (f_still & {LEADS}) != 0 && ((f_still & {PULSES}) != 0 || f_collapsed);
wire f_doubt = (f_quiet & {LEADS}) != 0 && (f_beats & {LEADS}) == 0 && !f_misread;
wire [4:0] f_no_run = f_possible ? 0 : f_live ? f_beating : f_steady & {PULSES};
"""
    for name, mask in (("asystole", "f_beats"), ("vfib", "f_beats"), ("vtach", "f_no_run")):
        text += f"""
wire cover_{name}_refuted = done && verdicts_{name} >= {FIRST_REFUTING};
wire assert_{name}_names_a_witness = !cover_{name}_refuted
    || ({mask}[verdicts_{name}[2:0]] && !f_arrested);
"""
    return f"""{text}
wire f_arrest_refuted = cover_asystole_refuted || cover_vfib_refuted;
wire assert_one_does_not_overrule_two = !(f_arrest_refuted && f_two);
wire assert_the_witness_is_the_same = !(f_arrest_refuted && f_doubt) || (f_same & {PULSES}) != 0;
"""


def arrest_stays() -> str:
    """Each count is of the ticks in a row in which an arrest might be on its way to an end.

    Beats of any kind must go on for far longer than is counted here, as the bench shows.
    """
    rhythm = f"(signs_own & {LEADS}) != 0 && !ecg_suspect"
    ways = {
        "rhythm": (rhythm, 5.5),
        "same": (f"(signs_usual & {PULSES}) != 0 && !line_lifeless", 8),
        "going": ("signs_beating != 0", 8),
        "felt": (f"((signs_usual | signs_own | signs_beating) & {PULSES}) != 0", 3),
        "off": (f"{rhythm} && (signs_present & {PULSES}) == 0", 2.5),
    }
    text = STEPS + sampled("arrested", ARREST) + sampled("stopped", STOPPED)
    for name, (holds, seconds) in ways.items():
        text += run(f"{name}_for", holds, ticks(seconds))
        text += f"wire f_{name} = f_{name}_for == {ticks(seconds)};\n"
    return f"""{text}
wire cover_ended = done && f_arrested && !({ARREST});
wire assert_an_arrest_stays = !cover_ended || f_rhythm || f_same || f_going;
wire cover_pulse_back = done && f_stopped && !({STOPPED});
wire assert_a_stop_stays = !cover_pulse_back || f_felt || f_off;
"""


def arrest_is_held() -> str:
    """Misread leads raise no new arrest; `never_silent_*` show that the state cannot hide one."""
    misread = f"state_heart == {Heart.MISREAD:d} && !published"
    given = f"conditions[5:0] & ({misread} ? {{4'hf, last_present[1:0]}} : 6'h3f)"
    named = f"{{state_heart != {Heart.STANDSTILL:d}, state_heart != {Heart.FIBRILLATION:d}}}"
    return f"""{STEPS}{sampled("kept", "last_kept[1:0]", 2)}{sampled("given", given, 6)}
{sampled("due", f"({ARREST}) && !published ? last_kept[1:0] & {named} : 0", 2)}
{sampled("stopped", STOPPED)}
wire cover_held = done && f_due != 0;
wire assert_it_is_held = !done || (f_due & ~held[1:0]) == 0;
wire assert_a_stop_is_raised = !(done && f_stopped)
    || held[{NO_PULSE}] || (held[1:0] & f_kept) != 0;
wire assert_none_is_hidden = !(done && f_kept == 0) || (held[5:0] & f_given) == f_given;
"""


_RETURNS = BACK_TO_BACK | {
    "ecg_asystole": "f_steps < 10",
    "signs_still": "f_steps < 10 ? 31 : 0",
    "signs_own": "f_steps < 10 ? 0 : 31",
    "signs_present": "31",
    r"\w+": "0",
}

# fmt: off
PROOFS = (
    Proof("witnesses_need_beats", "source_state", witnesses_need_beats,
          (r"heard_grade >= 2", "heard_grade >= 1")),
    Proof("default_evidence", "default_rules", default_evidence,
          (r"\(signs_quiet & 3\)", "(signs_quiet & 1)")),
    Proof("arrest_stays", "patient", arrest_stays,
          (r"\(signs_own & 3\)", "(signs_own & 7)"), _RETURNS),
    Proof("arrest_is_held", "holding", arrest_is_held,
          (r"\(last_kept & \{", "(last_kept & 1 & {")),
)
# fmt: on
