"""`make bench`: replay speed on one core, in times real time, and the memory that it took."""

import resource
import sys
import time

from ..verif.replay.results import replay
from ..verif.replay.wiring import wire
from ..verif.stimulus.synthetic import beat_times, patient

SECONDS = 1800


def main() -> None:
    warm_up, recording = (patient(seconds, beat_times(seconds, 80)) for seconds in (5, SECONDS))
    print(f"{SECONDS} s of a synthetic patient, from samples to tables")
    for top in ("core", "monitor"):
        for engine in ("rtl", "golden"):
            replay(wire(warm_up, top=top), engine=engine)
            began = time.process_time()
            summary = replay(wire(recording, top=top), engine=engine).summary
            line = (
                f"{top:8} {engine:7} {SECONDS / (time.process_time() - began):6.0f} times real time"
            )
            if cycles := summary.get("cycles_per_frame"):
                line += f"; {cycles['mean']} cycles a frame, {cycles['most']} at most"
            print(line)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"Peak memory: {peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB")


if __name__ == "__main__":
    main()
