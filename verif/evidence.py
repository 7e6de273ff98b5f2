"""What a run of the tests showed: JUnit, and each requirement with its evidence and result."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import pandas as pd

from ..golden.spec.requirements import REQUIREMENTS
from .tracing import evidence

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>vitalvote: requirements</title>
<style>
body {{ font: 15px system-ui, sans-serif; margin: 2em auto; max-width: 70em; padding: 0 1em }}
td, th {{ border-bottom: 1px solid #ccc; padding: .3em .6em; text-align: left }}
table {{ border-collapse: collapse }} td:nth-child(2) {{ overflow-wrap: anywhere }}
</style>
<h1>Requirements</h1>
<p>vitalvote is not a certified medical device. Proofs and tests other than benches are of the
default word lengths.</p>
{summary}
<h2>Evidence</h2>
{details}
</html>
"""


class Case(NamedTuple):
    """One cocotb test."""

    bench: str
    name: str
    seconds: float
    failure: str
    seed: int
    waves: str


class Run(NamedTuple):
    """One test of pytest's. A bench's has its cocotb `cases`."""

    name: str  # its path from `verif`, and then its own
    outcome: str  # passed, failed or skipped
    seconds: float
    message: str
    cases: list[Case]


def write_evidence(runs: Sequence[Run], folder: Path) -> None:
    """results.xml, requirements.csv, requirements.html, and the waves of each failure."""
    folder.mkdir(parents=True, exist_ok=True)
    _junit(runs, folder).write(folder / "results.xml", "utf-8", xml_declaration=True)
    details = pd.DataFrame(
        [(key, name, _result(name, runs)) for key, names in evidence().items() for name in names],
        columns=["id", "test", "result"],
    )
    rows = (
        (x.id, x.text, _overall(set(own.result)), "; ".join(own.test + ": " + own.result))
        for x in REQUIREMENTS
        for own in [details[details.id == x.id]]
    )
    table = pd.DataFrame(rows, columns=["id", "requirement", "result", "tests"])
    table.to_csv(folder / "requirements.csv", index=False)
    tables = {"summary": table.drop(columns="tests"), "details": details}
    page = _PAGE.format(**{key: x.to_html(index=False, border=0) for key, x in tables.items()})
    (folder / "requirements.html").write_text(page, encoding="utf-8")


def _result(name: str, runs: Sequence[Run]) -> str:
    """`name` is a file, a test, or a test with its parameters."""
    own = {x.outcome for x in runs if f"{x.name}[".startswith((f"{name}::", f"{name}["))}
    return next((x for x in ("failed", "skipped", "passed") if x in own), "not run")


def _overall(results: set[str]) -> str:
    if "failed" in results:
        return "failed"
    return "passed" if results == {"passed"} else "partly run" if "passed" in results else "not run"


def _junit(runs: Sequence[Run], folder: Path) -> ElementTree:
    """A bench that failed outside its cocotb tests has a case of its own as well."""
    suite = SubElement(root := Element("testsuites"), "testsuite", name="vitalvote")
    for run in sorted(runs):
        for case in run.cases:
            element = _case(suite, case.bench, case.name, case.seconds)
            said = {"seed": str(case.seed)}
            if case.waves:
                said["waves"] = f"{case.bench}.{Path(case.waves).name}"
                shutil.copy(case.waves, folder / said["waves"])
            properties = SubElement(element, "properties")
            for name, value in said.items():
                SubElement(properties, "property", name=name, value=value)
            if case.failure:
                SubElement(element, "failure", message=case.failure)
        if not run.cases or (run.outcome == "failed" and not any(x.failure for x in run.cases)):
            file, _, name = run.name.partition("::")
            element = _case(suite, file.removesuffix(".py").replace("/", "."), name, run.seconds)
            if run.outcome != "passed":
                kind = "failure" if run.outcome == "failed" else "skipped"
                SubElement(element, kind, message=run.message[-2000:])
    counts = {"tests": "testcase", "failures": "failure", "skipped": "skipped"}
    suite.attrib |= {key: str(len(list(suite.iter(tag)))) for key, tag in counts.items()}
    indent(root)
    return ElementTree(root)


def _case(suite: Element, group: str, name: str, seconds: float) -> Element:
    return SubElement(suite, "testcase", classname=group, name=name, time=f"{seconds:.3f}")
