"""`core_axi` and `monitor_axi` under cocotbext-axi, with random pauses on every channel."""

import itertools
import logging
import os
import re
import warnings
from pathlib import Path

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, Timer, gather
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp, AxiStreamBus, AxiStreamSource

from vitalvote.golden.spec import registers as spec
from vitalvote.golden.spec.alarm_codes import Alarm, State
from vitalvote.golden.spec.formats import WordLengths
from vitalvote.golden.spec.fuzzy import FuzzyTables
from vitalvote.golden.spec.inputs import LIFE_TICKS
from vitalvote.golden.spec.layout import placed
from vitalvote.golden.spec.registers import REGISTERS, Event, Kind
from vitalvote.golden.spec.safety import Cause
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.signature import MEANS_AT, READY_AT
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.verif.benches.driver import inner_registers
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import run_top
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.synthetic import beat_times, patient

TOP = os.environ.get("BENCH_TOP", "core")
BUILT = {
    "core": Settings(tolerance_bpm=7),
    "monitor": Settings(preset="child", word_lengths=WordLengths(rate_frac=3, r_frac=12)),
}
INITIAL = spec.reset_values(BUILT[TOP])
SETTINGS = [each for each in spec.registers(TOP) if each.kind == Kind.SETTING]
bench = cocotb.test(timeout_time=20, timeout_unit="ms")


def fields_of(layout, word):
    return {
        name: ((word >> low) - q.lowest) % (1 << q.bits) + q.lowest
        for name, low, q in placed(layout)
    }


class Host:
    def __init__(self, dut):
        self.dut, self.random = dut, np.random.default_rng(1)
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.WARNING)
        warnings.simplefilter("ignore", DeprecationWarning)  # cocotbext-axi's use of cocotb
        Clock(dut.aclk, 10, "ns", impl="gpi").start(start_high=False)
        timing = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
        self.bus = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), **timing)
        stream = AxiStreamBus.from_prefix(dut, "s_axis")
        self.stream = AxiStreamSource(stream, byte_size=32, **timing)
        writes, reads = self.bus.write_if, self.bus.read_if
        self.channels = [writes.aw_channel, writes.w_channel, writes.b_channel]
        self.channels += [reads.ar_channel, reads.r_channel, self.stream]

    async def reset(self):
        self.dut.aresetn.value = 0
        await ClockCycles(self.dut.aclk, 2)
        self.dut.aresetn.value = 1
        await ClockCycles(self.dut.aclk, 1)
        self.hesitate()
        return self

    def hesitate(self, wanted=True):
        """Pauses cost Python in every cycle, so the long stretches go without."""
        for channel in self.channels:
            pauses = itertools.cycle((self.random.random(97) < 0.6).tolist())
            channel.set_pause_generator(pauses if wanted else None)
            channel.pause = False

    async def word(self, name, offset=0):
        answer = await self.bus.read(REGISTERS[name].address + offset, 4)
        assert answer.resp == AxiResp.OKAY
        return int.from_bytes(answer.data, "little")

    async def read(self, name):
        return fields_of(REGISTERS[name].fields, await self.word(name))

    async def tries(self, name, word=0, **fields):
        """Whether the write was accepted."""
        for field, low, _ in placed(REGISTERS[name].fields):
            word |= int(fields.pop(field, 0)) << low
        assert not fields
        answer = await self.bus.write(REGISTERS[name].address, word.to_bytes(4, "little"))
        return answer.resp == AxiResp.OKAY

    async def write(self, name, word=0, **fields):
        assert await self.tries(name, word, **fields), name

    async def set(self, **values):
        await self.write("LOCK", spec.KEY)
        for name, value in values.items():
            await self.write(name, value)
        await self.write("CONTROL", commit=1)

    async def send(self, frames):
        for frame in frames:
            self.stream.send_nowait([int(word) for word in frame])
        await self.stream.wait()
        await ClockCycles(self.dut.aclk, 2)
        if not self.dut.s_axis_tready.value:  # the last frame is still waiting its turn
            await self.dut.s_axis_tready.rising_edge

    async def idle_frames(self, count):
        await self.send([[0] * len(spec.STREAMS[TOP])] * count)

    async def events(self):
        found = []
        while (event := await self.read("EVENT"))["event_kind"]:
            kind, at = Event(event["event_kind"]), await self.word("EVENT_TIME")
            found.append((at, kind, fields_of(spec.EVENT_FIELDS[kind], event["event_detail"])))
            await self.write("CONTROL", next_event=1)
        return found

    def inner(self, pattern):
        return inner_registers(self.dut, simulated(f"{TOP}_axi", BUILT[TOP]).text, pattern)


