"""Groups of ports of the diagnosis blocks. The golden model's tuples say what each member means."""

from ...golden.spec import fuzzy, readout, signature
from ...golden.spec.alarms import LONGEST
from ...golden.spec.codes import Mode
from ...golden.spec.formats import LIMIT
from ...golden.spec.vitals import MEASURE
from ..signals import counter, fixed, flag, flags, signed, unsigned


class Measure:
    def __init__(self) -> None:
        self.reading, self.valid = fixed(MEASURE), flag()


class Slow:
    def __init__(self) -> None:
        self.respiration, self.nibp, self.temperature1, self.temperature2 = (
            Measure() for _ in range(4)
        )
        self.sac, self.motion, self.impedance = (Measure() for _ in range(3))


class Bounds:
    def __init__(self) -> None:
        self.low, self.high, self.tolerance = (fixed(LIMIT) for _ in range(3))
        self.high_safety = flag()


class AllBounds:
    def __init__(self) -> None:
        self.respiration, self.pressure, self.temperature, self.spo2 = (Bounds() for _ in range(4))


class Limits:
    def __init__(self) -> None:
        self.apnoea_s, self.desaturation = unsigned(6), unsigned(7)
        self.glucose_low, self.glucose_high = fixed(readout.GLUCOSE), fixed(readout.GLUCOSE)


class Vital(Measure):
    def __init__(self) -> None:
        super().__init__()
        self.mode, self.alarm = counter(max(Mode)), flag()


class Vitals:
    def __init__(self) -> None:
        self.respiration, self.pressure, self.temperature, self.spo2 = (Vital() for _ in range(4))


class Plan:
    def __init__(self) -> None:
        self.training_s = unsigned(signature.LONGEST_TRAINING_S.bit_length())
        self.members, self.quorum, self.glucose_faults = unsigned(3), unsigned(2), unsigned(2)


class BeatSummary:
    def __init__(self) -> None:
        self.shortest, self.longest, self.distorted = counter(LONGEST), counter(LONGEST), flag()


class Verdict:
    def __init__(self) -> None:
        self.ready, self.learning, self.majority = flags(3)
        self.flags = unsigned(len(signature.MEMBERS))


class Access:
    def __init__(self) -> None:
        self.write, self.read = flags(2)
        self.address, self.word = unsigned(6), signed(signature.VARIANCE.bits + 1)


class Stored:
    def __init__(self) -> None:
        self.found, self.word = flag(), signed(signature.VARIANCE.bits + 1)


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
