"""Written by `python -m vitalvote.scripts.fit_vtach`: do not edit."""

from .vtach_table import Table

# For tachycardia, on the lesser and on the greater of the two leads' values; then for fibrillation.
_MEASURES = {
    "unlikeness": (5, 9, 0, 1),
    "novelty": (0, 0, 8, 4),
    "growth": (-32, -2, -12, 3),
    "resizing": (-1, -1, 11, -8),
    "widening": (-8, 2, -4, -9),
    "width": (3, 1, 8, 15),
    "same": (-149, -140, -135, -5),
    "repeated": (-113, 136, 3, 86),
    "ventricular": (-15, 35, 28, 23),
    "timing": (-10, 2, -3, 7),
    "size_steps": (-5, -2, -4, -5),
    "width_steps": (7, -7, 2, 1),
    "interval_steps": (-5, -4, -1, -5),
    "pace": (20, 28, -1, 36),
    "custom": (-52, -52, 47, -18),
    "odd_run": (43, 82, -23, -5),
    "quick_run": (-50, 57, 13, 0),
    "pattern": (196, 14, -37, -79),
    "since_same": (-8, -23, 35, 21),
    "since_normal": (76, -11, 17, -4),
    "since_beat": (-21, -27, 89, 143),
    "slowness": (38, 43, 53, -50),
    "smoothness": (22, 19, 69, -31),
    "peakedness": (36, 12, -14, -64),
    "drift": (-80, -24, -74, -44),
    "hiss": (-22, 1, -2, 14),
    "level": (-97, -17, 17, 37),
}
_SIGNS_AND_BIAS = (-1544, 198, -97), (0, 0, 106)

FITTED = Table(
    vtach=(*(weight for row in _MEASURES.values() for weight in row[:2]), *_SIGNS_AND_BIAS[0]),
    vfib=(*(weight for row in _MEASURES.values() for weight in row[2:]), *_SIGNS_AND_BIAS[1]),
    possible=-718,
    likely=-150,
)
