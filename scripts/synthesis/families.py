"""The kinds of FPGA: how each is synthesised, and what its cells count for."""

from dataclasses import dataclass, field, replace

# Yosys folds "clear or load" into a register's own reset only if it has found the enable first.
# That pays for a register of several bits.
PREPARE = (
    "proc; flatten; opt_expr; opt_clean; wreduce; techmap -map compare.v; "
    "opt -fast -nodffe -nosdff; opt_dff -nosdff t:$dff r:WIDTH>=4 %i t:$dff %n %u; "
    "techmap -map constant_compare.v"
)
# LUTs are what both devices run out of, so logic is mapped for area first. The last rounds bound
# the depth, or each comparison would ripple through a LUT for every bit. Then a SAT solver maps
# small windows again, and lengthens no path.
_FIRST = "&get,-n;&st;&dch;&if,-K,4,-R,30,-a;&mfs;&put;"
_ROUND = "strash;dch,-f;if,-K,4,{},-C,16,-F,2,-A,3;mfs2,-a;lutpack,-S,1;"
_BY_SAT = "&get,-m,-n;&satlut,-d,-N,32,-C,100;&satlut,-d,-N,64,-C,300;&put"
FOR_AREA = f"abc -lut 4 -script +{_FIRST}{3 * _ROUND.format('-D,11')}{_BY_SAT} ; opt_clean"
# The UP5K is nearly full. Mapping it over and over, by turns with two mappers, saves 2% more.
_ROUNDS = (_FIRST + 2 * _ROUND.format("-a")) * 3 + 3 * _ROUND.format("-D,7")
FOR_LEAST_AREA = f"abc -lut 4 -script +{_ROUNDS}mfs2,-a;{_BY_SAT} ; opt_clean"
BLOCK_RAM = 'setattr -set ram_style "block" m:*?templates m:*?words m:*?ram m:*?line'
ICE40_STEPS = (
    "{synth} -run :flatten",
    PREPARE,
    "{synth} -run flatten:map_ram",
    # Yosys 0.71 shuffles block RAM contents by XOR, so an undefined spare bit spoils a real one.
    "memory_libmap -lib +/ice40/brams.txt -lib +/ice40/spram.txt",
    "setundef -zero -params t:$__ICE40_RAM4K_",
    "{synth} -run map_ram:map_gates",
    "techmap t:$alu r:Y_WIDTH<=5 %i",  # a short adder is smaller as plain logic
    "{synth} -run map_gates:map_luts; techmap; simplemap",
    FOR_LEAST_AREA,
    "ice40_wrapcarry -unwrap; techmap -map +/ice40/ff_map.v; clean; opt_lut -tech ice40",
    "{synth} -run map_cells:",
)
ECP5_STEPS = (
    "{synth} -run :coarse",
    PREPARE,
    "{synth} -run coarse:map_gates",
    "techmap -map ecp5_carry.v; techmap t:$alu",
    "{synth} -run map_gates:map_luts",
    FOR_AREA,
    "{synth} -run map_cells:",
)
XILINX_STEPS = (
    "{synth} -run :prepare",
    PREPARE,
    BLOCK_RAM,
    "{synth} -run prepare:fine",
    "techmap t:$alu r:Y_WIDTH<=7 %i",
    "{synth} -run fine:",
)


@dataclass(frozen=True)
class Family:
    synth: str
    steps: tuple[str, ...]
    cells: dict[str, tuple[str, float]]  # by a pattern of its type: the resource, and how much
    placer: tuple[str, ...] = ()  # the program and its device
    device: str = ""
    room: dict[str, int] = field(default_factory=dict)  # on that device
    clock_mhz: float = 0  # that a block must reach
    tops_mhz: dict[str, float] = field(default_factory=dict)  # for a top, its board's in its place
    used: dict[str, str] = field(default_factory=dict)  # what the placer counts better

    def script(self, top: str) -> str:
        return "; ".join(self.steps).format(synth=f"{self.synth} -top {top}")


FAMILIES = {
    "ice40": Family(
        "synth_ice40 -dsp -spram -dffe_min_ce_use 4",
        ICE40_STEPS,
        {
            "SB_LUT4": ("luts", 1),
            "SB_DFF.*": ("ffs", 1),
            "SB_MAC16": ("dsps", 1),
            "SB_RAM40.*": ("brams", 1),
        },
        placer=("nextpnr-ice40", "--up5k", "--package", "sg48"),
        device="iCE40 UP5K",
        room={"luts": 5280, "ffs": 5280, "dsps": 8, "brams": 30, "sprams": 4, "logic_cells": 5280},
        clock_mhz=24,
        tops_mhz={"core": 12},
        used={"logic_cells": "ICESTORM_LC", "dsps": "ICESTORM_DSP", "sprams": "ICESTORM_SPRAM"},
    ),
    "ecp5": Family(
        "synth_ecp5 -nowidelut",
        ECP5_STEPS,
        {
            "LUT4": ("luts", 1),
            "CCU2C": ("luts", 2),
            "TRELLIS_DPR16X4": ("luts", 6),
            "TRELLIS_FF": ("ffs", 1),
            "MULT18X18D": ("dsps", 1),
            "DP16KD": ("brams", 1),
        },
        placer=("nextpnr-ecp5", "--25k", "--package", "CABGA381", "--speed", "6"),
        device="ECP5-25F",
        room={"luts": 24288, "ffs": 24288, "dsps": 28, "brams": 56},
        clock_mhz=25,
        used={"luts": "TRELLIS_COMB"},
    ),
    "xilinx": Family(
        "synth_xilinx -flatten -nowidelut -noiopad -noclkbuf",
        XILINX_STEPS,
        {
            r"LUT\d|INV|SRL.*": ("luts", 1),
            r"RAM(32|64)M|RAM128X1D|RAM256X1S": ("luts", 4),
            r"RAM(32|64)X1D|RAM128X1S": ("luts", 2),
            r"RAM(32|64)X1S": ("luts", 1),
            "FD.E": ("ffs", 1),
            "DSP48.*": ("dsps", 1),
            "RAMB18.*": ("brams", 1),
            "RAMB36.*": ("brams", 2),
        },
    ),
}
FAMILIES["ecp5-45"] = replace(
    FAMILIES["ecp5"],
    placer=("nextpnr-ecp5", "--45k", "--package", "CABGA381", "--speed", "6"),
    device="ECP5-45F",
    room={"luts": 43848, "ffs": 43848, "dsps": 72, "brams": 108},
)


@dataclass(frozen=True)
class Board:
    family: str
    pins: str  # its file in constraints/
    placed: tuple[str, str]  # the placer's option for its result, and that file
    packer: tuple[str, ...]
    bitstream: str


BOARDS = {
    "icebreaker": Board(
        "ice40", "icebreaker.pcf", ("--asc", "placed.asc"), ("icepack",), "icebreaker.bin"
    ),
    "ulx3s": Board(
        "ecp5", "ulx3s.lpf", ("--textcfg", "placed.config"), ("ecppack", "--compress"), "ulx3s.bit"
    ),
}
