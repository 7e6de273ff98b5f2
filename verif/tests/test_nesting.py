"""Input that is nested too deeply to parse is refused in one line."""

import pytest

from vitalvote.scripts.main import main

DEEP = 2000
ARRAYS = "[" * DEEP + "]" * DEEP
SETTINGS, SIGNATURE = ["settings", "--config"], ["run", "--engine", "golden", "--signature"]
FILES = {
    "arrays": (SETTINGS, f"spo2_calibration = {ARRAYS}"),
    "inline tables": (SETTINGS, "fuzzy = " + "{a = " * DEEP + "1" + "}" * DEEP),
    "dotted keys": (SETTINGS, "high_bpm" + ".a" * DEEP + " = 1"),
    "tables": (SETTINGS, "[fuzzy.sets.rate1_high" + ".a" * DEEP + "]"),
    "signature": (SIGNATURE, ARRAYS),
    "OpenSignals": (["run"], f"# OpenSignals Text File Format\n# {ARRAYS}\n# EndOfHeader\n1\n"),
}


@pytest.mark.parametrize("name", FILES)
def test_it_is_refused_by_the_files_name(name, tmp_path, monkeypatch, capsys):
    command, text = FILES[name]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "deep.txt").write_text(text)
    assert main([*command, "deep.txt"]) == 2
    (said,) = capsys.readouterr().err.splitlines()
    assert said.startswith("vitalvote: deep.txt: ") and len(said) < 200
