"""The C driver and its example, against the Verilated bus tops."""

import ctypes
import re
import subprocess
from enum import IntEnum
from pathlib import Path

import numpy as np
import pytest

from vitalvote.golden.spec import registers as spec
from vitalvote.golden.spec.alarm_codes import Alarm, alarm_names
from vitalvote.golden.spec.fuzzy import FuzzyTables
from vitalvote.golden.spec.registers import REGISTERS
from vitalvote.golden.spec.signature import WORDS
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.scripts.registers import HEADER, c_header
from vitalvote.scripts.verilog import DRIVER
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.replay.build import Sources, compile_library, rescheduled
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv, light

pytestmark = pytest.mark.long
Result = IntEnum("Result", "OK NOT_FOUND REFUSED NO_FRAMES EMPTY", start=0)
SECONDS, SLOW_HZ = 30, 1_000_000


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    folder = tmp_path_factory.mktemp("driver")
    (folder / HEADER).write_text(c_header())
    flags = "-std=c99 -pedantic -Wall -Wextra -Werror -shared -fPIC -I. -o driver.so"
    sources = [path for path in DRIVER if path.suffix == ".c"]
    subprocess.run(["cc", *flags.split(), *sources], cwd=folder, check=True)
    return ctypes.CDLL(str(folder / "driver.so"))


