"""`ppsim_majority.py N STEPS`: approximate majority in ppsim, timing only the simulation."""

import importlib
import json
import sys
import time

RULES = {
    ("A", "B"): ("A", "U"),
    ("B", "A"): ("B", "U"),
    ("A", "U"): ("A", "A"),
    ("B", "U"): ("B", "B"),
}


def main() -> None:
    n, steps = map(int, sys.argv[1:])
    # ppsim has no type annotations.
    ppsim = importlib.import_module("ppsim")
    start = {"A": n // 2 + 1, "B": n - n // 2 - 1}
    simulation = ppsim.Simulation(start, RULES, transition_order="asymmetric", seed=1)
    span = steps / n
    started = time.perf_counter()
    simulation.run(span, history_interval=span, stopping_interval=span, timer=False)
    seconds = time.perf_counter() - started
    census = {state: int(count) for state, count in simulation.config_dict.items()}
    print(json.dumps({"seconds": seconds, "steps": round(simulation.time * n), "census": census}))


if __name__ == "__main__":
    main()
