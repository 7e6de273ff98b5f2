"""The register map of `core_axi` and `monitor_axi`.

The hardware, docs/registers.md, the C header and the SystemRDL are all made from it. Every address
and bit is stated: here, or in the row of a setting or of an input signal. The formats are the same
whatever the word lengths.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, IntEnum

from . import fuzzy, oximetry, readout, signature
from .alarm_codes import ALARM_BITS, MASK_BITS, VERDICT_BITS, Alarm
from .codes import EVIDENCE_BITS, OWN_EVIDENCE_BITS, Source
from .formats import DEFAULT_WORDS, SAMPLE, Q
from .inputs import STREAMS as STREAMS
from .inputs import VALUES, Value
from .layout import Fields, Place, group, refuse_shared
from .monitor import PRESSURE
from .safety import CAUSE_BITS, FASTEST_HZ, SLOWEST_SIMULATED_HZ, WATCHDOG_CYCLES
from .setting_rows import Port
from .settings import PORTS, ROWS, Settings
from .telemetry import KINDS
from .vitals import MEASURE, VITALS

VERSION = 2
MAGIC = 0x5656  # "VV"
KEY = 0x4F50454E  # "OPEN"
ADDRESS_BITS, DATA_BITS = 12, 32
IN_FORCE = 0x100  # from a staged setting to the one that is in force
UPPER = 0x50  # from the lower word of a mask of alarms to its upper one
LOG_ENTRIES = 64
BUS_CLOCK_HZ, TIMEOUT_S = 50_000_000, 0.5
START_UP_TIMEOUTS = 20  # are allowed for the first frame: the 10 s in which no rate must alarm

# A frame on the stream is a word for each of STREAMS: the sample, and above it a valid bit.
VALID_BIT = SAMPLE.bits
PACER_BIT = VALID_BIT + 1  # of the first word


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
    CODE = 6


@dataclass(frozen=True)
class Register:
    address: int
    name: str
    kind: Kind
    fields: Fields  # most are named after ports of the design
    meaning: str
    span: tuple[int, int] | None = None  # the codes that its first field may be given
    guarded: bool = False  # by the lock
    monitor_only: bool = False
    serves: str = ""  # a command, which must not be waiting when this is written

    @property
    def bits(self) -> int:
        return self.fields.bits

    @property
    def addresses(self) -> tuple[int, ...]:
        """Its own, and that of a setting's value in force."""
        staged = self.kind == Kind.SETTING
        return (self.address, self.address + IN_FORCE) if staged else (self.address,)


def register_map(given: Iterable[Register]) -> dict[str, Register]:
    """By name, in the order of their addresses. Refuses any that do not fit, or that collide."""
    ranked = sorted(given, key=lambda each: each.address)
    for each in ranked:
        if any(at % 4 or at >> ADDRESS_BITS for at in each.addresses):
            raise ValueError(f"{each.name} is at {each.address:#x}, which is no word of the map.")
        if each.bits > DATA_BITS:
            raise ValueError(f"{each.name} has {each.bits} bits, and a word has {DATA_BITS}.")
    refuse_shared("address", ((hex(at), each.name) for each in ranked for at in each.addresses))
    refuse_shared("name", ((each.name, hex(each.address)) for each in ranked))
    refuse_shared("field", ((name, each.name) for each in ranked for name in each.fields))
    return {each.name: each for each in ranked}


def _result(address: int, name: str, meaning: str, /, **places: Place) -> Register:
    return Register(address, name, Kind.RESULT, Fields(**places), meaning)


def _staged(address: int, name: str, bits: int, meaning: str, span: tuple[int, int]) -> Register:
    fields = Fields(**{name: (0, bits)})
    return Register(address, name.upper(), Kind.SETTING, fields, meaning, span, guarded=True)


def _in_words(whole: Register) -> list[Register]:
    """A mask of alarms takes two words. The field of the second is named `<port>_upper`."""
    if whole.bits <= DATA_BITS:
        return [whole]
    (name,) = whole.fields
    upper = replace(
        whole,
        address=whole.address + UPPER,
        name=f"{whole.name}_UPPER",
        fields=Fields(**{f"{name}_upper": (0, whole.bits - DATA_BITS)}),
        meaning=f"`{whole.name}` for the alarms from {DATA_BITS} on",
    )
    return [replace(whole, fields=Fields(**{name: (0, DATA_BITS)})), upper]


def _setting(name: str, port: Port) -> list[Register]:
    fields, span = Fields(**{port.name: (0, port.q)}), ROWS[name].whole
    own = (port.address, port.register, Kind.SETTING, fields, port.meaning, span, port.guarded)
    return _in_words(Register(*own, monitor_only=port.group != "settings"))


