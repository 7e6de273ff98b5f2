"""`vitalvote regress`, benches outside the checkout, and the tracing of requirements."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.spec.requirements import REQUIREMENTS
from vitalvote.scripts.main import main
from vitalvote.verif.benches.launch import BENCHES
from vitalvote.verif.evidence import Run, write_evidence
from vitalvote.verif.formal.proofs import PROOFS, VERIFIES
from vitalvote.verif.golden_vectors import golden_vectors
from vitalvote.verif.tracing import evidence

EXAMPLE = Path(__file__).parents[2] / "examples/own_bench"


def pytest_in(folder, *options):
    command = [sys.executable, "-m", "pytest", "-q", *options]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_every_requirement_has_evidence_and_every_id_that_is_named_exists():
    assert sorted(evidence()) == sorted(x.id for x in REQUIREMENTS)
    assert sorted(name for names in VERIFIES.values() for name in names) == sorted(PROOFS)


def test_a_users_word_lengths_are_tested_and_each_test_has_its_case(tmp_path, capsys):
    (tmp_path / "s.toml").write_text("[word_lengths]\nrate_frac = 1\n")
    options = ["--sim", "icarus", "--seed", "7", "--config", str(tmp_path / "s.toml")]
    assert main(["regress", "limits", *options, "--out", str(tmp_path)]) == 0
    cases = list(ElementTree.parse(tmp_path / "results.xml").iter("testcase"))
    assert {"matches_golden_model", "gaps_between_steps"} < {x.get("name") for x in cases}
    assert {x.find("properties/property").get("value") for x in cases} == {"7"}
    table = pd.read_csv(tmp_path / "requirements.csv", index_col="id")
    assert "test_limits.py: passed" in table.tests["RQ-05"]
    assert table.result[["RQ-05", "RQ-06"]].tolist() == ["partly run", "not run"]
    assert f"Of {len(cases)} tests: {len(cases)} passed." in capsys.readouterr().out


def test_a_block_with_no_bench_is_refused(tmp_path, capsys):
    assert main(["regress", "nothing", "--out", str(tmp_path / "out")]) == 2
    assert "'nothing' has no bench" in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_one_failure_fails_a_requirement_and_only_all_its_evidence_passes_it(tmp_path):
    runs = [Run(name, "passed", 0, "", []) for name in evidence()["SM-16"]]
    runs += [Run(f"{evidence()['SM-08'][0]}[x]", x, 0, "<b>", []) for x in ("passed", "failed")]
    write_evidence(runs, tmp_path)
    table = pd.read_csv(tmp_path / "requirements.csv", index_col="id")
    assert table.result[["SM-16", "SM-08", "SM-17"]].tolist() == ["passed", "failed", "not run"]
    assert "<td>failed</td>" in (tmp_path / "requirements.html").read_text("utf-8")


@pytest.mark.parametrize("simulator", ["icarus", pytest.param("verilator", marks=pytest.mark.long)])
def test_a_copied_bench_runs_and_a_test_that_fails_has_its_waves(tmp_path, simulator):
    text = (BENCHES / "voting/test_truth_table.py").read_text()
    text += "\nimport cocotb\n@cocotb.test()\nasync def wrong(dut):\n"
    text += "    await BENCH.verify(dut, BENCH.stimulus())\n    assert False, 'as meant'\n"
    (tmp_path / "test_mine.py").write_text(text)
    said = pytest_in(tmp_path, "-k", simulator).stdout
    assert "AssertionError: wrong: as meant" in said and "1 failed" in said
    folder = tmp_path / "build/sim" / simulator / "truth_table"
    results = ElementTree.parse(folder / "results.xml")
    assert len(list(results.iter("failure"))) == 1 < len(list(results.iter("testcase")))
    assert [path.stem for path in folder.glob("*.*[td]") if path.stem == "wrong"] == ["wrong"]


@pytest.mark.long
def test_the_example_of_a_users_own_wrapper(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    assert "1 passed" in pytest_in(tmp_path, "-k", "verilator").stdout


def test_golden_vectors_name_the_first_output_that_is_wrong():
    vectors = golden_vectors("core", 6)
    codes = np.repeat(np.round(16 * vectors.expected["vote_bpm"]), 125)
    vectors.check({"vote_bpm": codes, "cycles": codes})
    with pytest.raises(AssertionError, match=r"vote_bpm is 111.\d* at 5.5 s, not 1(10|09)"):
        vectors.check({"vote_bpm": codes + 24 * (np.arange(len(codes)) > 1300)})
    with pytest.raises(AssertionError, match="has 11 ticks, not 12"):
        vectors.check({"vote_bpm": codes[:-1]})
