"""The vital signs beside the heart rate: their format, their limits, and how breaths are found."""

from dataclasses import dataclass

from .alarm_codes import Alarm
from .errors import VitalvoteError
from .formats import LIMIT, Q
from .timing import FRAME_HZ, frames, ticks

MEASURE = Q(False, 9, 4)  # of every slow value; a temperature is in tenths of a degree
PORT_SCALES = {"respiration": 1, "pressure": 1, "temperature": 10, "spo2": 1}
VITALS = tuple(PORT_SCALES)


@dataclass(frozen=True)
class Bounds:
    """One vital's settings, in breaths a minute, systolic mmHg, degrees Celsius or percent."""

    low: float
    high: float
    tolerance: float
    scheme: str = "high_safety"

    def ports(self, vital: str) -> dict[str, int]:
        scale, ports = PORT_SCALES[vital], {}
        for name in ("low", "high", "tolerance"):
            value = getattr(self, name)
            code = value * scale if type(value) in (int, float) else -1
            if not 0 <= code <= LIMIT.highest or abs(code - round(code)) > 1e-6:
                raise VitalvoteError(
                    f"{vital}.{name} must be from 0 to {LIMIT.highest / scale:g} "
                    f"in steps of {1 / scale:g}, not {value!r}"
                )
            ports[name] = round(code)
        if self.low >= self.high:
            raise VitalvoteError(f"{vital}.low must be below {vital}.high ({self.high:g})")
        if self.scheme not in ("high_safety", "high_availability"):
            raise VitalvoteError(f'{vital}.scheme must be "high_safety" or "high_availability"')
        ports["high_safety"] = self.scheme == "high_safety"
        return {f"bounds_{vital}_{name}": code for name, code in ports.items()}


# Breaths are sought at 10 Hz, after two poles at 0.45 Hz that flatten the heart's ripple.
BREATH_STRIDE = 25
BREATH_HZ = FRAME_HZ // BREATH_STRIDE
BREATH_POLE_SHIFT = 2
BREATH_FLOOR = 64  # counts
BREATH_TURN_EIGHTHS = 3  # the wave has turned once it is back by this much of its usual swing
BREATH_SWING_SHIFT = 2
BREATHS = 8  # intervals in the rate
# The usual swing fades between these, to a third. Any further, and noise would be counted.
BREATH_WAIT, BREATH_FADED = 6 * BREATH_HZ, 20 * BREATH_HZ
BREATH_FADE_SHIFT = 7
BREATH_LONGEST = 64 * BREATH_HZ  # where the time since a breath stops: past any limit

# The heart's ripple is at the same height at each QRS, and a breath is not. So a swing is the
# heart's if those heights span under half of it; and it is smaller than the usual one by a quarter,
# or is one of a run that has no more than a beat to each.
RIPPLE_BEATS = 8  # heights that are kept: enough to span the fall of a slow breath
RIPPLE_RUN, RIPPLE_MOST = 6, 8  # any other top takes one from the run
RIPPLE_WAIT = 25  # steps since a QRS, after which there is no ripple to expect
RIPPLE_QUARTERS = tuple(4 * frame // BREATH_STRIDE for frame in range(BREATH_STRIDE))  # of a step

# Two sources may differ for this long, as one lags the other, before `high_safety` shows neither.
DISPUTE_TICKS = ticks(10)
ARREST = (
    1 << Alarm.ASYSTOLE | 1 << Alarm.VFIB | 1 << Alarm.NO_PULSE
)  # no earlier cuff reading holds
PULSELESS_VT = 1 << Alarm.VTACH | 1 << Alarm.PULSE_LOST  # as far as can be seen
CUFF_TICKS = ticks(60)  # for which a cuff reading is heard beside a live arterial line

PRESSURE_SHIFT = 2  # each beat moves a pressure a quarter of the way
PRESSURE_STALE = frames(5)