def _from_device(value: Value) -> Register:
    port = f"{value.group}_{value.name}"
    reading = f"{port}_reading" if value.group == "slow" else port
    places: dict[str, Place] = {reading: (0, value.q), f"{port}_valid": (value.q.bits, 1)}
    meaning = f"from another device; lapses {value.life_s} s after it is written"
    span = None if value.most is None else (0, value.q.code(value.most))
    return Register(value.address, value.register, Kind.INPUT, Fields(**places), meaning, span)


def _mask(address: int, name: str) -> list[Register]:
    places: dict[str, Place] = {name: (0, MASK_BITS)}
    return _in_words(_result(address, name.upper(), "a bit for each alarm", **places))


def _monitors(*registers: Register) -> list[Register]:
    return [replace(register, monitor_only=True) for register in registers]


_RATE, _WORD = DEFAULT_WORDS.rate, Q(True, signature.VARIANCE.bits + 1)
EVENT_KIND_BITS, EVENT_DETAIL_BITS = 4, 24

# fmt: off
_FAULTS = {"safety_failed": (0, 1), "parity_error": (1, 1), "frames_stopped": (2, 1),
           "safety_causes": (3, CAUSE_BITS), "wrong_rate": (11, 1)}
_ENTRY = {"alarm": (0, ALARM_BITS), "state": (6, 2), "ruling": (8, VERDICT_BITS)}
EVENT_FIELDS: dict[Event, Fields] = {
    Event.FAULT: Fields(**_FAULTS),
    Event.VOTE: Fields(**group("vote", valid=(0, 1), mode=(1, 2), alarm=(3, 1), fault=(4, 1),
                               evidence_a=(5, EVIDENCE_BITS), evidence_b=(13, EVIDENCE_BITS))),
    Event.ALARM: Fields(**group("log", **_ENTRY, priority=(15, 2), audible=(17, 1),
                                resumed=(18, 1))),
    Event.SETTINGS: Fields(),
    Event.BAD_FRAME: Fields(),
    Event.CODE: Fields(vote_case=(0, 4),
                       **{f"vitals_{name}_case": (4 * at, 4) for at, name in enumerate(VITALS, 1)}),
}
# A change in the evidence alone is no event.
VOTE_EVENT_BITS = EVENT_FIELDS[Event.VOTE].lows["vote_evidence_a"]

