"""Every proof, by name."""

from . import alarms, bus, latency, overflow, voting

PROOFS = {
    proof.name: proof
    for group in (voting, alarms, overflow, latency, bus)
    for proof in group.PROOFS
}
