import shutil
from dataclasses import replace

import pytest

from vitalvote.scripts.formal import main
from vitalvote.verif.formal.proof import check
from vitalvote.verif.formal.proofs import PROOFS
from vitalvote.verif.formal.solver import ABC_NAMES

pytestmark = pytest.mark.skipif(
    not any(map(shutil.which, ABC_NAMES)), reason="ABC is missing: install berkeley-abc"
)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (not p.quick)) for n, p in PROOFS.items()]
)
def test_the_proof_holds(name):
    assert check(PROOFS[name]) is None


def test_a_broken_design_fails_its_proof():
    assert check(PROOFS["truth_table"], broken=True) == "assert_case_5 fails in cycle 1"


@pytest.mark.parametrize(
    ("added", "fault"),
    [
        ("wire assume_nothing_starts = !start;", "cover_case_1 is not reached"),
        ("wire lemma_false = f_steps != 40;", "the lemmas are not inductive"),
    ],
)
def test_a_vacuous_proof_or_a_false_lemma_is_refused(added, fault):
    proof = PROOFS["truth_table"]
    assert check(replace(proof, properties=lambda: proof.properties() + added)) == fault


def test_the_last_line_counts_the_proofs(capsys):
    assert main(["truth_table", "way_to_safe_mode"]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == "2 of 2 proofs hold"
    assert main(["nonsense"]) == 2
    assert "'nonsense' is not one of" in capsys.readouterr().err
