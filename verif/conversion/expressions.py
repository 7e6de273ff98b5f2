"""The Verilog of a value. Every operand is widened or cut explicitly, so Verilog's own rules of
width and sign never decide a result, and it is Python's whole number.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from .values import BITWISE, Bit, Joined, Net, Number, Operation, Slice, Test, Value, span, terms

INTEGER = range(-(1 << 31) + 1, 1 << 31)  # what an unsized number holds


class Constant(NamedTuple):
    name: str
    value: int


class Context(NamedTuple):
    """A result is right in its low `bits`. A `sized` one has just so many, as a field must."""

    bits: int
    signed: bool
    sized: bool = False


def bare(text: str) -> str:
    """Without brackets around the whole."""
    depth = 0
    for letter in text[:-1]:
        depth += (letter == "(") - (letter == ")")
        if not depth:
            return text
    return text[1:-1] if text.startswith("(") else text


def literal(value: int, bits: int, signed: bool = False) -> str:
    code, kind = value % (1 << bits), "s" * signed
    if signed and code >> bits - 1 and code != 1 << bits - 1:
        return f"(-{bits}'sd{(1 << bits) - code})"
    if not code or bits == 1:
        return f"{bits}'{kind}b{code}"
    decimal = code in INTEGER and not (signed and code >> bits - 1)
    return f"{bits}'{kind}d{code}" if decimal else f"{bits}'{kind}h{code:x}"


class Expressions:
    """`mark` gives the text for a net's owner or a constant. `read` has the bits that are read."""

    def __init__(self, mark: Callable[[Any], str]) -> None:
        self.mark, self.read = mark, defaultdict[Any, int](int)

    def assigned(self, value: Value, bits: int, signed: bool) -> str:
        """The right-hand side for a target of so many bits."""
        if not isinstance(value, Operation) and not value.constant:
            return bare(self.bits(value, 0, bits))
        signed = signed if value.constant else _has_sign(value)
        return bare(self._within(value, Context(bits, signed)))

    def condition(self, value: Value) -> str:
        return bare(self.bits(value, 0, 1))

    def whole(self, value: Value) -> str:
        """At a width that holds it."""
        return bare(self._within(value, _holding(value)._replace(sized=True)))

    def place(self, net: Net) -> str:
        """Its name, and its index if it is a word of a memory."""
        name = net.owner if isinstance(net.owner, str) else self.mark(net.owner)
        return name if net.index is None else f"{name}[{self.index(net.index, net.words)}]"

    def index(self, value: Value, count: int) -> str:
        if value.constant:
            return str(value.low)
        if all(x.constant or isinstance(x, Operation) or is_integer(x) for x in terms(value)):
            return bare(self._within(value, Context(32, True)))
        text = bare(self.bits(value, 0, max((count - 1).bit_length(), 1)))
        return f"$unsigned({text})" if _has_sign(value) else text  # or its top bit would be a sign

    def bits(self, value: Value, first: int, count: int) -> str:
        """Just these bits of it, with no sign unless they are the whole of a net that has one."""
        own = value.length if isinstance(value, Net | Slice | Joined | Bit | Test) else 0
        if value.constant:
            return literal(value.low >> first, count)
        if own and first + count > own:
            kept = max(own - first, 0)
            top = self.bits(value, own - 1, 1) if value.low < 0 else ""
            more = f"{{{count - kept}{{{top}}}}}" if top else literal(0, count - kept)
            more = top if top and count - kept == 1 else more
            return _concatenation([more, self.bits(value, first, kept)] if kept else [more])
        match value:
            case Net():
                return self._selected(value, first, count)
            case Slice(of=of):
                return self.bits(of, value.first + first, count)
            case Bit(of=of, index=index):
                return f"{self._selected(of, 0, of.length)}[{self.index(index, of.length)}]"
            case Joined(parts=parts):
                return self._fields(parts, first, count)
            case Test():
                return self._test(value)
        assert isinstance(value, Operation)
        return self._bits_of_result(value, first, count)

    def _selected(self, net: Net, first: int, count: int) -> str:
        self.read[net.owner if isinstance(net.owner, str) else id(net.owner)] |= (
            1 << count
        ) - 1 << first
        last = f"{first + count - 1}:" * (count > 1)
        return self.place(net) + f"[{last}{first}]" * (count < net.length)

    def _fields(self, parts: tuple[Value, ...], first: int, count: int) -> str:
        texts, at = [], 0
        for part in reversed(parts):
            low, high = max(first, at), min(first + count, at + part.length)
            texts += [self.bits(part, low - at, high - low)] if low < high else []
            at += part.length
        return _concatenation(texts[::-1])

    def _bits_of_result(self, value: Operation, first: int, count: int) -> str:
        (one, *_), control = value.operands, value.control
        if _is_selection(value) and control:
            first += control.low if value.symbol == ">>" else -control.low
            if first >= 0:
                return self.bits(one, first, count)
            kept = [self.bits(one, 0, count + first)] if count + first > 0 else []
            return _concatenation([*kept, literal(0, min(-first, count))])
        if not first:
            return self._within(value, Context(count, _has_sign(value), sized=True))
        if value.symbol not in (*BITWISE, "~", "?"):
            raise ValueError("only a signal or a variable can lose its low bits")
        return self._operation(value, [self.bits(x, first, count) for x in value.operands])

    def _within(self, value: Value, context: Context) -> str:
        if value.constant:
            return self._constant(value, context)
        if not isinstance(value, Operation) or _is_selection(value):
            return self._operand(value, context.bits, context.signed)
        if value.symbol in ("/", "%", ">>"):
            widest = _holding(value)
            if widest.bits > context.bits:
                raise ValueError(f"`{value.symbol}` needs a target of {widest.bits} bits")
        texts = [self._term(x, value, context) for x in value.operands]
        return self._operation(value, texts, context.signed)

    def _term(self, operand: Value, of: Operation, context: Context) -> str:
        """A factor keeps its own width, by which tools choose a multiplier."""
        plain = not isinstance(operand, Operation) or _is_selection(operand)
        if of.symbol == "*" and plain and not (context.sized or operand.constant):
            bits = min(operand.needs(context.signed), context.bits)
            return self._operand(operand, bits, context.signed)
        return self._within(operand, context._replace(sized=True) if of.symbol == "<<" else context)

    def _operand(self, value: Value, bits: int, signed: bool) -> str:
        text = self.bits(value, 0, bits)
        has_sign = isinstance(value, Net) and value.signed and value.length == bits
        return f"$signed({bare(text)})" if signed and not has_sign else text

    def _operation(self, value: Operation, texts: list[str], signed: bool = False) -> str:
        symbol, one = value.symbol, value.operands[0]
        if value.control and symbol == "?":
            return f"({self.bits(value.control, 0, 1)} ? {texts[0]} : {texts[1]})"
        if value.control:
            amount = self._within(value.control, _holding(value.control))
            return f"({texts[0]} {'>>>' if signed and symbol == '>>' else symbol} {amount})"
        if len(texts) == 1:
            return f"(-{texts[0]})" if symbol == "-" else f"~{texts[0]}"
        chained = (
            isinstance(one, Operation) and one.operands[1:] and not one.constant and one.symbol
        )
        if chained == symbol or {chained, symbol} == {"+", "-"}:
            texts[0] = bare(texts[0])
        return f"({texts[0]} {symbol} {texts[1]})"

    def _test(self, test: Test) -> str:
        if test.symbol == "^":
            return f"(^{self.bits(test.operands[0], 0, test.operands[0].length)})"
        if test.symbol in ("!", "&&", "||"):
            texts = [self.bits(each, 0, 1) for each in test.operands]
            if test.symbol == "!":
                return f"!({texts[0]})" if texts[0][0] in "!~" else f"!{texts[0]}"
        else:
            context = _holding(*test.operands)
            texts = [self._within(each, context) for each in test.operands]
        return f"({f' {test.symbol} '.join(texts)})"

    def _constant(self, value: Value, context: Context) -> str:
        """By its names, where a plain number will do."""
        low, high = span(context.bits, context.signed)
        parts = list(_parts(value))
        fits = all(x.constant and low <= x.low <= high and x.low in INTEGER for x in parts)
        if context.sized or not (low <= value.low <= high and value.low in INTEGER):
            return literal(value.low, context.bits, context.signed)
        if fits and any(isinstance(x, Number) and x.name for x in parts):
            return self._spelt(value)
        return str(value.low) if value.low >= 0 else f"({value.low})"

    def _spelt(self, value: Value) -> str:
        if isinstance(value, Operation) and value.symbol in ("+", "-", "*"):
            return self._operation(value, list(map(self._spelt, value.operands)))
        if isinstance(value, Number) and value.name and value.low >= 0:
            return self.mark(Constant(value.name, value.low))
        return str(value.low) if value.low >= 0 else f"({value.low})"


