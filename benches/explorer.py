"""`check` beside Stateright and SPIN on the clock, and on the line with and without reduction."""

import json
import re
import subprocess
from pathlib import Path

from measure import BUILD, ROOT, Measured, median, table

N = 64


def check(fairsol: Path, name: str, n: int, *options: str) -> tuple[int, Measured]:
    file = f"tests/conformance/{name}.fsol"
    measured = median([fairsol, "check", file, "-n", str(n), "--json", *options])
    return json.loads(measured.output)["results"][0]["configurations"], measured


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
    two = ("--no-reduce", "--threads=2")
    clocks = {
        f"fairsol, clock, n = {N}": check(fairsol, "clock", N, *two),
        "the same on one thread": check(fairsol, "clock", N, "--no-reduce", "--threads=1"),
        "Stateright, two threads": stateright(),
        "SPIN, breadth-first": spin(),
    }
    if len({count for count, _ in clocks.values()}) != 1:
        raise RuntimeError(f"the tools count different graphs: {clocks}")
    others = {
        "fairsol, clock, n = 102": check(fairsol, "clock", 102, *two),
        "fairsol, line, n = 12": check(fairsol, "line", 12, *two),
        "fairsol, line, n = 1000, reduced": check(fairsol, "line", 1000),
        "fairsol, line3d, n = 100, reduced": check(fairsol, "line3d", 100),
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
