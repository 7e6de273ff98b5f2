"""What a nurse sees and hears of the alarms that are kept, and how that is set."""

import pickle

import numpy as np
import pytest

from vitalvote.golden.alarms.life_cycle import LifeCycle, Sounding
from vitalvote.golden.spec import life_cycle as spec
from vitalvote.golden.spec.alarm_codes import ALARM_NAMES, HIGH, Alarm, alarm_names, mask_of
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import Settings, load_settings
from vitalvote.golden.spec.timing import TICK_HZ
from vitalvote.scripts.run import run
from vitalvote.scripts.settings import settings_toml
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.tests import test_alarms
from vitalvote.verif.tests.test_alarms import MINOR
from vitalvote.verif.tests.wards import BEFORE, ONSET_S, SINUS, TRUE_ALARMS, after, ward

VERIFIES = ("RQ-10",)
TIME_S = np.arange(600 * TICK_HZ) / TICK_HZ


def calls(answered_s=-1, settings=None, **spells):
    """The golden model's calls for alarms that are kept in some spans of seconds."""
    kept = sum(
        mask_of(name) * ((start <= TIME_S) & (end > TIME_S))
        for name, spans in spells.items()
        for start, end in spans
    )
    life, given = LifeCycle(), Sounding((settings or Settings()).ranks, True, 120, False)
    rows = zip(kept.tolist(), (answered_s == TIME_S).tolist(), strict=True)
    made = [life.call(mask, False, answered, given) for mask, answered in rows]
    return np.array([(x.raised, x.audible, x.resumed) for x in made]).T


def spans(mask, name):
    edges = np.flatnonzero(np.diff(mask >> Alarm[name.upper()] & 1, prepend=0, append=0))
    return list(map(tuple, (edges / TICK_HZ).reshape(-1, 2).tolist()))


def heard(name, **scene):
    return spans(calls(**scene)[1], name)


def test_five_alarms_are_shown_without_a_sound_and_every_other_that_lasts_is_heard():
    alone = {name: calls(**{name: [(0, 100)]}) for name in ALARM_NAMES}
    silent = [name for name, (_, audible, _) in alone.items() if not audible.any()]
    assert silent == ["couplet", "bigeminy", "missed_beat", "irregular", "signature"]
    assert all(spans(raised, name)[0][0] <= 20 for name, (raised, *_) in alone.items())


def test_an_alarm_that_keeps_coming_back_sounds_once_unless_it_stays():
    spells = [(0, 6), (30, 36), (100, 106), (200, 230), (400, 406)]
    _, audible, resumed = calls(spo2=spells)
    assert spans(audible, "spo2") == [(0, 6), (210, 230), (400, 406)]
    assert [start for start, _ in spans(resumed, "spo2")] == [0.5, 30, 100, 200, 400.5]


def test_one_that_nobody_answers_is_heard_again_after_five_minutes():
    spells = [(start, start + 6) for start in range(0, 500, 70)]
    assert heard("spo2", spo2=spells) == [(0, 6), (350, 356)]


@pytest.mark.parametrize("answered_s", [0.5, 3, 20])
def test_a_patients_alarm_that_comes_back_after_it_was_answered_sounds_at_once(answered_s):
    audible = heard("spo2", answered_s=answered_s, spo2=[(0, 6), (30, 36)])
    assert audible == [(0, min(answered_s, 6)), (30, 36)]


@pytest.mark.parametrize("lesser", [alarm.name.lower() for alarm in Alarm if spec.GREATER[alarm]])
def test_a_lesser_alarm_waits_under_each_greater_and_is_heard_if_it_outlasts_it(lesser):
    settings = Settings(audible={lesser: True})
    for greater in alarm_names(spec.GREATER[Alarm[lesser.upper()]]).split():
        scene = {greater: [(0, 100)], lesser: [(30, 200)]}
        ((start, end),) = heard(lesser, settings=settings, **scene)
        assert 100 < start <= 120 and end == 200, greater


@pytest.mark.parametrize(
    "setting",
    [
        {"audible": {"desaturation": False}},
        {"priority": {"desaturation": "low"}},
        {"priority": {"spo2": "high"}},
    ],
)
def test_only_a_greater_alarm_that_is_heard_speaks_for_a_lesser(setting):
    scene = {"desaturation": [(0, 50)], "spo2": [(5, 50)]}
    assert heard("spo2", settings=Settings(**setting), **scene) == [(5, 50)]


def test_no_rate_is_heard_under_lost_leads_once_those_were_answered():
    scene = {"ecg_lost": [(0, 100)], "no_rate": [(50, 100)]}
    assert not heard("no_rate", **scene)
    assert heard("no_rate", answered_s=20, **scene) == [(52, 100)]


