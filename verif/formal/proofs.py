"""Every proof, by name."""

from . import alarms, arrests, bus, latency, life_cycle, never_silent, overflow, voting

PROOFS = {
    proof.name: proof
    for group in (voting, alarms, life_cycle, arrests, never_silent, overflow, latency, bus)
    for proof in group.PROOFS
}

# The requirement for which each is evidence.
VERIFIES = {
    "RQ-05": ("truth_table", "truth_table_in_voter"),
    "RQ-07": ("witnesses_need_beats",),
    "RQ-08": ("never_silent_asystole", "never_silent_fibrillation", "never_silent_pulse_stops"),
    "RQ-17": ("axi_lite", "axi_lite_responds", "axi_stream"),
    "SM-01": ("mode_changes", "out_of_service", "stand_in", "isolation"),
    "SM-02": ("never_silent_vote", "no_rate_condition", "no_rate_is_heard", "no_rate_sounds"),
    "SM-03": ("lethal_alarms_stand", "default_evidence", "published_evidence"),
    "SM-04": ("arrest_stays", "arrest_is_held"),
    "SM-06": ("high_is_never_hushed",),
    "SM-10": ("way_to_safe_mode",),
    "SM-20": (
        "latency_rate_counter",
        "latency_correlator",
        "latency_decisions",
        "frame_bound",
        "watchdog",
    ),
    "SM-23": ("no_overflow",),
}
