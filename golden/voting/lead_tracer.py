"""Whether each lead's complexes show in the other lead, as beats or only as small waves."""

from typing import NamedTuple

import numpy as np

from ..series import delayed, held, since_last
from ..spec import voting as spec
from ..spec.codes import Shape
from ..spec.formats import Flags, Ints


class Marks(NamedTuple):
    """What one lead's channel says in each frame."""

    peak: Flags  # its detector has judged a peak, whether or not that was a beat
    found: Flags
    late: Ints
    shape: Ints
    rated: Flags  # it has a rate


class LeadTracing(NamedTuple):
    first_borne_out: Flags
    second_borne_out: Flags
    unequal: Flags  # lately one lead counted a complex that the other did not


class _Checks(NamedTuple):
    """In the frames in which one lead's complexes are looked for in the other."""

    due: Flags
    lone: Flags
    missed: Flags  # the other lead has missed what looks like a true beat
    change: Ints  # in this lead's score


def lead_tracer(first: Marks, second: Marks) -> LeadTracing:
    """A lead that was borne out and then loses its rate has failed, and the scores start afresh."""
    one, two = _check(first, second), _check(second, first)
    lost = [delayed(lead.rated, 1) & ~lead.rated for lead in (first, second)]
    at = np.flatnonzero(one.due | two.due | lost[0] | lost[1])
    scores, trusted, unequal, rows = [0, 0], [False, False], 0, []
    for frame in at.tolist():
        failed = [trusted[n] and lost[n][frame] for n in (0, 1)]
        for n, (own, other) in enumerate(((one, two), (two, one))):
            total = scores[n] + own.change[frame] - spec.UNSEEN_WEIGHT * other.missed[frame]
            scores[n] = 0 if any(failed) else min(max(total, 0), spec.BORNE_OUT_MOST)
            trusted[n] = (trusted[n] and not failed[n]) or scores[n] >= spec.BORNE_OUT
        if one.lone[frame] or two.lone[frame]:
            unequal = spec.UNEQUAL_CHECKS
        elif one.due[frame] or two.due[frame]:
            unequal = max(unequal - 1, 0)
        rows.append((*(score >= spec.BORNE_OUT for score in scores), unequal > 0))
    table = np.array(rows, bool).reshape(-1, len(LeadTracing._fields))
    return LeadTracing(*(held(at, column, len(one.due)) for column in table.T))


def _check(lead: Marks, other: Marks) -> _Checks:
    """Each complex that was reported at once is looked for LEAD_SLACK frames later."""
    length, beats, wait = len(lead.found), np.flatnonzero(lead.found), spec.LEAD_SLACK
    quick = beats - np.r_[-spec.QUICK_FRAMES, beats - lead.late[beats]][:-1] < spec.QUICK_FRAMES
    prompt = (lead.late[beats] == 0) & (beats + wait < length)
    at, quick, strange = (
        beats[prompt] + wait,
        quick[prompt],
        lead.shape[beats[prompt]] == Shape.STRANGE,
    )

    frame = np.arange(length)
    ago = at - since_last(other.peak, frame + length)[at] + length  # of the other's latest peak
    rated = other.rated[at]
    near = np.abs(ago - spec.LEAD_SLACK) <= spec.LEAD_SLACK
    seen = np.where(rated, near, np.abs(ago - spec.LEAD_SLACK) <= spec.FAINT_LEAD_SLACK)
    lone = ~(near & (since_last(other.peak, other.found)[at] != 0))
    doubled = quick & (lone | np.r_[False, lone][:-1])
    suspect = doubled | (lone & strange)
    change = np.select(
        [~seen, suspect], [-spec.UNSEEN_WEIGHT, -spec.SUSPECT_WEIGHT], spec.SEEN_WEIGHT
    )

    checks = _Checks._make(np.zeros(length, kind) for kind in (bool, bool, bool, np.int64))
    checks.due[at], checks.lone[at], checks.missed[at] = True, lone, lone & ~(strange | quick)
    checks.change[at] = np.where(rated, change, np.sign(change))
    return checks
