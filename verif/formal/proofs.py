"""Every proof, by name."""

from . import alarms, latency, voting

PROOFS = {proof.name: proof for group in (voting, alarms, latency) for proof in group.PROOFS}
