"""A board on the bench: its two chips' models, a UART receiver, and a way to replay signals.

The bench is plain Verilog, so it runs any source that has the board's ports, a netlist too. It has
the handshake of a block: `done` pulses every STEP_NS, when the inputs may change.
"""

import re
from functools import cache
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.golden.spec.telemetry import BAUD
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.conversion.convert import Module, simulated
from vitalvote.verif.conversion.hierarchy import instances
from vitalvote.verif.replay.build import Sources, compile_library, port_macros, rescheduled
from vitalvote.verif.replay.compiled import Simulation

MODELS = Path(__file__).with_name("models")
CLOCK_HZ = 1_000_000  # the slowest at which the drivers run as they do on a board
STEP_NS = 200_000
STEP_HZ = 10**9 // STEP_NS
BUTTONS = ("button_acknowledge", "button_pause", "button_reset")
LAMPS = ("lamp_red", "lamp_yellow", "lamp_cyan", "lamp_rate", "lamp_fault", "lamp_paused")
SHOWN = (*LAMPS, "buzzer", "heartbeat")
DRIVEN = [f"{chip}_{pin}" for chip in ("ads", "afe") for pin in ("cs_n", "sclk", "mosi", "reset_n")]
FROM_BOARD = (*DRIVEN, *SHOWN, "uart_tx")
TO_BOARD = (*BUTTONS, "ads_miso", "ads_ready", "afe_miso", "afe_ready")
FINGER = 5_000_000  # an ordinary one passes 50 nA for each mA, in the model's units
SOUND = {  # every input, as it is with a still patient and sound chips that keep poor time
    **dict.fromkeys((*BUTTONS, "lead_off", "ecg_uv", "pacer_uv", "pacer_us", "resp"), 0),
    **dict.fromkeys(("afe_stuck", "ambient_na", "probe_fault"), 0),
    **dict.fromkeys(("ads_powered", "afe_powered"), 1),
    **dict.fromkeys(("red", "infrared"), FINGER),
    **{"ads_id": 0x73, "ads_ppm": 12_000, "afe_ppm": -200},
}
# What the design takes with each frame, by its name in its driver.
TAPS = {
    "ads1292r": ("ecg_value", "ecg_valid", "resp_value", "resp_valid", "pacer_pulse"),
    "afe4490": ("red_value", "red_valid", "infrared_value", "infrared_valid"),
    "time_base": ("strobes_frame",),
}
TAPPED = [name for names in TAPS.values() for name in names]
WIDTHS = {
    **dict.fromkeys(("ecg_uv", "pacer_uv", "resp", "ads_ppm", "afe_ppm"), "signed [23:0] "),
    **dict.fromkeys(("afe_stuck", "ambient_na"), "[23:0] "),
    **dict.fromkeys(("red", "infrared", "pins"), "[30:0] "),
    **dict.fromkeys(("ads_refusal", "afe_refusal"), "[3:0] "),
    **dict.fromkeys(("ads_id", "pacer_us", "buzzing"), "[7:0] "),
    **{"received": "[30:0] ", "received_more": "[30:0] ", "probe_fault": "[10:0] "},
    **{f"{way}_{x}": "signed [23:0] " for x in TAPPED if "value" in x for way in ("taken", "tap")},
}
HELD = (
    "done",
    "received",
    "received_more",
    "pins",
    "buzzing",
    *(f"taken_{name}" for name in TAPPED),
)
SEEN = (*SHOWN, "ads_refusal", "afe_refusal", *HELD)


def refusals(chip):
    """The names of the rules that a model holds a master to, by number."""
    found = re.findall(r"REFUSE_(\w+) = (\d+)", (MODELS / f"{chip}_model.v").read_text())
    return {int(number): name.lower() for name, number in found}


def _links(names, prefix=""):
    return ", ".join(f".{name}({prefix}{name})" for name in names)


def _declared(kind, names):
    return "\n".join(f"{kind} {WIDTHS.get(name, '')}{name};" for name in names)


