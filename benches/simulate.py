"""`simulate` beside ppsim on approximate majority, and how its cost grows with n."""

import json
import sys
from pathlib import Path

from measure import ROOT, median, table

MAJORITY = "tests/conformance/approximate-majority.fsol"
SQUARE = "specs/square.fsol"
LINE = "specs/line.fsol"
# Both tools take this many steps for each node, which ends before the majority is decided.
STEPS_PER_NODE = 10


def seconds_per_run(fairsol: Path, file: str, n: int, runs: int) -> tuple[float, float]:
    """Whole runs on one thread: the mean steps, and the mean seconds."""
    options = [f"-n{n}", f"--runs={runs}", "--seed=1", "--threads=1", "--json"]
    # 4,000 is no square number, and the time to write down that counterexample would flatter.
    measured = median([fairsol, "simulate", file, "--only=time", *options])
    time = json.loads(measured.output)["results"][0]["measures"]["time"]
    if time["undecided"] or time["runs"] != runs:
        raise RuntimeError(f"some runs did not end: {time}")
    return time["value"], measured.seconds / runs


def growth(fairsol: Path, name: str, file: str, sizes: dict[int, int]) -> list[list[str]]:
    timed = {n: seconds_per_run(fairsol, file, n, runs) for n, runs in sizes.items()}
    _, least = timed[min(sizes)]
    return [
        [f"{name}, n = {n:,}", f"{steps:.3g}", f"{seconds:.4f}", f"{seconds / least:.1f}"]
        for n, (steps, seconds) in timed.items()
    ]


def beside_ppsim(fairsol: Path, n: int) -> list[list[str]]:
    steps = STEPS_PER_NODE * n
    options = [f"-n{n}", f"--max-steps={steps}", "--seed=1", "--threads=1", "--json"]
    ours = median([fairsol, "run", MAJORITY, *options], runs=5, exits=(3,))
    peer = ROOT / "benches" / "ppsim_majority.py"
    theirs = json.loads(median([sys.executable, peer, str(n), str(steps)], runs=1).output)
    run = json.loads(ours.output)["results"][0]
    # By now a third of the nodes are undecided, in any run that has not tipped yet.
    if run["steps"] != theirs["steps"] or abs(run["census"]["U"] - theirs["census"]["U"]) > n / 20:
        raise RuntimeError(f"the tools disagree: {run} and {theirs}")
    times = {"fairsol, the whole command": ours.seconds, "ppsim, its run alone": theirs["seconds"]}
    return [
        [f"{name}, n = {n:,}", f"{steps:.3g}", f"{seconds:.4f}", f"{seconds / ours.seconds:.1f}"]
        for name, seconds in times.items()
    ]


def run(fairsol: Path) -> None:
    header = ["run", "steps", "seconds a run", "times the first"]
    table(header, beside_ppsim(fairsol, 10**7))
    table(header, growth(fairsol, "approximate majority", MAJORITY, {10**7: 20, 10**9: 3}))
    for name, file in {"Protocol 1, the square": SQUARE, "the line": LINE}.items():
        table(header, growth(fairsol, name, file, {4_000: 400, 40_000: 40}))
