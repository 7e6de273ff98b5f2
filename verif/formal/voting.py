"""Properties of the vote, whose claims are stated on ports; lemmas look inside."""

from ...golden.spec import voting as spec
from ...golden.spec.codes import Evidence, Mode
from ...golden.spec.formats import DEFAULT_WORDS as WORDS
from .proof import Proof
from .steps import BACK_TO_BACK, STEPS, at_work, held, one_at_a_time, run, sampled

SAFE, ONE_OF_ONE, ONE_OF_TWO, TWO_OF_TWO = map(int, Mode)
CORRELATION = "w:*_row w:*_negative"  # the correlator may find anything, and take any time
BPM = 1 << WORDS.rate_frac

# Lakkamraju et al. (2021), Tables 1 and 3, written apart from the hardware's copy.
# A within, B within, related; then the case, alarm, fault, negation code and severity.
TABLE = (
    (1, 1, 1, 1, 0, 0, 4001, 0),
    (0, 1, 1, 2, 0, 1, 4002, 1),
    (1, 0, 1, 3, 0, 1, 4003, 1),
    (0, 0, 1, 4, 1, 0, 4004, 0),
    (1, 1, 0, 5, 1, 1, 4005, 2),
    (0, 1, 0, 6, 1, 1, 4006, 2),
    (1, 0, 0, 7, 1, 1, 4007, 2),
    (0, 0, 0, 8, 1, 1, 4008, 3),
)

# No rate at first; then both channels, B alone, both, A alone, and neither.
_A_LOST, _B_LOST = (
    "f_steps < 18 || f_steps / 2 == 13 || f_steps > 44",
    "f_steps < 18 || f_steps > 42",
)
OUTAGES = BACK_TO_BACK | {
    "a_valid": f"!({_A_LOST})",
    "b_valid": f"!({_B_LOST})",
    "a_faults": f"{_A_LOST}",
    "b_faults": f"{_B_LOST}",
    "a_bpm": f"{72 * BPM}",
    "b_bpm": f"{74 * BPM}",
    "[ab]_steady": "1",
    "settings_low_bpm": "50",
    "settings_high_bpm": "120",
    "settings_tolerance_bpm": "5",
    r"\w+": "0",
}


def truth_table() -> str:
    rows = "".join(
        f"""
wire f_row_{case} = done && f_a == {a} && f_b == {b} && f_related == {related};
wire assert_case_{case} = !f_row_{case} || (verdict_case == {case} && verdict_alarm == {alarm}
    && verdict_fault == {fault} && verdict_code == {code} && verdict_severity == {severity});
wire cover_case_{case} = f_row_{case};"""
        for a, b, related, case, alarm, fault, code, severity in TABLE
    )
    inputs = sampled("a", "a_within") + sampled("b", "b_within") + sampled("related", "related")
    return STEPS + inputs + rows


def voted_table() -> str:
    text = STEPS + one_at_a_time("voter")
    text += "wire f_evidence = vote_evidence_a != 0 || vote_evidence_b != 0;\n"
    for x in "ab":
        inside = f"{x}_bpm > settings_low_bpm * {BPM} && {x}_bpm < settings_high_bpm * {BPM}"
        text += held(x, f"{x}_valid && {inside}") + held(f"{x}_valid", f"{x}_valid")
    for a, b, related, case, alarm, fault, code, severity in TABLE:
        text += f"""
wire assert_case_{case} = !(done && vote_case == {case}) || (f_a == {a} && f_b == {b}
    && ({1 - related} || (f_a_valid && f_b_valid))
    && vote_code == {code} && vote_severity == {severity} && vote_fault == ({fault} || f_evidence)
    && (vote_mode != {TWO_OF_TWO} || !vote_valid || vote_alarm == {alarm}));"""
    return f"""{text}
wire assert_one_of_the_cases = vote_case >= 1 && vote_case <= 8;
wire cover_case_1_in_2oo2 = done && vote_case == 1 && vote_mode == {TWO_OF_TWO} && vote_valid;
wire cover_case_6 = done && vote_case == 6;
wire cover_case_7 = done && vote_case == 7;
wire cover_case_8 = done && vote_case == 8;
"""


