"""Properties of the default rules: an arrest is raised, is not refuted lightly, and stays."""

from ...golden.spec import alarms
from ...golden.spec.alarm_codes import FIRST_REFUTING, Alarm, Reason, verdict_code
from ...golden.spec.codes import SOURCE_NAMES
from ...golden.spec.machines import IN_ARREST, Circulation, Heart
from ...golden.spec.timing import ticks
from ...golden.spec.witnesses import FINGERS, LEADS, LINE, PULSES
from .proof import Proof
from .steps import BACK_TO_BACK, STEPS, held, run, sampled

ASYSTOLE, VFIB, NO_PULSE = map(int, (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.NO_PULSE))


def _signs(*names: str) -> str:
    return "".join(held(name, f"signs_{name}", len(SOURCE_NAMES)) for name in names)


def witnesses_need_beats() -> str:
    """Shown for the first source and the last; one circuit serves all five in turn."""
    longest, text = alarms.LONG_WITNESS_TICKS, STEPS
    for bit in (0, len(SOURCE_NAMES) - 1):
        x = SOURCE_NAMES[bit]
        heard = f"({x}_history_beats != 0 || {x}_history_credible) && !barred[{bit}]"
        signs = ("beating", "alive", "unchanged", "familiar", "unbroken", "returned")
        text += f"""{held(x, heard)}{held(f"{x}_barred", f"barred[{bit}]")}
{run(f"{x}_unheard", f"!({heard})", longest, longest)}
wire cover_{x}_is_a_witness = done && ({" || ".join(f"signs_{s}[{bit}]" for s in signs)});
wire assert_{x}_needs_a_beat = !cover_{x}_is_a_witness || f_{x}_unheard < {longest};
"""
    return text


def default_evidence() -> str:
    flags = {"arrested": "arrested", "collapsed": "line_collapsed", "live": "suspicion_live"}
    text = STEPS + "".join(held(*flag) for flag in flags.items())
    text += held("possible", "suspicion_possible")
    text += _signs("beating", "alive", "unchanged", "familiar", "unbroken", "steady")
    text += _signs("silent", "lull")
    text += f"""
wire [4:0] f_same = f_unchanged | f_unbroken, f_beats = f_same | f_beating | f_familiar;
wire f_two = (f_silent & {LEADS}) != 0 && ((f_silent & {PULSES}) != 0 || f_collapsed);
wire f_doubt = (f_lull & {LEADS}) != 0 && ((f_beating | f_unchanged) & {LEADS}) == 0;
wire [4:0] f_no_run = f_live ? (f_possible ? 0 : f_alive) : f_steady & {PULSES};
"""
    for name, mask in (("asystole", "f_beats"), ("vfib", "f_beats"), ("vtach", "f_no_run")):
        named = f"verdicts_{name} != {verdict_code(Reason.IN_TURN)}"
        text += f"""
wire cover_{name}_refuted = done && verdicts_{name} >= {FIRST_REFUTING};
wire assert_{name}_needs_a_witness = !cover_{name}_refuted || ({mask} != 0 && !f_arrested);
wire assert_{name}_names_a_true_one = !(cover_{name}_refuted && {named})
    || {mask}[verdicts_{name}[2:0]];
"""
    return f"""{text}
wire f_arrest_refuted = cover_asystole_refuted || cover_vfib_refuted;
wire assert_one_does_not_overrule_two = !(f_arrest_refuted && f_two);
wire assert_the_witness_is_the_same = !(f_arrest_refuted && f_doubt) || (f_same & {PULSES}) != 0;
"""


def still_leads() -> str:
    still = " && ".join(f"{x}_rhythms_still && {x}_history_present" for x in ("lead1", "lead2"))
    return f"""{STEPS}{held("still", still)}{held("pulse", f"(signs_alive & {PULSES}) != 0")}
{run("ticks", "1", alarms.WARM_UP_TICKS)}
wire cover_still = done && f_still && !f_pulse && f_ticks == {alarms.WARM_UP_TICKS};
wire assert_an_arrest = !cover_still || conditions[{ASYSTOLE}] || conditions[{VFIB}];
"""


