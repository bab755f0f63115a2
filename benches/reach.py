"""For every spec of the paper, how large an instance `check` finishes in a minute of one core.

A number picks the instance. It grows by steps that the last two timings predict to fit, until the
next one would not. That takes about a minute a spec; set `SPECS` to a list of names for fewer.
"""

import json
import math
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import Measured, once, table

LIMIT = 60
# A step aims at this many seconds at most, and at this many times the last run's.
AIM, STRIDE = 50, 8
# The least step is still tried if it is predicted to take no longer than this.
HOPE = 90
KILLED = 128 + 9

Arguments = Callable[[int], str]


def nodes(k: int) -> str:
    return f"-n {k}"


def square(d: int) -> str:
    return f"-n {d * d}"


def marked_square(half: int) -> str:
    return f"-p side={2 * half}"


def doubled(k: int) -> str:
    return f"-p k={k} -n {2 * k}"


def cells(size: int) -> str:
    return f"-p size={size}"


def taped(d: int) -> str:
    return f"-n {(d + 1) * d * d}"


# For each spec: how a number picks an instance, and the number to try first.
SCALES: dict[str, tuple[Arguments, int]] = {
    "line-simple": (nodes, 1000),
    "line": (nodes, 500),
    "line3d": (nodes, 100),
    "square": (square, 16),
    "square2": (square, 3),
    "square2-outer-marks": (marked_square, 1),
    "square2-repaired": (square, 8),
    "leaderless-line": (nodes, 12),
    "leaderless-square": (square, 3),
    "counting-upper-bound": (nodes, 200),
    "counting-upper-bound-printed": (nodes, 200),
    "counting-exact": (nodes, 10),
    "counting-ids-simple": (nodes, 2),
    "counting-ids-printed": (nodes, 5),
    "counting-ids": (nodes, 5),
    "counting-on-a-line": (nodes, 32),
    "line-replication": (doubled, 6),
    "line-replication-repaired": (doubled, 6),
    "leaderless-replication": (doubled, 4),
    "leaderless-replication-repaired": (doubled, 4),
    "square-knowing-n": (square, 4),
    "universal-constructor": (square, 3),
    "universal-constructor-knowing-n": (square, 4),
    "pattern-constructor": (square, 3),
    "parallel-constructor-3d": (taped, 2),
    "parallel-constructor-2d": (taped, 2),
    "parallel-constructor-3d-counting": (taped, 1),
    "parallel-constructor-2d-counting": (taped, 1),
    "squaring": (cells, 5),
    "rectangle-detection": (cells, 3),
    "replication-by-shifting": (cells, 3),
    "replication-by-columns": (cells, 3),
}


def finish(fairsol: Path, name: str, k: int) -> Measured | None:
    """The run, if it decided every property in time. A violation is an answer too."""
    arguments = SCALES[name][0](k)
    options = f"--json --threads=1 --max-memory=8G {arguments}".split()
    command = ["prlimit", f"--cpu={LIMIT}", str(fairsol), "check", f"specs/{name}.fsol", *options]
    run = once(command, exits=(0, 1, 3, KILLED))
    print(f"{name} {arguments}: {run.cpu_seconds:.1f} s", file=sys.stderr, flush=True)
    if run.code == KILLED:
        return None
    results = json.loads(run.output)["results"]
    verdicts = [found["verdict"] for result in results for found in result["properties"].values()]
    return None if "unknown" in verdicts else run


def following(timings: list[tuple[int, float]]) -> int | None:
    """The number to try next, if time is a power of it."""
    k, seconds = timings[-1]
    if len(timings) < 2 or seconds < 0.5:
        return k + max(1, k // 4)
    before, then = timings[-2]
    power = max(1.0, math.log(seconds / max(then, 0.01)) / math.log(k / before))
    aimed = int(k * min(2.0, min(STRIDE, AIM / seconds) ** (1 / power)))
    least = k + max(1, k // 10)
    return max(aimed, least) if seconds * (least / k) ** power < HOPE else None


def row(fairsol: Path, name: str) -> list[object]:
    timings: list[tuple[int, float]] = []
    best, k, too_large = None, SCALES[name][1], sys.maxsize
    while k < too_large:
        if run := finish(fairsol, name, k):
            best = (k, run)
            timings.append((k, run.cpu_seconds))
            larger = following(timings)
            if larger is None or run.cpu_seconds > AIM / 1.5:
                break
            k = larger
        elif best:
            too_large, k = k, best[0] + max(1, best[0] // 10)
        else:
            break
    if best is None:
        raise RuntimeError(f"{name} does not finish even at its first size")
    k, run = best
    results = json.loads(run.output)["results"]
    n = max(result["n"] for result in results)
    configurations = sum(result["configurations"] for result in results)
    arguments, seconds = SCALES[name][0](k), f"{run.cpu_seconds:.1f}"
    found: list[object] = [f"`{name}`", f"{n:,}", f"`{arguments}`", f"{configurations:,}", seconds]
    print(*found, file=sys.stderr, flush=True)
    return found


def run(fairsol: Path) -> None:
    names = os.environ.get("SPECS", "").split() or list(SCALES)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        rows = list(pool.map(lambda name: row(fairsol, name), names))
    table(["spec", "n", "arguments", "configurations", "seconds"], rows)
