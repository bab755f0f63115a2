"""For every spec of the paper, the largest instance that `check` finishes in a minute.

An instance is picked by a number, which is doubled until `check` runs out of time and then bisected
to within a tenth. That takes up to five minutes a spec; set `SPECS` to a list of names for fewer.
"""

import json
import os
from collections.abc import Callable
from pathlib import Path

from measure import Measured, once, table

LIMIT = 60

Arguments = Callable[[int], str]


def nodes(k: int) -> str:
    return f"-n {k}"


def square(d: int) -> str:
    return f"-n {d * d}"


def doubled(k: int) -> str:
    return f"-p k={k} -n {2 * k}"


def cells(size: int) -> str:
    return f"-p size={size}"


# For each spec: how a number picks an instance, the number to try first, and the factor by which it
# grows. With a factor of 1 it grows by one.
SCALES: dict[str, tuple[Arguments, int, int]] = {}


def finish(fairsol: Path, name: str, arguments: str) -> Measured | None:
    """The run, if it explored everything in time. A violation is an answer too."""
    command = [str(fairsol), "check", f"specs/{name}.fsol", "--json", f"--timeout={LIMIT}"]
    run = once([*command, *arguments.split()], exits=(0, 1, 3))
    results = json.loads(run.output)["results"]
    verdicts = [found["verdict"] for result in results for found in result["properties"].values()]
    return run if run.seconds <= LIMIT and "unknown" not in verdicts else None


def largest(fairsol: Path, name: str) -> tuple[int, Measured]:
    arguments, low, factor = SCALES[name]
    best, high = finish(fairsol, name, arguments(low)), None
    if best is None:
        raise RuntimeError(f"{name} does not finish even with {arguments(low)}")
    while high is None or high - low > max(1, low // 10):
        k = max(low + 1, low * factor) if high is None else (low + high) // 2
        if run := finish(fairsol, name, arguments(k)):
            low, best = k, run
        else:
            high = k
    return low, best


def run(fairsol: Path) -> None:
    rows = []
    for name in os.environ.get("SPECS", "").split() or SCALES:
        k, best = largest(fairsol, name)
        results = json.loads(best.output)["results"]
        n = max(result["n"] for result in results)
        configurations = sum(result["configurations"] for result in results)
        arguments = SCALES[name][0](k)
        rows.append(
            [f"`{name}`", f"{n:,}", f"`{arguments}`", f"{configurations:,}", f"{best.seconds:.0f}"]
        )
    table(["spec", "n", "arguments", "configurations", "seconds"], rows)
