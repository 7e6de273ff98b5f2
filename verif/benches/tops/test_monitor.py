import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.series import held
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.codes import Evidence
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.voting import WINDOW
from vitalvote.golden.tops.controls import Controls, no_controls
from vitalvote.golden.tops.monitor import monitor
from vitalvote.verif.benches.bench import Bench, long_test
from vitalvote.verif.benches.driver import ON_ICARUS, Driver
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import (
    each_frame,
    full_scale_samples,
    patient_samples,
    where_found,
    with_ectopics,
)
from vitalvote.verif.golden_vectors import budgets
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times, light

VERIFIES = ("RQ-16",)
SOURCES = ("ecg1", "ecg2", "ppg1", "ppg2", "abp", "red", "infrared", "resp")
BPM = 116  # at which no beat lies on a threshold to the last bit
SECONDS, SHORT = (3, 40) if ON_ICARUS else (19, 130)  # Icarus needs a quarter of a minute for each
SETTINGS = Settings(
    high_bpm=125,
    training_s=5,
    temperature={"high": 38},
    priority={"glucose_low": "high"},
    word_lengths=WORDS,
)


def stimulus(seconds=SECONDS, source_a=0, source_b=2):
    ecg, ppg = with_ectopics(seconds, BPM, [-4]), patient_samples(seconds, BPM)[1]
    abp = Samples(6000 + ppg.value // 6, ppg.valid)
    other = Samples(-3 * ecg.value, ecg.valid)
    signals = columns(ecg1=ecg, ecg2=other, ppg1=ppg, ppg2=ppg, abp=abp)
    for name, percent in (("red", 1.5), ("infrared", 2)):
        wave = light(seconds, beat_times(seconds, BPM), percent).round()
        signals |= columns(**{name: Samples(wave, ppg.valid)})
    signals |= columns(
        resp=Samples(np.round(9000 * np.sin(np.arange(len(ppg.valid)) / 90)), ppg.valid)
    )
    controls = no_controls(len(ppg.valid))
    fever = Measure(np.where(np.arange(len(ppg.valid)) < 1100, 370, 385), ppg.valid)
    controls = controls._replace(slow=controls.slow._replace(temperature1=fever, sac=fever))
    controls.offer.write[300:303] = controls.offer.last[302] = True
    controls.offer.sensor[300:303], controls.offer.mmol_l[300:303] = (0, 1, 2), (3, 3, 9)
    controls.query.valid[24::25] = True
    controls.query.alarm[24::25] = np.arange(10 * seconds) % len(Alarm)
    controls.pause[-100] = controls.acknowledge[-50] = True
    chosen = {"source_a": source_a, "source_b": source_b}
    chosen["pacer_pulse"] = np.arange(len(ppg.valid)) == 130
    return signals | columns(**controls._asdict()) | SETTINGS.ports() | chosen


def grouped(given, name, like):
    if not hasattr(like, "_fields"):
        return given[name]
    return type(like)(
        *(grouped(given, f"{name}_{key}", part) for key, part in like._asdict().items())
    )


def golden(given):
    samples = [Samples(given[f"{name}_value"], given[f"{name}_valid"]) for name in SOURCES]
    chosen = {name: int(given[name][0]) for name in ("source_a", "source_b")}
    chosen["pacer_pulse"] = given["pacer_pulse"]
    controls = Controls(*(grouped(given, *item) for item in no_controls(0)._asdict().items()))
    out = monitor(*samples, **chosen, controls=controls, settings=SETTINGS)
    events = {name: group for name, group in out._asdict().items() if hasattr(group, "found")}
    table = each_frame(out, len(given["source_a"]))
    ticks = np.flatnonzero(table["tick"])
    lists = {name: rows for name, rows in out._asdict().items() if isinstance(rows, list)}
    for name, values in columns(**lists).items():
        table.setdefault(name, held(ticks, values, len(table["tick"])))
    at_reset = {f"status_{name}": 50 for name in ("patient", "system", "overall")} | {
        "fusion_pulse": 2
    }
    for name, value in at_reset.items():
        table[name][: ticks[0]] = value
    states = columns(quality=out.quality, oximetry=out.oximetry, panel=out.panel)
    states |= columns(heartbeat=out.heartbeat, paced=out.paced)
    assert len(ticks) < WINDOW or table["vote_r_defined"].any()
    return table | where_found(**events) | states


LONG_UNDER = ("icarus", "verilator")
BENCH = Bench(
    "monitor",
    stimulus,
    golden,
    2700,
    budgets(WORDS),
    short=SHORT,
    detected=("beat_ecg1", "beat_ecg2", "beat_ppg1", "beat_ppg2", "beat_abp", "pair", "pressure"),
)
matches, gaps, reset = BENCH.standard_tests()


@long_test
@cocotb.parametrize((("a", "b"), [(3, 1), (4, 0)]))
async def any_two_sources_are_voted(dut, a, b):
    got = await BENCH.verify(dut, stimulus(4, a, b), steps=625)
    assert got["a_valid"][-1] and got["b_valid"][-1]


@long_test
async def full_scale_inputs_any_limits_and_a_source_that_does_not_exist(dut):
    driver, wave = Driver(dut, "monitor"), full_scale_samples(625, spec.PULSE)
    await driver.reset()
    inputs = dict.fromkeys(stimulus(4), 0) | SETTINGS.ports()
    inputs |= columns(**dict.fromkeys(SOURCES, wave))
    inputs |= {f"policy_{name}_bpm": np.arange(625) % 512 for name in ("brady", "tachy", "vtach")}
    got = await driver.run(inputs | {"source_a": 0, "source_b": 7})
    assert not got["safety_failed"].any() and got["cycles"].max() <= BENCH.most_cycles
    assert got["vote_evidence_a"][-1] & Evidence.RAILED
    assert got["vote_evidence_b"][-1] == Evidence.MISSING | Evidence.NO_RATE


def test_monitor(simulate):
    simulate(BENCH)
