"""Every proof, by name."""

from . import alarms, arrests, bus, latency, overflow, triage, voting

PROOFS = {
    proof.name: proof
    for group in (voting, alarms, triage, arrests, overflow, latency, bus)
    for proof in group.PROOFS
}
