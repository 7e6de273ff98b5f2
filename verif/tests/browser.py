"""Headless Chromium, kept off the network."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.support.ui import WebDriverWait

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1280,920"
)


def start_browser():
    """None if there is no chromedriver."""
    if not (driver := shutil.which("chromedriver")):
        return None
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in (*FLAGS.split(), "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # without which it does not start as root
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def drawn(browser, other_than=None):
    """Waits until the report has drawn a view, and gives its first and last second."""

    def view(_):
        text = browser.execute_script("return document.body.dataset.drawn")
        seconds = [float(part) for part in text.split(",")] if text else None
        return seconds != other_than and seconds

    return WebDriverWait(browser, 120, 0.05).until(view)
