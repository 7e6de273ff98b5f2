"""`vitalvote compare`: errors, ranges, sweeps and the choice of word lengths."""

import numpy as np
import pandas as pd
import pytest
import wfdb

from vitalvote.golden.spec.budgets import Budgets
from vitalvote.golden.spec.formats import DEFAULT_WORDS, Q, WordLengths
from vitalvote.golden.spec.settings import load_settings
from vitalvote.scripts import compare, sweep
from vitalvote.scripts.main import main
from vitalvote.verif.scoring.ranges import Range
from vitalvote.verif.scoring.stage import Compared, Stage
from vitalvote.verif.stimulus.synthetic import beat_times, patient

BEATS = np.r_[beat_times(15, 70), 15 + beat_times(15, 100)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """With a labelled record, `p`."""
    monkeypatch.chdir(tmp_path)
    signals = np.column_stack([signal.values[:] for signal in patient(30, BEATS).signals])
    wfdb.wrsamp("p", 250, ["mV", "NU"], ["II", "PLETH"], signals, fmt=["16", "16"])
    wfdb.wrann("p", "atr", np.round(250 * BEATS).astype(int), ["N"] * len(BEATS), fs=250)
    return tmp_path


def test_the_default_words_are_within_budget_and_every_signal_has_its_range(folder):
    assert main(["compare", "--out", "o"]) == 0
    table = pd.read_csv("o/compare.csv", index_col="stage")
    assert table.passed.all() and (table["values"] > 100).all()
    assert (table.judged_error <= table.budget).all() and table.percentile["glucose"] == 99
    assert 0 < table.max_error["r"] < 2**-10 and table.format["rate"] == "UQ9.4"
    assert (folder / "o/compare.png").stat().st_size > 20_000
    ranges = pd.read_csv("o/ranges.csv", index_col="signal")
    assert {"ecg slope", "qrs envelope", "network shape2", "network beats", "r"} < {*ranges.index}
    assert ranges.least["network bank"] == 0 < ranges.headroom_bits["network bank"]


@pytest.mark.parametrize(
    ("q", "values", "headroom", "saturations"),
    [
        (Q(True, 8, 2), [-32, 31.75], 2, 0),
        (Q(True, 8, 2), [-32.25, 0], 1, 0),
        (Q(True, 8, 2), [-128, 300, 5], -2, 2),
        (Q(False, 9, 4), [0, 0, 255], 1, 0),
    ],
)
def test_headroom_and_saturations(q, values, headroom, saturations):
    pieces = [Range.of("x", q, np.array(x, float)) for x in (values[:1], [], values[1:])]
    row = sum(pieces[1:], pieces[0]).row()
    assert (row["headroom_bits"], row["saturations"]) == (headroom, saturations)


@pytest.mark.parametrize(("outliers", "judged"), [(2, 0), (3, 0.25)])
def test_the_figure_that_is_judged_is_shown(outliers, judged):
    errors = 0.25 * (np.arange(200) < outliers)
    one, other = (
        Stage.of(Compared("glucose", None, 0 * x, x), Budgets()) for x in np.split(errors, 2)
    )
    row = (one + other).row()
    assert (row["max_error"], row["judged_error"], row["passed"]) == (0.25, judged, not judged)


def test_a_long_record_is_compared_in_pieces_with_nothing_left_out(monkeypatch):
    monkeypatch.setattr(compare, "LONGEST_PIECE", 3000)
    table = compare.compare(["p"], "o", sweep="r_frac=10:10").set_index("stage")
    assert table["values"]["qrs filter"] == 7500 and table.passed.all()
    assert table.beat_sensitivity["r"] > 90 and table.beat_predictivity["r"] == 100


def test_with_no_sweep_each_word_is_shortened_while_the_budgets_hold():
    tried = []
    sweep.descend(DEFAULT_WORDS, lambda x: tried.append(x) or (x.r_frac + x.rate_frac >= 9))
    assert tried[-1] == WordLengths(0, 2, 0, 9, 6, 2, 4)


@pytest.mark.long
def test_it_fails_past_a_budget_that_can_be_set(folder, capsys):
    (folder / "s.toml").write_text("[budgets]\nr = 0.0001\n")
    assert main(["compare", "p", "--config", "s.toml", "--out", "o"]) == 1
    assert "Past the budget: r\n" in capsys.readouterr().out


@pytest.mark.long
def test_a_sweep_of_two_words_chooses_the_smallest_within_the_budgets(folder, monkeypatch, capsys):
    """The area is a stand-in, by which the longer r is the cheaper."""
    monkeypatch.setattr(compare, "cost", lambda x: {"luts": 99 * x.weight_frac - x.r_frac})
    line = "compare p --sweep r_frac=10:11 --sweep weight_frac=4:5 --area --choose --out o"
    assert main(line.split()) == 0
    assert "has r_frac = 11, weight_frac = 5." in capsys.readouterr().out
    assert load_settings("o/chosen.toml").word_lengths == WordLengths(r_frac=11)
    table = pd.read_csv("o/sweep.csv").query("stage == 'network logits'")
    assert table.passed.tolist() == [False, True] * 2 and table.luts.tolist()[0] == 386


@pytest.mark.slow
def test_shorter_words_make_core_smaller():
    short = sweep.cost(WordLengths(rate_frac=1, weight_frac=3, activation_frac=5))
    assert short["luts"] < sweep.cost(DEFAULT_WORDS)["luts"] - 50