class Device:
    """A patient at 75 bpm with a ratio of a half. A marker may come before each QRS."""

    def __init__(self, seconds=SECONDS, marked=False, top="monitor_axi", **rates):
        verilog, macros = rescheduled(simulated(top, **rates).text)
        harness = Path(__file__).with_name("host.cpp")
        self.host = compile_library(Sources(top, verilog, macros, harness))
        beats = beat_times(SECONDS, 75)
        waves = {
            "ecg1": 1000 * ecg_mv(SECONDS, beats, t_wave_mv=0),
            "red": light(SECONDS, beats, 1),
        }
        waves["ppg1"] = waves["infrared"] = light(SECONDS, beats, 2)
        waves |= {"ecg": waves["ecg1"], "ppg": waves["ppg1"]}
        stream = spec.STREAMS[top.removesuffix("_axi")]
        self.frames = np.zeros((SECONDS * FRAME_HZ, len(stream)), np.uint32)
        for name in waves.keys() & stream:
            codes = waves[name].round().astype(int) % (1 << spec.VALID_BIT) | 1 << spec.VALID_BIT
            self.frames[:, stream.index(name)] = codes
        self.frames[np.round((beats - 0.02) * FRAME_HZ).astype(int), 0] |= marked << spec.PACER_BIT
        self.frames = self.frames[:: FRAME_HZ // rates.get("sample_hz", FRAME_HZ)].copy()
        self.host.host_open.restype = ctypes.c_void_p
        shape = map(ctypes.c_int64, (seconds * len(self.frames) // SECONDS, len(stream)))
        self.context = ctypes.c_void_p(self.host.host_open(self.frames.ctypes, *shape))
        calls = (self.host.host_read, self.host.host_write, self.host.host_wait)
        pointers = [ctypes.cast(call, ctypes.c_void_p) for call in calls]
        self._as_parameter_ = (ctypes.c_void_p * 4)(*pointers, self.context)

    def field(self, register, name, offset=0):
        word, fields = ctypes.c_uint32(), REGISTERS[register].fields
        self.host.host_read(self.context, REGISTERS[register].address + offset, ctypes.byref(word))
        return (word.value >> fields.lows[name]) % (1 << fields[name].bits) * fields[name].lsb

    def wait(self, seconds):
        for _ in range(seconds * FRAME_HZ):
            self.host.host_wait(self.context)

    def idle(self, seconds):
        """Of a clock at SLOW_HZ."""
        self.host.host_idle(self.context, ctypes.c_int64(round(seconds * SLOW_HZ)))

    def send(self, seconds, sample_hz):
        for _ in range(seconds * sample_hz):
            self.host.host_wait(self.context)
            self.idle(1 / sample_hz)


def configure(driver, device, **values):
    pairs = np.array([(REGISTERS[name].address, x) for name, x in values.items()], np.uint32)
    return driver.vv_configure(device, pairs.ctypes, ctypes.c_size_t(len(pairs)))


def test_the_example_sets_limits_and_a_curve_and_prints_rates_and_events(driver, capfd):
    device = Device()
    assert driver.vv_example(device, 40) == Result.OK
    device.host.host_flush()
    said = capfd.readouterr().out
    assert "tick 1: no rate" in said and re.search(r"tick 40: 7[3-6] bpm", said)
    assert f"event {spec.Event.SETTINGS:d}," in said and f"alarm {Alarm.HR_HIGH:d} kept" in said
    assert device.field("SPO2", "oximetry_spo2") == pytest.approx(95, abs=0.5)
    assert device.field("STATUS", "locked") and not device.field("STATUS", "events")


@pytest.mark.parametrize("high_bpm", [55, 351])
@pytest.mark.verifies("SM-19")
def test_settings_that_clash_or_are_out_of_range_change_nothing(driver, high_bpm):
    device = Device()
    before = device.field("LOW_BPM", "settings_low_bpm")
    assert configure(driver, device, LOW_BPM=60, HIGH_BPM=high_bpm) == Result.REFUSED
    assert all(device.field("LOW_BPM", "settings_low_bpm", at) == before for at in (0, 0x100))
    assert device.field("STATUS", "locked") and not device.field("STATUS", "staged")


def test_fuzzy_tables_load_only_while_frames_come(driver):
    words = np.array(FuzzyTables(sets={"rate1_high": [40, 50, 511, 511]}).words(), np.uint32)
    stopped, plain, loaded = Device(0), Device(), Device()
    assert driver.vv_load_fuzzy(stopped, words.ctypes) == Result.NO_FRAMES
    assert driver.vv_load_fuzzy(loaded, words.ctypes) == Result.OK
    for device in (plain, loaded):
        device.wait(15)
    statuses = [device.field("STATUSES", "status_patient") for device in (plain, loaded)]
    assert statuses[0] > statuses[1] + 20 and stopped.field("STATUS", "locked")


def test_a_signature_moves_from_one_device_to_another(driver):
    first, second, (saved, again) = Device(), Device(), np.zeros((2, WORDS), np.uint32)
    assert configure(driver, first, PLAN_TRAINING_S=8) == Result.OK
    assert driver.vv_save_signature(first, saved.ctypes) == Result.EMPTY
    first.wait(25)
    assert driver.vv_save_signature(first, saved.ctypes) == Result.OK
    assert driver.vv_load_signature(second, saved.ctypes) == Result.OK
    second.wait(1)
    assert driver.vv_save_signature(second, again.ctypes) == Result.OK
    assert np.count_nonzero(saved) > 20 and np.array_equal(saved, again)


@pytest.mark.parametrize("marked", [False, True])
def test_the_pacer_marker_counts_with_no_setting(marked):
    device = Device(marked=marked)
    device.wait(15)
    assert device.field("HEART_RATE", "paced") == marked


def test_one_mask_has_the_first_alarms_and_the_last(driver):
    device, masks = Device(), np.zeros(4, np.uint64)
    assert configure(driver, device, HIGH_BPM=70, SPO2_LOW=99, DESATURATION=99) == Result.OK
    device.wait(30)
    assert driver.vv_read_alarms(device, masks.ctypes) == Result.OK
    present, kept, _, shown = (alarm_names(int(mask)).split() for mask in masks)
    assert {"hr_high", "desaturation"} <= {*present} & {*kept} & {*shown}


@pytest.mark.parametrize(("boot_s", "alarmed"), [(0.6, False), (9.9, False), (10.1, True)])
def test_a_slow_boot_is_no_lasting_fault_but_is_not_silent_for_long(boot_s, alarmed):
    device = Device(top="core_axi", clock_hz=SLOW_HZ)
    device.idle(boot_s)
    assert device.field("FAULTS", "frames_stopped") == device.field("VOTE", "vote_alarm") == alarmed
    device.send(5, FRAME_HZ)
    assert not device.field("FAULTS", "frames_stopped") and device.field("RATE", "vote_valid")


def test_the_example_goes_on_after_a_break_in_the_frames(driver, capfd):
    device = Device(top="core_axi", clock_hz=SLOW_HZ)
    device.send(1, FRAME_HZ)
    device.idle(0.6)
    device.send(1, FRAME_HZ)
    assert device.field("FAULTS", "frames_stopped")
    assert driver.vv_example(device, 14) == Result.OK
    device.host.host_flush()
    said = capfd.readouterr().out
    assert "frames have stopped" in said and "FAILED" not in said
    assert re.search(r"tick 14: 7[3-6] bpm", said)


@pytest.mark.verifies("SM-21")
def test_the_example_gives_up_when_no_frame_comes(driver):
    device = Device(0, top="core_axi", clock_hz=SLOW_HZ)
    device.idle(10.1)
    assert driver.vv_example(device, 1) == Result.NO_FRAMES


@pytest.mark.parametrize(
    ("built_hz", "sent_hz", "bpm"), [(250, 250, 75), (250, 360, 0), (125, 125, 75), (125, 250, 0)]
)
def test_samples_at_another_rate_than_the_tops_give_a_fault_and_no_rate(built_hz, sent_hz, bpm):
    device = Device(top="core_axi", clock_hz=SLOW_HZ, sample_hz=built_hz)
    device.send(10, sent_hz)
    assert device.field("FAULTS", "wrong_rate") == (built_hz != sent_hz)
    assert device.field("RATE", "vote_bpm") == pytest.approx(bpm, abs=2)


def test_the_host_can_say_what_the_clock_is(driver):
    device = Device(top="core_axi", clock_hz=SLOW_HZ)
    assert configure(driver, device, CLOCK_HZ=2 * SLOW_HZ) == Result.OK
    device.send(10, FRAME_HZ // 2)
    assert device.field("RATE", "vote_bpm") == pytest.approx(75, abs=2)