_HOUSEKEEPING = [
    _result(0x000, "IDENTITY",
            f"version {VERSION} of this map; 1 for `core`, 2 for `monitor`; {MAGIC:#x}",
            version=(0, 8), top=(8, 8), magic=(16, 16)),
    Register(0x004, "CONTROL", Kind.ACTION,
             Fields(commit=(0, 1), discard=(1, 1), next_event=(2, 1)),
             "put the staged settings in force, or drop them; remove the oldest event"),
    Register(0x008, "LOCK", Kind.ACTION, Fields(key=(0, 32)),
             f"0x{KEY:X} opens it; all else closes it"),
    _result(0x00C, "STATUS", "the lock; a guarded setting is staged; the length of the log",
            locked=(0, 1), staged=(1, 1), events=(2, LOG_ENTRIES.bit_length())),
    _result(0x010, "FAULTS", "unless it is zero, nothing reads as valid", **_FAULTS),
    Register(0x014, "FLAGS", Kind.STICKY,
             Fields(timed_out=(0, 1), log_overflowed=(1, 1), bad_frame=(2, 1)),
             "frames stopped; an event was lost; a frame had the wrong length"),
    Register(0x018, "INTERRUPTS", Kind.STICKY,
             Fields(on_tick=(0, 1), on_event=(1, 1), on_fault=(2, 1)),
             "there was a tick; the log is not empty; a fault began"),
    Register(0x01C, "ENABLES", Kind.INPUT, Fields(tick_enabled=(0, 1), event_enabled=(1, 1)),
             "of the interrupt; a fault always raises it"),
    _result(0x020, "FRAMES", "frames since reset", frames=(0, 32)),
    _result(0x024, "TICKS", "ticks since reset", ticks=(0, 32)),
    _result(0x028, "EVENT_TIME", "`FRAMES` at the oldest event", event_frame=(0, 32)),
    _result(0x02C, "EVENT", "the oldest event; zero if there is none",
            event_detail=(0, EVENT_DETAIL_BITS), event_kind=(24, EVENT_KIND_BITS)),
]
_RESULTS = [
    _result(0x080, "RATE", "the voted heart rate", vote_bpm=(0, _RATE), vote_valid=(13, 1)),
    _result(0x084, "VOTE", "the verdict",
            **group("vote", mode=(0, 2), alarm=(2, 1), fault=(3, 1), case=(4, 4), severity=(8, 2),
                    code=(10, 12)), **group("patient", heart=(22, 3), circulation=(25, 3))),
    _result(0x088, "CORRELATION", "Pearson's r",
            vote_r=(0, DEFAULT_WORDS.r), vote_r_defined=(12, 1)),
    _result(0x08C, "EVIDENCE", "against each channel",
            vote_evidence_a=(0, EVIDENCE_BITS), vote_evidence_b=(8, EVIDENCE_BITS)),
    *(_result(address, f"RATE_{name.upper()}", "one channel alone",
              **group(name, bpm=(0, _RATE), valid=(13, 1), steady=(14, 1), erratic=(15, 1),
                      faults=(16, OWN_EVIDENCE_BITS)))
      for address, name in ((0x090, "a"), (0x094, "b"))),
    *_monitors(
        _result(0x098, "HEART_RATE", "confirmed", hr_bpm=(0, _RATE), hr_valid=(13, 1),
                hr_replaced=(14, 1), paced=(15, 1), pulse_deficit=(16, 1)),
        _result(0x09C, "PULSE_RATE", "confirmed",
                pr_bpm=(0, _RATE), pr_valid=(13, 1), pr_replaced=(14, 1)),
        _result(0x0A0, "SPO2", "percent",
                oximetry_spo2=(0, oximetry.SPO2), oximetry_spo2_valid=(10, 1)),
        _result(0x0A4, "PERFUSION", "percent",
                oximetry_pi=(0, oximetry.PERFUSION), oximetry_pi_valid=(13, 1)),
        _result(0x0A8, "SYSTOLIC", "mmHg, of the last beat", pressure_systolic=(0, PRESSURE)),
        _result(0x0AC, "DIASTOLIC", "mmHg, of the last beat", pressure_diastolic=(0, PRESSURE)),
        _result(0x0B0, "MEAN", "mmHg, of the last beat", pressure_mean=(0, PRESSURE)),
        *(_result(address, f"VITAL_{name.upper()}", "voted",
                  **group(f"vitals_{name}", reading=(0, MEASURE), valid=(13, 1), mode=(14, 2),
                          alarm=(16, 1), case=(17, 4)))
          for address, name in ((0x0B4, "respiration"), (0x0B8, "pressure"),
                                (0x0BC, "temperature"), (0x0C0, "spo2"))),
        *_mask(0x0C4, "alarms_present"),
        *_mask(0x0C8, "alarms_kept"),
        *_mask(0x0CC, "alarms_refuted"),
        *_mask(0x0D0, "panel_shown"),
        _result(0x0D4, "PANEL", "highest priorities",
                **group("panel", patient=(0, 2), technical=(2, 2), paused=(4, 1))),
        _result(0x0D8, "QUALITY", "of each source",
                **group("quality", ecg1=(0, 3), ecg2=(3, 3), ppg1_poor=(6, 1), ppg1_regular=(7, 1),
                        ppg2_poor=(8, 1), ppg2_regular=(9, 1), abp_poor=(10, 1),
                        abp_regular=(11, 1))),
        _result(0x0DC, "FUSION", "the two fused sources",
                **group("fusion", lead=(0, 1), pulse=(1, 3), viable=(4, 1))),
        _result(0x0E0, "SIGNATURE", "the patient's own",
                **group("signature", ready=(0, 1), learning=(1, 1), flags=(2, 3), majority=(5, 1))),
        _result(0x0E4, "ARTEFACTS", "the class of each",
                **group("artefact", ecg=(0, 2), hr=(2, 2), abp=(4, 2))),
        _result(0x0E8, "STATUSES", "from the fuzzy rules",
                **group("status", patient=(0, 7), system=(7, 7), overall=(14, 7),
                        conditions=(21, 6))),
        _result(0x0EC, "TROUBLE", "from the fault tree",
                **group("trouble", request=(0, 3), lead=(3, 1), part=(4, 4))),
        _result(0x0F0, "ANSWER", "to the last `QUERY`", **group("answer", **_ENTRY)),
        _result(0x0F4, "SIGNATURE_OUT", "the last word that was read", stored_word=(0, _WORD)),
        _result(0x0F8, "GLUCOSE", "of the last round",
                glucose_mmol_l=(0, readout.GLUCOSE), glucose_valid=(14, 1)),
        _result(0x0FC, "GLUCOSE_SENSORS", "a bit for each sensor",
                **group("glucose", present=(0, 8), excluded=(8, 8), rescaled=(16, 8),
                        worn=(24, 8))),
    ),
]
_INPUTS = _monitors(
    *map(_from_device, VALUES.values()),
    Register(0x1A4, "BUTTONS", Kind.COMMAND, Fields(acknowledge=(0, 1), pause=(1, 1)), "a press"),
    Register(0x1A8, "QUERY", Kind.COMMAND, Fields(query_alarm=(0, ALARM_BITS), query_valid=(6, 1)),
             "another monitor's alarm", (0, max(Alarm).value)),
    Register(0x1AC, "TEST_RESULT", Kind.COMMAND, Fields(result_test=(0, 3), result_passed=(3, 1)),
             "for the fault tree", (0, max(fuzzy.Test).value)),
    Register(0x1B0, "GLUCOSE_OFFER", Kind.COMMAND,
             Fields(**group("offer", mmol_l=(0, readout.GLUCOSE), sensor=(14, 3), write=(17, 1),
                            fresh=(18, 1), last=(19, 1))), "one sensor's reading"),
    Register(0x1B4, "CALIBRATION", Kind.COMMAND,
             Fields(**group("calibration", knot=(0, 5), spo2=(5, oximetry.SPO2), write=(15, 1))),
             "one knot of the SpO2 curve", (0, oximetry.KNOTS - 1), guarded=True),
    Register(0x1B8, "FUZZY_WORD", Kind.INPUT, Fields(tables_word=(0, fuzzy.WORD_BITS)),
             "for `FUZZY_WRITE`", guarded=True, serves="FUZZY_WRITE"),
    Register(0x1BC, "FUZZY_WRITE", Kind.COMMAND, Fields(tables_address=(0, 8), tables_write=(8, 1)),
             "one word of the fuzzy tables", (0, fuzzy.TABLE_WORDS - 1), guarded=True),
    Register(0x1C0, "SIGNATURE_IN", Kind.INPUT, Fields(access_word=(0, _WORD)),
             "for `SIGNATURE_ACCESS`", serves="SIGNATURE_ACCESS"),
    Register(0x1C4, "SIGNATURE_ACCESS", Kind.COMMAND,
             Fields(**group("access", address=(0, 6), write=(6, 1), read=(7, 1))),
             "one word of the signature", (0, signature.WORDS - 1)),
)
_SETTINGS = [
    _staged(0x200, "timeout_cycles", 28, "without a frame", (WATCHDOG_CYCLES, (1 << 28) - 1)),
    _staged(0x2EC, "clock_hz", FASTEST_HZ.bit_length(), "of `aclk`, by which the frames are timed",
            (SLOWEST_SIMULATED_HZ["core"], FASTEST_HZ)),
    *_monitors(
        _staged(0x21C, "source_a", 3, "what is voted", (0, max(Source).value)),
        _staged(0x220, "source_b", 3, "what is voted", (0, max(Source).value)),
    ),
    *(register for name, port in PORTS for register in _setting(name, port)),
]
# fmt: on
REGISTERS = register_map([*_HOUSEKEEPING, *_RESULTS, *_INPUTS, *_SETTINGS])


