"""The mutants of a block's flattened Verilog, and one text with them all behind an input.

It has a statement a line, with brackets around each inner operation, so a mutant edits one line.

An edit swaps an operator, drops a negation, makes a comparison strict or lax, drops a term of an &&
or an ||, sticks a condition at true or false, moves a constant, a reset value or a ROM word by one,
exchanges a signal for its twin in the other channel, or drops an assignment.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

SWAPS = {
    **{"&&": "||", "||": "&&", "==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">"},
    **{"+": "-", "-": "+", "*": "+", "&": "|", "|": "&", "^": "|", "<<": ">>", ">>": "<<"},
    ">>>": "<<",
}
TWINS = {"a": "b", "b": "a", "lead1": "lead2", "lead2": "lead1", "ppg1": "ppg2", "ppg2": "ppg1"}
TABLE_WORDS = 8  # mutated in each ROM, evenly spaced

_CONDITION = re.compile(r"(?P<head> *(?:else )?if \()(?P<value>.*)(?P<tail>\) begin)")
_ASSIGNMENT = re.compile(
    r"(?P<label>assign | *(?:(?:\d+|default): )?)"
    r"(?P<head>(?P<target>\w+(?:\[[^=]*\])?) <?= )(?P<value>.*);"
)
_CONSTANT = re.compile(r"(?<![\w'])(\d+'s?[dh]|1'b|)((?<=h)\w+|\d+)(?![\w'{]|[^\[]*\])")


@dataclass(frozen=True)
class Mutant:
    number: int  # from 1
    line: int  # from 0
    process: str
    statement: str
    value: str | None  # in place of the statement's condition or right-hand side; None drops it

    def __str__(self) -> str:
        change = "is dropped" if self.value is None else f"takes {self.value}"
        return f"{self.process}: {self.statement} {change}"


def mutants_of(verilog: str, others: Collection[str] = ()) -> list[Mutant]:
    """Nothing is mutated inside the blocks named in `others`."""
    names = "|".join(others) or "$^"
    foreign = re.compile(rf"(?:^|\d_)(?:{names})\d+_")
    declared = set(re.findall(r"^(?:input|reg|wire) .*?(\w+);", verilog, re.MULTILINE))
    lines, found = verilog.split("\n"), list[Mutant]()
    process, clocked, resetting, skipped = "", False, False, _unsampled_words(verilog)
    for at, line in enumerate(lines):
        if opened := re.fullmatch(r"always @.*?(\w+)", line):
            process, clocked = opened[1], "posedge" in line
        resetting = line == "    if (rst) begin" or (resetting and line != "    end")
        condition, assignment = _CONDITION.fullmatch(line), _ASSIGNMENT.fullmatch(line)
        values: list[str | None] = []
        if condition and not resetting:
            values = ["1'b1", "1'b0", *_edits(condition["value"], declared)]
        elif assignment and at not in skipped:
            values = [*_edits(assignment["value"], declared)]
            if assignment["label"] == "assign ":
                process = assignment["target"]
            elif clocked and " <= " in assignment["head"] and not resetting:
                values.append(None)
        statement = f"{'at reset, ' * resetting}{line.strip().removesuffix(' begin')}"
        for value in () if foreign.search(process) else dict.fromkeys(values):
            found.append(Mutant(len(found) + 1, at, process, statement, value))
    return found


def _unsampled_words(verilog: str) -> set[int]:
    skipped: set[int] = set()
    for table in re.finditer(r"(?:^ +\d+: .*;\n)+", verilog, re.MULTILINE):
        first, size = verilog.count("\n", 0, table.start()), table[0].count("\n")
        sampled = {size * (2 * k + 1) // (2 * TABLE_WORDS) for k in range(TABLE_WORDS)}
        skipped |= {first + word for word in range(size) if word not in sampled}
    return skipped


def _edits(value: str, declared: set[str]) -> Iterator[str]:
    def put(start: int, end: int, text: str) -> str:
        return value[:start] + text + value[end:]

    for operator in re.finditer(r"(?<= )[-+*&|^<>=!]+(?= )", value):
        if operator[0] in SWAPS:
            yield put(*operator.span(), SWAPS[operator[0]])
    for negation in re.finditer(r"[!~-](?=[\w(${])", value):
        yield put(*negation.span(), "")
    for constant in _CONSTANT.finditer(value):
        yield put(*constant.span(2), _off_by_one(constant[2], constant[1].endswith("h")))
    for name in re.finditer(r"[A-Za-z_]\w*", value):
        twin = "_".join(TWINS.get(word, word) for word in name[0].split("_"))
        if twin != name[0] and twin in declared:
            yield put(*name.span(), twin)
    for start, end in [*_brackets(value), (0, len(value))]:
        inside = value[start:end]
        for joint in (" && ", " || "):
            terms = _split(inside, joint)
            for left_out in range(len(terms)) if len(terms) > 1 else ():
                rest = joint.join(terms[:left_out] + terms[left_out + 1 :])
                yield put(start, end, rest)


def _off_by_one(digits: str, hexadecimal: bool) -> str:
    if hexadecimal:
        return f"{int(digits, 16) ^ 1:x}"
    return "0" if digits == "1" else str(int(digits) + 1)


def _brackets(text: str) -> Iterator[tuple[int, int]]:
    """The span inside each pair."""
    opened = []
    for at, letter in enumerate(text):
        if letter == "(":
            opened.append(at)
        elif letter == ")":
            yield opened.pop() + 1, at


def _split(text: str, joint: str) -> list[str]:
    """Split only outside brackets."""
    parts = [""]
    for piece in text.split(joint):
        parts[-1] += piece
        if sum(map(parts[-1].count, "([{")) == sum(map(parts[-1].count, ")]}")):
            parts.append("")
        else:
            parts[-1] += joint
    return parts[:-1]


def with_mutants(verilog: str, mutants: Collection[Mutant]) -> str:
    lines, by_line = verilog.split("\n"), defaultdict(list)
    for mutant in mutants:
        by_line[mutant.line].append(mutant)
    for at, own in by_line.items():
        if parts := _CONDITION.fullmatch(lines[at]):
            choices = "".join(f"mutant == {m.number} ? |({m.value}) : " for m in own)
            lines[at] = f"{parts['head']}{choices}|({parts['value']}){parts['tail']}"
            continue
        parts = _ASSIGNMENT.fullmatch(lines[at])
        assert parts
        label, head, target, value = parts.groups()
        if label == "assign ":  # a wire each, so that no arm changes another's width or sign
            arms = {f"mutant_{m.number}": m.value for m in own} | {f"original_{at}": value}
            wires = "".join(f"wire [$bits({target})-1:0] {k} = {v}; " for k, v in arms.items())
            choices = "".join(f"mutant == {m.number} ? mutant_{m.number} : " for m in own)
            lines[at] = f"{wires}assign {head}{choices}original_{at};"
        else:
            cases = "".join(f"{m.number}: {head + m.value if m.value else ''}; " for m in own)
            lines[at] = f"{label}case (mutant) {cases}default: {head}{value}; endcase"
    return "\n".join(lines).replace("\n);\n", ",\n    mutant\n);\ninput [15:0] mutant;\n", 1)
