"""Every proof, by name."""

from . import alarms, arrests, bus, latency, overflow, voting

PROOFS = {
    proof.name: proof
    for group in (voting, alarms, arrests, overflow, latency, bus)
    for proof in group.PROOFS
}
