"""Written by `python -m vitalvote.scripts.fit_vtach`: do not edit."""

from .vtach_table import Table

# For tachycardia, on the lesser and on the greater of the two leads' values; then for fibrillation.
_MEASURES = {
    "unlikeness": (7, 7, -4, -1),
    "novelty": (2, 1, 7, 1),
    "growth": (-32, -2, -19, 2),
    "resizing": (1, -2, 0, -8),
    "widening": (-7, 4, -8, -11),
    "width": (2, 1, 13, 6),
    "same": (-158, -56, -160, -135),
    "repeated": (9, 143, 36, 57),
    "ventricular": (-28, 56, 111, 20),
    "timing": (-11, 4, -3, 8),
    "size_steps": (-4, -4, -1, -3),
    "width_steps": (7, -6, 0, -4),
    "interval_steps": (-9, -3, -2, 1),
    "pace": (28, 24, 8, 32),
    "custom": (-44, -58, 40, -7),
    "odd_run": (8, 86, -43, 1),
    "quick_run": (-47, 36, 17, 5),
    "pattern": (191, 13, -67, -89),
    "since_same": (-18, -27, 37, 4),
    "since_normal": (70, -17, 42, -14),
    "since_beat": (11, -21, 135, 95),
    "slowness": (34, 41, 61, -33),
    "smoothness": (35, 18, 58, -21),
    "peakedness": (37, 10, -13, -63),
    "drift": (-85, -21, -83, -49),
    "hiss": (-24, 4, -12, 14),
    "level": (-161, 106, 97, 33),
}
_SIGNS_AND_BIAS = (-1792, 304, -107), (0, 0, 122)

FITTED = Table(
    vtach=(*(weight for row in _MEASURES.values() for weight in row[:2]), *_SIGNS_AND_BIAS[0]),
    vfib=(*(weight for row in _MEASURES.values() for weight in row[2:]), *_SIGNS_AND_BIAS[1]),
    possible=-600,
    likely=-86,
)