@bench
async def nothing_is_ready_in_reset(dut):
    host = await Host(dut).reset()
    await host.write("ENABLES", 3)
    ready = ("s_axi_awready", "s_axi_wready", "s_axi_arready", "s_axis_tready")
    assert all(dut[name].value for name in ready)
    dut.aresetn.value = 0
    await Timer(1, "ns")
    assert not any(dut[name].value for name in ready)
    await host.reset()
    assert await host.word("ENABLES") == 0


@bench
async def only_the_map_answers(dut):
    host = await Host(dut).reset()
    top = 1 + (TOP == "monitor")
    assert await host.read("IDENTITY") == {"version": 2, "top": top, "magic": 0x5656}
    mapped = {each.address for each in spec.registers(TOP)}
    mapped |= {each.address + spec.IN_FORCE for each in SETTINGS}
    addresses = [*range(0, 0x400, 4), 0x400, 0x800, 0xFFC]
    answers = await gather(*(host.bus.read(address, 4) for address in addresses))
    assert {a.address for a in answers if a.resp == AxiResp.OKAY} == mapped
    await host.write("LOCK", spec.KEY)
    for address, data in ((0x7C, bytes(4)), (0x308, bytes(4)), (0x208, bytes(1))):
        assert (await host.bus.write(address, data)).resp == AxiResp.SLVERR
    assert not await host.tries("RATE") and not await host.tries("ENABLES", 4)


@bench
async def each_setting_keeps_to_its_range_and_its_lock(dut):
    host = await Host(dut).reset()

    async def check(each, locked):
        (field,), (low, high) = each.fields, each.span or (0, (1 << each.bits) - 1)
        if locked:
            assert await host.word(each.name) == INITIAL[field]
            assert await host.tries(each.name, INITIAL[field]) != each.guarded
            return
        beyond = {(low - 1) % 2**32, (high + 1) % 2**32, low | 1 << 31}
        for value in (low, high, *(x for x in beyond if not low <= x <= high)):
            assert await host.tries(each.name, value) == (low <= value <= high)
        assert await host.word(each.name) == high
        assert await host.word(each.name, spec.IN_FORCE) == INITIAL[field]

    for key in (spec.KEY ^ 1, spec.KEY):
        await host.write("LOCK", key)
        await gather(*(check(each, key != spec.KEY) for each in SETTINGS))
    await host.write("CONTROL", discard=1)
    for each in SETTINGS:
        assert await host.word(each.name) == INITIAL[next(iter(each.fields))]
    assert await host.word("FAULTS") == 0


