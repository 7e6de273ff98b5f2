"""ECG leads through the Verilog of `network`, with results in the golden model's shape."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.beats.network import Reading
from ...golden.spec.network import ACTIVATION, STEP_FRAMES, Output
from ..conversion.convert import convert
from .columns import Columns, columns
from .compiled import Simulation
from .engines import CHUNK_FRAMES

MULTIPLIERS = 8  # the quickest to simulate; every number gives the same outputs


def run_network(leads: Sequence[Samples], weights: str | Path | None = None) -> list[Reading]:
    """One lead, or two of the same length."""
    module = convert("network", multipliers=MULTIPLIERS, weights=weights)
    simulation, given = Simulation(module), columns(ecg0=leads[0], ecg1=leads[-1])
    chunks = [
        simulation.run(
            {k: v[at : at + CHUNK_FRAMES] for k, v in given.items()} | {"pacer_pulse": 0}
        )
        for at in range(0, len(leads[0].value), CHUNK_FRAMES)
    ]
    steps = {name: np.concatenate([x[name][::STEP_FRAMES] for x in chunks]) for name in chunks[0]}
    if steps["miscalculated"].any():
        raise RuntimeError("the network's Verilog failed its own checks")
    return [_reading(steps, f"lead{number}") for number in range(len(leads))]


def _reading(steps: Columns, lead: str) -> Reading:
    """A beat is reported in the step after its own."""
    logits = np.column_stack([steps[f"{lead}_logit_{output.name.lower()}"] for output in Output])
    return Reading(ACTIVATION.values(logits), np.flatnonzero(steps[f"{lead}_found"]) - 1)
