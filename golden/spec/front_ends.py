"""The two sensor chips: their commands and register values, and the boards' time base.

The values follow TI's datasheets SBAS502 and SBAS602.
"""

from typing import NamedTuple

from .timing import FRAME_HZ

# Everything on a board moves in steps of 4 µs. SPI moves in half steps, two to a bit, so SCLK runs
# at 250 kHz: a quarter of the fastest at which the ADS1292R's registers may be accessed.
STEP_HZ = 250_000
FRAME_STEPS = STEP_HZ // FRAME_HZ
HALF_STEPS_FROM_HZ = 4 * STEP_HZ  # a slower clock has none, and gets half as many ECG samples
DEBOUNCE_FRAMES = 4
# Without a sample, after which a chip is restarted. Mains hum on a loose DRDY comes too seldom.
SILENT_FRAMES = 3

# The tone is a train of narrow pulses, since four harmonics must be within 15 dB of its 500 Hz.
# Their width is its envelope: it grows or shrinks by 40 µs a frame, up to this many times that.
TONE_LEVELS = 7
FLASH_FRAMES = 128  # the period of the lamps when the design has failed: 2 Hz

# ADS1292R
RESET, START, RDATAC, SDATAC, RREG, WREG = 0x06, 0x08, 0x10, 0x11, 0x20, 0x40
ADS_ID, ADS_HEADER = 0x73, 0b1100
ADS_LEAD_OFF = 0b01100 << 15  # IN2N and IN2P, in the status word
ADS_POWER_UP_FRAMES = 151  # at least 600 ms; it needs 2**18 of its cycles, which is 512 ms
ADS_SETTLE_FRAMES = 32  # for its reference
# A count is 2.42 V / 6 / 2**23. Adding a sample up 197 times and dividing by 2**12 gives µV, to
# within 0.03%. The impedance wave is divided by less, and stays near counts.
ECG_ADDITIONS, ECG_SHIFT, RESP_SHIFT = 197, 12, 8
ECG_HZ = 2000  # any faster, and the converter's noise would pass for pacer pulses
# A pacer pulse moves the ECG by 2**13 counts, or 0.4 mV, from one sample to the next. The steepest
# QRS needs three samples for that. The two are compared without their lowest bits.
PACER_JUMP_BITS, PACER_IGNORED_BITS = 13, 11
PACER_HOLD_S = 0.008  # by then a pulse of 2 ms and 700 mV has left the converter's filters


def ads_registers(respiration: bool, sample_hz: int = ECG_HZ) -> dict[int, int]:
    return {
        0x01: (sample_hz // 125).bit_length() - 1,  # CONFIG1
        0x02: 0xE0,  # CONFIG2: lead-off comparators, and the 2.42 V reference
        0x03: 0x10,  # LOFF: 6 nA of direct current, with thresholds at 95% and 5%
        0x04: 0x40 if respiration else 0x81,  # CH1SET: gain 4, or shorted and powered down
        0x05: 0x00,  # CH2SET: the ECG, at gain 6
        0x06: 0x2C,  # RLD_SENS: the right leg is driven from channel 2
        0x07: 0x0C,  # LOFF_SENS: both electrodes of channel 2
        0x09: 0xF2 if respiration else 0x02,  # RESP1: modulator and demodulator, 135° apart
        0x0A: 0x03,  # RESP2: 32 kHz, and the internal reference for the right leg
    }


# AFE4490. Its LED1 is the infrared one.
CONTROL0, PRPCOUNT, CONTROL1, CONTROL2 = 0x00, 0x1D, 0x1E, 0x23
INFRARED_GAIN, RED_GAIN, LED_CURRENTS = 0x20, 0x21, 0x22
RAW_RED, RAW_INFRARED, RED, INFRARED, DIAG = 0x2A, 0x2C, 0x2E, 0x2F, 0x30  # raw is with ambient
SPI_READ, DIAG_EN, SOFT_RESET = 0x01, 0x04, 0x08
SEPARATE_GAINS, LED_RANGE_50_MA = 0x80, 0x01  # the middle byte of one register; the top of another
LIGHT_BITS, DIAG_BITS = 22, 13
AFE_POWER_UP_FRAMES = 26  # for its crystal
AFE_SETTLE_FRAMES = 276  # it is accurate from just over 1 s after a reset
DIAG_FRAMES, RECOVERY_FRAMES = 4, 8  # its diagnostics take 8 ms, and its filters then 28 ms


class Gain(NamedTuple):
    resistor: int  # the code for the amplifier's
    current: int  # in 256ths of 50 mA


# Each is 2 to 2.5 times the last: 10 kΩ at half current, and then 10 kΩ to 1 MΩ. The LED is dimmed
# last, since it must outshine the sun. A probe with no finger in it clips even at the lowest.
GAINS = (Gain(5, 80), *(Gain(code, 160) for code in (5, 4, 3, 2, 1, 0, 6)))
FIRST_GAIN = 4
# Raw light, in sixteenths of the converter's range. The amplifier clips at 13.3. The gain changes
# outside these two, which are so far apart that no pulse swings the light back over one.
RAISE_UNDER, LOWER_FROM = 3, 12
# An LED's own light must be at least this for a pulse to be looked for. For SpO2 it must be the
# second, or noise would pass for part of a weak pulse's swing.
DARK_BITS, DIM_BITS = 14, 17

# Table 2 of SBAS602, in cycles of 4 MHz: 500 samples a second.
_QUARTER, _LED_SETTLES, _ADC_RESET = 2000, 50, 4
_AMBIENT2, _LED1, _AMBIENT1, _LED2 = _STARTS = range(0, 4 * _QUARTER, _QUARTER)


def _sampled(start: int) -> tuple[int, int]:
    return start + _LED_SETTLES, start + _QUARTER - 2


_WINDOWS = (
    *(_sampled(_LED2), (_LED2, _LED2 + _QUARTER - 1), _sampled(_AMBIENT2)),
    *(_sampled(_LED1), (_LED1, _LED1 + _QUARTER - 1), _sampled(_AMBIENT1)),
    *((start + _ADC_RESET, start + _QUARTER - 1) for start in _STARTS),  # converted a quarter later
    *((start, start + _ADC_RESET - 1) for start in _STARTS),
)
AFE_REGISTERS = {
    **dict(enumerate((edge for window in _WINDOWS for edge in window), start=1)),
    PRPCOUNT: 4 * _QUARTER - 1,
    CONTROL2: 0x020000,  # the 0.5 V reference, for LEDs on 3.3 V; an H-bridge, and the crystal
    CONTROL1: 0x000107,  # the timer, and eight conversions averaged. Last, as it starts the chip.
}
