"""The last gate before the outputs of `monitor`."""

from myhdl import always_comb, block

from ..io.wiring import link
from ..safety.fail_safe import safe_panel, safe_rate, safe_vote
from ..safety.guard import Checks, guard
from ..signals import Instances, Wire
from .links import Alarms, Calculated, Frame, HeartVote, Sources
from .monitor_ports import MonitorPorts


@block
def safe_outputs(
    io: MonitorPorts,
    frame: Frame,
    sources: Sources,
    heart: HeartVote,
    found: Calculated,
    alarms: Alarms,
    *,
    mistimed: Wire | bool,
) -> Instances:
    """No rate is shown once any box has failed one of its own checks."""
    checks, failed = Checks(), io.safety.failed
    checks.judge, checks.annunciator = alarms.judge_differs, alarms.panel_differs
    checks.stale = checks.stuck = False  # asystole has its own timers; a stuck `done` is below
    checks.frame_rate = mistimed
    bad_templates = sources.client.template_port.corrupt

    # A `done` that is stuck high would stop the clocks of both copies of the voter, still alike.
    @always_comb
    def check() -> None:
        checks.voter.next = heart.differs or heart.done
        checks.memory.next = found.corrupt or bad_templates

    return (
        check,
        guard(
            io.clock, io.frame_ready, frame.take, io.done, io.tick, checks, io.safety, io.heartbeat
        ),
        safe_vote(failed, heart.vote, io.vote),
        safe_rate(failed, alarms.hr, io.hr),
        safe_rate(failed, alarms.pr, io.pr),
        safe_panel(failed, alarms.panel, io.panel),
        [link(mask, vars(io.alarms)[name]) for name, mask in vars(alarms.masks).items()],
        link(alarms.panel.shown, io.panel.shown),
    )
