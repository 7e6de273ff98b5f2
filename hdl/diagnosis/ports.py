"""Groups of ports of the diagnosis blocks. The golden model's tuples say what each member means."""

from typing import TYPE_CHECKING

from ...golden.spec import fuzzy, readout, signature
from ...golden.spec.alarms import LONGEST
from ...golden.spec.codes import Mode
from ...golden.spec.formats import Q
from ...golden.spec.inputs import SLOW_NAMES
from ...golden.spec.vitals import MEASURE, VITALS
from ..setting_ports import SettingPorts
from ..signals import counter, fixed, flag, flags, unsigned

SIGNATURE_WORD = Q(True, signature.VARIANCE.bits + 1)


class Measure:
    def __init__(self) -> None:
        self.reading, self.valid = fixed(MEASURE), flag()


class Slow:
    """A `Measure` for each input signal's port in the group `slow`."""

    def __init__(self) -> None:
        vars(self).update({name: Measure() for name in SLOW_NAMES})

    if TYPE_CHECKING:

        def __getattr__(self, member: str) -> Measure: ...


class Bounds(SettingPorts):
    """Every vital's are alike."""

    def __init__(self) -> None:
        super().__init__(f"bounds_{VITALS[0]}")


class AllBounds:
    def __init__(self) -> None:
        self.respiration, self.pressure, self.temperature, self.spo2 = (Bounds() for _ in range(4))


class Limits(SettingPorts):
    def __init__(self) -> None:
        super().__init__("limit")


class Vital(Measure):
    def __init__(self) -> None:
        super().__init__()
        self.mode, self.alarm, self.case = counter(max(Mode)), flag(), unsigned(4)


class Vitals:
    def __init__(self) -> None:
        self.respiration, self.pressure, self.temperature, self.spo2 = (Vital() for _ in range(4))


class Plan(SettingPorts):
    def __init__(self) -> None:
        super().__init__("plan")


class BeatSummary:
    def __init__(self) -> None:
        self.shortest, self.longest, self.distorted = counter(LONGEST), counter(LONGEST), flag()


class SignatureState:
    def __init__(self) -> None:
        self.ready, self.learning, self.majority = flags(3)
        self.flags = unsigned(len(signature.MEMBERS))


class Access:
    def __init__(self) -> None:
        self.write, self.read = flags(2)
        self.address, self.word = unsigned(6), fixed(SIGNATURE_WORD)


class Stored:
    def __init__(self) -> None:
        self.found, self.word = flag(), fixed(SIGNATURE_WORD)


class Artefacts:
    def __init__(self) -> None:
        self.ecg, self.hr, self.abp = (counter(max(signature.Artefact)) for _ in range(3))


class Inputs:
    """Of the fuzzy rules."""

    def __init__(self) -> None:
        self.rate1, self.rate2, self.pulse, self.systolic, self.diastolic, self.sac = (
            Measure() for _ in range(6)
        )
        self.motion, self.impedance, self.spread, self.noise1, self.noise2, self.alarm = (
            Measure() for _ in range(6)
        )
        self.spo2, self.respiration, self.apnoea = (Measure() for _ in range(3))


class Derived:
    def __init__(self) -> None:
        self.rate1, self.rate2, self.pulse, self.impedance = (Measure() for _ in range(4))
        self.spread, self.noise1, self.noise2 = (Measure() for _ in range(3))


class Load:
    def __init__(self) -> None:
        self.write, self.address, self.word = flag(), unsigned(8), unsigned(fuzzy.WORD_BITS)


class Statuses:
    def __init__(self) -> None:
        self.patient, self.system, self.overall = (
            unsigned(7, fuzzy.UNKNOWN_STATUS) for _ in range(3)
        )


class Inference(Statuses):
    def __init__(self) -> None:
        super().__init__()
        self.findings = unsigned(len(fuzzy.Finding))


class Status(Statuses):
    def __init__(self) -> None:
        super().__init__()
        self.conditions = unsigned(len(fuzzy.Condition))


class Result:
    def __init__(self) -> None:
        self.test, self.passed = unsigned(3), flag()


class Trouble:
    def __init__(self) -> None:
        self.part, self.request, self.lead = counter(max(fuzzy.Part)), unsigned(3), flag()


class Offer:
    def __init__(self) -> None:
        self.write, self.fresh, self.last = flags(3)
        self.sensor, self.mmol_l = counter(readout.SENSORS - 1), fixed(readout.GLUCOSE)


class Round:
    def __init__(self) -> None:
        self.found, self.valid, self.mmol_l = flag(), flag(), fixed(readout.GLUCOSE)
        self.present, self.excluded, self.rescaled, self.worn = (
            unsigned(readout.SENSORS) for _ in range(4)
        )