@bench
async def settings_change_as_one_consistent_set(dut):
    host = await Host(dut).reset()
    await host.write("LOCK", spec.KEY)
    clashes = [{"LOW_BPM": 170, "HIGH_BPM": 170}]
    if TOP == "monitor":
        clashes += [{"BRADY_BPM": 100, "TACHY_BPM": 90}, {"SPO2_LOW": 101}, {"SOURCE_B": 0}]
        clashes += [{"PLAN_MEMBERS": 4}, {"RANK_HIGH": 0b111011}, {"RANK_SILENT": 0b100000}]
    for clash in clashes:
        for name, value in clash.items():
            await host.write(name, value)
        assert not await host.tries("CONTROL", commit=1)
        await host.write("CONTROL", discard=1)
    await gather(host.write("LOW_BPM", 170), host.write("HIGH_BPM", 200), host.write("LOCK", 0))
    assert await host.read("STATUS") == {"locked": 1, "staged": 1, "events": 2}
    assert not await host.tries("CONTROL", commit=1)
    await host.write("LOCK", spec.KEY)
    assert not await host.tries("CONTROL", commit=1, discard=1)
    assert await host.word("HIGH_BPM", spec.IN_FORCE) == INITIAL["settings_high_bpm"]

    # The commit is asked for while frames run back to back, and must fall between two of them.
    sending = cocotb.start_soon(host.idle_frames(20))
    (working,), limit = host.inner("keeper0.working"), host.inner("setting4.in_force")[0]
    await ClockCycles(dut.aclk, 100)
    committing = cocotb.start_soon(host.write("CONTROL", commit=1))
    await limit.value_change
    assert limit.value == 200 and not working.value
    await gather(sending, committing)
    *_, (at, kind, _) = await host.events()
    assert kind == Event.SETTINGS and 0 < at < 20 and await host.word("FRAMES") == 20


@bench
async def a_flip_of_any_stored_setting_is_a_fault(dut):
    host = Host(dut)
    stored = host.inner(r"setting\d+\.(in_force|staged)(_odd)?|lock0\.(closed|opened)")
    assert len(stored) == 4 * len(SETTINGS) + 2
    for register in stored:
        await host.reset()
        assert not dut.irq.value
        register.value = int(register.value) ^ 1 << int(host.random.integers(len(register)))
        await ClockCycles(dut.aclk, 6)
        assert dut.irq.value and (await host.read("FAULTS"))["parity_error"], register._name


@bench
async def bad_frames_are_dropped_and_a_full_log_says_so(dut):
    host = await Host(dut).reset()
    words = len(spec.STREAMS[TOP])
    await host.write("ENABLES", event_enabled=1)
    await host.send([0] * length for length in (words, words - 1, words, 2 * words + 1, words))
    assert await host.word("FRAMES") == 3 and dut.irq.value
    assert await host.read("FLAGS") == {"timed_out": 0, "log_overflowed": 0, "bad_frame": 1}
    kinds = [kind for _, kind, _ in await host.events()]
    assert kinds == [Event.VOTE, Event.CODE, *[Event.BAD_FRAME] * 2]
    await gather(host.write("CONTROL", next_event=1), host.write("INTERRUPTS", on_event=1))
    await ClockCycles(dut.aclk, 2)
    assert not dut.irq.value
    for _ in range(spec.LOG_ENTRIES):
        await host.write("CONTROL", commit=1)
    assert not (await host.read("FLAGS"))["log_overflowed"]
    await host.send([[0]])
    assert (await host.read("FLAGS"))["log_overflowed"]
    assert [kind for _, kind, _ in await host.events()] == [Event.SETTINGS] * spec.LOG_ENTRIES
    await host.write("FLAGS", 7)
    assert await host.word("FLAGS") == 0


@bench
async def a_design_that_hangs_leaves_the_bus_working(dut):
    host = await Host(dut).reset()
    host.hesitate(False)
    await host.idle_frames(1)
    await host.word("FRAMES")
    host.inner("guard0.working")[0].value = 1
    host.inner("keeper0.working")[0].value = 1
    faults = await host.read("FAULTS")
    assert faults["safety_failed"] and faults["safety_causes"] == Cause.WATCHDOG and dut.irq.value
    assert (Event.FAULT, faults) in [event[1:] for event in await host.events()]


