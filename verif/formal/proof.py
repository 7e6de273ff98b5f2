"""A proof: properties spliced into a block's flattened Verilog, and how they are checked.

Properties are wires, whose names say what they are:

    assume_*  is taken to hold in every cycle
    lemma_*   is proved by plain k-induction, and may be a claim in its own right
    assert_*  is proved by PDR, which searches for the rest of an inductive invariant
    cover_*   is high somewhere in a run from reset

Other names begin with `f_`. `@name@` is the first signal that is called `name` in its own block.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from ..conversion.convert import convert
from ..scratch import scratch_folder
from .bounded import between_steps
from .solver import Answer, Circuit, circuit
from .splicing import freed, from_reset, named, spliced
from .symbiyosys import run_task, write_task

REACHABILITY = "orpos; reach -F 100000 -B 2000000"  # by BDDs, for long counts in few registers
ARITHMETIC = "t:$mul t:$memrd*"  # products, and words read from RAM


def induction(cycles: int) -> str:
    """The base case, and then the step."""
    return f"bmc3 -F {cycles}; orpos; ind -F {cycles}"


INDUCTION = induction(3)
MOST_CYCLES = 12_000  # of a bounded proof


@dataclass(frozen=True)
class Proof:
    name: str
    block: str
    properties: Callable[[], str]
    breakage: tuple[str, str]  # a pattern and its replacement, on which the proof must fail
    witness: Mapping[str, str] = field(default_factory=dict)  # inputs that lead to the covers
    arbitrary: Callable[[], str] = str  # the signals that may be anything, as a Yosys selection
    generalise: Callable[[str], str] = str  # an edit that lets the design do more than it does
    free: tuple[str, ...] = ()  # one-bit signals that become inputs, for the witness too
    from_any_state: bool = False  # not only from reset
    own_driver: bool = False  # since SymbiYosys does not finish it
    engine: str = "pdr"  # of our own driver
    remark: Callable[[], str] = str
    given: Mapping[str, str] = field(default_factory=dict)  # inputs; with any, see bounded.py
    beside: Callable[[], str] = str  # further modules, which a bounded proof's properties hold


def check(proof: Proof, seconds: float = 300, *, broken: bool = False) -> str | None:
    """What is wrong, or None if every assertion is proved and every cover is reached."""
    design = _design(proof, broken)
    if proof.given:
        return _prove_bounded(proof, design, seconds)
    prove = _prove if proof.own_driver else _prove_in_symbiyosys
    return prove(proof, design, seconds) or _cover(proof, design, seconds)


def export(proof: Proof, folder: Path, *, broken: bool = False) -> Path:
    """Writes the proof for SymbiYosys, and returns its .sby."""
    return _task(proof, _design(proof, broken), folder)


def _design(proof: Proof, broken: bool) -> str:
    design = convert(proof.block).flat
    if broken:
        design, edits = re.subn(*proof.breakage, design)
        if not edits:
            raise VitalvoteError(f"{proof.name}: {proof.block} has no {proof.breakage[0]!r}")
    return freed(design, proof.free)


def _task(proof: Proof, design: str, folder: Path) -> Path:
    design = proof.generalise(design if proof.from_any_state else from_reset(design))
    return write_task(
        folder, proof.name, proof.block, design, proof.properties(), proof.arbitrary()
    )


def _prove_in_symbiyosys(proof: Proof, design: str, seconds: float) -> str | None:
    with scratch_folder() as folder:
        status = run_task(_task(proof, design, folder), seconds)
    if status == "ERROR":
        raise VitalvoteError(f"SymbiYosys could not run {proof.name}; try its files from --sby")
    return {"PASS": None, "FAIL": "an assertion fails"}.get(status, "it is not proved")


def _prove(proof: Proof, design: str, seconds: float) -> str | None:
    """Lemmas may rest on everything in earlier cycles, and assertions on the lemmas so far."""
    both = proof_circuit(proof, design)
    runs = [(both, proof.engine)]
    if any("lemma_" in name for name in both.outputs.values()):
        runs.insert(0, (both.starting_at("f_on_lemmas", 1), INDUCTION))
    for model, engine in runs:
        answer, high = model.ask(f"scleanup; {engine}", seconds)
        for output, cycle in high.items():
            name = "an assertion" if engine == REACHABILITY else output.removeprefix("f_sees_")
            return f"{name} fails in cycle {cycle}"
        if answer is not Answer.NEVER:
            return "the lemmas are not inductive" if engine == INDUCTION else "it is not proved"
    return None


def _prove_bounded(proof: Proof, design: str, seconds: float) -> str | None:
    """The search stops at the first output that is high, and tries those of a cycle in order.

    The cover is the last, and comes in the last cycle that matters.
    """
    properties, cuts = proof.properties(), proof.arbitrary()
    (cover,), claims = named("cover", properties), named("assert", properties)
    outputs = {name: f"!{name}" for name in claims} | {cover: cover}
    text = spliced(between_steps(design), properties, outputs, proof.given) + proof.beside()
    model = circuit(text, proof.block, cuts and f"cutpoint {cuts}")
    _, high = model.ask(f"scleanup; dc2; &get; &bmcs -F {MOST_CYCLES}", seconds)
    for output, cycle in high.items():
        name = output.removeprefix("f_sees_")
        return None if name == cover else f"{name} fails in cycle {cycle}"
    return "it is not proved"


def proof_circuit(proof: Proof, design: str) -> Circuit:
    properties = proof.properties()
    lemmas, claims = named("lemma", properties), named("assert", properties)
    properties += f"""
reg f_so_far = 1, f_on_lemmas = 0;
wire f_lemmas = {_all(lemmas)}, f_assumed = f_so_far && {_all(named("assume", properties))};
always @(posedge clk) f_so_far <= f_assumed && f_lemmas && (!f_on_lemmas || {_all(claims)});
always @(posedge clk) f_on_lemmas <= f_on_lemmas;
"""
    outputs = {name: f"f_assumed && f_on_lemmas && !{name}" for name in lemmas}
    outputs |= {name: f"f_assumed && !f_on_lemmas && f_lemmas && !{name}" for name in claims}
    design = design if proof.from_any_state else from_reset(design)
    return _model(proof, design, properties, outputs)


def _model(proof: Proof, design: str, properties: str, outputs: dict[str, str]) -> Circuit:
    text, cuts = spliced(proof.generalise(design), properties, outputs, {}), proof.arbitrary()
    return circuit(text, proof.block, cuts and f"cutpoint {cuts}")


def _cover(proof: Proof, design: str, seconds: float) -> str | None:
    """By simulating the witness, or else by a search in the model that the proof used."""
    properties = proof.properties()
    properties += f"""
reg f_so_far = 1;
wire f_assumed = f_so_far && {_all(named("assume", properties))};
always @(posedge clk) f_so_far <= f_assumed;
"""
    outputs = {name: f"f_assumed && {name}" for name in named("cover", properties)}
    if not outputs:
        return "it has no cover"
    design = from_reset(design)
    if proof.witness:
        text = spliced(design, properties, outputs, proof.witness)
        covers, engine = circuit(text, proof.block, zeroed=True), "sim3 -a -W 1 -F 30000 -R 1"
    else:
        covers, engine = _model(proof, design, properties, outputs), "bmc3 -a -x -F 300"
    _, high = covers.ask(f"scleanup; {engine}", seconds)
    return next(
        (f"{name} is not reached" for name in outputs if f"f_sees_{name}" not in high), None
    )


def _all(names: list[str]) -> str:
    return f"({' && '.join(names) or 1})"
