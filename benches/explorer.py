"""`check` beside Stateright and SPIN on the clock, and on the line with and without reduction."""

import json
import re
import subprocess
from pathlib import Path

from measure import BUILD, ROOT, Measured, in_turn, median, table

N = 64


def check(fairsol: Path, jobs: list[str], runs: int) -> list[tuple[int, Measured]]:
    """Each job is a file of `tests/conformance` with its options."""
    commands = [[str(fairsol), *f"check --json tests/conformance/{job}".split()] for job in jobs]
    measured = in_turn(commands, runs)
    return [(json.loads(run.output)["results"][0]["configurations"], run) for run in measured]


def compared(fairsol: Path) -> list[tuple[int, Measured]]:
    """The clock on two threads and on one, and the line."""
    clock = f"clock.fsol -n {N} --no-reduce"
    line = "line.fsol -n 12 --no-reduce --threads=2"
    return check(fairsol, [f"{clock} --threads=2", f"{clock} --threads=1", line], runs=7)


def stateright() -> tuple[int, Measured]:
    manifest = ROOT / "benches" / "stateright" / "Cargo.toml"
    build = ["cargo", "build", "--quiet", "--release", "--locked", f"--manifest-path={manifest}"]
    subprocess.run([*build, f"--target-dir={BUILD}"], check=True)
    measured = median([BUILD / "release" / "clock", str(N), "2"])
    return int(measured.output), measured


def spin() -> tuple[int, Measured]:
    subprocess.run(
        ["spin", f"-DN={N}", "-a", ROOT / "benches" / "clock.pml"], cwd=BUILD, check=True
    )
    flags = ["-O3", "-w", "-DBFS", "-DSAFETY", "-DNOBOUNDCHECK", "-DNOCOMP", "-DMEMLIM=8000"]
    subprocess.run(["gcc", *flags, "-o", "pan", "pan.c"], cwd=BUILD, check=True)
    measured = median([BUILD / "pan", "-w24", "-n"])
    return int(re.findall(r"(\d+) states, stored", measured.output)[0]), measured


def run(fairsol: Path) -> None:
    BUILD.mkdir(parents=True, exist_ok=True)
    two, one, line = compared(fairsol)
    jobs = ["clock.fsol -n 102 --no-reduce --threads=2", "line.fsol -n 1000", "line3d.fsol -n 100"]
    large, long_line, line3d = check(fairsol, jobs, runs=3)
    clocks = {
        f"fairsol, clock, n = {N}": two,
        "the same on one thread": one,
        "Stateright, two threads": stateright(),
        "SPIN, breadth-first": spin(),
    }
    if len({count for count, _ in clocks.values()}) != 1:
        raise RuntimeError(f"the tools count different graphs: {clocks}")
    others = {
        "fairsol, clock, n = 102": large,
        "fairsol, line, n = 12": line,
        "fairsol, line, n = 1000, reduced": long_line,
        "fairsol, line3d, n = 100, reduced": line3d,
    }
    rows = [
        [
            name,
            f"{count:,}",
            f"{measured.seconds:.2f}",
            f"{measured.seconds / count * 1e9:,.0f}",
            f"{measured.peak_bytes / count:,.0f}",
        ]
        for name, (count, measured) in (clocks | others).items()
    ]
    table(["run", "configurations", "seconds", "ns each", "bytes each"], rows)