@bench
async def results_match_a_replay_until_a_fault(dut):
    host, ticks = await Host(dut).reset(), 13
    settings = Settings(**{**vars(BUILT[TOP]), "high_bpm": 100})
    inputs = inputs_for(wire(patient(12, beat_times(12, 110)), top=TOP), settings)
    want = run_top(TOP, inputs, "rtl").ticks
    samples = (inputs.samples[name] for name in spec.STREAMS[TOP])
    frames = np.transpose([x.astype(int) % 2**24 | valid.astype(int) << 24 for x, valid in samples])
    frames = iter(frames.reshape(-1, TICK_FRAMES, frames.shape[1]))
    await host.set(HIGH_BPM=100, TIMEOUT_CYCLES=25_000)
    await host.write("ENABLES", tick_enabled=1)
    for tick in range(ticks):
        host.hesitate(tick == 6)
        await host.send(next(frames))
        assert await host.word("TICKS") == tick + 1 and dut.irq.value
        await host.write("INTERRUPTS", on_tick=1)
        host.hesitate(False)
        for each in spec.registers(TOP) if tick % 3 == 0 else ():
            if each.kind == Kind.RESULT and (shared := each.fields.keys() & want.keys()):
                got = await host.read(each.name)
                for name in shared:
                    assert got[name] == want[name][tick] // each.fields[name].lsb, (name, tick)
        assert dut.heartbeat.value != tick % 2
    assert (await host.read("RATE"))["vote_valid"] and not dut.irq.value

    (_, _, at_reset), *events = await host.events()
    names = [*spec.EVENT_FIELDS[Event.VOTE]]
    votes = np.transpose([want[name][:ticks] for name in names])
    changes = np.flatnonzero(np.diff([[*at_reset.values()], *votes], axis=0)[:, :4].any(axis=1))
    assert [(at, [*detail.values()]) for at, kind, detail in events if kind == Event.VOTE] == [
        ((tick + 1) * TICK_FRAMES, votes[tick].tolist()) for tick in changes
    ]
    cases = [8, *want["vote_case"][:ticks].tolist()]  # it is 8 from reset
    codes = [(at, detail["vote_case"]) for at, kind, detail in events if kind == Event.CODE]
    assert len(codes) > 1 and codes == [
        (tick * TICK_FRAMES, cases[tick]) for tick in np.flatnonzero(np.diff(cases, prepend=0))
    ]
    if TOP == "monitor":
        alarms = [(d["log_alarm"], d["log_state"]) for _, kind, d in events if kind == Event.ALARM]
        assert (Alarm.HR_HIGH, State.KEPT) in alarms

    async def fails_safe(fault):
        beat = dut.heartbeat.value
        assert dut.irq.value and (await host.read("FAULTS"))[fault]
        await host.send(next(frames))
        assert await host.word("RATE") == 0 and not (await host.read("RATE_A"))["a_valid"]
        assert (
            dut.heartbeat.value == beat and dut["alarm" if TOP == "core" else "panel_sound"].value
        )
        assert any(detail.get(fault) for _, _, detail in await host.events())
        await host.write("INTERRUPTS", on_fault=1)
        await host.write("FLAGS", timed_out=1)

    await host.write("ENABLES")
    await host.send(next(frames))
    await host.word("TICKS")
    await ClockCycles(dut.aclk, 2000)
    assert not dut.irq.value
    await ClockCycles(dut.aclk, 23_010)
    await host.write("FLAGS", timed_out=1)  # in vain, while there are no frames
    await fails_safe("frames_stopped")
    assert (await host.read("RATE"))["vote_valid"] and not dut.irq.value
    limit = host.inner("setting4.in_force")[0]
    limit.value = int(limit.value) ^ 64
    await ClockCycles(dut.aclk, 6)
    await fails_safe("parity_error")
    assert await host.word("RATE") == 0


