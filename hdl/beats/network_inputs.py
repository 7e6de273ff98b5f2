"""What the network is given of a lead: its rise, and that rise's leaky sum, both compressed."""

from typing import Protocol

from ...golden.spec import network as spec
from ...golden.spec.network import ACTIVATION
from ..arith.compiler import State
from ..ports import Waves
from ..signals import Wire, signed
from .ecg_front_end import EcgFrontEnd
from .pacer_filter import RISE

WAVE_FRAC = spec.LEAK_SHIFT
LEAD_BITS = RISE.bits + spec.LEAK_SHIFT + WAVE_FRAC + 1  # hold the leaky sum, and compare it
# Each is scaled so that its knee is KNEE, which has a bit more than an octave's codes.
KNEE = 2 * ACTIVATION.code(spec.INPUT_PER_OCTAVE)
RISE_UP = (KNEE // spec.RISE_KNEE).bit_length() - 1
WAVE_DOWN = ((spec.WAVE_KNEE << WAVE_FRAC) // KNEE).bit_length() - 1
OCTAVES = LEAD_BITS - WAVE_DOWN - KNEE.bit_length() - 1
CODE_BITS = ((OCTAVES + 1) * KNEE // 2).bit_length() + 1


class Follower(Protocol):
    """More of a lead's program, which is given each rise."""

    def step(self, rise: int) -> None: ...


class NetworkInputs(State):
    def __init__(self, rise: Wire, waves: Waves, follower: Follower | None) -> None:
        self.front, self.wave, self.FOLLOWED = EcgFrontEnd(), 0, follower is not None
        self.rise, self.waves, self.follower = rise, waves, follower
        self.codes = self.of_rise, self.of_wave = signed(CODE_BITS), signed(CODE_BITS)

    def step(self) -> None:
        self.rise.next = self.front.step(self.waves)
        leak = self.wave + (1 << spec.LEAK_SHIFT - 1) >> spec.LEAK_SHIFT  # cut short, it is biased
        self.wave += (self.rise << WAVE_FRAC) - leak
        self.of_rise.next = _compressed(self.rise << RISE_UP)
        self.of_wave.next = _compressed(self.wave >> WAVE_DOWN)
        if self.FOLLOWED:
            self.follower.step(self.rise)  # type: ignore[union-attr]


def _compressed(level: int) -> int:
    """log2(1 + |level| / KNEE), straight between powers of two, and with the sign of `level`."""
    size = KNEE - 1 - level if level < 0 else level + KNEE
    code = 1 - KNEE
    for _ in range(OCTAVES):
        if size < 2 * KNEE:
            break
        size >>= 1
        code += KNEE
    code = code + size >> 1
    return -code if level < 0 else code
