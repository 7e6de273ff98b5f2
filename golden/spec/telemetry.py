"""The packet that a board sends on each tick.

Stored captures must always open. So a layout is never edited: a new one gets a new version, and
the formats here are spelt out, whatever the word lengths.
"""

from .formats import Q

BAUD = 19_200
SYNC = b"\xa5\x56"
VERSIONS = {"core": 1, "monitor": 2}  # that each top sends
KINDS = {"core": 1, "monitor": 2}
HEADER_BYTES = len(SYNC) + 3  # then the version, the kind and the length of the payload
CRC_BYTES = 4  # CRC-32 as in zlib, of the header and the payload, low byte first
CRC_POLYNOMIAL = 0xEDB88320

Layout = dict[str, Q]  # fields by port name, packed from the lowest bit of the first byte

_FLAG, _RATE = Q(False, 1), Q(False, 9, 4)
FRONT_END_FLAGS = ("ecg_chip_down", "ppg_chip_down", "lead_off", "probe_off")


def _whole(**bits: int) -> Layout:
    return {name: Q(False, width) for name, width in bits.items()}


def _rate(name: str) -> Layout:
    return {f"{name}_bpm": _RATE, f"{name}_valid": _FLAG}


def _vital(name: str) -> Layout:
    parts = {"reading": _RATE, **_whole(valid=1, mode=2, alarm=1)}
    return {f"vitals_{name}_{part}": q for part, q in parts.items()}


_CORE: Layout = {
    **_whole(ticks=24),  # since reset; the first packet has 1
    **dict.fromkeys(FRONT_END_FLAGS, _FLAG),
    **_whole(safety_failed=1, safety_causes=8, heartbeat=1),
    **_rate("vote"),
    **_rate("a"),
    **_rate("b"),
    "vote_r": Q(True, 2, 10),
    **_whole(vote_r_defined=1, vote_case=4, vote_severity=2, vote_mode=2),
    **_whole(vote_alarm=1, vote_fault=1, vote_evidence_a=8, vote_evidence_b=8),
}
_MONITOR: Layout = {
    **_CORE,
    **_rate("hr"),
    **_rate("pr"),
    **_whole(hr_replaced=1, pr_replaced=1, fusion_viable=1, quality_ecg1=3, quality_ppg1_poor=1),
    **_whole(alarms_present=25, alarms_kept=25, panel_shown=25),
    **_whole(panel_patient=2, panel_technical=2, panel_paused=1),
    **{"oximetry_spo2": Q(False, 7, 3), "oximetry_spo2_valid": _FLAG},
    **{"oximetry_pi": Q(False, 5, 8), "oximetry_pi_valid": _FLAG},
    **_vital("respiration"),
    **_vital("pressure"),
    **_vital("temperature"),
    **_vital("spo2"),
    **_whole(signature_ready=1, signature_learning=1, signature_flags=3, signature_majority=1),
    **_whole(artefact_ecg=2, artefact_hr=2, artefact_abp=2),
    **_whole(status_patient=7, status_system=7, status_overall=7, status_conditions=6),
    **_whole(trouble_part=4),
}
_MONITOR_2: Layout = _MONITOR | _whole(more_present=7, more_kept=7, more_shown=7, paced=1)
LAYOUTS = {  # by version and kind
    (1, KINDS["core"]): _CORE,
    (1, KINDS["monitor"]): _MONITOR,
    (2, KINDS["monitor"]): _MONITOR_2,
}


def layout(top: str) -> Layout:
    return LAYOUTS[VERSIONS[top], KINDS[top]]


def payload_bytes(fields: Layout) -> int:
    return -(-sum(q.bits for q in fields.values()) // 8)


def header(top: str) -> bytes:
    return SYNC + bytes([VERSIONS[top], KINDS[top], payload_bytes(layout(top))])
