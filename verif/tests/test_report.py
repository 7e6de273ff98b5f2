"""report.html in a browser, and the other files that `run` writes for other programs."""

import base64
import re
import signal
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb
from selenium.webdriver import ActionChains
from selenium.webdriver.support.ui import WebDriverWait

from vitalvote.scripts.output import results_folder, write_csv
from vitalvote.scripts.report import packing
from vitalvote.scripts.report.summaries import duration, hours
from vitalvote.scripts.run import run
from vitalvote.verif.replay.results import Results
from vitalvote.verif.stimulus.demo import demo_patient
from vitalvote.verif.tests.browser import drawn

NAME = '=1+1</script><img src=x onerror="document.title=1"><b>$x'
FAULTS = [f"{NAME}:missing:40-60", "PLETH:hold:140-155"]
LEAD, PULSE = (signal.values for signal in demo_patient().signals)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    path = folder / "<i>bed $(4) é.csv"
    pd.DataFrame({f"{NAME} (mV)": LEAD, "PLETH": PULSE, "CO2": 5}).to_csv(path, index=False)
    run(path, folder, fs=250, faults=FAULTS, engine="golden")
    return folder


def opened(browser, folder):
    browser.get((folder / "report.html").as_uri())
    return drawn(browser)


def opened_whole(browser, folder):
    first = opened(browser, folder)
    browser.find_element("css selector", "[data-span='Infinity']").click()
    return drawn(browser, first)


def plotted(browser):
    script = "return document.getElementById('plot').data.map(t => [t.name, t.x, t.z ?? t.y])"
    traces = browser.execute_script(script)
    return {name: (np.array(x, float), np.array(y, float)) for name, x, y in traces}


def test_the_report_shows_the_results_and_an_alarms_signals(browser, out):
    whole = opened_whole(browser, out)
    assert whole == [0, 180]
    vitals, beats, alarms = (pd.read_csv(out / f"{n}.csv") for n in ("vitals", "beats", "alarms"))
    traces, text = plotted(browser), browser.find_element("tag name", "body").text
    columns = {"voted": "hr", "A": "hr_a", "B": "hr_b", "r": "r"}
    columns |= {name: f"{name}_status" for name in ("patient", "system", "global")}
    for name, column in columns.items():
        np.testing.assert_allclose(traces[name], [vitals.time_s, vitals[column]], atol=1e-3)
    np.testing.assert_allclose(traces["ecg1 beats"][0], beats.time_s[beats.channel == "a"])
    assert (traces["mode"][1][0] == 3).tolist() == (vitals["mode"] == "2oo2").tolist()
    assert f"Voted {vitals.hr.notna().mean():.1%}" in text and "not replayed: CO2" in text
    assert f"Bias {(vitals.hr_a - vitals.hr_b).mean():.2f} bpm" in text

    last = alarms.iloc[-1]
    button = browser.find_elements("css selector", "#alarms button")[-1]
    button.click()
    first, end = drawn(browser, whole)
    assert last.reason in button.text and first < last.start_s < end < first + 60
    time_s, mv = plotted(browser)["ecg1"]
    assert np.ptp(mv - LEAD[np.round(250 * time_s).astype(int)]) < 0.01
    assert np.ptp(mv) > 1.3 and abs(np.median(mv)) < 0.01

    assert NAME in text and browser.title.startswith("<i>bed $(4) é")
    assert not browser.find_elements("css selector", "img, h1 i")
    assert not browser.get_log("browser")
    assert not browser.execute_script("return performance.getEntriesByType('resource')")


def test_the_report_opens_on_the_true_alarm_and_colours_each_by_priority(browser, tmp_path):
    alarms = run(None, tmp_path, engine="golden").alarms
    first, end = opened(browser, tmp_path)
    assert first < 220 < end < first + 60
    assert browser.find_element("css selector", ".chosen b").text == "vtach"
    buttons = browser.find_elements("css selector", "#alarms button")
    colours = [button.value_of_css_property("border-left-color") for button in buttons]
    levels = alarms.priority.where(alarms.verdict == "kept", "rejected")
    assert len(set(colours)) == len(set(zip(levels, colours, strict=True))) == levels.nunique() == 4


def test_a_drag_in_one_panel_zooms_them_all(browser, out):
    whole = opened_whole(browser, out)
    panel = browser.find_element("css selector", "#plot .nsewdrag")
    ActionChains(browser).drag_and_drop_by_offset(panel, 100, 0).perform()
    first, end = drawn(browser, whole)
    assert first == pytest.approx(90, abs=1) and end < 130
    for name in ("ecg1", "ppg1", "voted", "r", "mode", "patient"):
        time_s = plotted(browser)[name][0]
        assert (time_s[0], time_s[-1]) == pytest.approx((first, end), abs=1.1), name
    ActionChains(browser).pause(0.4).double_click(panel).perform()
    assert drawn(browser, [first, end]) == whole


def test_past_its_room_a_report_keeps_the_waveforms_about_alarms(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "MOST_PIECES", 2)
    arrays = {"II": np.tile(LEAD, 8), "PLETH": np.tile(PULSE, 8)}
    faults = [f"{name}:missing:1200-1220" for name in arrays]
    run(arrays, tmp_path, fs=250, faults=faults, top="core", engine="golden")
    whole = opened_whole(browser, tmp_path)
    assert max(len(x) for x, _ in plotted(browser).values()) <= 2400
    browser.find_element("css selector", "[data-span='10']").click()
    middle, note = drawn(browser, whole), browser.find_element("id", "note")
    assert "Only the outline" in note.text
    browser.find_elements("css selector", "#alarms button")[-1].click()
    assert drawn(browser, middle)[0] > 1100 and "outline" not in note.text


