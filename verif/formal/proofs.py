"""Every proof, by name."""

from . import alarms, latency, overflow, voting

PROOFS = {
    proof.name: proof for group in (voting, alarms, overflow, latency) for proof in group.PROOFS
}
