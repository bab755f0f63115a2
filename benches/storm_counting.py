"""Solves counting.prism with Storm: `storm_counting.py N MEASURE...`. Prints one JSON object."""

import importlib
import json
import sys
from pathlib import Path

# Each measure of specs/counting-upper-bound.fsol as a formula, and what to add to its value.
FORMULAS = {
    "undercounts": ("P=? [F r0 = r1 & 2 * r0 < N]", 0),
    "counts_all": ("P=? [F r0 = r1 & r0 = N - 1]", 0),
    "estimate": ("R=? [F r0 = r1]", 4),
}


def main() -> None:
    # stormpy has no types, and this way of importing it says so to mypy.
    storm = importlib.import_module("stormpy")
    n, *names = sys.argv[1:]
    program = storm.parse_prism_program(str(Path(__file__).with_name("counting.prism")))
    program = storm.instantiate_constants(program, {"N": int(n)})[0]
    formulas = ";".join(FORMULAS[name][0] for name in names)
    properties = storm.parse_properties(formulas, program)
    model = storm.build_model(program, properties)
    values = {}
    for name, formula in zip(names, properties, strict=True):
        result = storm.model_checking(model, formula, only_initial_states=True)
        values[name] = result.get_value(model.initial_states[0]) + FORMULAS[name][1]
    print(json.dumps({"states": model.nr_states, "values": values}))


if __name__ == "__main__":
    main()
