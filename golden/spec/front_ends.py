"""The two sensor chips: their commands and register values, and the boards' time base.

The values follow TI's datasheet SBAS502 and ProtoCentral's drivers for its two breakout boards.
"""

from .timing import FRAME_HZ

# Everything on a board moves in steps of 4 µs. A bit of SPI takes two, so SCLK runs at 125 kHz:
# an eighth of the fastest at which the ADS1292R's registers may be accessed.
STEP_HZ = 250_000
FRAME_STEPS = STEP_HZ // FRAME_HZ
POWER_UP_FRAMES = 151  # at least 600 ms; the ADS1292R needs 2**18 of its cycles, which is 512 ms
SETTLE_FRAMES = 32  # for a reference or a lamp that has just been turned on
SILENT_FRAMES = 6  # without a sample, after which a chip is restarted
DEBOUNCE_FRAMES = 4

# ADS1292R
RESET, START, RDATAC, SDATAC, RREG, WREG = 0x06, 0x08, 0x10, 0x11, 0x20, 0x40
ADS_ID, ADS_HEADER = 0x73, 0b1100
ADS_LEAD_OFF = 0b01100 << 15  # IN2N and IN2P, in the status word
# A count is 2.42 V / 6 / 2**23. Adding a sample up 197 times and dividing by 2**12 gives µV, to
# within 0.03%.
ECG_ADDITIONS, ECG_SHIFT = 197, 12


def ads_registers(respiration: bool) -> dict[int, int]:
    return {
        0x01: 0x02,  # CONFIG1: 500 samples a second
        0x02: 0xE0,  # CONFIG2: lead-off comparators, and the 2.42 V reference
        0x03: 0x10,  # LOFF: 6 nA of direct current, with thresholds at 95% and 5%
        0x04: 0x40 if respiration else 0x81,  # CH1SET: gain 4, or shorted and powered down
        0x05: 0x00,  # CH2SET: the ECG, at gain 6
        0x06: 0x2C,  # RLD_SENS: the right leg is driven from channel 2
        0x07: 0x0C,  # LOFF_SENS: both electrodes of channel 2
        0x09: 0xF2 if respiration else 0x02,  # RESP1: modulator and demodulator, 135° apart
        0x0A: 0x03,  # RESP2: 32 kHz, and the internal reference for the right leg
    }


# AFE4490
CONTROL0, PRPCOUNT, CONTROL1, RED, INFRARED = 0x00, 0x1D, 0x1E, 0x2E, 0x2F
SPI_READ, SOFT_RESET = 0x01, 0x08
LIGHT_BITS = 22
# Light under the first of these, or from the second up, means that no finger is in a working probe.
DARK, DAZZLED = 1 << 12, 31 << 16

_QUARTER = 2000  # cycles of 4 MHz: 500 samples a second
_AMBIENT2, _LED1, _AMBIENT1, _LED2 = _STARTS = range(0, 4 * _QUARTER, _QUARTER)
_WINDOWS = (
    *((_LED2, _LED2 + _QUARTER - 2), (_LED2, _LED2 + _QUARTER - 1)),  # sampled, lit
    (_AMBIENT2, _AMBIENT2 + _QUARTER - 2),
    *((_LED1, _LED1 + _QUARTER - 2), (_LED1, _LED1 + _QUARTER - 1)),
    (_AMBIENT1, _AMBIENT1 + _QUARTER - 2),
    *((start + 2, start + _QUARTER - 1) for start in _STARTS),  # each is converted a quarter later
    *((start, start) for start in _STARTS),  # after a reset of the converter
)
AFE_REGISTERS = {
    **dict(enumerate((edge for window in _WINDOWS for edge in window), start=1)),
    PRPCOUNT: 4 * _QUARTER - 1,
    0x20: 0x000000,  # TIAGAIN: one gain for both lights
    0x21: 0x000001,  # TIA_AMB_GAIN: 250 kΩ and 5 pF
    0x22: 0x001414,  # LEDCNTRL: 20/256 of the full current in each LED
    0x23: 0x000000,  # CONTROL2: an H-bridge, and the crystal
    CONTROL1: 0x000107,  # the timer, and eight conversions averaged. Last, as it starts the chip.
}