def test_lost_leads_sound_at_once_if_the_rate_is_lost_with_them():
    assert heard("ecg_lost", ecg_lost=[(0, 20)], no_rate=[(1, 20)]) == [(1, 20)]


def test_a_brief_fault_is_only_logged():
    raised, audible, _ = calls(channel_fault=[(0, 15), (100, 150)])
    assert spans(raised, "channel_fault") == spans(audible, "channel_fault") == [(120, 150)]


def test_afib_sounds_at_its_onset_and_is_shown_while_it_lasts():
    spells = [(0, 200), (230, 400), (500, 600)]
    raised, audible, _ = calls(afib=spells)
    assert spans(raised, "afib") == spells and spans(audible, "afib") == [(0, 30), (500, 530)]


@pytest.mark.verifies("SM-06")
def test_each_return_of_a_high_alarm_is_a_new_one_and_none_waits():
    spells = [(0, 4), (4.5, 8), (20, 100)]
    _, audible, resumed = calls(**dict.fromkeys(alarm_names(HIGH).split(), spells))
    for name in alarm_names(HIGH).split():
        assert spans(audible, name) == spells
        assert spans(resumed, name) == [(start + 0.5, end) for start, end in spells]


def table(recording, *faults, **settings):
    alarms = test_alarms.run(recording, *faults, **settings).alarms
    return alarms[alarms.verdict == "kept"].set_index("alarm")


def test_two_couplets_are_one_silent_row_and_the_page_says_so(tmp_path):
    wide = np.r_[SINUS[29] + [0.5, 1.0], SINUS[44] + [0.5, 1.0]]
    recording = ward(np.delete(SINUS, [30, 31, 45, 46]), wide)
    results = run({s.name: s.values for s in recording.signals}, tmp_path, fs=250)
    (row,) = results.alarms.query("alarm == 'couplet'").itertuples()
    assert (row.audible, row.spells) == (0, 2) and row.start_s < 27 and 38 < row.end_s < 46
    assert "couplet" not in results.vitals.alarms[32] and not results.summary["audible"]
    page = (tmp_path / "report.html").read_text()
    assert "low, kept, silent: " in page and "It came back at 0" in page


def test_only_the_greater_of_two_alarms_of_rate_sounds():
    audible = table(TRUE_ALARMS["tachycardia"]()).audible
    assert (audible["tachycardia"], audible["hr_high"]) == (1, 0)
    assert table(ward(np.r_[BEFORE, after(0.48)]), high_bpm=120).audible["hr_high"]


@pytest.mark.parametrize(("end_s", "audible"), [(20, 0), (None, 1)])
def test_a_pulse_that_is_away_sounds_only_if_it_stays_away(end_s, audible):
    alarms = table(ward(SINUS), Fault("PLETH", "missing", 12, end_s))
    assert "channel_fault" in alarms.index and alarms.audible.max() == audible


def test_the_table_and_the_panel_follow_the_settings():
    given = {"priority": {"couplet": "high"}, "audible": {"couplet": True}}
    results = test_alarms.run(ward(*MINOR["couplet"]), **given)
    (row,) = results.alarms.query("alarm == 'couplet'").itertuples()
    assert (row.priority, row.audible) == ("high", 1) and ONSET_S < row.end_s < 44
    assert results.vitals.priority.iloc[-1] == "high", "it is latched"
    assert results.vitals.alarm[int(row.start_s) + 1] and results.summary["audible"]["couplet"]
    lowered = table(TRUE_ALARMS["tachycardia"](), priority={"tachycardia": "low"})
    assert lowered.priority["tachycardia"] == "low" and lowered.audible["hr_high"]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"priority": {"vtach": "medium"}}, 'priority.vtach must be "high".*lethal'),
        ({"audible": {"no_pulse": False}}, "audible.no_pulse must be true.*lethal"),
        ({"priority": {"afib": "urgent"}}, 'priority.afib must be "low" or "medium" or "high"'),
        ({"audible": {"afib": 0}}, "audible.afib must be true or false, not 0$"),
        ({"audible": {"af": True}}, "audible.af is no alarm; the alarms are asystole"),
        ({"priority": "low"}, "priority must be a table"),
    ],
)
def test_a_bad_rank_is_named(setting, message):
    with pytest.raises(VitalvoteError, match=message):
        Settings(**setting)


def test_ranks_are_read_back_and_sent_to_workers(tmp_path):
    settings = Settings(priority={"afib": "low"}, audible={"couplet": True, "apnoea": False})
    (tmp_path / "s.toml").write_text(settings_toml(settings))
    assert load_settings(tmp_path / "s.toml").ranks == settings.ranks != Settings().ranks
    assert pickle.loads(pickle.dumps(settings)) == settings
