"""The weight tables that score an ECG for ventricular tachycardia and for fibrillation."""

from operator import mul
from typing import NamedTuple

from ..spec import vtach_table as spec
from ..spec.vtach_table import Run, Spectrum, Table
from ..spec.vtach_weights import FITTED
from .findings import Lead


class Suspicion(NamedTuple):
    """All false with no live lead."""

    possible: bool = False  # ventricular tachycardia cannot be ruled out
    likely: bool = False  # it is to be raised
    fibrillating: bool = False


def live_pair(leads: tuple[Lead, Lead]) -> tuple[Lead, Lead]:
    """A lead that is live alone takes the other's place too."""
    one, other = leads
    return (other if other.live and not one.live else one), (other if other.live else one)


def terms(leads: tuple[Lead, Lead], steady: bool, weak: bool) -> list[int]:
    """In the order of the weights: each measure's lesser and greater value in the two leads, so
    that it matters not which lead is which; then the pulse's signs, and one for the bias."""
    one, other = ((*lead.run[:-2], *lead.spectrum, lead.level) for lead in live_pair(leads))
    pairs = (pick(pair) for pair in zip(one, other, strict=True) for pick in (min, max))
    return [*pairs, steady, weak, spec.BIAS_TERM]


def sustained(x: Run, y: Run) -> bool:
    """A long run needs no score: it may be slow, alternate, or be all that was ever seen."""
    least, most = spec.SUSTAINED_PVCS
    patterned = max(x.ventricular, y.ventricular) >= most and all(
        run.pattern >= spec.SUSTAINED_PATTERN
        and run.ventricular >= least
        and run.unlikeness >= spec.SUSTAINED_UNLIKENESS
        for run in (x, y)
    )
    wide = (
        (x.wide or y.wide)
        and x.width + y.width >= spec.SHAPE_BEATS * spec.WIDE
        and all(map(_uniform, (x, y)))
    )
    return (patterned or wide) and (x.rapid or y.rapid) and max(x.since_beat, y.since_beat) <= 1


def _alike(run: Run) -> bool:
    return run.same + run.repeated >= spec.LIKE_BEATS


def _uniform(run: Run) -> bool:
    return run.quick_run == spec.MOST_RUN and _alike(run)


def _sine_wave(pair: tuple[Lead, Lead]) -> bool:
    """Such waves have no clear QRS, so it is enough that one detector can count them."""
    counted = any(_uniform(x.run) and x.run.rapid and x.run.since_beat <= 1 for x in pair)
    return counted and all(lead.waveform.oscillating for lead in pair)


def _organised(run: Run) -> bool:
    below_flutter = _alike(run) and run.pace < spec.FLUTTER_PACE
    return (below_flutter or run.same >= spec.LIKE_BEATS) and run.since_beat <= 1


def _restless(waves: Spectrum) -> bool:
    quick = waves.slowness <= spec.FIBRILLATION_SLOWNESS
    return quick and waves.peakedness <= spec.FIBRILLATION_PEAKS


def _ceaseless(waves: Spectrum) -> bool:
    in_band = waves.drift <= spec.CEASELESS_DRIFT and waves.smoothness >= spec.CEASELESS_SMOOTHNESS
    return in_band and waves.peakedness <= spec.CEASELESS_PEAKS


def vtach_table(
    leads: tuple[Lead, Lead], steady: bool, weak: bool, table: Table = FITTED
) -> Suspicion:
    """`steady`, `weak`: some pulse is. A score is the logarithm of a rhythm's odds."""
    pair = live_pair(leads)
    if not pair[0].live:
        return Suspicion()
    values = terms(leads, steady, weak)
    run = sustained(pair[0].run, pair[1].run) or (_sine_wave(pair) and not steady)
    vtach, vfib = (sum(map(mul, weights, values)) for weights in (table.vtach, table.vfib))
    fast = any(lead.run.rapid or lead.waveform.oscillating for lead in pair)
    restless = any(_restless(lead.spectrum) for lead in pair)
    organised = any(_organised(lead.run) for lead in pair)
    ceaseless = all(_ceaseless(lead.spectrum) for lead in pair)
    fibrillating = vfib >= spec.CEASELESS_SCORE * ceaseless and restless and not organised
    return Suspicion(
        possible=run or vtach >= table.possible,
        likely=run or (fast and vtach >= table.likely),
        fibrillating=fibrillating,
    )
