"""The packets that a board sends: one with each frame, which after a tick is a longer one.

Stored captures must always open. So a layout is never edited: a new one gets a new version, and
the formats here are spelt out, whatever the word lengths.
"""

from .formats import Q
from .front_ends import STEP_HZ
from .layout import Fields, Place, group, side_by_side

BAUD = STEP_HZ  # a hundred bytes to a frame
SYNC = b"\xa5\x56"
VERSION = WAVES_FROM = 4
KINDS = {"core": 1, "monitor": 2}  # of a tick's packet
FRAME_KINDS = {"core": 3, "monitor": 4}
HEADER_BYTES = len(SYNC) + 3  # then the version, the kind and the length of the payload
CRC_BYTES = 4  # CRC-32 as in zlib, of the header and the payload, low byte first
CRC_POLYNOMIAL = 0xEDB88320

_RATE = Q(False, 9, 4)
FRONT_END_FLAGS = ("ecg_chip_down", "ppg_chip_down", "lead_off", "probe_off")


def _rate(name: str, start: int) -> dict[str, Place]:
    return group(name, start, bpm=(0, _RATE), valid=(13, 1))


def _vital(name: str, start: int) -> dict[str, Place]:
    parts: dict[str, Place] = {"reading": (0, _RATE), "valid": (13, 1), "mode": (14, 2)}
    return group(f"vitals_{name}", start, **parts, alarm=(16, 1))


# Fields by port name. Bit 0 is the lowest of the payload's first byte.
# fmt: off
_CORE: dict[str, Place] = dict(
    ticks=(0, 24),  # since reset; the first packet has 1
    ecg_chip_down=(24, 1), ppg_chip_down=(25, 1), lead_off=(26, 1), probe_off=(27, 1),
    safety_failed=(28, 1), safety_causes=(29, 8), heartbeat=(37, 1),
    **_rate("vote", 38), **_rate("a", 52), **_rate("b", 66),
    **group("vote", r=(80, Q(True, 2, 10)), r_defined=(92, 1), case=(93, 4), severity=(97, 2),
            mode=(99, 2), alarm=(101, 1), fault=(102, 1), evidence_a=(103, 8), evidence_b=(111, 8)),
)
_MONITOR: dict[str, Place] = dict(
    **_CORE,
    **_rate("hr", 119), **_rate("pr", 133), hr_replaced=(147, 1), pr_replaced=(148, 1),
    fusion_viable=(149, 1), quality_ecg1=(150, 3), quality_ppg1_poor=(153, 1),
    alarms_present=(154, 25), alarms_kept=(179, 25),
    **group("panel", shown=(204, 25), patient=(229, 2), technical=(231, 2), paused=(233, 1)),
    **group("oximetry", spo2=(234, Q(False, 7, 3)), spo2_valid=(244, 1),
            pi=(245, Q(False, 5, 8)), pi_valid=(258, 1)),
    **_vital("respiration", 259), **_vital("pressure", 276),
    **_vital("temperature", 293), **_vital("spo2", 310),
    **group("signature", ready=(327, 1), learning=(328, 1), flags=(329, 3), majority=(332, 1)),
    **group("artefact", ecg=(333, 2), hr=(335, 2), abp=(337, 2)),
    **group("status", patient=(339, 7), system=(346, 7), overall=(353, 7), conditions=(360, 6)),
    trouble_part=(366, 4),
)
# Before version 3 a mask had 25 bits, and version 2 sent the next 7 in a field of their own.
UPPER_BITS = {"alarms_present": "more_present", "alarms_kept": "more_kept",
              "panel_shown": "more_shown"}
_UNMASKED = {name: q for name, (_, q) in _MONITOR.items() if name not in UPPER_BITS}
_VERSION_3 = side_by_side(**_UNMASKED, paced=1, **dict.fromkeys(UPPER_BITS, 64))


def _samples(*ports: str) -> dict[str, Q | int]:
    return {f"{x}_value": Q(True, 24) for x in ports} | {f"{x}_valid": 1 for x in ports}


# Each fills whole bytes. The flags of the front ends, and the inputs, are those of the frame.
FRAME_LAYOUTS = {
    "core": side_by_side(**_samples("ecg", "ppg"), pacer_pulse=1, beat_a_found=1, beat_b_found=1,
                         panel_sound=1, heartbeat=1, lead_off=1),
    "monitor": side_by_side(**_samples("ecg1", "ppg1", "red", "infrared", "resp"), pacer_pulse=1,
                            beat_ecg1_found=1, beat_ppg1_found=1, panel_sound=1, heartbeat=1,
                            acknowledge=1, pause=1, **dict.fromkeys(FRONT_END_FLAGS, 1)),
}
# These are of the frame before.
FRAME_OUTPUTS = {"beat_a_found", "beat_b_found", "beat_ecg1_found", "beat_ppg1_found",
                 "panel_sound", "heartbeat"}
LAYOUTS = {  # by version and kind
    (1, KINDS["core"]): Fields(**_CORE),
    (1, KINDS["monitor"]): Fields(**_MONITOR),
    (2, KINDS["monitor"]): Fields(**_MONITOR, more_present=(370, 7), more_kept=(377, 7),
                                  more_shown=(384, 7), paced=(391, 1)),
    (3, KINDS["monitor"]): _VERSION_3,
    (4, KINDS["core"]): side_by_side(**FRAME_LAYOUTS["core"] | Fields(**_CORE), arrest_alarm=1),
    (4, KINDS["monitor"]): side_by_side(**FRAME_LAYOUTS["monitor"] | _VERSION_3),
    **{(4, kind): FRAME_LAYOUTS[top] for top, kind in FRAME_KINDS.items()},
}
# fmt: on


def layout(top: str) -> Fields:
    return LAYOUTS[VERSION, KINDS[top]]


def payload_bytes(fields: Fields) -> int:
    return -(-fields.bits // 8)


def header(top: str) -> bytes:
    return SYNC + bytes([VERSION, KINDS[top], payload_bytes(layout(top))])


def frame_header(top: str) -> bytes:
    return SYNC + bytes([VERSION, FRAME_KINDS[top], payload_bytes(FRAME_LAYOUTS[top])])
