"""ECG leads through the Verilog of `network`, with results in the golden model's shape."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.beats.network import Reading
from ...golden.spec.formats import DEFAULT_WORDS, WordLengths
from ...golden.spec.network import ACTIVATION, STEP_FRAMES, Output
from ..conversion.convert import simulated
from .columns import Columns, columns
from .compiled import Simulation
from .engines import CHUNK_FRAMES


def run_network(
    leads: Sequence[Samples], weights: str | Path | None = None, words: WordLengths = DEFAULT_WORDS
) -> list[Reading]:
    """One lead, or two of the same length."""
    module = simulated("network", words, weights=weights)
    simulation, given = Simulation(module), columns(ecg0=leads[0], ecg1=leads[-1])
    chunks = [
        simulation.run(
            {k: v[at : at + CHUNK_FRAMES] for k, v in given.items()} | {"pacer_pulse": 0}
        )
        for at in range(0, len(leads[0].value), CHUNK_FRAMES)
    ]
    table = {name: np.concatenate([x[name] for x in chunks]) for name in chunks[0]}
    if table["miscalculated"].any():
        raise RuntimeError("the network's Verilog failed its own checks")
    return [_reading(table, f"lead{number}") for number in range(len(leads))]


def _reading(table: Columns, lead: str) -> Reading:
    logits = [table[f"{lead}_logit_{output.name.lower()}"][::STEP_FRAMES] for output in Output]
    return Reading(ACTIVATION.values(np.transpose(logits)), np.flatnonzero(table[f"{lead}_found"]))
