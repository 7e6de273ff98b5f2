"""The registers of golden/spec/registers.py, each built by its kind."""

from collections.abc import Mapping
from dataclasses import replace

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import registers as spec
from ...golden.spec.registers import DATA_BITS, Kind, Register
from ..signals import Clock, Instances, Wire, flag, flags, unsigned
from .ports import Reply, Request
from .settings_bank import consistency, lock, setting
from .wiring import any_of, pack, tie, unpack

Wires = Mapping[str, Wire]


@block
def register_file(
    clock: Clock,
    request: Request,
    reply: Reply,
    steady: Wire,
    done: Wire,
    fields: Wires,
    raised: Wires,
    written: Wires,
    *,
    top: str,
    initial: Mapping[str, int],
) -> Instances:
    """An access waits for `steady`, and takes three cycles from then.

    `fields` has a signal for every field. This block reads those of results and drives the rest,
    and also `locked`, `staged` and `parity_error`. `raised` sets each field of a sticky register.
    `written` pulses for each register, by its name, as a write to it is accepted.
    """
    ACCEPTED = DATA_BITS
    registers = spec.registers(top)
    words = {each.name: unsigned(each.bits) for each in registers}
    settings = [each for each in registers if each.kind == Kind.SETTING]
    staged = {next(iter(each.fields)): words[each.name] for each in settings}
    commit, discard, locked, dirty = (fields[n] for n in ("commit", "discard", "locked", "staged"))
    looking, strobe, consistent, forbidden, guarded_write, broken, never = flags(7)
    merged, answers, errors, inner = unsigned(DATA_BITS + 1), [], [flag()], []

    def answer(register: Register, word: Wire, barred: list[Wire], pulse: Wire) -> None:
        answers.append(unsigned(len(merged)))
        inner.append((register, word, barred, pulse, answers[-1]))

    blocks = []
    for each in registers:
        word, pulse, wires = words[each.name], written[each.name], [fields[n] for n in each.fields]
        barred = [locked] * each.guarded + [forbidden] * (each.name == "CONTROL")
        barred += [words[each.serves]] if each.serves else [word] * (each.kind == Kind.COMMAND)
        answer(each, word, barred or [never], pulse)
        if each.kind == Kind.RESULT:
            blocks += [pack(wires, word)]
        elif each.kind == Kind.SETTING:
            value, in_force = initial[next(iter(each.fields))], unsigned(each.bits)
            errors.append(flag())
            blocks += [
                setting(
                    clock, pulse, request.data, commit, discard, word, in_force, errors[-1], value
                ),
                unpack(in_force, wires),
            ]
            copy = replace(each, kind=Kind.RESULT, address=each.address + spec.IN_FORCE)
            answer(copy, in_force, [never], flag())
        elif each.kind == Kind.STICKY:
            causes = [raised[name] for name in each.fields]
            blocks += [_sticky(clock, pulse, request.data, causes, word), unpack(word, wires)]
        else:
            blocks += [_plain(clock, pulse, request.data, done, word, kind=each.kind)]
            blocks += [unpack(word, wires)]

    @always_seq(clock.clk.posedge, clock.rst)
    def serve() -> None:
        looking.next = request.valid and steady and not (looking or strobe or reply.valid)
        strobe.next = looking
        reply.valid.next = strobe
        reply.refused.next = not merged[ACCEPTED]
        reply.data.next = merged[DATA_BITS:]

    # Committing and discarding at once means nothing, and the lock holds what is staged behind it.
    @always_comb
    def vet() -> None:
        unfit = request.data[1] or not consistent or (locked and dirty)
        forbidden.next = request.data[0] and unfit

    error = fields["parity_error"]

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        dirty.next = guarded_write or (dirty and not (commit or discard))
        error.next = error or broken

    return (
        serve,
        vet,
        remember,
        blocks,
        [_decode(clock, request, strobe, *rest, register=each) for each, *rest in inner],
        tie(never, 0),
        any_of(answers, merged),
        any_of(errors, broken),
        any_of([written[each.name] for each in settings if each.guarded], guarded_write),
        lock(clock, written["LOCK"], request.data, locked, errors[0]),
        consistency(clock, staged, consistent),
    )


@block
def _decode(
    clock: Clock,
    request: Request,
    strobe: Wire,
    word: Wire,
    barred: list[Wire],
    written: Wire,
    answer: Wire,
    *,
    register: Register,
) -> Instances:
    """`answer` is zero unless the register is addressed; its top bit accepts the access.

    A write is refused while anything in `barred` is not zero.
    """
    INDEX, BITS, WRITABLE = register.address // 4, register.bits, register.kind != Kind.RESULT
    LOWEST, HIGHEST = register.span or (0, 1)
    FIRST_BITS = next(iter(register.fields.values())).bits if register.span else 1
    bars, (selected, accepted) = unsigned(sum(map(len, barred))), flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def judge() -> None:
        first = intbv(0, min=-1, max=1 << FIRST_BITS)
        first[:] = request.data[FIRST_BITS:]
        fits = request.whole and (request.data >> BITS) == 0 and first >= LOWEST
        allowed = WRITABLE and bars == 0 and fits and first <= HIGHEST
        selected.next = request.index == INDEX
        accepted.next = request.index == INDEX and (allowed or not request.write)

    @always_comb
    def respond() -> None:
        data = intbv(0)[DATA_BITS:]
        if selected:
            data[:] = word
        written.next = strobe and accepted and request.write
        answer.next = concat(accepted, data)

    return judge, respond, pack(barred, bars)


@block
def _plain(
    clock: Clock, written: Wire, data: Wire, done: Wire, word: Wire, *, kind: Kind
) -> Instances:
    """An input holds. A command lasts to the end of the next frame, and an action for a cycle."""
    BITS, ONCE, BRIEF = len(word), kind == Kind.COMMAND, kind == Kind.ACTION

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if written:
            word.next = data[BITS:]
        elif BRIEF or (ONCE and done):
            word.next = 0

    return (keep,)


@block
def _sticky(clock: Clock, written: Wire, data: Wire, causes: list[Wire], word: Wire) -> Instances:
    """A bit whose cause lasts cannot be cleared."""
    BITS, EVERY = len(word), (1 << len(word)) - 1
    raised = unsigned(BITS)

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if written:
            word.next = raised | (word & (data[BITS:] ^ EVERY))
        else:
            word.next = raised | word

    return keep, pack(causes, raised)
