"""The network's split, examples and fit."""

from itertools import islice

import numpy as np
import pytest

from vitalvote.golden.beats.network import layers
from vitalvote.golden.spec import network as spec
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.scripts import train
from vitalvote.verif.replay.network import run_network
from vitalvote.verif.scoring.split import HELD_OUT, parts
from vitalvote.verif.training import scores
from vitalvote.verif.training.batches import batches, fresh
from vitalvote.verif.training.corpus import Corpus
from vitalvote.verif.training.model_labels import witnessed
from vitalvote.verif.training.split import Part, split
from vitalvote.verif.training.strip import Kind, Known, Strip
from vitalvote.verif.training.targets import UNKNOWN, rhythm_labels

LENGTH = frames(80)


def bumps(at, width, height=1000):
    return height * np.exp(-(((np.arange(LENGTH)[:, None] - at) / width) ** 2)).sum(axis=1)


def labelled(beats, kinds):
    uv = bumps(beats[kinds == Kind.NORMAL], 3) - bumps(beats[kinds != Kind.NORMAL], 10)
    return Strip(uv, np.full(LENGTH, Known.PLAIN, np.uint8), beats, kinds)


@pytest.fixture(scope="module")
def corpus():
    """A lead with ectopic beats, and one that goes into VF."""
    beats, random = np.arange(100, LENGTH - 200, 200), np.random.default_rng(0)
    ectopic = labelled(beats, (np.arange(len(beats)) % 5 == 4).astype(int))
    vf = Strip(500 * np.sin(np.arange(LENGTH) / 8), np.full(LENGTH, Known.VF, np.uint8))
    noise = {name: [random.normal(size=4 * LENGTH)] for name in ("bw", "em", "ma")}
    return Corpus.of([([ectopic, ectopic.then(vf)], 1)], noise, [Part.TRAIN])


def folder_of(tmp_path, name, headers):
    (tmp_path / name).mkdir()
    for record, text in headers.items():
        (tmp_path / name / f"{record}.hea").write_text(text)
    return {record.name: part for record, part in split(tmp_path / name).items()}


def test_the_test_part_is_the_third_that_other_scores_hold_out(tmp_path):
    found = folder_of(tmp_path, "svdb", dict.fromkeys(map(str, range(800, 830)), ""))
    assert all((found[name] == Part.TEST) == (x == HELD_OUT) for name, x in parts(found).items())
    assert list(found.values()).count(Part.VALIDATION) == 5


def test_no_patient_is_in_two_parts(tmp_path):
    assert folder_of(tmp_path, "mitdb", {"118": "", "119": ""}) == {"118": "test", "119": "train"}
    subjects = {"a": "matched/s01/", "b": "matched/s02/", "c": "matched/s01/"}
    assert set(folder_of(tmp_path, "bidmc", subjects).values()) == {Part.TRAIN}
    alarms = dict.fromkeys(("a141s", "b142l", "v149s"), "")
    assert set(folder_of(tmp_path, "challenge2015", alarms).values()) == {Part.TEST}


def test_no_example_has_the_second_half_of_the_noise(corpus):
    noise = {"em": [np.sin(np.arange(1000.0)) + 100 * (np.arange(1000) >= 500)]}
    seen = Corpus.of([(corpus.leads, 1)], noise, [Part.TRAIN, Part.VALIDATION]).noise["em"][0]
    assert len(seen) == 500 and np.ptp(seen) < 3


def test_a_seed_gives_the_same_batches_from_any_number_of_processes(corpus):
    def inputs(seed, jobs):
        with batches(corpus, seed, jobs) as stream:
            return np.stack([batch.inputs for batch in islice(stream, 3)])

    first = inputs(1, 1)
    assert (first == inputs(1, 2)).all() and (first != inputs(2, 1)).any()


def test_examples_have_each_label_and_only_finite_inputs(corpus):
    made = [fresh(corpus, 0, step) for step in range(25)]
    assert all(np.isfinite(x.inputs).all() for x in made)
    rhythms = np.concatenate([x.rhythms for x in made])
    assert all((rhythms == label).any(axis=(0, 1)).all() for label in (0, 1))


@pytest.mark.parametrize(
    "count, bpm, label", [(8, 150, 1), (3, 150, 0), (8, 70, 0), (4, 150, UNKNOWN)]
)
def test_vt_is_five_ventricular_beats_at_over_100(count, bpm, label):
    run = 2000 + np.arange(count) * 60 * FRAME_HZ // bpm
    beats = np.r_[200:2000:200, run, run[-1] + 300 : LENGTH : 200]
    vt = rhythm_labels(labelled(beats, np.isin(beats, run).astype(int)))[:, 0]
    assert vt[run[-1]] == label and not vt[:2000].any() and not vt[run[-1] + frames(2) :].any()


def test_a_pulse_witnesses_only_the_beats_that_it_follows():
    beats = np.arange(100, LENGTH - 200, 200)
    truth = witnessed([bumps(beats, 3)], [bumps(beats[beats < 12000] + 80, 25)])
    assert truth.beats.tolist() == beats[beats < 12000].tolist() and not truth.known[12000:].any()


def test_the_fit_follows_the_golden_model_and_its_two_slopes_agree(corpus):
    fit = pytest.importorskip("vitalvote.verif.training.fit", reason="it needs the train extra")
    weights, whole = spec.load_weights(), fresh(corpus, 0, 0)
    batch = type(whole)(*(field[:1] for field in whole))
    rows = layers(batch.inputs[0].astype(float), weights)
    slopes, losses = fit.slopes_compiled(weights, batch)
    expected = fit.example_losses(
        rows["beats"], rows["rhythms"], type(whole)(*(x[0] for x in batch))
    )
    assert np.allclose(losses, expected, rtol=1e-3, atol=1e-6)
    for name, slope in fit.slopes_by_jax(weights, batch)[0].items():
        assert np.linalg.norm(slopes[name] - slope) < 0.01 * np.linalg.norm(slope), name


def test_a_short_fit_lowers_the_loss_and_gives_whole_codes(corpus):
    fit = pytest.importorskip("vitalvote.verif.training.fit", reason="it needs the train extra")
    heard = []
    weights = fit.fit(
        [fresh(corpus, 0, 0)] * 200, 200, fit.first_weights(0), lambda _, x: heard.append(x.sum())
    )
    assert heard[-1] < 0.7 * heard[0]
    assert all((spec.WEIGHT.values(spec.WEIGHT.codes(w)) == w).all() for w in weights.values())


@pytest.mark.parametrize(
    "flags, cause", [("--score", "run `make data`"), ("--steps 0", "1 or more")]
)
def test_the_command_names_what_is_wrong(tmp_path, flags, cause):
    with pytest.raises(VitalvoteError, match=cause):
        train.main(["--data", str(tmp_path), "--out", str(tmp_path / "out"), *flags.split()])
    assert not (tmp_path / "out").exists()


def test_the_weights_find_the_vf_of_patients_left_out(data):
    if not (data / "cudb").is_dir():
        pytest.skip("no cudb: run `make data`")
    total = scores.rhythm_counts(data / "cudb", Part.TEST, lambda x: run_network([x])[0]).sum()
    assert total.episodes_found == total.episodes > 0
    assert total.vf_as_either > 0.8 * total.vf and total.other_as_vf < 0.05 * total.other