def still_pulses() -> str:
    """From any state, and whatever the heart does."""
    none = f"((signs_beating | signs_unchanged | signs_returned) & {PULSES}) == 0"
    finger = f"(signs_silent & {FINGERS}) != 0 && !cuff_occluding"
    finger += f" && (!line_pressed || (signs_silent & {LINE}) != 0)"
    still = f"{none} && (present & {PULSES}) != 0 && (({finger}) || line_collapsed)"
    return f"""{STEPS}{held("kept", "kept[1:0]", 2)}{run("still", still, ticks(3))}
wire cover_still = done && f_still == {ticks(3)};
wire assert_a_high_alarm = !cover_still || held[{NO_PULSE}] || (held[1:0] & f_kept) != 0;
"""


def arrest_stays() -> str:
    """Each count is of the ticks in a row in which an arrest might be on its way to an end.

    Beats of any kind must go on for far longer than is counted here, as the bench shows.
    """
    rhythm = f"(signs_returned & {LEADS}) != 0 && !suspect"
    ways = {
        "rhythm": (rhythm, 5.5),
        "same": (f"(signs_unchanged & {PULSES}) != 0 && !line_lifeless", 8),
        "going": ("signs_beating != 0", 8),
        "felt": (f"((signs_unchanged | signs_returned | signs_beating) & {PULSES}) != 0", 3),
        "off": (f"{rhythm} && (present & {PULSES}) == 0", 2.5),
    }
    text = STEPS + held("kept", "kept[5:0]", 6) + held("conditions", "conditions[5:0]", 6)
    for name, (holds, seconds) in ways.items():
        text += run(f"{name}_for", holds, ticks(seconds))
        text += f"wire f_{name} = f_{name}_for == {ticks(seconds)};\n"
    arrest = " || ".join(f"state_heart == {state:d}" for state in IN_ARREST)
    stopped = f"state_circulation == {Circulation.STOPPED:d}"
    return f"""{text}{held("published", "published")}
{sampled("arrested", arrest)}{sampled("stopped", stopped)}
wire cover_ended = done && f_arrested && !({arrest});
wire assert_an_arrest_stays = !cover_ended || f_rhythm || f_same || f_going;
wire cover_pulse_back = done && f_stopped && !({stopped});
wire assert_a_stop_stays = !cover_pulse_back || f_felt || f_off;
wire [1:0] f_named = {{state_heart != {Heart.STANDSTILL:d}, state_heart != {Heart.FIBRILLATION:d}}};
wire assert_it_is_held = !(done && ({arrest}) && !f_published)
    || (f_kept[1:0] & f_named & ~held[1:0]) == 0;
wire assert_a_stop_is_raised = !(done && {stopped})
    || held[{NO_PULSE}] || (held[1:0] & f_kept[1:0]) != 0;
wire assert_none_is_hidden = !(done && f_kept[1:0] == 0)
    || (held[5:0] & f_conditions) == f_conditions;
"""


_BEATS = BACK_TO_BACK | {r"\w+_history_credible": "1", r"\w+": "0"}
_STOPS = BACK_TO_BACK | {"signs_silent|present": "31", r"\w+": "0"}
_RETURNS = BACK_TO_BACK | {
    "kept|conditions": f"f_steps < 10 ? {1 << ASYSTOLE} : 0",
    "signs_silent": "f_steps < 10 ? 31 : 0",
    "signs_returned": "f_steps < 10 ? 0 : 31",
    "present": "31",
    r"\w+": "0",
}
_STILL = BACK_TO_BACK | {r"\w+_(?:still|present)": "1", r"\w+": "0"}

# fmt: off
PROOFS = (
    Proof("witnesses_need_beats", "continuity", witnesses_need_beats,
          (r"now_credible < 7\)", "now_credible < 8)"), _BEATS),
    Proof("default_evidence", "default_rules", default_evidence,
          (r"\(signs_lull & 3\)", "(signs_lull & 1)")),
    Proof("never_silent_leads", "ecg_watch", still_leads,
          (r"\(signs_alive & 28\)", "(signs_alive & 31)"), _STILL),
    Proof("never_silent_pulses", "patient", still_pulses,
          (r"\(signs_silent & 12\)", "(signs_silent & 4)"), _STOPS),
    Proof("arrest_stays", "patient", arrest_stays,
          (r"\(signs_returned & 3\)", "(signs_returned & 7)"), _RETURNS),
)
# fmt: on
