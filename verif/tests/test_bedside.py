"""`vitalvote watch --web` in a browser: on a recording, a capture and a serial port."""

import os
import threading
from contextlib import contextmanager
from http.client import HTTPConnection

import numpy as np
import pytest
from selenium.webdriver.support.ui import Select, WebDriverWait

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.scripts.bedside.web import Bedside
from vitalvote.scripts.run import run
from vitalvote.verif.tests.helpers import steady

NAME = "ECG <img src=x onerror=alert(1)>"
RED, YELLOW = "rgba(255, 81, 71, 1)", "rgba(255, 210, 60, 1)"


def arrays(seconds):
    lead, pulse = steady(seconds).signals
    return {NAME: lead.values, "PLETH": pulse.values}


@contextmanager
def served(browser, source, speed, **options):
    with Bedside(source, **options) as bedside:
        player = threading.Thread(target=bedside.play, args=[speed], daemon=True)
        player.start()
        browser.get(bedside.window.url)
        yield bedside
        browser.get("about:blank")


def shows(browser, **texts):
    """Waits until each element has its words, and no alarm if those are none."""

    def found(_):
        script = "return arguments[0].map(id => document.getElementById(id).textContent)"
        said = browser.execute_script(script, list(texts))
        return all(a in b if a else not b for a, b in zip(texts.values(), said, strict=True))

    WebDriverWait(browser, 60, 0.02).until(found, f"the page never showed {texts}")


def colour_of_first_alarm(browser):
    script = "return getComputedStyle(document.querySelector('#alarms div')).backgroundColor"
    return browser.execute_script(script).replace("rgb(", "rgba(").replace(")", ", 1)")


def drawn_colours(browser):
    script = """const c = document.getElementById('waves');
        const { data } = c.getContext('2d').getImageData(0, 0, c.width, c.height);
        return [...new Set(new Uint32Array(data.buffer))]"""
    return browser.execute_script(script)


def test_a_sensor_is_broken_and_mended_and_the_alarm_answered(browser):
    with served(browser, arrays(1500), 8, fs=250):
        shows(browser, vote="75", a="75", b="75", mode="2oo2", code="SwAgF4001", alarms="")
        assert len(drawn_colours(browser)) > 20 and not browser.find_elements("tag name", "img")
        browser.find_element("id", "sound").click()
        lead, finger = map(Select, browser.find_elements("tag name", "select"))

        lead.select_by_visible_text("unplugged")
        shows(browser, vote="75", a="---", mode="1oo1", code="SwAgF4006", alarms="ecg_lost")
        assert colour_of_first_alarm(browser) == YELLOW
        WebDriverWait(browser, 60).until(
            lambda _: browser.find_elements("css selector", "[data-tones]")
        )
        browser.find_element("css selector", "[data-button=pause]").click()
        shows(browser, paused="paused")

        finger.select_by_visible_text("stuck")
        shows(browser, vote="---", mode="safe", alarms="no_rate")
        for sensor in (lead, finger):
            sensor.select_by_visible_text("working")
        shows(browser, vote="75", mode="2oo2", alarms="")
        assert not browser.get_log("browser")


def test_a_high_alarm_is_red_and_stays_until_it_is_acknowledged(browser):
    given = arrays(600)
    for values in given.values():
        values[5000:8000] = values[5000] + np.random.default_rng(0).normal(0, 0.005, 3000)
    with served(browser, given, 10, fs=250):
        shows(browser, alarms="over; acknowledge it", vote="75", mode="2oo2")
        assert colour_of_first_alarm(browser) == RED
        browser.find_element("css selector", "[data-button=acknowledge]").click()
        shows(browser, alarms="")


@pytest.fixture
def capture(tmp_path):
    run(arrays(15), tmp_path, fs=250, top="core", capture=True)
    return tmp_path / "telemetry.bin"


def test_a_capture_plays_to_its_end_and_has_no_buttons(browser, capture):
    with served(browser, capture, 5):
        shows(browser, vote="75", source="a capture")
        assert not browser.find_element("css selector", "[data-button=pause]").is_displayed()
        shows(browser, vote="---", alarms="the recording is over")


def test_a_board_that_falls_silent_shows_no_rate(browser, capture, tmp_path):
    board, port = os.openpty()
    with served(browser, os.ttyname(port), 1, save=tmp_path / "saved") as bedside:
        WebDriverWait(browser, 60).until(lambda _: (tmp_path / "saved").exists())
        with open(board, "wb", closefd=False) as line:
            line.write(capture.read_bytes())
        shows(browser, time="00:00:15", source="a board")
        assert len(drawn_colours(browser)) > 10
        shows(browser, vote="---", alarms="no data")
        assert (tmp_path / "saved").read_bytes() == capture.read_bytes()
        bedside.stopping.set()
        os.write(board, capture.read_bytes()[:3000])


def test_only_its_own_page_on_this_computer_is_answered():
    with Bedside(arrays(5), fs=250) as bedside:
        host, port = bedside.window.server_address

        def status(method, path, **headers):
            connection = HTTPConnection(host, port, timeout=30)
            connection.request(method, path, headers=headers)
            return connection.getresponse().status

        assert host == "127.0.0.1" and status("GET", "/") == status("POST", "/?button=pause") == 200
        assert status("GET", "/events", Host=f"ward.example:{port}") == 403
        assert status("POST", "/?button=pause", Origin="http://ward.example") == 403
        assert (status("GET", "/../web.py"), status("POST", "/?button=hold")) == (404, 400)
        with pytest.raises(VitalvoteError, match="cannot serve on port"):
            Bedside(arrays(5), fs=250, port=port)
