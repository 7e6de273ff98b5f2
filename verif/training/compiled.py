"""The slopes of a loss against the weights, by `layers.cpp`."""

import ctypes
import os
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...golden.spec import network as spec
from ...golden.spec.errors import VitalvoteError

Singles = NDArray[np.float32]
BEFORE, CHUNK = 144, 64  # zeros before each channel: more than any layer looks back
_NUMBERS = "every width source taps gap depthwise residual lag relu length stride"


class _Layer(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in _NUMBERS.split()),
        *((name, ctypes.c_void_p) for name in ("value", "slope", "weight", "weight_slope")),
    )


@cache
def _library() -> ctypes.CDLL:
    flags = "-std=c++17 -O3 -march=native -fassociative-math -fno-signed-zeros -fno-trapping-math"
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("layers.cpp"), f"{folder}/layers.so"
        command = [os.environ.get("CXX", "c++"), *flags.split(), "-shared", "-fPIC", "-o", built]
        try:
            subprocess.run([*command, source], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise VitalvoteError(f"training needs a C++ compiler: {error}") from error
        return ctypes.CDLL(built)


class Compiled:
    """For examples of so many frames, a multiple of the slowest layer's `every`."""

    def __init__(self, frames: int) -> None:
        names, self._table = list(spec.BY_NAME), (_Layer * len(spec.BY_NAME))()
        self._rows: dict[str, Singles] = {}  # values and slopes, by channel and then in time
        self._weights: dict[str, Singles] = {}  # and their slopes
        for at, x in enumerate(spec.BY_NAME.values()):
            length = frames // x.every
            stride = BEFORE + -(-length // CHUNK) * CHUNK
            rows = _aligned(2, x.width, stride)[..., BEFORE : BEFORE + length]
            weights = _aligned(2, x.width, spec.columns(x) if at else 1)
            source, residual = (names.index(n) if n else -1 for n in (x.source, x.residual))
            numbers = x.every, x.width, source, x.taps, x.gap, x.depthwise, residual, x.lag, x.relu
            places = (array.ctypes.data for array in (*rows, *weights))
            self._table[at] = _Layer(*numbers, length, stride, *places)
            self._rows[x.name], self._weights[x.name] = rows, weights

    def slopes(
        self, weights: spec.Weights, inputs: NDArray, of_heads: Callable[..., list[Singles]]
    ) -> dict[str, Singles]:
        """Summed over the examples. `of_heads` takes an example's number and its heads' rows."""
        for name, own in weights.items():
            self._weights[name][0], self._weights[name][1] = own, 0
        for number, own in enumerate(inputs):
            self._rows[spec.INPUT.name][0] = own.T
            self._call("forward")
            slopes = of_heads(number, *(self._rows[head][0].T for head in spec.HEADS))
            for head, slope in zip(spec.HEADS, slopes, strict=True):
                self._rows[head][1] = np.asarray(slope).T
            self._call("backward")
        return {name: self._weights[name][1].copy() for name in weights}

    def _call(self, name: str) -> None:
        limits = map(
            ctypes.c_float, (spec.BIAS_INPUT, spec.ACTIVATION.highest * spec.ACTIVATION.lsb)
        )
        _library()[name](self._table, len(self._table), *limits)


def _aligned(*shape: int) -> Singles:
    """Zeros that start on a cache line."""
    spare = np.zeros(np.prod(shape) + 16, np.float32)
    return spare[-spare.ctypes.data % 64 // 4 :][: np.prod(shape)].reshape(shape)
