import cocotb
from cocotb.triggers import ClockCycles, FallingEdge

from vitalvote.golden.spec.safety import WATCHDOG_CYCLES, Cause
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.hdl.part import Part
from vitalvote.hdl.ports import Safety
from vitalvote.hdl.safety.guard import Checks, guard
from vitalvote.hdl.signals import Clock, flag
from vitalvote.verif.benches.driver import ON_ICARUS, cycle, powered_up

VERIFIES = ("SM-10", "SM-20", "SM-21")
BLOCK = "guard"
HANDSHAKE = ("ready", "take", "done", "tick")
CAUSES = {**Cause.__members__, "STUCK": Cause.WATCHDOG}
CHECKS = {f"checks_{name}": CAUSES[name.upper()] for name in vars(Checks())}
# Verilator does not let a bench write to a register that is an output.
LATCHES = [("sound", 1)] + [("safety_causes", 0)] * ON_ICARUS


async def frame(dut, *, tick=0, cycles=2, **checks):
    await cycle(dut, ready=1, take=1, **checks)
    await ClockCycles(dut.clk, cycles, FallingEdge)
    await cycle(dut, done=1, tick=tick)
    await cycle(dut, ready=1)


async def ticks(dut, count):
    for number in range(1, count * TICK_FRAMES + 1):
        await frame(dut, tick=int(number % TICK_FRAMES == 0))


def causes(dut):
    assert bool(dut.safety_failed.value) == bool(int(dut.safety_causes.value))
    return int(dut.safety_causes.value)


@cocotb.test()
async def the_heartbeat_changes_with_each_tick_until_a_failure(dut):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    for want in (1, 0, 1):
        await ticks(dut, 1)
        assert dut.heartbeat.value == want and not causes(dut)
    dut.checks_voter.value = 1
    await ticks(dut, 1)
    assert dut.heartbeat.value == 1 and causes(dut) == Cause.VOTER


@cocotb.test()
@cocotb.parametrize(check=list(CHECKS))
async def a_check_counts_as_a_frame_is_taken_and_lasts_until_reset(dut, check):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    await cycle(dut, ready=1, **{check: 1})
    await frame(dut)
    assert causes(dut) == (Cause.FRAME_RATE if check == "checks_frame_rate" else 0)
    await frame(dut, **{check: 1})
    await frame(dut)
    assert causes(dut) == CHECKS[check]
    await cycle(dut, rst=1)
    assert not causes(dut)


@cocotb.test()
@cocotb.parametrize(tick_at=[TICK_FRAMES - 1, TICK_FRAMES + 1])
async def a_tick_on_the_wrong_frame_is_a_failure(dut, tick_at):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    for number in range(1, TICK_FRAMES + 2):
        await frame(dut, tick=int(number == tick_at))
    assert causes(dut) == Cause.FRAME_COUNT


@cocotb.test()
async def the_watchdog_allows_a_long_wait_and_a_long_frame_but_no_longer(dut):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    dut.ready.value = 1
    await ClockCycles(dut.clk, 2 * WATCHDOG_CYCLES, FallingEdge)
    await frame(dut, cycles=WATCHDOG_CYCLES - 2)
    assert not causes(dut)
    await frame(dut, cycles=WATCHDOG_CYCLES - 1)
    assert causes(dut) == Cause.WATCHDOG


@cocotb.test()
async def never_being_ready_is_a_failure(dut):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    await ClockCycles(dut.clk, WATCHDOG_CYCLES + 1, FallingEdge)
    assert causes(dut) == Cause.WATCHDOG


@cocotb.test()
async def a_frame_that_ends_without_having_begun_is_a_failure(dut):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    await cycle(dut, done=1)
    await cycle(dut, ready=1)
    assert causes(dut) == Cause.WATCHDOG


@cocotb.test()
@cocotb.parametrize((("latch", "healthy"), LATCHES))
async def an_upset_in_either_latch_does_not_hide_a_failure(dut, latch, healthy):
    await powered_up(dut, *HANDSHAKE, *CHECKS)
    await frame(dut, checks_memory=1)
    dut[latch].value = healthy
    await frame(dut)
    assert dut[latch].value == healthy and dut.safety_failed.value


def test_guard(simulate_part):
    ports = {name: flag() for name in (*HANDSHAKE, "heartbeat")}
    simulate_part(Part(guard, {"clock": Clock(), "checks": Checks(), "safety": Safety(), **ports}))
