"""The five channels of `monitor`, and what is read from its two leads together."""

from collections.abc import Collection

from myhdl import always_comb, block

from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ..beats.lead_matcher import lead_matcher
from ..beats.network import Engine, network
from ..beats.pulse_detector import SlopeSum
from ..beats.second_opinion import SecondOpinion
from ..beats.shared_engine import LeadClient, shared_engine
from ..beats.swing_detector import Swing
from ..clock_enable import enable
from ..io.wiring import any_of
from ..join import join
from ..signals import Instances, Wire, flags
from .absent import absent_lead, absent_pulse
from .ecg_channel import Reader, ecg_channel, summed_logits
from .links import Frame, Sources
from .monitor_ports import MonitorPorts
from .pulse_channel import pulse_channel


@block
def five_sources(
    io: MonitorPorts,
    frame: Frame,
    sources: Sources,
    *,
    words: WordLengths,
    engine: Engine,
    without: Collection[str],
) -> Instances:
    """Beats, rates and signal quality of two leads, two PPGs and an arterial pressure."""
    clock, take, tick, limits = io.clock, frame.take, io.tick, sources.limits
    (ecg1, ecg2), (ppg1, ppg2, abp) = sources.leads, sources.pulses
    (read, matched), classed = flags(2), ecg1.classed  # which follows the second lead's
    voted = io.source_a, io.source_b
    reader = Reader(1 if "ecg2" in without else 2)
    opinions, asked = [SecondOpinion(x.rising, words) for x in sources.leads], flags(2)
    clients = [LeadClient(sources.client) for _ in reader.leads]
    served = 1 if "abp" in without else 2
    # fmt: off
    return (
        _read_leads(io, take, reader, opinions, asked, engine=engine, words=words),
        join(clock, [reader.done, frame.prepared], read),
        shared_engine(clock, clients, sources.client),
        ecg_channel(clock, read if "ecg2" in without else ecg2.classed, tick, reader,
                    reader.leads[0], limits, ecg1, clients[0], opinions[0], asked[0], words=words),
        absent_lead(take, ecg2) if "ecg2" in without else
        ecg_channel(clock, read, tick, reader, reader.leads[1], limits, ecg2, clients[1],
                    opinions[1], asked[1], words=words),
        pulse_channel(clock, take, tick, [io.ppg1, io.abp][:served], [ppg1, abp][:served],
                      voted, detector=SlopeSum, words=words, wide=engine.wide),
        absent_pulse(take, abp) if "abp" in without else (),
        absent_pulse(take, ppg2) if "ppg2" in without else
        pulse_channel(clock, take, tick, [io.ppg2], [ppg2], voted, detector=Swing,
                      words=words, wide=engine.wide),
        any_of([ecg1.paced, ecg2.paced], io.paced),
        enable(clock, classed, matched,
               lead_matcher(clock, classed, ecg1.qrs, ecg2.qrs, matched, io.pair)),
        join(clock, [*(channel.done for channel in sources.all), matched], sources.done),
    )
    # fmt: on


@block
def _read_leads(
    io: MonitorPorts,
    take: Wire,
    reader: Reader,
    opinions: list[SecondOpinion],
    asked: list[Wire],
    *,
    engine: Engine,
    words: WordLengths,
) -> Instances:
    """The second opinion is `asked` of the second of two voted leads, since they share the network.

    By the published rules, it is also asked of a lone voted lead.
    """
    ECG1, ECG2, clock, leads = int(Source.ECG1), int(Source.ECG2), io.clock, reader.leads
    of_first, of_second = asked

    @always_comb
    def ask() -> None:
        two = io.source_a <= ECG2 and io.source_b <= ECG2
        lone = io.settings.published and not two
        of_first.next = lone and (io.source_a == ECG1 or io.source_b == ECG1)
        of_second.next = two or (lone and (io.source_a == ECG2 or io.source_b == ECG2))

    # fmt: off
    return (
        ask,
        enable(clock, take, reader.done,
               network(clock, take, [io.ecg1, io.ecg2][: len(leads)], io.pacer, reader.done, leads,
                       reader.miscalculated, engine=engine, words=words, followers=opinions)),
        summed_logits(leads, reader.ventricular),
    )
    # fmt: on
