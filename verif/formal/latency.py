"""The bound on the cycles that a frame of `core` takes: each stage's own, and then their sum."""

import re
from functools import partial

from ...golden.spec.codes import Mode
from ...golden.spec.formats import DEFAULT_WORDS
from ...golden.spec.safety import WATCHDOG_CYCLES
from ...hdl.arith.instructions import Size
from ...hdl.arith.processor import most_cycles
from ...hdl.beats.network import Findings
from ...hdl.beats.network_inputs import LEAD_BITS, NetworkInputs
from ...hdl.beats.pulse_detector import PulseWires, SlopeSum
from ...hdl.ports import Beat, Health
from ..conversion.convert import convert
from .proof import ARITHMETIC, REACHABILITY, Proof, induction
from .steps import STEPS, at_work

# Each stage of `core`: its block, and the signals that start and end it.
STAGES = (
    ("network", "take", "found_a"),
    ("pulse_detector", "take", "found_b"),
    ("rate_counter", "found_a", "counted_a"),
    ("rate_counter", "found_b", "counted_b"),
    ("correlator", "ask", "correlated"),
    ("decisions", "correlated", "voted"),
)
ENDS = tuple(done for _, _, done in STAGES)
# The engine's is too long to prove. Its order of work does not depend on the data, and its bench
# holds it to this. A program's is the count of its rows, since every loop has a fixed bound.
_WIRES = PulseWires(Beat(), Health(), Health())
_LEAD = NetworkInputs((_FOUND := Findings()).rise, _FOUND.waves, None)
ENGINE_CYCLES, LEAD_CYCLES = 11_000, most_cycles([_LEAD.step], Size(LEAD_BITS))
MOST = {
    "network": LEAD_CYCLES + ENGINE_CYCLES,
    "pulse_detector": 1 + most_cycles([SlopeSum(_WIRES, DEFAULT_WORDS).step], Size(SlopeSum.BITS)),
    "rate_counter": 115,
    "correlator": 700,
    "decisions": 232,
}
FRAME = sum(MOST[x] for x in ("network", "rate_counter", "correlator", "decisions")) + 1

# The registers of more than two bits on which a stage's bound depends.
SEQUENCERS = re.compile(r"(\w*\d_)?(pc|row|probe|count|left|octave|step|place)")


def data_of(block: str) -> str:
    """All the others. A bound then holds for any data, and the solver has little to follow."""
    design = convert(block).flat
    clocked = set(re.findall(r"(\w+) <= ", design))
    wide = [
        f"w:{name}"
        for top, name in re.findall(r"^reg (?:signed )?\[(\d+):0\] (\w+);", design, re.MULTILINE)
        if int(top) > 1 and name in clocked and not SEQUENCERS.fullmatch(name)
    ]
    return " ".join([ARITHMETIC, *wide])


def timer(name: str, start: str, done: str, most: int) -> str:
    """`f_<name>` counts from 1 in the cycle after `start` until `done`, and is otherwise 0."""
    return f"""
reg [{(most + 1).bit_length() - 1}:0] f_{name} = 0;
always @(posedge clk)
    f_{name} <= rst ? 0 : {start} ? 1 : {done} || f_{name} == 0 ? 0 : f_{name} + 1;
"""


def stage(block: str) -> str:
    most = MOST[block]
    return f"""{STEPS}{timer("cycles", "start", "done", most)}
wire assert_in_time = f_cycles <= {most};
wire cover_a_second_step = done && f_steps == 1;
"""


def decisions() -> str:
    """The rest of `voter`, from the end of the correlator."""
    return f"""{timer("cycles", "correlated", "done", MOST["decisions"])}
wire assume_one_step_at_a_time = !(correlated && f_cycles != 0);
wire lemma_one_stage = {at_work("voter", "done")} - {at_work("voter", "correlated")}
    == (f_cycles != 0);
wire assert_in_time = f_cycles <= {MOST["decisions"]};
wire cover_a_step = done;
"""


