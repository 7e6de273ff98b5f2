"""No overflow in the correlator, with invariants that are generated from its program."""

import re
from collections.abc import Mapping

from ...golden.spec.formats import DEFAULT_WORDS as WORDS
from ...golden.spec.voting import WINDOW
from ...hdl.arith import microcode as mc
from ...hdl.voting.correlator_program import STOP, STOP_UNLESS_FULL
from .proof import Proof
from .ranges import Range, correlator_ranges, signed
from .steps import BACK_TO_BACK, STEPS

SUM_BITS, PRODUCT_BITS = mc.ACCUMULATOR_BITS, 2 * mc.WORD_BITS


def _number(value: int, bits: int) -> str:
    return f"{bits}'sh{value % (1 << bits):x}"


def _inside(value: str, span: Range, bits: int) -> str:
    return f"({value} >= {_number(span.low, bits)} && {value} <= {_number(span.high, bits)})"


def _by_row(name: str, spans: Mapping[int, Range], bits: int) -> str:
    """`f_<name>_low` and `_high`. In a row that is left out, they allow anything."""
    cases = {str(at): span for at, span in spans.items()} | {"default": signed(bits)}
    arms = "".join(
        f"    {at}: {{f_{name}_low, f_{name}_high}} = "
        f"{{{_number(span.low, bits)}, {_number(span.high, bits)}}};\n"
        for at, span in cases.items()
    )
    declared = f"reg signed [{bits - 1}:0] f_{name}_low, f_{name}_high;\n"
    return f"{declared}always @* case (f_at)\n{arms}endcase\n"


def _kept(value: str, name: str) -> str:
    return f"({value} >= f_{name}_low && {value} <= f_{name}_high)"


def no_overflow() -> str:
    found = correlator_ranges()
    actions = [row.action for row in found.rows]
    full, last = actions.index(STOP_UNLESS_FULL), actions.index(STOP)
    rom = "".join(f"    {at}: f_row = {row.word};\n" for at, row in enumerate(found.rows))
    text = f"""{STEPS}
reg [{last.bit_length() - 1}:0] f_at = 0;  // the row in hand
always @(posedge clk) f_at <= @pc@;
reg [{mc.ROW_BITS - 1}:0] f_row;
always @* case (f_at)
{rom}    default: f_row = 0;
endcase
wire lemma_busy = {{1'b0, @running@}} + done == f_busy;
wire lemma_sequence = !@running@ ? @pc@ == 0 : f_at <= {last} && @row@ == f_row
    && (f_at == {last} ? @probe@ == 0 || @pc@ == {found.loop} : @pc@ == f_at + 1);
wire lemma_full = @filled@ <= {WINDOW} && (!@running@ || f_at <= {full} || @filled@ == {WINDOW});
{_by_row("a", {at: pair[0] for at, pair in found.factors.items()}, mc.WORD_BITS)}
{_by_row("b", {at: pair[1] for at, pair in found.factors.items()}, mc.WORD_BITS)}
{_by_row("next", {at - 1: span for at, span in found.products.items()}, PRODUCT_BITS)}
{_by_row("product", found.products, PRODUCT_BITS)}
{_by_row("total", found.totals, SUM_BITS)}
wire signed [{PRODUCT_BITS - 1}:0] f_any = $anyseq;
wire signed [{PRODUCT_BITS - 1}:0] f_bounded = {_kept("f_any", "next")} ? f_any : f_next_low;
wire signed [{mc.WORD_BITS - 1}:0] f_b = @immediate@ ? @constant@ : @b@;
wire lemma_factors = !@running@ || ({_kept("@a@", "a")} && {_kept("f_b", "b")});
wire lemma_product = !@running@ || {_kept("@product@", "product")};
wire lemma_total = !@running@ || {_kept("@total@", "total")};
wire signed [{SUM_BITS}:0] f_sum = @carried@ + @product@;
wire lemma_the_sum_fits = @accumulate@ == 0 || f_sum[{SUM_BITS}] == f_sum[{SUM_BITS - 1}];
wire lemma_a_stored_top_fits = @action@ != {mc.STORE_TOP} || @word@ == @total@;
wire cover_the_last_row = @running@ && f_at == {last};
wire cover_a_large_sum = @running@ && @total@ >= {1 << 29};
wire cover_r_is_one = done && result_r == {1 << WORDS.r_frac};
"""
    for address in range(2 * WINDOW):
        text += f"""
wire [{WINDOW.bit_length() - 2}:0] f_age_{address} = @slot@ - {address % WINDOW};
wire lemma_word_{address} = @ram@[{address}][{mc.WORD_BITS - 1}:{WORDS.rate.bits}] == 0
    || f_age_{address} >= @filled@
    || (f_age_{address} == 0 && @running@ && f_at <= {address // WINDOW});"""
    for address, (at, span) in found.words.items():
        inside = _inside(f"@ram@[{address}]", span, mc.WORD_BITS)
        text += f"\nwire lemma_word_{address} = !(@running@ && f_at > {at}) || {inside};"
    for at, span in found.spreads.items():
        inside = _inside("@total@", span, SUM_BITS)
        text += f"\nwire assume_spread_{at} = !(@running@ && f_at == {at}) || {inside};"
    return text


def _any_product(design: str) -> str:
    """A product may be any number in the range that the ranges of its factors give."""

    def bounded(product: re.Match[str]) -> str:
        factors = f"{_kept(product[2], 'a')} && {_kept(product[3], 'b')}"
        return f"{product[1]}{factors} ? f_bounded : f_any;"

    return re.sub(r"(product <= )(\w+) \* (\w+);", bounded, design)


# The largest spread that there is, which also shows that the assumption allows it.
_FULL_SCALE = BACK_TO_BACK | {"[xy]": f"f_steps[0] ? {WORDS.rate.highest} : 0", r"\w+": "1"}

PROOFS = (
    Proof(
        "no_overflow",
        "correlator",
        no_overflow,
        (r"reg signed \[\d+:0\] (\w*(?:total|carried));", r"reg signed [30:0] \1;"),
        _FULL_SCALE,
        generalise=_any_product,
        own_driver=True,
    ),
)