def _ordered() -> Iterator[tuple[str, str]]:
    for name, row in ROWS.items():
        if name in VITALS:
            yield f"bounds_{name}_low", f"bounds_{name}_high"
        elif row.below and row.ports:
            yield row.ports[0].name, ROWS[row.below].ports[0].name


# A set of settings is consistent if the first of each pair is below the second, the two sources
# differ, the quorum can be met, and no lethal alarm is lowered or silenced.
ORDERED = tuple(_ordered())
# The registers whose writing renews a value, in the order of the bits of `renewed`.
RENEWING = tuple(value.register for value in VALUES.values())


def registers(top: str) -> list[Register]:
    return [each for each in REGISTERS.values() if top == "monitor" or not each.monitor_only]


def reset_values(settings: Settings, clock_hz: int = BUS_CLOCK_HZ) -> dict[str, int]:
    """Of the settings, by field."""
    codes = {name: int(code) for name, code in settings.ports().items()}
    for name in (port.name for _, port in PORTS if port.q == MASK_BITS):
        codes[f"{name}_upper"], codes[name] = divmod(codes[name], 1 << DATA_BITS)
    codes["settings_r_threshold"] <<= 16 - settings.word_lengths.r_frac
    own = {"timeout_cycles": round(clock_hz * TIMEOUT_S), "clock_hz": clock_hz}
    return codes | own | {"source_a": int(Source.ECG1), "source_b": int(Source.PPG1)}


def after_reset(top: str, settings: Settings, clock_hz: int = BUS_CLOCK_HZ) -> dict[str, int]:
    """Of every field but the results, which follow the design."""
    known = reset_values(settings, clock_hz)
    known |= {"version": VERSION, "top": KINDS[top], "magic": MAGIC, "locked": 1, "staged": 0}
    return {
        name: known.get(name, 0)
        for each in registers(top)
        for name in each.fields
        if each.kind != Kind.RESULT or name in known
    }
