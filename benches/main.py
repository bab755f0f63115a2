"""Runs benchmarks: `main.py FAIRSOL [MODULE...]`. Start it through `benches/run`."""

import importlib
import sys
from pathlib import Path

MODULES = ["explorer", "exact", "simulate", "reach"]


def main() -> None:
    fairsol, *chosen = sys.argv[1:]
    if unknown := set(chosen) - set(MODULES):
        sys.exit(f"there is no benchmark {', '.join(unknown)}; there are {', '.join(MODULES)}")
    for name in chosen or MODULES:
        print(f"## {name}\n", flush=True)
        importlib.import_module(name).run(Path(fairsol).resolve())


if __name__ == "__main__":
    main()
