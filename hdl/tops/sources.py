"""The five channels of `monitor`, and what is read from its two leads together."""

from collections.abc import Collection

from myhdl import block

from ...golden.spec.formats import WordLengths
from ...golden.spec.monitor import APEX_WINDOW, QRS_WINDOW
from ..alarms.afib_watch import afib_watch
from ..alarms.limit_intervals import limit_intervals
from ..alarms.ports import Intervals
from ..beats.apex_detector import apex_detector
from ..beats.beat_sorter import beat_sorter
from ..beats.lead_matcher import lead_matcher
from ..beats.pulse_detector import pulse_detector
from ..beats.qrs_detector import qrs_detector
from ..beats.swing_detector import swing_detector
from ..clock_enable import enable
from ..io.wiring import any_of
from ..join import join
from ..signals import Instances, flags
from .absent import absent_lead, absent_pulse
from .channels import ecg_channel, pulse_channel
from .links import Frame, Sources
from .monitor_ports import MonitorPorts


@block
def five_sources(
    io: MonitorPorts,
    frame: Frame,
    sources: Sources,
    *,
    words: WordLengths,
    without: Collection[str],
) -> Instances:
    """Beats, rates and signal quality of two leads, two PPGs and an arterial pressure."""
    clock, take, tick, limits = io.clock, frame.take, io.tick, Intervals()
    (ecg1, ecg2), (ppg1, ppg2, abp) = sources.leads, sources.pulses
    limited, classed, named, matched, timed = flags(5)
    voted = io.source_a, io.source_b
    # fmt: off
    return (
        enable(clock, take, limited, limit_intervals(clock, take, io.policy, limited, limits)),
        ecg_channel(clock, take, tick, io.ecg1, io.pacer.pulse, limits, io.beat_ecg1, ecg1,
                    detector=qrs_detector, window=QRS_WINDOW, words=words),
        absent_lead(take, ecg2) if "ecg2" in without else
        ecg_channel(clock, take, tick, io.ecg2, io.pacer.pulse, limits, io.beat_ecg2, ecg2,
                    detector=apex_detector, window=APEX_WINDOW, words=words),
        pulse_channel(clock, take, tick, io.ppg1, limits, ppg1, voted,
                      detector=pulse_detector, words=words),
        absent_pulse(take, ppg2) if "ppg2" in without else
        pulse_channel(clock, take, tick, io.ppg2, limits, ppg2, voted,
                      detector=swing_detector, words=words),
        absent_pulse(take, abp) if "abp" in without else
        pulse_channel(clock, take, tick, io.abp, limits, abp,
                      detector=pulse_detector, words=words),
        any_of([ecg1.paced, ecg2.paced], io.paced),
        join(clock, [ecg1.classed, ecg2.classed], classed),
        enable(clock, classed, named,
               beat_sorter(clock, take, classed, ecg1.qrs, ecg2.qrs.found, io.paced, ecg1.client,
                           ecg2.client, named, io.beat_ecg1, sources.corrupt), take),
        enable(clock, classed, matched,
               lead_matcher(clock, classed, io.beat_ecg1, io.beat_ecg2, matched, io.pair)),
        enable(clock, classed, timed,
               afib_watch(clock, classed, io.fusion.lead, ecg1.qrs, ecg2.qrs, timed, sources.afib)),
        # The pressure's channel is waited for by `other_vitals`, which goes on from it.
        join(clock, [ecg1.done, ecg2.done, ppg1.done, ppg2.done, named, matched, timed],
             sources.done),
    )
    # fmt: on