def _bench(inputs, outputs, board, clock_hz):
    """`pins` is a checksum of every output of the board in every cycle since its first reset.

    `received` has the last three bytes of a step, each under its stop bit, and `received_more`
    three before them.
    `pacer_uv` is added to the ECG for the first `pacer_us` of a step.
    `buzzing` counts the cycles of a step for which the buzzer is on. The AFE4490's reset pin is
    tied high, as on its breakout.
    """
    period_ns, spi = (
        10**9 // clock_hz,
        ("cs_n", "sclk", "mosi", "miso", "ready", "powered", "refusal"),
    )
    assert STEP_NS % period_ns == 0, "a step would never end"
    inputs = ["clk", "rst", "start", *SOUND, *inputs]
    inner = {*FROM_BOARD, *TO_BOARD, *(f"tap_{x}" for x in TAPPED)} - {*inputs, *outputs}
    return f"""`timescale 1ns / 1ps
/* verilator lint_off WIDTH */ /* verilator lint_off INITIALDLY */
module rig ({", ".join([*inputs, *outputs])});
{_declared("input", inputs)}
{_declared("output", outputs)}
{_declared("reg", HELD)}
{_declared("wire", sorted(inner))}
{board}
integer now = 0, began = 0, place = 0, step_ns = 0;
wire pacing = step_ns < 1000 * pacer_us;
wire signed [23:0] lead_uv = pacing ? ecg_uv + pacer_uv : ecg_uv;
ads1292r_model #({period_ns}) ads (.fast_ppm(ads_ppm), .id(ads_id), .ecg_uv(lead_uv),
    {_links([*spi, "reset_n"], "ads_")}, {_links(["clk", "lead_off", "resp"])});
afe4490_model #({period_ns}) afe (.fast_ppm(afe_ppm), .stuck(afe_stuck), .reset_n(1'b1),
    {_links(spi, "afe_")}, {_links(["clk", "red", "infrared", "ambient_na", "probe_fault"])});

reg awake = 0;
reg [7:0] bits = 0;
initial {{{", ".join(HELD)}}} = 0;
always @(posedge clk) begin
    now <= now + 1;
    step_ns <= step_ns == {STEP_NS - period_ns} ? 0 : step_ns + {period_ns};
    done <= step_ns == {STEP_NS - period_ns};
    awake <= now >= 8;
    if (done) {{received, received_more, taken_strobes_frame}} <= 0;
    if (awake) begin
        buzzing <= (done ? 0 : buzzing) + buzzer;
        pins <= {{pins, 1'b0}} ^ (pins[30] ? 9 : 0) ^ {{{", ".join(FROM_BOARD)}}};
        if (tap_strobes_frame) begin {" ".join(f"taken_{x} <= tap_{x};" for x in TAPPED)} end
    end
    if (place == 0) begin
        if (awake && !uart_tx) begin place <= 1; began <= now; end
    end else if (now - began == (2 * place + 1) * {clock_hz} / {2 * BAUD}) begin
        bits <= {{uart_tx, bits[7:1]}};
        place <= place == 9 ? 0 : place + 1;
        if (place == 9) {{received_more[26:0], received[26:0]}}
            <= {{done ? 45'd0 : {{received_more[17:0], received[26:0]}}, uart_tx, bits}};
    end
end
endmodule
{"".join(path.read_text() for path in sorted(MODELS.glob("*.v")))}
"""


def rig_text(board, source, clock_hz=CLOCK_HZ):
    """The bench with the board inside it. Nothing is tapped."""
    pins = _links(["clk", *TO_BOARD, *FROM_BOARD])
    inside = "".join(f"assign tap_{name} = 0;\n" for name in TAPPED)
    if board == "icebreaker":
        inside += "wire paused_n;\nassign lamp_paused = !paused_n;\n"
        pins = pins.replace(".lamp_paused(lamp_paused)", ".lamp_paused_n(paused_n)")
    return _bench((), SEEN, f"{inside}{board} board ({pins});", clock_hz) + source


def plain_rig(board, source, clock_hz=CLOCK_HZ):
    return Simulation(Module("rig", rig_text(board, source, clock_hz)), verbatim=True)


@cache
def _fast_sources(board, settings, clock_hz):
    """The board is rescheduled beside the bench, and rig.cpp carries the wires between them."""
    module = simulated(board, settings, clock_hz=clock_hz)
    blocks = {each.blocks[-1]: each.nets for each in instances(module.text)[1:]}
    taps = {x: blocks[chip][x] for chip, names in TAPS.items() for x in names if x in blocks[chip]}
    verilog, macros = rescheduled(module.text, list(taps.values()))
    back = {name: f"board.{name}" for name in FROM_BOARD}
    back |= {"lamp_paused": "!board.lamp_paused_n"} if board == "icebreaker" else {}
    back |= {f"tap_{name}": f"board.net{number}" for number, name in enumerate(taps)}
    given = [*FROM_BOARD, *(f"tap_{name}" for name in TAPPED)]
    outputs = [x for x in (*SEEN, *TO_BOARD) if x not in (*SHOWN, *BUTTONS)]
    whole = Module("rig", rig_text(board, "", clock_hz))
    macros |= port_macros(whole.inputs, whole.outputs) | {
        "TO_BOARD": " ".join(f"PIN({name})" for name in TO_BOARD),
        "FROM_BOARD": " ".join(f"bench.{name} = {value};" for name, value in back.items()),
    }
    text = _bench(given, outputs, "", clock_hz) + verilog
    return whole, Sources(board, text, macros, Path(__file__).with_name("rig.cpp"))


class FastRig(Simulation):
    def __init__(self, board, settings=DEFAULT_SETTINGS, clock_hz=CLOCK_HZ):
        self.module, sources = _fast_sources(board, settings, clock_hz)
        self._open(compile_library(sources))


def play(rig, seconds, **inputs):
    """The rig's outputs at each step. Inputs that are left out are `SOUND`."""
    steps = round(seconds * STEP_HZ)
    given = {
        name: np.round(value[:steps]) if np.ndim(value) else np.full(steps, round(value))
        for name, value in (SOUND | inputs).items()
    }
    return rig.run(given)


def smooth(samples):
    """A signal at the frame rate, made continuous enough for a chip to sample when it likes."""
    middle = np.median(samples)
    return resample_poly(samples - middle, STEP_HZ // FRAME_HZ, 1, padtype="edge") + middle


def during(seconds, start, end):
    time = np.arange(round(seconds * STEP_HZ)) / STEP_HZ
    return ((time >= start) & (time < end)).astype(int)


def uart_bytes(seen):
    """Those that had a good stop bit."""
    words = np.column_stack([seen["received_more"], seen["received"]])
    framed = (words[..., None] >> np.array([18, 9, 0]) & 511).ravel()
    return bytes(framed[framed >= 256].astype(np.uint8))
