"""What a host does besides sending waveforms."""

from collections.abc import Mapping

import numpy as np

from ...golden.alarms.oximeter import Calibration
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.oximetry import KNOTS, SPO2, knots
from ...golden.spec.settings import Settings
from ...golden.tops.monitor import no_controls
from .engines import Inputs
from .wiring import Wiring


def inputs_for(
    wiring: Wiring, settings: Settings, queries: Mapping[int, Alarm] | None = None
) -> Inputs:
    """The first frames load the calibration table. `queries` are foreign alarms, by frame."""
    if wiring.top != "monitor":
        return Inputs(wiring.samples(), settings)
    controls = no_controls(wiring.frames)._replace(host=wiring.host())
    if settings.spo2_calibration:
        table = SPO2.values(SPO2.codes(knots(settings.spo2_calibration)))
        rows = (np.ones(KNOTS, bool), np.arange(KNOTS), table)
        writes = (np.pad(row, (0, wiring.frames - KNOTS)) for row in rows)
        controls = controls._replace(calibration=Calibration._make(writes))
    for frame, alarm in (queries or {}).items():
        controls.query.valid[frame], controls.query.alarm[frame] = True, alarm
    return Inputs(wiring.samples(), settings, wiring.selection(), controls)
