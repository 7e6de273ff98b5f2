"""The fit of the terms for VT, on stretches whose right answer is known."""

import pytest

from vitalvote.golden.spec.alarms import VT_TERMS
from vitalvote.scripts import fit_vt
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.synthetic import beat_times, patient


@pytest.fixture(scope="module")
def sinus():
    return fit_vt._seen(wire(patient(40, beat_times(40, 75))))[-40:]


def with_logit(seen, vt):
    return [(tuple(lead._replace(vt=vt) for lead in leads), signs) for leads, signs in seen]


@pytest.mark.parametrize(
    ("logit", "in_vt", "alarmed", "cost"),
    [(-8, False, True, 0), (-8, True, False, 5), (-8, True, True, 10), (8, False, True, 1)],
)
def test_a_lost_alarm_costs_five_false_ones(sinus, logit, in_vt, alarmed, cost):
    stretch = fit_vt.Stretch(0, with_logit(sinus, logit), in_vt, alarmed)
    assert fit_vt.cost(stretch, VT_TERMS) == cost


def test_the_fit_finds_terms_that_part_the_classes_in_every_fold(sinus):
    examples = [fit_vt.Stretch(n, with_logit(sinus, 5), False, True) for n in range(5)]
    _, costs = fit_vt.fit(examples)
    assert costs["fitted"] == costs["cross-validated"] == 0 < costs["shipped"]
