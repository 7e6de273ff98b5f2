"""Both leads' classifiers and the sorter that borrows their engines, as a part on its own."""

from myhdl import block

from ...golden.spec import monitor as spec
from ..join import join
from ..part import part
from ..ports import Beat, Complex, Health, QrsTraits, Wave
from ..signals import Bit, Clock, Instances, flag, flags, unsigned
from .beat_classifier import beat_classifier
from .beat_sorter import beat_sorter
from .shared_engine import EngineClient, EngineRequest


@part()
@block
def two_lead_classifier(
    clock: Clock,
    start: Bit,
    wave: Wave,
    beat: Beat,
    health: Health,
    other_wave: Wave,
    other_beat: Beat,
    paced: Bit,
    done: Bit,
    named: Complex,
    corrupt: Bit,
) -> Instances:
    """One frame from `qrs_detector` and from `apex_detector` for each `start`.

    `named` gives the first one's beats their kinds. Takes up to 2,000 cycles.
    """
    request, qrs, (classed1, classed2, classed) = EngineRequest(), Complex(), flags(3)
    first, second = EngineClient(request), EngineClient(request)
    qrs.found, qrs.late = beat.found, beat.late
    # fmt: off
    return (
        beat_classifier(clock, start, wave, beat, health, classed1, qrs.kind, unsigned(2),
                        unsigned(3), flag(), QrsTraits(), first, window=spec.QRS_WINDOW),
        beat_classifier(clock, start, other_wave, other_beat, health, classed2, unsigned(2),
                        unsigned(2), unsigned(3), flag(), QrsTraits(), second,
                        window=spec.APEX_WINDOW),
        join(clock, [classed1, classed2], classed),
        beat_sorter(clock, start, classed, qrs, other_beat.found, paced, first, second, done, named,
                    corrupt),
    )
    # fmt: on
