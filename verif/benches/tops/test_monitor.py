import cocotb

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.codes import Evidence
from vitalvote.golden.spec.formats import DEFAULT_WORDS as WORDS
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.tops.monitor import monitor
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.driver import Driver
from vitalvote.verif.benches.vectors import (
    each_frame,
    full_scale_samples,
    patient_samples,
    where_found,
    with_ectopics,
)
from vitalvote.verif.replay.columns import columns

SOURCES = ("ecg1", "ecg2", "ppg1", "ppg2", "abp")


def stimulus(seconds=8, source_a=0, source_b=2):
    ecg, ppg = with_ectopics(seconds, 120, [-4]), patient_samples(seconds, 120)[1]
    abp = Samples(6000 + ppg.value // 6, ppg.valid)
    other = Samples(-3 * ecg.value, ecg.valid)  # so tall that no apex is level to the last bit
    signals = columns(ecg1=ecg, ecg2=other, ppg1=ppg, ppg2=ppg, abp=abp)
    return signals | Settings().ports() | {"source_a": source_a, "source_b": source_b}


def golden(given):
    samples = [Samples(given[f"{name}_value"], given[f"{name}_valid"]) for name in SOURCES]
    chosen = {name: int(given[name][0]) for name in ("source_a", "source_b")}
    out = monitor(*samples, **chosen, settings=Settings())
    events = {name: group for name, group in out._asdict().items() if hasattr(group, "found")}
    return (
        each_frame(out, len(given["source_a"]))
        | where_found(**events)
        | columns(quality=out.quality)
    )


BUDGETS = {"a_bpm": WORDS.rate.lsb, "b_bpm": WORDS.rate.lsb, "vote_bpm": 1.5 * WORDS.rate.lsb}
BUDGETS |= {"pressure_mean": mon.PRESSURE.lsb}
BENCH = Bench("monitor", stimulus, golden, 2600, BUDGETS, short=260)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
@cocotb.parametrize((("a", "b"), [(3, 1), (4, 0)]))
async def any_two_sources_are_voted(dut, a, b):
    got = await BENCH.verify(dut, stimulus(4, a, b))
    assert got["a_valid"][-1] and got["b_valid"][-1]


@cocotb.test()
async def full_scale_inputs_and_a_source_that_does_not_exist(dut):
    driver, wave = Driver(dut, "monitor"), full_scale_samples(500, spec.PULSE)
    await driver.reset()
    inputs = columns(**dict.fromkeys(SOURCES, wave)) | Settings().ports()
    got = await driver.run(inputs | {"source_a": 0, "source_b": 7})
    assert got["vote_evidence_a"][-1] & Evidence.RAILED
    assert got["vote_evidence_b"][-1] == Evidence.MISSING | Evidence.NO_RATE


def test_monitor(simulate):
    simulate(BENCH)