if TOP == "monitor":

    @bench
    async def commands_go_with_one_frame_each(dut):
        host = await Host(dut).reset()

        async def once(name, **fields):
            await host.write(name, **fields)
            assert not await host.tries(name, **fields)
            await host.idle_frames(1)
            assert await host.word(name) == 0

        for alarm in (Alarm.VFIB, Alarm.AFIB, max(Alarm)):
            await once("QUERY", query_alarm=alarm, query_valid=1)
            await host.idle_frames(2)
            answer = await host.read("ANSWER")
            assert (answer["answer_alarm"], answer["answer_state"]) == (alarm, State.KEPT)
        assert not await host.tries("QUERY", query_alarm=len(Alarm), query_valid=1)
        for address, word in ((READY_AT, 1), (MEANS_AT, 18_000)):
            await host.write("SIGNATURE_IN", word)
            await once("SIGNATURE_ACCESS", access_address=address, access_write=1)
        await once("SIGNATURE_ACCESS", access_address=MEANS_AT, access_read=1)
        assert await host.word("SIGNATURE_OUT") == 18_000
        for sensor in range(3):
            given = {"offer_sensor": sensor, "offer_last": sensor == 2}
            await once("GLUCOSE_OFFER", offer_mmol_l=6 << 8, offer_write=1, **given)
        assert await host.read("GLUCOSE") == {"glucose_mmol_l": 6 << 8, "glucose_valid": 1}

        assert not await host.tries("CALIBRATION", calibration_write=1)
        await host.write("LOCK", spec.KEY)
        assert not await host.tries("CALIBRATION", calibration_knot=17, calibration_write=1)
        await once("CALIBRATION", calibration_knot=3, calibration_spo2=700, calibration_write=1)
        for name in ("temperature1", "temperature2"):
            await host.write(f"SLOW_{name.upper()}", 1 << 13 | 371 << 4)
        await host.write("HOST_SPO2", host_spo2=97 << 3, host_spo2_valid=1)
        host.hesitate(False)
        for address, word in enumerate(FuzzyTables(rules=["system_abnormal if not loose"]).words()):
            await host.write("FUZZY_WORD", word)
            await host.write("FUZZY_WRITE", tables_address=address, tables_write=1)
            assert not await host.tries("FUZZY_WORD")
            await host.idle_frames(1)
        await host.idle_frames(5 * TICK_FRAMES)
        assert (await host.read("STATUSES"))["status_system"] == 14
        assert await host.read("SPO2") == {"oximetry_spo2": 97 << 3, "oximetry_spo2_valid": 1}
        assert (await host.read("VITAL_TEMPERATURE"))["vitals_temperature_reading"] == 371 << 4
        assert 1 in [detail.get("vitals_temperature_case") for *_, detail in await host.events()]

    @bench
    async def a_value_lapses_unless_it_is_written_again(dut):
        host = await Host(dut).reset()
        host.hesitate(False)
        await host.write("SLOW_RESPIRATION", 1 << 13 | 20 << 4)
        for _ in range(LIFE_TICKS["spo2"] // 7 + 1):
            assert (await host.read("VITAL_RESPIRATION"))["vitals_respiration_alarm"] == 0
            await host.write("HOST_SPO2", host_spo2=60 << 3, host_spo2_valid=1)
            await host.idle_frames(7 * TICK_FRAMES)
        assert not (await host.read("VITAL_RESPIRATION"))["vitals_respiration_valid"]
        assert (await host.read("VITAL_SPO2"))["vitals_spo2_reading"] == 60 << 4
        kept = await host.word("ALARMS_KEPT")
        assert kept >> Alarm.DESATURATION & kept >> Alarm.SPO2 & 1


@pytest.mark.parametrize("block", ["core_axi", pytest.param("monitor_axi", marks=pytest.mark.long)])
@pytest.mark.verifies("RQ-17", "SM-19")
def test_the_bus(block):
    top = block.removesuffix("_axi")
    text = simulated(block, BUILT[top]).text
    simulator = "icarus" if top == "core" else "verilator"  # Icarus would take many minutes
    launch(block, Path(__file__), simulator, environment={"BENCH_TOP": top}, text=text)


def test_every_port_of_a_bus_is_marked_for_vendors_tools():
    module = simulated("core_axi", BUILT["core"])
    marks = re.findall(r'INFO = "xilinx\.com:\w+:(\w+):1\.0 (\w+) (\w+)"', module.text)
    named = {f"{name}_{pin.lower()}" if "axi" in kind else name for kind, name, pin in marks}
    ports = {port.name for way in ("input", "output") for port in module.ports(way)}
    assert named == ports - {"alarm", "heartbeat"} and "s_axi_awprot" in ports
    assert re.search(r'"POLARITY ACTIVE_LOW" \*\)\n +input wire aresetn,', module.text)