def _parts(value: Value) -> list[Value]:
    inner = value.operands if isinstance(value, Operation) else ()
    return [value, *(part for operand in inner for part in _parts(operand))]


def is_integer(value: Value) -> bool:
    return isinstance(value, Net) and value.signed and value.length == 32 and not value.vector


def _is_selection(value: Value) -> bool:
    """A shift by a constant, which only moves bits."""
    if not (isinstance(value, Operation) and value.symbol in ("<<", ">>") and value.control):
        return False
    (of,) = value.operands
    return value.control.constant and (not isinstance(of, Operation) or _is_selection(of))


def _worked(value: Value) -> list[Value]:
    """Its terms, less what is inside a selection."""
    if not isinstance(value, Operation) or value.constant or _is_selection(value):
        return [value]
    return [value, *(term for operand in value.operands for term in _worked(operand))]


def _has_sign(*values: Value) -> bool:
    """A difference alone needs none, if only its low bits are wanted."""
    parts = [term for value in values for term in _worked(value)]
    sums = [x for x in parts if isinstance(x, Operation) and not (x.constant or _is_selection(x))]
    exact = any(x.symbol in ("/", "%", ">>") for x in sums)
    return any(x.low < 0 or is_integer(x) for x in parts if exact or x not in sums)


def _holding(*values: Value) -> Context:
    """One in which nothing is lost."""
    parts = [term for value in values for term in _worked(value)]
    signed = any(part.low < 0 or is_integer(part) for part in parts)
    return Context(max(32 if is_integer(x) else x.needs(signed) for x in parts), signed)


def _concatenation(texts: list[str]) -> str:
    if len(texts) == 1:
        return texts[0]
    inner = (x[1:-1] if _is_list(x) else bare(x) for x in texts)
    return f"{{{', '.join(inner)}}}"


def _is_list(text: str) -> bool:
    """A concatenation, and no replication."""
    return text.startswith("{") and not text[1:].partition("{")[0].isdigit()
