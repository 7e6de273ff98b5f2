"""The bound on the cycles that a frame of `core` takes: each stage's own, and then their sum."""

import re
from functools import partial

from ...golden.spec.safety import WATCHDOG_CYCLES
from ...golden.spec.codes import Mode
from ..adequacy.stand_in import bench_of
from ..replay.convert import convert
from .proof import ARITHMETIC, REACHABILITY, Proof
from .steps import STEPS

# Each stage of `core`: its block, and the signals that start and end it.
STAGES = (
    ("qrs_detector", "take", "found_a"),
    ("pulse_detector", "take", "found_b"),
    ("rate_counter", "found_a", "counted_a"),
    ("rate_counter", "found_b", "counted_b"),
    ("voter", "ask", "voted"),
)
WIDEST_CONTROL = 5  # bits


def most_cycles(block: str) -> int:
    """The limit that the block's bench holds it to."""
    return bench_of(block).BENCH.most_cycles


def frame_cycles() -> int:
    detector = max(map(most_cycles, ("qrs_detector", "pulse_detector")))
    return detector + most_cycles("rate_counter") + most_cycles("voter") + 1


def data_of(block: str) -> str:
    """Every wide register but the correlator's sequencer. A bound then holds for any data."""
    design = convert(block).text
    clocked = set(re.findall(r"(\w+) <= ", design))
    wide = [
        f"w:{name}"
        for top, name in re.findall(r"^reg (?:signed )?\[(\d+):0\] (\w+);", design, re.MULTILINE)
        if int(top) >= WIDEST_CONTROL and name in clocked
        if not re.search(r"correlator\d+_(pc|row|probe)$", name)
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
    most = most_cycles(block)
    return f"""{STEPS}{timer("cycles", "start", "done", most)}
wire assert_in_time = f_cycles <= {most};
wire cover_a_second_step = done && f_steps == 1;
"""


def frame() -> str:
    """Each stage ends at any time that its own proof allows. The frame count is arbitrary."""
    text = timer("cycles", "(frame_valid && frame_ready)", "done", frame_cycles())
    for block, start, done in STAGES:
        most = most_cycles(block)
        text += f"""{timer(done, start, done, most)}
wire assume_{done}_as_proved = {done} ? f_{done} != 0 : f_{done} != {most};
wire assert_{done}_is_free = !({start} && f_{done} != 0);
"""
    return f"""{text}
wire assert_in_time = f_cycles <= {frame_cycles()};
wire assert_done_only_after_a_frame = !done || f_cycles != 0;
wire assert_ready_between_frames = frame_ready == (!rst && (f_cycles == 0 || done));
wire cover_a_tick = done && tick;
wire cover_another_frame = done && !tick;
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
wire assert_a_late_frame_is_a_failure = f_cycles != {late} || safety_failed;
wire assert_a_failure_lasts = !f_failed || safety_failed;
wire assert_a_failure_is_safe = !safety_failed
    || (!vote_valid && vote_bpm == 0 && vote_alarm && vote_mode == {Mode.SAFE:d});
wire cover_a_late_frame = f_cycles == {late};
"""


def _ends() -> str:
    ends = " ".join(f"w:{done}" for _, _, done in STAGES)
    return f"{ends} w:framer*_frame"


def _stage_proof(block: str, breakage: tuple[str, str]) -> Proof:
    return Proof(
        f"latency_{block}",
        block,
        partial(stage, block),
        breakage,
        arbitrary=partial(data_of, block),
        engine=REACHABILITY,
        quick=block != "voter",
        remark=lambda: f"at most {most_cycles(block)} cycles",
    )


_NO_ANSWER = (r"(?m)^( {8}done <= )(?!0;)", r"\1!start && 0 && ")

# fmt: off
PROOFS = (
    _stage_proof("qrs_detector", _NO_ANSWER),
    _stage_proof("pulse_detector", _NO_ANSWER),
    _stage_proof("rate_counter", (r"_turn != 2", "_turn != 3")),
    _stage_proof("voter", (r"_probe <= \((\w+) >>> 1\)", r"_probe <= \1")),
    Proof("frame_bound", "core", frame, (r"\(measured && \(!tick\)\)", "0"), arbitrary=_ends,
          engine=REACHABILITY, quick=False, remark=lambda: f"at most {frame_cycles()} cycles"),
    Proof("watchdog", "core", watchdog, (r"(_cycles <= \(\w+ \+) 1", r"\1 0"),
          {"rst": "0", "frame_valid": "1"}, arbitrary=lambda: f"{_ends()} w:*checks_*",
          engine=REACHABILITY, quick=False),
)
# fmt: on
