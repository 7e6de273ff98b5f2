import shutil

import pytest

from vitalvote.verif.adequacy.coverage import parsed
from vitalvote.verif.adequacy.equivalence import can_differ, miter
from vitalvote.verif.adequacy.model import Model, build
from vitalvote.verif.adequacy.schemata import Mutant, mutants_of, with_mutants
from vitalvote.verif.adequacy.stand_in import bench_tests
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.formal.solver import ABC_NAMES, Answer

PROCESSES = """always @(posedge clk) begin: count
    if (rst) begin
        n <= 0;
    end
    else begin
        if (go && (n[2] < m)) begin
            n <= n + 1;
        end
    end
end
always @(posedge clk) begin: limits0_compare
    x <= y + 1;
end
"""


def test_each_kind_of_mutant_is_made_and_an_inner_block_is_left_alone():
    assert [mutant.value for mutant in mutants_of(PROCESSES, others=["limits"])] == [
        *["1", "1'b1", "1'b0", "go || (n[2] < m)", "go && (n[2] <= m)"],
        *["(n[2] < m)", "go", "n - 1", "n + 0", None],
    ]


@pytest.fixture(scope="module")
def limits():
    """With its mutants, and last one that changes nothing."""
    module = convert("limits")
    mutants = mutants_of(module.flat)
    done = next(m for m in mutants if m.statement == "done <= start;")
    return module, [*mutants, Mutant(len(mutants) + 1, done.line, "", "", "(start && start)")]


def test_the_bench_kills_every_mutant_that_changes_anything(limits):
    module, mutants = limits
    library = build(module, with_mutants(module.flat, mutants))
    with bench_tests("limits") as failure:
        alive = [n for n in range(len(mutants) + 1) if not failure(Model(module, library, n))]
    assert alive == [0, len(mutants)]


@pytest.mark.skipif(not any(map(shutil.which, ABC_NAMES)), reason="ABC is missing")
def test_only_that_one_is_proved_equivalent(limits):
    both, (*real, harmless) = miter(*limits), limits[1]
    assert can_differ(both, harmless) is Answer.NEVER
    assert {can_differ(both, mutant) for mutant in real[::3]} == {Answer.REACHED}


def test_a_line_is_covered_only_when_all_its_points_are():
    points = [("v_line", "\1S\0023-5,9", 7), ("v_branch", "\1S\0025-6", 0), ("v_toggle", "", 0)]
    data = "".join(f"C '\1page\2{page}/x{lines}' {count}\n" for page, lines, count in points)
    found = parsed("x", data)
    assert found.lines == {3: True, 4: True, 5: False, 6: False, 9: True}
    assert found.toggles == [False]
