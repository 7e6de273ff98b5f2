"""What a killed run leaves is removed by the next, and nothing else is."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from vitalvote.verif import scratch

PRELUDE = """
import sys
from pathlib import Path
from vitalvote.scripts.output import results_folder
from vitalvote.verif.cache import cached
from vitalvote.verif.recordings import physionet, wfdb_record

def hang(*_, **__):
    print("busy", flush=True)
    sys.stdin.read()

def make(folder):
    (folder / "product").touch()
    return folder / "product"
"""
EVERY_KIND = {
    "results": "with results_folder(Path('out/killed')) as folder: hang(make(folder))",
    "build": "cached('killed', [], lambda folder: hang(make(folder)))",
    "download": "physionet._download = hang; physionet.local_copy('physionet:mitdb/100')",
    "WFDB": "wfdb_record.wfdb.rdrecord = hang; wfdb_record.read_wfdb(Path('r'))",
}
LATER = """
cached('kept', [], make)
with results_folder(Path('out/later')) as folder: make(folder)
"""


@pytest.fixture(autouse=True)
def places(tmp_path, monkeypatch):
    for variable, name in (("TMPDIR", "tmp"), ("VITALVOTE_CACHE", "cache")):
        (tmp_path / name).mkdir()
        monkeypatch.setenv(variable, str(tmp_path / name))
    monkeypatch.chdir(tmp_path)
    Path("r.hea").write_text("r 1 250 1\nr.dat 16\n")
    Path("r.dat").write_bytes(bytes(2))


def leftovers():
    """Folders that a run makes to keep do not count."""
    kept = {"tmp", "cache", "physionet", "mitdb", "1.0.0", "out", "later", "r.hea", "r.dat"}
    found = (path for path in Path().rglob("*") if not path.name.endswith("-kept"))
    return {path for path in found if path.name not in kept} - {Path("out/later/product")}


@contextmanager
def running(code):
    """It is killed at the end of the block."""
    command = [sys.executable, "-c", PRELUDE + code]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"busy\n"
            yield
        finally:
            process.kill()


def run_later():
    subprocess.run([sys.executable, "-c", PRELUDE + LATER], check=True)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_folder_stays_while_its_run_lives_and_goes_once_it_is_killed(kind):
    with running(EVERY_KIND[kind]):
        in_use = leftovers()
        run_later()
        assert in_use and leftovers() == in_use
    run_later()
    assert not leftovers()


def left_behind(host=None, number=0):
    lock = Path(f".vitalvote-{host or scratch._host()}-{number:016x}.lock").absolute()
    lock.touch()
    return lock, lock.with_suffix("")


def test_a_users_files_are_never_removed(tmp_path):
    for name in (".vitalvote-notes", "mine"):
        Path(name).mkdir()
        Path(name, "data").touch()
    Path(".vitalvote-notes.lock").touch()
    left_behind()[1].symlink_to("mine")
    lock, folder = left_behind(number=1)
    folder.mkdir()
    (folder / "link").symlink_to(tmp_path / "mine")
    before = leftovers()
    scratch.sweep(tmp_path)
    assert before - leftovers() == {Path(lock.name), Path(folder.name), Path(folder.name, "link")}


@pytest.mark.parametrize(("age_s", "stays"), [(3600, True), (scratch.FOREIGN_S + 1, False)])
def test_another_hosts_folder_waits(tmp_path, age_s, stays):
    lock, folder = left_behind("0" * 8)
    folder.mkdir()
    os.utime(lock, (time.time() - age_s,) * 2)
    scratch.sweep(tmp_path)
    assert folder.exists() == stays


def test_a_folder_that_could_not_be_locked_is_not_swept(tmp_path, monkeypatch):
    monkeypatch.setattr(scratch, "take_lock", lambda file, wait: not wait)
    with scratch.scratch_folder(tmp_path) as folder:
        scratch.sweep.__wrapped__(tmp_path)
        assert folder.is_dir()
    assert not leftovers()


def test_a_tools_own_temporary_files_go_when_it_is_stopped():
    script = Path("tmp/tool").absolute()
    script.write_text("#!/bin/sh\nmktemp -d; exec sleep 60\n")
    script.chmod(0o755)
    code = f"""
from vitalvote.scripts.synthesis import tools
tools.find = lambda name: {str(script)!r}
tools.tool('nextpnr', folder=Path(), hopeless=lambda: True)
"""
    done = subprocess.run([sys.executable, "-c", PRELUDE + code], capture_output=True, check=False)
    assert b"made no headway" in done.stderr and leftovers() == {Path("tmp/tool")}
