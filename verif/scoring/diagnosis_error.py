"""The diagnosis blocks' error against the golden model, on seeded synthetic inputs."""

from collections.abc import Iterator

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.diagnosis.fuzzy import fuzzy
from ...golden.diagnosis.measure import Measure
from ...golden.diagnosis.respiration import respiration
from ...golden.diagnosis.signature import BeatSummary, Plan, Signature
from ...golden.spec import signature as spec
from ...golden.spec.formats import DEFAULT_WORDS, Q
from ...golden.spec.fuzzy import DEFAULT_TABLES, INPUTS
from ...golden.spec.readout import GLUCOSE
from ...golden.spec.settings import Settings
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ...golden.spec.vitals import MEASURE
from ..conversion.convert import simulated
from ..replay.columns import Columns, columns, to_codes, to_units
from ..replay.compiled import Simulation
from ..replay.glucose import fuse
from .stage import Compared

# About the largest value that each fuzzy input takes, in the order of INPUTS.
FUZZY_RANGES = (170, 170, 170, 170, 110, 80, 90, 260, 35, 3, 3, 0.6, 130, 34, 0.6)
TRAINING_S, PATIENTS = 20, 40


def measure_diagnosis(settings: Settings) -> Iterator[Compared]:
    random = np.random.default_rng(0)
    yield _respiration(random)
    yield from _signature(random)
    yield _statuses(random)
    yield _glucose(random, settings)


def fuzzy_inputs(random: np.random.Generator, steps: int) -> dict[str, Measure]:
    """A third are present, so that no one rule swamps the rest."""
    return {
        name: Measure(_quantised(random.uniform(0, most, steps)), random.random(steps) < 0.35)
        for name, most in zip(INPUTS, FUZZY_RANGES, strict=True)
    }


def _quantised(values: np.ndarray) -> np.ndarray:
    return MEASURE.values(MEASURE.codes(values))


def _verilog(block: str, inputs: Columns) -> Columns:
    module = simulated(block)
    idle = {port.name: 0 for port in module.inputs}
    return to_units(
        Simulation(module).run({**idle, **to_codes(inputs, DEFAULT_WORDS)}), DEFAULT_WORDS
    )


def _respiration(random: np.random.Generator) -> Compared:
    per_minute = np.linspace(6, 50, 300 * FRAME_HZ)
    wave = 8000 * np.sin(2 * np.pi * np.cumsum(per_minute) / 60 / FRAME_HZ)
    samples = Samples((wave + random.normal(0, 300, len(wave))).round(), np.ones(len(wave), bool))
    beat, apnoea_s = np.arange(len(wave)) % 131 == 0, Settings().apnoea_s
    want = respiration(samples, beat, apnoea_s)
    got = _verilog("respiration", columns(sample=samples, beat=beat, apnoea_s=apnoea_s))
    seconds = slice(FRAME_HZ - 1, None, FRAME_HZ)
    differing = int(np.sum(want.valid[seconds] != got["rate_valid"][seconds]))
    return Compared(
        "respiration", MEASURE, want.reading[seconds], got["rate_reading"][seconds], 300, differing
    )


def _signature(random: np.random.Generator) -> Iterator[Compared]:
    """Each patient is trained, and then the means and variances are read back."""
    ticks, plan, want, got = TRAINING_S * TICK_HZ, Plan(TRAINING_S, 7, 2, 0), [], []
    address = np.r_[np.zeros(ticks, int), spec.MEANS_AT : spec.WORDS]
    for _ in range(PATIENTS):
        hr, systolic, rr = (
            random.normal(random.uniform(50, 200), random.uniform(1, 9), len(address))
            for _ in range(3)
        )
        hr, systolic, rr, golden = _quantised(hr), _quantised(systolic), rr.round(), Signature()
        for x, y, z in zip(hr[:ticks], systolic[:ticks], rr[:ticks], strict=True):
            golden.step(Measure(x, True), Measure(y, True), BeatSummary(z, z, False), True, plan)
        given = columns(
            hr=Measure(hr, 1), systolic=Measure(systolic, 1), beats_shortest=rr, plan=plan
        )
        given |= columns(tick=address == 0, quiet=1, access_address=address, access_read=1)
        words = _verilog("signature", given)["word"][ticks:]
        want.append([*golden.means, *np.sqrt(golden.variances)])
        got.append([*spec.MEAN.values(words[:3]), *np.sqrt(spec.VARIANCE.values(words[4:]))])
    wanted, found = np.array(want), np.array(got)
    yield Compared("signature mean", spec.MEAN, wanted[:, :3].ravel(), found[:, :3].ravel())
    yield Compared(
        "signature deviation", spec.VARIANCE, wanted[:, 3:].ravel(), found[:, 3:].ravel()
    )


def _statuses(random: np.random.Generator) -> Compared:
    inputs = fuzzy_inputs(random, 1000)
    rows = zip(*(zip(*measure, strict=True) for measure in inputs.values()), strict=True)
    want = np.array([fuzzy([Measure(*pair) for pair in row], DEFAULT_TABLES) for row in rows])
    got = _verilog("fuzzy", columns(**{f"inputs_{name}": x for name, x in inputs.items()}))
    levels = np.column_stack(
        [got[f"inference_{name}"] for name in ("patient", "system", "overall")]
    )
    differing = int(np.sum(want[:, 3] != got["inference_findings"]))
    return Compared(
        "fuzzy status", Q(False, 7), want[:, :3].ravel(), levels.ravel(), len(want), differing
    )


def _glucose(random: np.random.Generator, settings: Settings) -> Compared:
    true = 7 + 3 * np.sin(np.arange(2000) / 40)[:, None]
    readings = true * [1, 1, 1.25, 1, 1] + random.normal(0, 0.42, (len(true), 5))
    want, got = (fuse(readings, settings, engine) for engine in ("golden", "rtl"))
    both = (want["valid"] != 0) & (got["valid"] != 0)
    differing = int(np.sum(want["excluded"] != got["excluded"]))
    return Compared(
        "glucose", GLUCOSE, want["mmol_l"][both], got["mmol_l"][both], len(both), differing
    )
