"""The register map of `core_axi` and `monitor_axi`.

The hardware, docs/registers.md and the C header are all made from it. Addresses follow from the
order here, so add a register only at the end of its section, and a field at the end of its word.
The formats are the same whatever the word lengths.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, IntEnum

from . import fuzzy, oximetry, readout, signature
from .alarm_codes import ALARM_BITS, FIRST_ALARMS, MORE_ALARMS, RULING_BITS, Alarm
from .codes import EVIDENCE_BITS, OWN_EVIDENCE_BITS, SOURCE_NAMES, Source
from .formats import DEFAULT_WORDS, LIMIT, SAMPLE, Q
from .monitor import PRESSURE
from .safety import CAUSE_BITS, WATCHDOG_CYCLES
from .settings import WHOLE_RANGES, Settings
from .timing import TICK_HZ
from .vitals import LIFE_TICKS, MEASURE, VITALS

VERSION = 1
MAGIC = 0x5656  # "VV"
KEY = 0x4F50454E  # "OPEN"
ADDRESS_BITS, DATA_BITS = 12, 32
IN_FORCE = 0x100  # from a staged setting to the one that is in force
LOG_ENTRIES = 64
BUS_CLOCK_HZ, TIMEOUT_S = 50_000_000, 0.5

# A frame on the stream is a word for each of these: the sample, and above it a valid bit.
STREAMS = {"core": ("ecg", "ppg"), "monitor": (*SOURCE_NAMES, "red", "infrared", "resp")}
VALID_BIT = SAMPLE.bits


class Kind(Enum):
    RESULT = "read"
    INPUT = "read, write"
    SETTING = "staged"
    COMMAND = "once"  # goes with the next frame, and reads as zero after it
    ACTION = "write"
    STICKY = "write 1 to clear"


class Event(IntEnum):
    NONE = 0
    FAULT = 1
    VOTE = 2
    ALARM = 3
    SETTINGS = 4
    BAD_FRAME = 5


Fields = dict[str, Q]  # side by side, from bit 0. Most are named after ports of the design.


@dataclass(frozen=True)
class Register:
    name: str
    kind: Kind
    fields: Fields
    meaning: str
    span: tuple[int, int] | None = None  # the codes that its first field may be given
    guarded: bool = False  # by the lock
    monitor_only: bool = False
    serves: str = ""  # a command, which must not be waiting when this is written
    address: int = 0

    @property
    def bits(self) -> int:
        return sum(q.bits for q in self.fields.values())


def placed(fields: Fields) -> Iterator[tuple[str, int, Q]]:
    """Each field with its lowest bit."""
    low = 0
    for name, q in fields.items():
        yield name, low, q
        low += q.bits


def _whole(**bits: int) -> Fields:
    return {name: Q(False, width) for name, width in bits.items()}


def _group(prefix: str, first: Fields | None = None, **bits: int) -> Fields:
    return {f"{prefix}_{name}": q for name, q in ((first or {}) | _whole(**bits)).items()}


def _result(name: str, fields: Fields, meaning: str) -> Register:
    return Register(name, Kind.RESULT, fields, meaning)


def _setting(port: str, q: Q | int, meaning: str, span: tuple[int, int] | None = None) -> Register:
    groups = ("settings", "policy", "bounds", "limit")
    name = port.split("_", 1)[1] if port.startswith(groups) else port
    fields = {port: q if isinstance(q, Q) else Q(False, q)}
    span = span or WHOLE_RANGES.get(name)
    return Register(name.upper(), Kind.SETTING, fields, meaning, span, guarded=True)


def _monitors(*registers: Register) -> list[Register]:
    return [replace(register, monitor_only=True) for register in registers]


def _lapses(value: str) -> str:
    return f"from another device; lapses {LIFE_TICKS[value] // TICK_HZ} s after it is written"


_RATE = {"bpm": DEFAULT_WORDS.rate}
_WORD = Q(True, signature.VARIANCE.bits + 1)
_FAULTS = _whole(safety_failed=1, parity_error=1, frames_stopped=1, safety_causes=CAUSE_BITS)
_VOTE = _group("vote", valid=1, mode=2, alarm=1, fault=1)
_EVIDENCE = _group("vote", evidence_a=EVIDENCE_BITS, evidence_b=EVIDENCE_BITS)
_ENTRY = {"alarm": ALARM_BITS, "state": 2, "ruling": RULING_BITS}
EVENT_KIND_BITS, EVENT_DETAIL_BITS = 4, 24
EVENT_FIELDS: dict[Event, Fields] = {
    Event.FAULT: _FAULTS,
    Event.VOTE: _VOTE | _EVIDENCE,
    Event.ALARM: _group("log", None, **_ENTRY, priority=2, audible=1, resumed=1),
    Event.SETTINGS: {},
    Event.BAD_FRAME: {},
}
VOTE_EVENT_BITS = sum(q.bits for q in _VOTE.values())  # a change in the evidence alone is no event

# fmt: off
_HOUSEKEEPING = [
    _result("IDENTITY", _whole(version=8, top=8, magic=16),
            f"version {VERSION} of this map; 1 for `core`, 2 for `monitor`; {MAGIC:#x}"),
    Register("CONTROL", Kind.ACTION, _whole(commit=1, discard=1, next_event=1),
             "put the staged settings in force, or drop them; remove the oldest event"),
    Register("LOCK", Kind.ACTION, _whole(key=32), f"0x{KEY:X} opens it; all else closes it"),
    _result("STATUS", _whole(locked=1, staged=1, events=LOG_ENTRIES.bit_length()),
            "the lock; a guarded setting is staged; the length of the log"),
    _result("FAULTS", _FAULTS, "with any of the first three, nothing reads as valid"),
    Register("FLAGS", Kind.STICKY, _whole(timed_out=1, log_overflowed=1, bad_frame=1),
             "frames stopped; an event was lost; a frame had the wrong length"),
    Register("INTERRUPTS", Kind.STICKY, _whole(on_tick=1, on_event=1, on_fault=1),
             "there was a tick; the log is not empty; a fault began"),
    Register("ENABLES", Kind.INPUT, _whole(tick_enabled=1, event_enabled=1),
             "of the interrupt; a fault always raises it"),
    _result("FRAMES", _whole(frames=32), "frames since reset"),
    _result("TICKS", _whole(ticks=32), "ticks since reset"),
    _result("EVENT_TIME", _whole(event_frame=32), "`FRAMES` at the oldest event"),
    _result("EVENT", _whole(event_detail=EVENT_DETAIL_BITS, event_kind=EVENT_KIND_BITS),
            "the oldest event; zero if there is none"),
]
_RESULTS = [
    _result("RATE", _group("vote", _RATE, valid=1), "the voted heart rate"),
    _result("VOTE", _group("vote", mode=2, alarm=1, fault=1, case=4, severity=2, code=12),
            "the verdict"),
    _result("CORRELATION", {"vote_r": DEFAULT_WORDS.r, **_whole(vote_r_defined=1)}, "Pearson's r"),
    _result("EVIDENCE", _EVIDENCE, "against each channel"),
    *(_result(f"RATE_{name.upper()}",
              _group(name, _RATE, valid=1, steady=1, erratic=1, faults=OWN_EVIDENCE_BITS),
              "one channel alone") for name in "ab"),
    *_monitors(
        _result("HEART_RATE", _group("hr", _RATE, valid=1, replaced=1)
                | _whole(paced=1, pulse_deficit=1), "confirmed"),
        _result("PULSE_RATE", _group("pr", _RATE, valid=1, replaced=1), "confirmed"),
        _result("SPO2", _group("oximetry", {"spo2": oximetry.SPO2}, spo2_valid=1), "percent"),
        _result("PERFUSION", _group("oximetry", {"pi": oximetry.PERFUSION}, pi_valid=1), "percent"),
        *(_result(name.upper(), {f"pressure_{name}": PRESSURE}, "mmHg, of the last beat")
          for name in ("systolic", "diastolic", "mean")),
        *(_result(f"VITAL_{name.upper()}",
                  _group(f"vitals_{name}", {"reading": MEASURE}, valid=1, mode=2, alarm=1),
                  "voted") for name in VITALS),
        *(_result(name.upper(),
                  _whole(**{name: FIRST_ALARMS, f"more_{name.split('_')[1]}": MORE_ALARMS}),
                  "a bit for each alarm")
          for name in ("alarms_present", "alarms_kept", "alarms_refuted", "panel_shown")),
        _result("PANEL", _group("panel", patient=2, technical=2, paused=1), "highest priorities"),
        _result("QUALITY", _group("quality", ecg1=3, ecg2=3) | {
            f"quality_{source}_{sign}": Q(False, 1)
            for source in SOURCE_NAMES[2:] for sign in ("poor", "regular")}, "of each source"),
        _result("FUSION", _group("fusion", lead=1, pulse=3, viable=1), "the two fused sources"),
        _result("SIGNATURE", _group("signature", ready=1, learning=1, flags=3, majority=1),
                "the patient's own"),
        _result("ARTEFACTS", _group("artefact", ecg=2, hr=2, abp=2), "the class of each"),
        _result("STATUSES", _group("status", patient=7, system=7, overall=7, conditions=6),
                "from the fuzzy rules"),
        _result("TROUBLE", _group("trouble", request=3, lead=1, part=4), "from the fault tree"),
        _result("ANSWER", _group("answer", None, **_ENTRY), "to the last `QUERY`"),
        _result("SIGNATURE_OUT", {"stored_word": _WORD}, "the last word that was read"),
        _result("GLUCOSE", _group("glucose", {"mmol_l": readout.GLUCOSE}, valid=1),
                "of the last round"),
        _result("GLUCOSE_SENSORS", _group("glucose", present=8, excluded=8, rescaled=8, worn=8),
                "a bit for each sensor"),
    ),
]
_INPUTS = _monitors(
    *(Register(f"SLOW_{name.upper()}", Kind.INPUT,
               _group(f"slow_{name}", {"reading": MEASURE}, valid=1), _lapses(name))
      for name in ("respiration", "nibp", "temperature1", "temperature2", "sac", "motion",
                   "impedance")),
    Register("HOST_SPO2", Kind.INPUT, _group("host", {"spo2": oximetry.SPO2}, spo2_valid=1),
             _lapses("spo2"), (0, oximetry.SPO2.code(100))),
    Register("HOST_PERFUSION", Kind.INPUT, _group("host", {"pi": oximetry.PERFUSION}, pi_valid=1),
             _lapses("pi")),
    Register("BUTTONS", Kind.COMMAND, _whole(acknowledge=1, pause=1), "a press"),
    Register("QUERY", Kind.COMMAND, _group("query", alarm=ALARM_BITS, valid=1),
             "another monitor's alarm", (0, FIRST_ALARMS - 1)),
    Register("TEST_RESULT", Kind.COMMAND, _group("result", test=3, passed=1),
             "for the fault tree", (0, max(fuzzy.Test).value)),
    Register("GLUCOSE_OFFER", Kind.COMMAND,
             _group("offer", {"mmol_l": readout.GLUCOSE}, sensor=3, write=1, fresh=1, last=1),
             "one sensor's reading"),
    Register("CALIBRATION", Kind.COMMAND,
             _group("calibration", {"knot": Q(False, 5), "spo2": oximetry.SPO2}, write=1),
             "one knot of the SpO2 curve", (0, oximetry.KNOTS - 1), guarded=True),
    Register("FUZZY_WORD", Kind.INPUT, _whole(tables_word=fuzzy.WORD_BITS),
             "for `FUZZY_WRITE`", guarded=True, serves="FUZZY_WRITE"),
    Register("FUZZY_WRITE", Kind.COMMAND, _group("tables", address=8, write=1),
             "one word of the fuzzy tables", (0, fuzzy.TABLE_WORDS - 1), guarded=True),
    Register("SIGNATURE_IN", Kind.INPUT, {"access_word": _WORD},
             "for `SIGNATURE_ACCESS`", serves="SIGNATURE_ACCESS"),
    Register("SIGNATURE_ACCESS", Kind.COMMAND, _group("access", address=6, write=1, read=1),
             "one word of the signature", (0, signature.WORDS - 1)),
)
_SETTINGS = [
    _setting("timeout_cycles", 28, "without a frame", (WATCHDOG_CYCLES, (1 << 28) - 1)),
    _setting("settings_published", 1, "`rules`"),
    _setting("settings_high_safety", 1, "`scheme`"),
    *(_setting(f"settings_{name}_bpm", LIMIT, "bpm") for name in ("low", "high", "tolerance")),
    _setting("settings_r_threshold", Q(False, 0, 16), "the least r that counts as agreement"),
    *_monitors(
        *(_setting(f"source_{name}", 3, "what is voted", (0, max(Source).value)) for name in "ab"),
        *(_setting(f"policy_{name}_bpm", LIMIT, "bpm") for name in ("brady", "tachy", "vtach")),
        _setting("policy_asystole_s", 3, "seconds"),
        _setting("policy_pvcs_per_minute", 7, "the limit"),
        _setting("policy_latching", 1, "of high-priority alarms"),
        _setting("policy_audio_pause_s", 8, "seconds"),
        *(_setting(f"bounds_{vital}_{name}", 1 if name == "high_safety" else LIMIT,
                   "`scheme`" if name == "high_safety" else unit)
          for vital, unit in zip(VITALS, ("a minute", "mmHg", "tenths of a °C", "%"), strict=True)
          for name in ("low", "high", "tolerance", "high_safety")),
        _setting("plan_glucose_faults", 2, "`glucose_faults`", WHOLE_RANGES["glucose_faults"]),
        *(replace(register, guarded=False) for register in (
            _setting("plan_training_s", signature.LONGEST_TRAINING_S.bit_length(), "`training_s`",
                     WHOLE_RANGES["training_s"]),
            _setting("plan_members", 3, "`majority_members`"),
            _setting("plan_quorum", 2, "`majority_quorum`", WHOLE_RANGES["majority_quorum"]))),
        _setting("limit_apnoea_s", 6, "seconds"),
        _setting("limit_desaturation", 7, "%"),
        *(_setting(f"limit_glucose_{end}", readout.GLUCOSE, "mmol/L") for end in ("low", "high")),
        _setting("rank_high", len(Alarm), "the alarms of high priority; it must hold the lethal"),
        _setting("rank_medium", len(Alarm), "of the rest, those of medium priority"),
        _setting("rank_silent", len(Alarm), "the alarms that do not sound; none may be lethal"),
    ),
]
# fmt: on
_SECTIONS = {0x000: _HOUSEKEEPING, 0x080: _RESULTS, 0x180: _INPUTS, 0x200: _SETTINGS}
REGISTERS = {
    register.name: replace(register, address=start + 4 * row)
    for start, section in _SECTIONS.items()
    for row, register in enumerate(section)
}

# A set of settings is consistent if the first of each pair is below the second, the two sources
# differ, the quorum can be met, and no lethal alarm is lowered or silenced.
ORDERED = (
    ("settings_low_bpm", "settings_high_bpm"),
    ("policy_brady_bpm", "policy_tachy_bpm"),
    *((f"bounds_{vital}_low", f"bounds_{vital}_high") for vital in VITALS),
    ("limit_glucose_low", "limit_glucose_high"),
)
# The registers whose writing renews a value, in the order of the bits of `renewed`.
RENEWING = tuple(
    {"spo2": "HOST_SPO2", "pi": "HOST_PERFUSION"}.get(name, f"SLOW_{name.upper()}")
    for name in LIFE_TICKS
)


def registers(top: str) -> list[Register]:
    return [each for each in REGISTERS.values() if top == "monitor" or not each.monitor_only]


def reset_values(settings: Settings, clock_hz: int = BUS_CLOCK_HZ) -> dict[str, int]:
    """Of the settings, by field."""
    codes = {name: int(code) for name, code in settings.ports().items()}
    codes["settings_r_threshold"] <<= 16 - settings.word_lengths.r_frac
    own = {"timeout_cycles": round(clock_hz * TIMEOUT_S)}
    return codes | own | {"source_a": int(Source.ECG1), "source_b": int(Source.PPG1)}
