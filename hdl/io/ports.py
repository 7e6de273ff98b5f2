"""Groups of pins, and of the signals behind them."""

from ...golden.spec.front_ends import TONE_LEVELS
from ...golden.spec.registers import ADDRESS_BITS, DATA_BITS
from ..signals import counter, flags, unsigned


class Chip:
    """The pins of one sensor chip. `ready` is the ADS1292R's DRDY or the AFE4490's ADC_RDY."""

    def __init__(self) -> None:
        self.cs_n, self.sclk, self.mosi, self.miso, self.ready, self.reset_n = flags(6)


class Buttons:
    def __init__(self) -> None:
        self.acknowledge, self.pause, self.reset = flags(3)


class Lamps:
    def __init__(self) -> None:
        self.red, self.yellow, self.cyan, self.rate, self.fault, self.paused = flags(6)


class IcebreakerLamps:
    """Its sixth LED lights on a low pin."""

    def __init__(self) -> None:
        self.red, self.yellow, self.cyan, self.rate, self.fault, self.paused_n = flags(6)


class Signals:
    """The lamps, the envelope of the sound, and the sign that it is paused."""

    def __init__(self) -> None:
        self.red, self.yellow, self.cyan, self.sound, self.paused = flags(5)


class Strobes:
    """One-cycle pulses, each of which comes with a `half_step`; and where the tone's period is."""

    def __init__(self) -> None:
        self.half_step, self.step, self.addition, self.frame = flags(4)
        self.tone_phase = counter(TONE_LEVELS)


class SensorFaults:
    def __init__(self) -> None:
        self.ecg_chip_down, self.ppg_chip_down, self.lead_off, self.probe_off = flags(4)


class AxiLite:
    def __init__(self) -> None:
        self.awaddr, self.araddr = unsigned(ADDRESS_BITS), unsigned(ADDRESS_BITS)
        self.awprot, self.arprot = unsigned(3), unsigned(3)  # ignored
        self.wdata, self.rdata = unsigned(DATA_BITS), unsigned(DATA_BITS)
        self.wstrb, self.bresp, self.rresp = unsigned(DATA_BITS // 8), unsigned(2), unsigned(2)
        self.awvalid, self.awready, self.wvalid, self.wready, self.bvalid, self.bready = flags(6)
        self.arvalid, self.arready, self.rvalid, self.rready = flags(4)


class AxiStream:
    def __init__(self) -> None:
        self.tdata = unsigned(DATA_BITS)
        self.tvalid, self.tready, self.tlast = flags(3)


class Request:
    """An access to a register. It holds from the rise of `valid` until the reply."""

    def __init__(self) -> None:
        self.valid, self.write, self.whole = flags(3)
        self.index, self.data = unsigned(ADDRESS_BITS - 2), unsigned(DATA_BITS)


class Reply:
    """`valid` is a one-cycle pulse."""

    def __init__(self) -> None:
        self.valid, self.refused = flags(2)
        self.data = unsigned(DATA_BITS)
