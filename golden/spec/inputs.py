"""Each kind of input signal, as one row: its names in a file, its units, and its ports.

docs/extending.md says how to add one.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from .formats import Q
from .layout import in_order
from .oximetry import PERFUSION, SPO2
from .readout import MG_DL_PER_MMOL_L, SENSORS
from .timing import ticks
from .vitals import MEASURE


class Wave(NamedTuple):
    """A port that takes a sample in every frame."""

    name: str
    word: int  # of a frame on the stream
    top: str = "monitor"


class Value(NamedTuple):
    """A port of `monitor` for a number from another device."""

    name: str
    bit: int  # of `renewed`
    address: int  # of its register
    life_s: int  # for which it stands unless it is renewed
    group: str = "slow"
    q: Q = MEASURE
    most: float | None = None  # that its register takes
    alias: str = ""  # its register's name, if that is not the port's

    @property
    def register(self) -> str:
        return f"{self.group}_{self.alias or self.name}".upper()


class Row(NamedTuple):
    pattern: str  # of its names in a file, in capitals. Of two rows that match, the later holds.
    names: str  # the same, as docs/files.md gives them
    waves: tuple[Wave, ...] = ()
    values: tuple[Value, ...] = ()
    offers: tuple[str, ...] = ()  # sensors whose readings come in rounds
    units: Mapping[str, float] = {}  # the usual one first, each with its factor to the port's unit
    note: str = ""  # for the docs, in place of the units
    zero_is_none: bool = False  # as monitors write it

    @property
    def ports(self) -> tuple[str, ...]:
        """Of `monitor`, in the order in which signals of this kind fill them."""
        waves = (wave.name for wave in self.waves if wave.top == "monitor")
        return (*waves, *(value.name for value in self.values), *self.offers)


_MMHG = {"mmHg": 1.0, "kPa": 7.50062}
_LIGHT = "any, with the DC level left in. With no PPG, the light serves as one."
_WORDS_BEFORE = r"(.*[ _.:-])?"
_OF_PROBE, _READING = r"((PPG|PLETH|RAW)[ _]?)?", r"([ _]?(VALUE|LED|RAW))?"
_SITES = "FINGER|EAR|TOE|FOREHEAD|LEFT|RIGHT|L|R|RADIAL|FEMORAL"
# The skin's temperature is not among these: it is always under the low limit.
_CORE = "CORE|BODY|BLOOD|RECT(AL)?|ORAL|AXILLARY|O?ESO(PH(AGEAL)?)?|BLADDER|TYMPANIC"
_SCALP = r"(FP|AF|F[CT]?|CP?|TP?|PO?|O)(\d\d?|Z)([ :-].*)?"  # electrodes of the 10-20 system


def _at(sites: str, name: str) -> str:
    """A name with a site before or after it, or with a number."""
    return rf"(({sites})[ _-]?)?({name})([ _-]?({sites}|\d))?"


class Kind(StrEnum):
    row: Row

    def __new__(cls, name: str, *row: Row) -> "Kind":
        kind = str.__new__(cls, name)
        kind._value_, (kind.row,) = name, row
        return kind

    # fmt: off
    ECG = "ecg", Row(
        r"(LEAD[ _-]?|ML|MOD\.)?(I{1,3}|AV[RLF]|V\d?|V\dR)|MCL\d?|ML\d|C[CM]\d|LEAD[ _]?\d+|"
        rf"{_WORDS_BEFORE}E[CK]G.*",
        "`I`, `II`, `III`, `MLII`, `aVR`, `V`, `V1`, `MCL1`, `…ECG…`",
        (Wave("ecg1", 0), Wave("ecg2", 1), Wave("ecg", 0, "core")),
        units={"mV": 1e3, "V": 1e6, "uV": 1.0})
    PPG = "ppg", Row(
        rf"{_WORDS_BEFORE}(PLETH|PHOTOPLETH|PPG|BVP).*", "`…PLETH…`, `…PPG…`, `…BVP…`",
        (Wave("ppg1", 2), Wave("ppg2", 3), Wave("ppg", 1, "core")),
        note="any: one fixed gain is taken from its first 10 s of movement")
    ABP = "abp", Row(
        _at(_SITES, "ABP|ART|AOBP"), "`ABP`, `ART`", (Wave("abp", 4),), units=_MMHG)
    RED = "red", Row(
        f"{_OF_PROBE}RED{_READING}", "`RED`", (Wave("red", 5),), note=_LIGHT)
    INFRARED = "infrared", Row(
        f"{_OF_PROBE}(IR|INFRARED){_READING}", "`IR`", (Wave("infrared", 6),), note=_LIGHT)
    RESP = "resp", Row(
        r"(E[CK]G[ _])?RESP.*|RSP(\d.*|[ _](RAW|CLEAN))?",
        "`RESP…` or `RSP`, a wave of breathing sampled at 4 Hz or more", (Wave("resp", 7),),
        note="any, as for a PPG")
    SPO2 = "spo2", Row(
        _at(_SITES, "(PLETH[ _])?%?S[PA]O2"), "`SpO2`, `SaO2`, `SaO2 finger`", note="percent",
        zero_is_none=True,
        values=(Value("spo2", 7, 0x19C, life_s=10, group="host", q=SPO2, most=100),))
    PI = "pi", Row(
        r"PI|PERF(USION([ _]INDEX)?)?", "`PI`", note="percent", zero_is_none=True,
        values=(Value("pi", 8, 0x1A0, life_s=10, group="host", q=PERFUSION, alias="perfusion"),))
    RESP_RATE = "resp_rate", Row(
        r"RR|RESP[A-Z]*[ _]?RATE", "`RR`, `Resp rate`, or a slower `RESP`", note="breaths a minute",
        values=(Value("respiration", 0, 0x180, life_s=10),))
    NIBP = "nibp", Row(
        r"NI?BP([ _]?(SYS|SBP))?", "`NIBP` (systolic)", units=_MMHG, zero_is_none=True,
        values=(Value("nibp", 1, 0x184, life_s=900),))  # a cuff is cycled every 15 minutes
    CUFF = "cuff", Row(
        r"(NI?BP[ _]?)?CUFF([ _]?PRESSURE)?", "`CUFF` (the pressure in it now)", units=_MMHG,
        values=(Value("cuff", 9, 0x1C8, life_s=10),))
    TEMPERATURE = "temperature", Row(
        _at(_CORE, "TEMP(ERATURE)?") + "|BT", "`TEMP`, `Temp rectal`, or `TEMP1` and `TEMP2`",
        units={"C": 10.0, "F": 50 / 9, "K": 10.0}, zero_is_none=True,
        values=(Value("temperature1", 2, 0x188, life_s=60),
                Value("temperature2", 3, 0x18C, life_s=60)))
    SAC = "sac", Row(
        r"SAC|AAA", "`SAC` (an aneurysm sac's pressure)", units=_MMHG,
        values=(Value("sac", 4, 0x190, life_s=60),))
    MOTION = "motion", Row(
        r"MOTION", "`MOTION`", units={"g": 100.0, "mg": 0.1, "m/s2": 10.197},
        values=(Value("motion", 5, 0x194, life_s=10),))
    IMPEDANCE = "impedance", Row(
        r"IMPEDANCE", "`IMPEDANCE` (of the electrodes)", units={"kOhm": 1.0, "Ohm": 1e-3},
        values=(Value("impedance", 6, 0x198, life_s=60),))
    GLUCOSE = "glucose", Row(
        r"GLUCOSE[ _]?\d?", f"`GLUCOSE1` to `GLUCOSE{SENSORS}`",
        units={"mmol/L": 1.0, "mg/dL": 1 / MG_DL_PER_MMOL_L},
        offers=tuple(f"glucose{number}" for number in range(SENSORS)))
    OTHER = "other", Row(f"E[EMO]G.*|EDA.*|GSR.*|{_SCALP}", "")
    # fmt: on


_WAVES = [wave for kind in Kind for wave in kind.row.waves]
_VALUES = [value for kind in Kind for value in kind.row.values]

# The waveform ports of each top, by their words in a frame.
STREAMS = {
    top: in_order("word", ((wave.word, wave.name) for wave in _WAVES if wave.top == top))
    for top in ("core", "monitor")
}
NUMBERS = tuple(kind for kind in Kind if kind.row.values or kind.row.offers)
# These three are in the order of the bits of `renewed`.
VALUES = {
    name: next(value for value in _VALUES if value.name == name)
    for name in in_order("bit", ((value.bit, value.name) for value in _VALUES))
}
LIFE_TICKS = {name: ticks(value.life_s) for name, value in VALUES.items()}
SLOW_NAMES = tuple(name for name, value in VALUES.items() if value.group == "slow")
