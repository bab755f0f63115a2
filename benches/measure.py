"""Timing whole commands, and printing the figures."""

import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Peers are built here.
BUILD = ROOT / "target" / "benches"


@dataclass(frozen=True)
class Measured:
    """One run of a command."""

    seconds: float
    peak_bytes: int
    output: str
    cpu_seconds: float
    code: int

    @property
    def megabytes(self) -> float:
        return self.peak_bytes / 1e6


def once(command: Sequence[str | Path], exits: Sequence[int] = (0,)) -> Measured:
    """Runs a command at the root of the repository. Any other exit code is an error."""
    with tempfile.TemporaryDirectory() as folder:
        # A child of this interpreter would inherit its peak memory, so GNU time takes the reading.
        peak = Path(folder) / "peak"
        timed = ["/usr/bin/time", "--quiet", "--format=%M %U %S", f"--output={peak}", *command]
        started = time.perf_counter()
        ran = subprocess.run(timed, cwd=ROOT, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - started
        if ran.returncode not in exits:
            words = " ".join(map(str, command))
            raise RuntimeError(f"`{words}` exited with {ran.returncode}:\n{ran.stdout}{ran.stderr}")
        kilobytes, user, system = map(float, peak.read_text().split())
        return Measured(seconds, int(kilobytes) * 1024, ran.stdout, user + system, ran.returncode)


def median(command: Sequence[str | Path], runs: int = 3, exits: Sequence[int] = (0,)) -> Measured:
    """The run that took the median wall time."""
    return in_turn([command], runs, exits)[0]


def in_turn(
    commands: Sequence[Sequence[str | Path]], runs: int, exits: Sequence[int] = (0,)
) -> list[Measured]:
    """The median run of each command. They take turns, so that a slow spell falls on all alike."""
    rounds = [[once(command, exits) for command in commands] for _ in range(runs)]
    each = zip(*rounds, strict=True)
    return [sorted(measured, key=lambda run: run.seconds)[runs // 2] for measured in each]


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Prints a Markdown table."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