def mode_changes() -> str:
    settled, recover = spec.SETTLE_TICKS + 1, spec.RECOVER_TICKS
    top = f"(f_high_safety ? {ONE_OF_TWO} : {TWO_OF_TWO})"
    legal = {
        (TWO_OF_TWO, ONE_OF_TWO): "f_high_safety && (f_fault || f_bad_a || f_bad_b)",
        (TWO_OF_TWO, ONE_OF_ONE): "!f_high_safety && f_bad_a != f_bad_b",
        (TWO_OF_TWO, SAFE): "!f_high_safety && f_bad_a && f_bad_b",
        (ONE_OF_TWO, TWO_OF_TWO): f"f_faultless == {recover}",
        (ONE_OF_TWO, ONE_OF_ONE): "f_bad_a != f_bad_b",
        (ONE_OF_TWO, SAFE): "f_bad_a && f_bad_b",
        (ONE_OF_ONE, SAFE): "f_was_a ? f_bad_a && !f_fit_b : f_bad_b && !f_fit_a",
        (SAFE, ONE_OF_ONE): "service_a ? f_bad_b : f_bad_a",
    }
    for mode in (ONE_OF_TWO, TWO_OF_TWO):
        legal[ONE_OF_ONE, mode] = f"f_well == {recover} && {top} == {mode}"
        legal[SAFE, mode] = f"f_well != 0 && (f_fit_a || f_fit_b) && {top} == {mode}"
    text = STEPS + "".join(sampled(x, x) for x in ("bad_a", "bad_b", "fault", "high_safety"))
    text += sampled("was", "service_mode", 2) + run("well", "related && !bad_a && !bad_b", recover)
    text += run("faultless", "related && !bad_a && !bad_b && !fault", recover)
    for x in "ab":
        text += f"""{sampled(f"was_{x}", f"service_{x}")}{run(f"good_{x}", f"!bad_{x}", settled)}
wire f_fit_{x} = f_good_{x} == {settled};
wire assert_bad_{x}_leaves = !(done && f_bad_{x} && service_{x})
    || (f_was == {TWO_OF_TWO} && service_mode == {ONE_OF_TWO});
wire assert_good_{x}_stays = !(done && f_was_{x} && !f_bad_{x}) || service_{x};
wire assert_{x}_settles_first = !(done && !f_was_{x} && service_{x} && service_mode == {ONE_OF_ONE})
    || f_fit_{x};
"""
    for (was, now), reason in legal.items():
        change = f"done && f_was == {was} && service_mode == {now}"
        text += f"wire cover_{was}_to_{now} = {change};\n"
        text += f"wire assert_{was}_to_{now} = !({change}) || ({reason});\n"
    return f"""{text}
reg [3:0] f_last = 0;
reg f_reset = 0;
wire [3:0] f_service = {{service_mode, service_a, service_b}};
always @(posedge clk) {{f_last, f_reset}} <= {{f_service, rst}};
wire assert_changes_only_in_a_step = done || f_service == (f_reset ? 0 : f_last);
wire assert_mode_counts_channels = service_a + service_b == (service_mode > 1 ? 2 : service_mode);
"""


def way_to_safe_mode() -> str:
    return f"""{run("both_bad", "bad_a && bad_b", 2)}{sampled("was", "service_mode", 2)}
wire assert_safe = f_both_bad != 2 || (service_mode == {SAFE} && !service_a && !service_b);
wire cover_in_two_steps = f_both_bad == 2 && f_was == {ONE_OF_TWO};
wire cover_in_one_step = f_both_bad == 1 && f_was == {TWO_OF_TWO} && service_mode == {SAFE};
"""


def out_of_service() -> str:
    text = STEPS
    for x, other in ("ab", "ba"):
        text += f"""{held(x, f"{x}_bpm", WORDS.rate.bits)}
{sampled(f"out_{other}", f"!service_{other} || bad_{other}")}
wire assert_only_{x} = !(done && f_out_{other} && shown_valid) || shown_bpm == f_{x};
wire cover_only_{x} = done && f_out_{other} && shown_valid && f_a != f_b;
"""
    return text + "wire assert_neither = !(done && f_out_a && f_out_b && shown_valid);\n"


def isolation() -> str:
    text = f"""{STEPS}{one_at_a_time("voter")}
wire f_chosen = {at_work("voter", "chosen")} == 0;
wire assert_chosen_by_done = f_chosen || !done;
"""
    for x, other in ("ab", "ba"):
        text += f"""{held(x, f"{x}_bpm", WORDS.rate.bits)}{held(f"{x}_faulty", f"{x}_faults != 0")}
wire f_out_{x} = vote_evidence_{x} != 0;
wire assert_{x}_is_not_used = !(@chosen@ && f_out_{x} && @use_{x}@);
wire assert_a_fault_isolates_{x} = !(done && f_{x}_faulty) || f_out_{x};
wire lemma_only_{x} = !(f_chosen && f_out_{other} && vote_valid) || vote_bpm == f_{x};
wire cover_only_{x} = done && f_out_{other} && vote_valid && f_a != f_b;
"""
    return f"""{text}
wire assert_neither = !(done && vote_valid && (vote_mode == {SAFE} || (f_out_a && f_out_b)));
wire assert_no_number_without_a_rate = vote_valid || vote_bpm == 0;
wire cover_both = done && vote_valid && vote_bpm != f_a && vote_bpm != f_b;
"""