def test_an_alarms_strip_is_to_scale_with_calipers_labels_and_the_clock(browser, tmp_path):
    began, signals = datetime(2024, 2, 3, 23, 59), np.c_[LEAD, PULSE][: 60 * 250]
    given = {"fmt": ["16"] * 2, "base_datetime": began, "write_dir": str(tmp_path)}
    wfdb.wrsamp("r", 250, ["mV", "NU"], ["II", "PLETH"], signals, **given)
    notes = {"symbol": ["+", "V"], "aux_note": ["(<b>AFIB", ""], "write_dir": str(tmp_path)}
    wfdb.wrann("r", "atr", np.array([250, 45 * 250]), **notes)
    alarms = run(tmp_path / "r", tmp_path, faults=["PLETH:missing:42"], start_s=10).alarms
    opened(browser, tmp_path)
    buttons = browser.find_elements("css selector", "#alarms button")
    browser.find_element("id", "words").send_keys("probe")
    assert [x.is_displayed() for x in buttons] == (alarms.alarm == "pulse_lost").tolist()
    next(x for x in buttons if x.is_displayed()).click()
    strip, paper = (browser.find_element("id", name) for name in ("strip", "paper"))
    first = 10 + int(WebDriverWait(browser, 60).until(lambda _: strip.get_attribute("data-from")))
    for words in ("pulse_lost, 23:59:4", "PLETH · absent", "II · ", "(<b>AFIB", "40 to 140"):
        assert words in strip.text

    millimetre, seconds = 96 / 25.4, round(paper.size["width"] / (96 / 25.4) / 25)
    height = browser.execute_script("return document.querySelector('.wave').getBBox().height")
    assert height == pytest.approx(
        10 * np.ptp(LEAD[250 * first : 250 * (first + seconds)]), abs=0.2
    )
    label = browser.find_elements("css selector", ".label")[-1]
    assert (label.text, float(label.get_attribute("x"))) == ("V", 25 * (45 - first))
    drag = ActionChains(browser).move_to_element_with_offset(paper, 0, -40).click_and_hold()
    drag.move_by_offset(round(25 * millimetre), round(10 * millimetre)).release().perform()
    assert re.search(r"Calipers: 99\d ms, 60 a minute, 1.01 mV", strip.text)
    printed = base64.b64decode(browser.print_page())
    assert len(re.findall(rb"/Type /Page\b", printed)) == 1 and not browser.get_log("browser")


def test_a_long_recording_has_a_row_for_each_hour_of_the_clock():
    seconds = np.arange(1, 2 * 3600 + 1)
    vitals = pd.DataFrame({"time_s": seconds, "hr": np.where(seconds <= 1800, 60, 90.0)})
    beats = pd.DataFrame({"time_s": [10, 4000, 4001], "kind": "V", "channel": "a"})
    alarms = pd.DataFrame({"start_s": [6000], "verdict": "kept", "audible": 1, "priority": "high"})
    table = hours(Results(vitals, beats, alarms, {}), alarms, duration, 1800)
    assert [
        row.split("</button><td>")[1].split("<td>")
        for row in table.removesuffix("</table></section>").splitlines()[1:]
    ] == [
        ["100%", "60 (60 to 60)", "1", "0", "0", "0"],
        ["100%", "90 (90 to 90)", "2", "0", "0", "0"],
        ["100%", "90 (90 to 90)", "0", "1", "1", "1"],
    ]


def test_beats_and_alarms_as_wfdb_annotations(out):
    record = str(out / "_i_bed___4___")
    beats, alarms = pd.read_csv(out / "beats.csv"), pd.read_csv(out / "alarms.csv")
    for channel, rows in beats.groupby("channel"):
        notes = wfdb.rdann(record, f"beats{channel}")
        np.testing.assert_allclose(notes.sample / notes.fs, rows.time_s)
        assert notes.symbol == rows.kind.tolist()
    notes, first = wfdb.rdann(record, "alarms"), alarms.iloc[0]
    comments = notes.sample[np.array(notes.symbol) == '"']
    assert sorted([*alarms.start_s, *alarms.end_s]) == (comments / notes.fs).tolist()
    assert notes.aux_note[0] == f"({first.alarm} kept: {first.reason}"


def test_no_beats_are_an_empty_file_of_annotations(tmp_path):
    run({"PLETH": PULSE[:1000]}, tmp_path, fs=250, top="core", engine="golden")
    assert len(wfdb.rdann(str(tmp_path / "arrays"), "beatsa").sample) == 0


def test_a_name_stays_text_in_a_spreadsheet(out, tmp_path):
    assert set(pd.read_csv(out / "beats.csv").signal) == {f"'{NAME}", "PLETH"}
    write_csv(pd.DataFrame({"@a": ["-1.5", "-x", "+y", None], "b": -1}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().split() == [
        "'@a,b",
        "-1.5,-1",
        "'-x,-1",
        "'+y,-1",
        ",-1",
    ]


def test_ctrl_c_while_the_files_move_lets_them_all_arrive(tmp_path, monkeypatch):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    move = Path.replace
    monkeypatch.setattr(Path, "replace", lambda *ends: (signal.raise_signal(2), move(*ends)))
    with pytest.raises(KeyboardInterrupt), results_folder(tmp_path) as scratch:
        for name in "abc":
            (scratch / name).touch()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b", "c"]
