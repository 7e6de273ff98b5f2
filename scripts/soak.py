"""`make soak`: a day of synthetic signal with mixed faults, through the Verilog of `monitor`."""

import argparse
import sys
from itertools import islice

from ..golden.spec.alarm_codes import ALARM_NAMES
from ..golden.spec.errors import VitalvoteError
from ..verif.conversion.convert import simulated
from ..verif.soak.counters import furthest, time_counters, with_probes
from ..verif.soak.run import Outcome, complaints, soak
from ..verif.soak.scenario import ROUND_S

ROUNDS_AN_HOUR = 3600 // ROUND_S


def summary(outcomes: list[Outcome]) -> str:
    def share(part: str, whole: str) -> float:
        return sum(getattr(o, part) for o in outcomes) / sum(getattr(o, whole) for o in outcomes)

    delays = sorted(pair for outcome in outcomes for pair in outcome.delays.items())
    slowest = ", ".join(f"{ALARM_NAMES[alarm]} {delay:g}" for alarm, delay in dict(delays).items())
    return (
        f"{share('clean_right', 'clean'):12.2%}{share('faulty_right', 'faulty'):14.2%}"
        f"{share('faulty_wrong', 'faulty'):14.2%}  {slowest}"
    )


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="soak", description=__doc__)
    parser.add_argument("--hours", type=int, default=24)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--counters", action="store_true", help="list every time counter")
    arguments = parser.parse_args(argv)
    if arguments.hours < 1 or arguments.seed < 0:
        parser.error("--hours must be 1 or more, and --seed 0 or more")
    outcomes: list[Outcome] = []
    try:
        monitor = simulated("monitor")
        counters = time_counters(monitor)
        rounds = soak(
            with_probes(monitor, counters), arguments.hours * ROUNDS_AN_HOUR, arguments.seed
        )
        print("hour clean right  faulty right  faulty wrong  longest delay of each alarm, in s")
        for hour in range(1, arguments.hours + 1):
            outcomes += islice(rounds, ROUNDS_AN_HOUR)
            print(f"{hour:4}{summary(outcomes[-ROUNDS_AN_HOUR:])}", flush=True)
    except VitalvoteError as error:
        print(f"soak: {error}", file=sys.stderr)
        return 2
    print(f" all{summary(outcomes)}")
    reached = furthest(counters, outcomes[-1].last)
    short = [counter for counter in counters if reached[counter] != counter.end]
    for counter in counters if arguments.counters else short:
        print(f"{counter.register} counted to {reached[counter]}; its end is {counter.end}")
    found = list(complaints(outcomes))
    for complaint in found:
        print(f"FAILED: {complaint}")
    print(
        f"{arguments.hours} h: {len(found)} checks failed; "
        f"the hardening raised {'a' if any(o.causes for o in outcomes) else 'no'} flag; "
        f"{len(counters) - len(short)} of {len(counters)} time counters wrapped or saturated"
    )
    return int(bool(found or short))


if __name__ == "__main__":
    sys.exit(main())
