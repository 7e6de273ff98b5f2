"""What `monitor` measures in each frame besides the heart rate."""

from collections.abc import Collection

from myhdl import always_comb, always_seq, block

from ..alarms.line_watch import line_watch
from ..beats.pressure_meter import pressure_meter
from ..clock_enable import enable
from ..diagnosis.ageing import ageing
from ..diagnosis.artefact import ecg_out_of_range
from ..diagnosis.glucose_watch import glucose_watch
from ..diagnosis.oximeter import oximeter
from ..diagnosis.pressure_trend import pressure_trend
from ..diagnosis.readout import readout
from ..diagnosis.respiration import respiration
from ..diagnosis.signature_beats import signature_beats
from ..join import join
from ..ports import Sample
from ..signals import Instances, flag, flags
from .absent import absent
from .links import Frame, Fresh, OtherVitals, Sources
from .monitor_ports import MonitorPorts


@block
def other_vitals(
    io: MonitorPorts,
    frame: Frame,
    fresh: Fresh,
    sources: Sources,
    others: OtherVitals,
    *,
    without: Collection[str],
) -> Instances:
    """Blood pressure, SpO2, respiration, glucose, and the beats' likeness to the signature."""
    clock, take, tick, now, limits = io.clock, frame.take, io.tick, others.now, io.limit
    ecg, ppg, abp, held_abp = sources.ecg1, sources.ppg1.pulse, sources.abp, Sample()
    metered, trended, saturated, breathed, sampled, weighed, compared = flags(7)
    bad_breaths, bad_gains, bad_knots = flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if take:
            held_abp.value.next = io.abp.value
            held_abp.valid.next = io.abp.valid

    @always_comb
    def check() -> None:
        others.corrupt.next = bad_breaths or bad_gains or bad_knots

    # fmt: off
    return (
        hold,
        check,
        ageing(clock, take, frame.taken, tick, io.renewed, (io.slow, io.host),
               (fresh.slow, fresh.host)),
        absent(abp.done, [trended], io.pressure, now.systolic, now.diastolic, others.line)
        if "abp" in without else
        enable(clock, abp.done, trended, (
            line_watch(clock, abp.done, tick, held_abp, io.bounds.pressure.low, flag(),
                       others.line),
            pressure_meter(clock, abp.done, held_abp, abp.pulse.found, metered, io.pressure),
            pressure_trend(clock, metered, io.pressure, trended, now.systolic, now.diastolic))),
        # At `take`, the beats' ports still hold the last frame's result.
        enable(clock, take, saturated,
               oximeter(clock, take, io.red, io.infrared, ppg.found, ppg.good, fresh.host,
                        io.calibration, saturated, io.oximetry, now.own_spo2, now.host_spo2,
                        bad_knots)),
        enable(clock, take, breathed, (
            respiration(clock, take, io.resp, ecg.qrs.found, limits.apnoea_s, breathed,
                        now.breaths, bad_breaths),
            ecg_out_of_range(clock, take, io.ecg1, now.beyond))),
        absent(take, [weighed], io.glucose, bad_gains, now.glucose) if "glucose" in without else
        enable(clock, take, weighed, (
            readout(clock, take, io.offer, io.plan.glucose_faults, io.settings.published, True,
                    sampled, io.glucose, bad_gains),
            glucose_watch(clock, sampled, tick, io.glucose, limits.glucose_low,
                          limits.glucose_high, weighed, now.glucose))),
        enable(clock, ecg.classed, compared,
               signature_beats(clock, ecg.classed, tick, ecg.qrs, ecg.shape, io.signature,
                               sources.client, compared, now.beats)),
        join(clock, [trended, saturated, breathed, weighed, compared], others.done),
    )
    # fmt: on
