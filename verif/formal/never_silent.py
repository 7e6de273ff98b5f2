"""From the trackers' inputs to the sound: `judge` and `annunciator` together, from any state."""

from functools import partial

from ...golden.spec.alarm_codes import ARREST, Alarm, Priority
from ...golden.spec.alarms import NOISY_LEVEL
from ...golden.spec.codes import Source
from ...golden.spec.machines import RENEWED
from ...golden.spec.sources import SourceState
from ...golden.spec.timing import ticks
from ..conversion.convert import convert
from .bounded import BACK_TO_BACK, between_steps, first, in_range, steps
from .proof import Proof

HIGH = int(Priority.HIGH)
# What bears only on other alarms may be anything: the rates, and the count of ectopic beats.
OTHERS = " ".join(f"w:{name}" for name in ("clear_*", "from_rates", "hr_*", "theirs_*", "*_minute"))


def _annunciator() -> str:
    """Its module, with the priority that sounds as a further output."""
    design = between_steps(convert("annunciator").flat)
    design = design.replace("module annunciator (", "module annunciator (sounding,")
    return design.replace("reg [1:0] sounding;", "output [1:0] sounding;\nreg [1:0] sounding;")


def _panel() -> str:
    """It takes a frame after each tick, as in `monitor`, and no button is pressed."""
    wired = {port.name: port.name for port in convert("annunciator").inputs}
    wired |= {"clk": "clk", "rst": "rst", "start": "done", "pause_s": "policy_audio_pause_s"}
    wired |= {"tick": "1'b1", "acknowledge": "1'b0", "pause": "1'b0"}
    wired |= {"done": "f_announced", "panel_patient": "f_shown", "sounding": "f_sounding"}
    ports = ", ".join(f".{port}({wire})" for port, wire in wired.items())
    return f"wire f_announced;\nwire [1:0] f_shown, f_sounding;\nannunciator f_panel ({ports});"


def _properties(due: int, seconds: float, before: str) -> str:
    """If the first tick leaves `before` true, one of the alarms `due` is kept `seconds` later.

    If a lethal one is kept, and none was at first, the panel has shown and sounded it.
    """
    sound = f"{before} && {in_range('judge')}"
    return f"""{steps("judge", ticks(seconds) + 1)}{_panel()}
wire f_lethal = (masks_kept & {RENEWED}) != 0;
{first("old", "f_lethal")}{first("before", sound)}
reg f_heard = 0, f_was_lethal = 0;
always @(posedge clk) begin
    if (done) f_was_lethal <= f_lethal;
    if (f_announced && f_was_lethal && f_shown == {HIGH} && f_sounding == {HIGH}) f_heard <= 1;
end
wire cover_in_time = f_over && f_before && !f_old;
wire assert_it_is_kept = !(f_over && f_before) || (masks_kept & {due}) != 0;
wire assert_it_is_heard = !(cover_in_time && f_was_lethal) || f_heard;
"""


def _proof(
    name: str,
    due: int,
    seconds: float,
    given: dict[str, str],
    breakage: tuple[str, str],
    before: str = "1",
) -> Proof:
    """The inputs that are not `given` may do anything."""
    given = BACK_TO_BACK | {"answered|settings_published": "0"} | given
    properties = partial(_properties, due, seconds, before)
    return Proof(
        f"never_silent_{name}",
        "judge",
        properties,
        breakage,
        arbitrary=lambda: OTHERS,
        given=given,
        beside=_annunciator,
    )


_NO_PULSES = {r"pulses\d_beats": "0"}
_NO_QRS = {r"leads\d_tally_beats": "0", r"leads\d_(?:tally_present|rhythms_still)": "1"}
_WRITHING = {
    r"leads\d_tally_present": "1",
    r"leads\d_v[tf]": "0",
    r"leads\d_level": f"{NOISY_LEVEL}",
}
_FINGER = _NO_PULSES | {"pulses0_present": "1", "cuff_pressure_valid": "0"}
_ALONE = _FINGER | {r"pulses\d_present|line_\w+": "0"}
_STOPPED = ARREST | 1 << Alarm.NO_PULSE

# fmt: off
PROOFS = (
    _proof("asystole", ARREST, 8, _NO_QRS | _NO_PULSES, (r"\(signs_beating & 28\) == 0", "0")),
    _proof("fibrillation", ARREST, 10, _WRITHING | _NO_PULSES, (r"vf >= 0", "vf > 0")),
    _proof("pulse_stops", _STOPPED, 7, _ALONE, (r"\(signs_still & 12\)", "(signs_still & 8)"),
           before=f"state_ppg1 == {SourceState.STILL:d} && !@signs_stopped@[{Source.PPG1:d}]"),
)
# fmt: on
