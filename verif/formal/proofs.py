"""Every proof, by name."""

from . import alarms, arrests, bus, latency, life_cycle, never_silent, overflow, voting

PROOFS = {
    proof.name: proof
    for group in (voting, alarms, life_cycle, arrests, never_silent, overflow, latency, bus)
    for proof in group.PROOFS
}
