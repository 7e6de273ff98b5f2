"""Groups of pins, and of the signals behind them."""

from ..signals import flags


class Chip:
    """The pins of one sensor chip. `ready` is the ADS1292R's DRDY or the AFE4490's ADC_RDY."""

    def __init__(self) -> None:
        self.cs_n, self.sclk, self.mosi, self.miso, self.ready, self.reset_n = flags(6)


class Buttons:
    def __init__(self) -> None:
        self.acknowledge, self.pause, self.reset = flags(3)


class Lamps:
    def __init__(self) -> None:
        self.red, self.yellow, self.cyan, self.rate, self.fault = flags(5)


class Strobes:
    """One-cycle pulses, each of which comes with a `step`; and a square wave of 500 Hz."""

    def __init__(self) -> None:
        self.step, self.addition, self.frame, self.tone = flags(4)


class Trouble:
    def __init__(self) -> None:
        self.ecg_chip_down, self.ppg_chip_down, self.lead_off, self.probe_off = flags(4)
