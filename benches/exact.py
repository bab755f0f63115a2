"""`exact` beside Storm on the chain of Counting-Upper-Bound."""

import json
import math
import sys
from pathlib import Path

from measure import ROOT, Measured, median, table

N = 3000
COLUMNS = ["undercounts", "counts_all", "estimate"]


def row(name: str, states: int, measured: Measured) -> list[str]:
    return [name, f"{states:,}", f"{measured.seconds:.2f}", f"{measured.megabytes:,.0f}"]


def compare(fairsol: Path, measures: list[str]) -> list[list[str]]:
    command = [str(fairsol), "exact", "specs/counting-upper-bound.fsol", f"-n{N}", "--json"]
    command += [f"--only={name}" for name in measures]
    two, one = (median([*command, f"--threads={threads}"]) for threads in (2, 1))
    storm = median([sys.executable, ROOT / "benches" / "storm_counting.py", str(N), *measures])
    ours, theirs = json.loads(two.output)["results"][0], json.loads(storm.output)
    for name in measures:
        # Storm's own precision is 1e-6.
        if not math.isclose(ours["measures"][name]["value"], theirs["values"][name], rel_tol=1e-6):
            raise RuntimeError(f"the tools disagree on {name}: {ours} and {theirs}")
    asked = ", ".join(measures)
    return [
        row(f"fairsol, n = {N}: {asked}", ours["configurations"], two),
        row("the same on one thread", ours["configurations"], one),
        row("Storm", theirs["states"], storm),
    ]


def run(fairsol: Path) -> None:
    rows = compare(fairsol, COLUMNS[:1]) + compare(fairsol, COLUMNS)
    table(["run", "states", "seconds", "peak MB"], rows)
