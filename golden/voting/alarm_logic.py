"""The alarm that the present mode calls for."""

from ..spec import voting as spec
from ..spec.codes import Evidence, Mode
from .degradation import Service


class AlarmLogic:
    def __init__(self) -> None:
        self.waiting = spec.START_TICKS - 1

    def step(
        self,
        within: tuple[bool, bool],
        evidence: tuple[int, int],
        service: Service,
        *,
        table_alarm: bool,
        shown: bool,
        high_safety: bool,
    ) -> bool:
        starting = self.waiting > 0
        self.waiting = 0 if shown else max(self.waiting - 1, 0)
        if not shown:
            return not starting
        if service.mode == Mode.TWO_OF_TWO:
            return table_alarm
        # A clean channel that strayed may be the only one to see a true event.
        heard = [
            against in (0, Evidence.STRAYED) if high_safety else serving and not against
            for against, serving in zip(evidence, (service.a, service.b), strict=True)
        ]
        return any(voice and not inside for voice, inside in zip(heard, within, strict=True))
