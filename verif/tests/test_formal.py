import re
import shutil
from dataclasses import replace

import pytest

from vitalvote.scripts.formal import main
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.formal.proof import check
from vitalvote.verif.formal.proofs import PROOFS
from vitalvote.verif.formal.solver import ABC_NAMES
from vitalvote.verif.formal.symbiyosys import run_task

pytestmark = pytest.mark.skipif(
    not any(map(shutil.which, ABC_NAMES)), reason="ABC is missing: install berkeley-abc"
)


@pytest.mark.parametrize("name", PROOFS)
@pytest.mark.long
def test_the_proof_holds(name):
    proof = PROOFS[name]
    assert check(proof) is None
    assert re.search(proof.breakage[0], convert(proof.block).flat), "--broken would find nothing"


@pytest.mark.parametrize(
    ("own_driver", "fault"),
    [(False, "an assertion fails"), (True, "assert_case_5 fails in cycle 1")],
)
def test_a_broken_design_fails_its_proof(own_driver, fault):
    assert check(replace(PROOFS["truth_table"], own_driver=own_driver), broken=True) == fault


def test_the_files_for_symbiyosys_are_written_side_by_side_and_pass(tmp_path):
    assert main(["mode_changes", "way_to_safe_mode", "--sby", str(tmp_path)]) == 0
    assert len(list(tmp_path.iterdir())) == 6
    assert "assert (assert_safe);" in (tmp_path / "way_to_safe_mode.sv").read_text()
    assert run_task(tmp_path / "way_to_safe_mode.sby", 100) == "PASS"


@pytest.mark.parametrize(
    ("added", "fault"),
    [
        ("wire assume_nothing_starts = !start;", "cover_case_1 is not reached"),
        ("wire lemma_false = f_steps != 40;", "the lemmas are not inductive"),
    ],
)
def test_a_vacuous_proof_or_a_false_lemma_is_refused(added, fault):
    proof = replace(PROOFS["truth_table"], own_driver=True)
    assert check(replace(proof, properties=lambda: proof.properties() + added)) == fault


def test_the_last_line_counts_the_proofs(capsys):
    assert main(["truth_table", "way_to_safe_mode"]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == "2 of 2 proofs hold"
    assert main(["nonsense"]) == 2
    assert "'nonsense' is not one of" in capsys.readouterr().err
