"""The inputs of `monitor` that are not waveforms, with a row a frame."""

from typing import Any, NamedTuple

import numpy as np

from ..alarms.reporter import Query
from ..diagnosis.diagnosis import Slow
from ..diagnosis.measure import Measure
from ..diagnosis.oximeter import Calibration, Oximetry
from ..diagnosis.readout import Offer
from ..spec.formats import Flags, Ints


class Access(NamedTuple):
    """To the words of the signature."""

    write: Flags
    read: Flags
    address: Ints
    word: Ints


class Load(NamedTuple):
    """Of the fuzzy tables. The golden model takes them from the settings, after the last."""

    write: Flags
    address: Ints
    word: Ints


class Result(NamedTuple):
    """Of a front-end test."""

    test: Ints
    passed: Flags


class Controls(NamedTuple):
    host: Oximetry
    calibration: Calibration
    query: Query
    acknowledge: Flags
    pause: Flags
    slow: Slow
    offer: Offer
    access: Access
    tables: Load
    result: Result
    renewed: Ints  # a bit for each value from another device, in the frames that bring it anew


def no_controls(length: int) -> Controls:
    def blank(kind: Any) -> Any:
        return kind._make(np.zeros((len(kind._fields), length), np.int8))

    acknowledge, pause = np.zeros((2, length), bool)
    slow = Slow._make(blank(Measure) for _ in Slow._fields)
    kinds = (Oximetry, Calibration, Query, Offer, Access, Load, Result)
    host, calibration, query, *rest = map(blank, kinds)
    renewed = np.zeros(length, np.int16)
    return Controls._make((host, calibration, query, acknowledge, pause, slow, *rest, renewed))