def frame() -> str:
    """Each stage ends at any time that its own proof allows."""
    text = timer("cycles", "(frame_valid && frame_ready)", "done", FRAME)
    deadlines = {"take": 0}  # the latest cycle for each signal
    for block, start, done in STAGES:
        most = MOST[block]
        begun = deadlines.get(start, max(deadlines.values()))
        deadlines[done] = begun + most
        text += f"""{timer(done, f"@{start}@", f"@{done}@", most)}
wire f_{done}_due = f_{done} != 0;
wire assume_{done}_as_proved = @{done}@ ? f_{done}_due : f_{done} != {most};
wire lemma_{done}_in_time = !f_{done}_due || (f_{done} <= {most} && f_cycles <= {begun} + f_{done});
wire lemma_{done}_is_free = !(@{start}@ && f_{done}_due);
"""
    text += "wire [1:0] f_voting = f_correlated_due + f_voted_due;\n"
    for x, bit in (("a", 1), ("b", 0)):
        at_work = f"f_found_{x}_due + f_counted_{x}_due + @join\\d+_seen@[{bit}] + f_voting + done"
        text += f"wire lemma_one_stage_of_{x} = {at_work} + 3'd0 == (f_cycles != 0);\n"
    return f"""{text}
wire lemma_not_both_wait = @join\\d+_seen@ != 3;
wire lemma_ready_between_frames = @framer\\d+_busy@ == (f_cycles != 0 && !done);
wire lemma_it_waits_for_the_vote = @framer\\d+_asked@ == (f_voting != 0);
wire lemma_a_vote_on_a_tick = f_voting == 0 || tick;
wire lemma_in_time = f_cycles <= {FRAME};
wire assert_ready_between_frames = frame_ready == (!rst && (f_cycles == 0 || done));
wire cover_a_tick = done && tick;
wire cover_the_longest_frame = f_cycles == {FRAME};
"""


def watchdog() -> str:
    """Whatever the stages do, even if they never end."""
    late = WATCHDOG_CYCLES + 2
    return f"""
reg [{late.bit_length() - 1}:0] f_cycles = 0;
reg f_failed = 0;
always @(posedge clk) begin
    f_cycles <= rst ? 0 : frame_valid && frame_ready ? 1
        : done || f_cycles == 0 ? 0 : f_cycles + (f_cycles != {late});
    f_failed <= safety_failed && !rst;
end
wire lemma_it_counts = safety_failed || (f_cycles > {WATCHDOG_CYCLES} ? @overrun@
    : f_cycles == 0 || (@working@ && @guard\\d+_cycles@ >= f_cycles - 1));
wire lemma_it_stops = @guard\\d+_cycles@ < {WATCHDOG_CYCLES};
wire lemma_a_late_frame_is_a_failure = f_cycles < {late} || safety_failed;
wire assert_a_failure_lasts = !f_failed || safety_failed;
wire assert_a_failure_is_safe = !safety_failed
    || (!vote_valid && vote_bpm == 0 && vote_alarm && vote_mode == {Mode.SAFE:d});
wire cover_a_late_frame = f_cycles == {late};
"""


def _slowest_stages() -> dict[str, str]:
    """Quick until the first tick."""
    ends = {rf"(?:\w*\d_)?{x}": f"f_{x} == (tick ? {MOST[block]} : 1)" for block, _, x in STAGES}
    return ends | {"frame_valid": "1", r"\w+": "0"}


def _stage_proof(block: str, breakage: tuple[str, str]) -> Proof:
    return Proof(
        f"latency_{block}",
        block,
        partial(stage, block),
        breakage,
        arbitrary=partial(data_of, block),
        own_driver=block == "correlator",
        engine=REACHABILITY,
        remark=lambda: f"at most {MOST[block]} cycles",
    )


# fmt: off
PROOFS = (
    _stage_proof("rate_counter", (r"(_place <= \w+ \? \(\w+ \+) 1", r"\1 0")),
    _stage_proof("correlator", (r"probe <= \{.*", "probe <= probe;")),
    Proof("latency_decisions", "voter", decisions, (r"(compare <= .*_turn !=) 2", r"\1 3"),
          arbitrary=partial(data_of, "voter"), free=("correlated",),
          own_driver=True, engine=induction(MOST["decisions"] + 4),
          remark=lambda: f"at most {MOST['decisions']} cycles"),
    Proof("frame_bound", "core", frame, (r"\(measured && !tick\)", "0"), _slowest_stages(),
          free=ENDS, own_driver=True, remark=lambda: f"at most {FRAME} cycles"),
    Proof("watchdog", "core", watchdog, (r"(_cycles <= \w+ \+) 1", r"\1 0"),
          {"frame_valid": "1", r"\w+": "0"}, lambda: ARITHMETIC, free=ENDS, own_driver=True),
)
# fmt: on
