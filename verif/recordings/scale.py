"""A signal's unit: the one that the user gives, and whether its values bear it out."""

from dataclasses import replace

import numpy as np

from ...golden.spec.errors import VitalvoteError
from . import units
from .recording import Kind, Signal, notice
from .series import first_where, mapped

SPANS, SPAN_S = 32, 2  # that are looked at, spread over the signal
# An ECG's usual swing, in µV. With no unit, one past these is in another than mV, or in counts.
LIKELY_UV = (20, 25_000)
POSSIBLE_UV = 100_000
POSSIBLE_MMHG = (-100, 400)
WARMEST_C = 50


def in_unit(signal: Signal, unit: str) -> Signal:
    """`unit` is what the values are in, or the gain that turns their counts into one."""
    if not (given := units.calibration(unit)):
        return replace(signal, unit=unit)
    (gain, baseline, unit), applied = given, signal.gain
    values = mapped(signal.values, lambda block: (block * applied - baseline) / gain)
    return replace(signal, values=values, unit=unit, gain=gain, uncalibrated=False)


def factor(signal: Signal, factors: dict[str, float], wanted: str) -> float:
    """To the port's unit. The first of `factors` is the usual unit."""
    unit = units.plain(signal.unit) or next(iter(factors))
    if unit not in factors:
        raise refusal(signal, f"is in {signal.unit!r}, but must be in {wanted}")
    return factors[unit]


def refusal(signal: Signal, cause: str) -> VitalvoteError:
    hints = {Kind.ECG: "uV, or the gain of its counts, as in {}=200/mV", Kind.TEMPERATURE: "F"}
    hints[Kind.ABP] = "mmHg, or the gain of its counts, as in {}=16/mmHg"
    hint = hints.get(signal.kind, "UNIT").format(signal.name)
    return VitalvoteError(
        f"{signal.name} {cause}. Leave it out with --ignore {signal.name}, "
        f"or give its unit, as in --unit {signal.name}={hint}"
    )


def check_scale(signal: Signal) -> None:
    """Refuse raw counts, and values that are plainly in another unit."""
    said = f"in {signal.unit}" if signal.unit else "with no unit"
    if signal.kind == Kind.TEMPERATURE and units.plain(signal.unit) in ("", "c"):
        first = first_where(signal.values, lambda block: block > 0, 1000)
        if len(first) and np.median(first) > WARMEST_C:
            raise refusal(signal, f"is about {np.median(first):.4g} {said}, which cannot be °C")
    if signal.kind not in (Kind.ECG, Kind.ABP):
        return
    size = max(round(SPAN_S * signal.fs), 2)
    starts = np.linspace(0, max(len(signal.values) - size, 0), SPANS).astype(int).tolist()
    spans = [span[np.isfinite(span)] for span in (signal.values[at : at + size] for at in starts)]
    spans = [span for span in spans if len(span) and np.ptp(span)]
    if spans and signal.kind == Kind.ABP:
        level = np.median(np.concatenate(spans))
        if (
            not POSSIBLE_MMHG[0]
            < level * factor(signal, units.MMHG, "mmHg or kPa")
            < POSSIBLE_MMHG[1]
        ):
            raise refusal(signal, f"is about {level:.4g} {said}: raw ADC counts, not a pressure")
    elif spans:
        swings = np.array([np.ptp(span) for span in spans])
        uv, stated = swings * factor(signal, units.MICROVOLTS, "V, mV or uV"), signal.unit != ""
        stated &= not signal.uncalibrated
        swing = f"swings by {np.median(swings):.3g} {said}"
        if np.median(uv) > (POSSIBLE_UV if stated else LIKELY_UV[1]):
            raise refusal(signal, f"{swing}, too much for an ECG: raw ADC counts, or microvolts")
        if not stated and uv.max() < LIKELY_UV[0]:
            raise refusal(signal, f"{swing}, too little for an ECG in mV: is it in V?")
    if signal.uncalibrated:
        notice(
            f"{signal.name} has no gain in its header, so WFDB's usual {signal.gain:g} ADC counts "
            f"to the unit are assumed; give another as in --unit {signal.name}=1000/{signal.unit}"
        )