def never_silent() -> str:
    return f"""{STEPS}{one_at_a_time("voter")}{run("votes", "1", spec.START_TICKS)}
reg f_shown = 0;
always @(posedge clk) f_shown <= !rst && (f_shown || (done && vote_valid));
wire f_decided = {at_work("voter", "selected")} == 0;
wire lemma_the_wait_runs_down = @waiting@ == 0
    || (!f_shown && @waiting@ + f_votes + f_decided == {spec.START_TICKS});
wire f_starting = f_votes < {spec.START_TICKS} && !f_shown;
wire lemma_a_rate_ends_the_wait = !(f_decided && vote_valid) || @waiting@ == 0;
wire lemma_a_rate_or_an_alarm = !f_decided || vote_valid || vote_alarm || f_starting;
wire assert_decided_by_done = f_decided || !done;
wire cover_never_a_rate = done && !vote_valid && !f_starting && !f_shown;
wire cover_a_rate_is_lost = done && !vote_valid && f_shown;
wire cover_a_rate_and_no_alarm = done && vote_valid && !vote_alarm;
"""


def stand_in() -> str:
    """`f_sound` and the like are of the cycle before `done`."""
    rate = "{{{0}_bpm, {0}_valid, {0}_steady, {0}_erratic}}".format
    whole = "{{{0}_bpm, {0}_valid, {0}_steady, {0}_erratic, {0}_faults}}".format
    noisy = int(Evidence.NOISY)
    return f"""
reg f_sound = 0, f_slow = 0, f_enabled = 0, f_borne_out = 0;
always @(posedge clk) begin
    f_sound <= ecg_valid && ecg_faults == 0 && ecg_bpm > pulse_bpm
        && pulse_valid && (pulse_faults & ~{noisy}) == 0;
    f_slow <= pulse_bpm <= low_bpm * {BPM};
    f_enabled <= enabled;
    f_borne_out <= tracing_in_step && ecg_valid && pulse_valid
        && (ecg_faults == 0 || pulse_faults == 0);
end
wire [7:0] f_hidden = ecg_faults & ~ecg_vote_faults
    | (deficit ? 0 : pulse_faults & ~pulse_vote_faults);
wire lemma_no_rate_is_made_up = {rate("ecg_vote")} == {rate("ecg")}
    && (deficit ? {whole("pulse_vote")} == {whole("ecg")}
        : {rate("pulse_vote")} == {rate("pulse")});
wire lemma_no_fault_but_noise_is_hidden = (f_hidden & ~{noisy}) == 0;
wire lemma_noise_is_hidden_only_by_a_sound_channel_in_step = !done || f_hidden == 0 || f_borne_out;
wire lemma_only_for_sound_channels = !(done && deficit) || f_sound;
wire lemma_a_slow_pulse_alarms = !(done && deficit && f_slow) || slow;
wire assert_off_unless_enabled = !done || f_enabled || (!deficit && !slow && !traced
    && ecg_vote_faults == ecg_faults && pulse_vote_faults == pulse_faults);
wire cover_a_slow_deficit = done && deficit && slow;
wire cover_a_lead_is_marked = done && (ecg_vote_faults & ~ecg_faults) != 0;
wire cover_noise_is_hidden = done && f_hidden != 0;
"""


# fmt: off
PROOFS = (
    Proof("truth_table", "truth_table", truth_table, (r"(4: verdict_alarm <=) 1", r"\1 0")),
    Proof("truth_table_in_voter", "voter", voted_table, (r"a_valid && over", "b_valid && over"),
          OUTAGES, lambda: CORRELATION),
    Proof("mode_changes", "degradation", mode_changes, (r"well_ticks == \d+", "well_ticks == 5")),
    Proof("way_to_safe_mode", "degradation", way_to_safe_mode,
          (r" && !bad_a\) \|\| fit_a", ") || fit_a"), from_any_state=True),
    Proof("out_of_service", "selector", out_of_service, ("heard_b = service_b && ", "heard_b = ")),
    Proof("stand_in", "stand_in", stand_in, (r" && \(ecg_faults == 0\)", "")),
    Proof("isolation", "voter", isolation, (r"(heard_a = .*)!\w*bad_a", r"\1 1"),
          OUTAGES, lambda: CORRELATION),
    Proof("never_silent_vote", "voter", never_silent, (r"waiting == 0", "waiting == 1"),
          OUTAGES, lambda: CORRELATION),
)
# fmt: on
