"""Has Storm answer the queries in fairsol's exports, and compares its answers with fairsol's."""

import importlib
import json
import math
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

# stormpy has no types, and this way of importing it says so to mypy.
storm = importlib.import_module("stormpy")
FAIRSOL = sys.argv[1]

# Each protocol with its size, and how many queries each of its exports must hold at least.
BONDED = [
    ("tests/conformance/square.fsol", 9, 1),
    ("tests/conformance/square3d.fsol", 4, 1),
    ("tests/conformance/aggregate.fsol", 4, 1),
    ("specs/classics/spanning-line.fsol", 6, 3),
    ("specs/classics/spanning-star.fsol", 5, 2),
]
POPULATIONS = [
    ("specs/classics/approximate-majority.fsol", 9, 5),
    ("specs/classics/leader-election.fsol", 1, 4),
    ("specs/counting-upper-bound.fsol", 10, 5),
    ("tests/formats/files/tally.fsol", 5, 13),
]
SEVERAL_STARTS = [("specs/classics/remainder.fsol", 5, 2)]
# An `expected VALUE when P` has no query. These values never change once P is true, which it is
# sure to be, so that each is its reward's long-run average.
FINAL_VALUES = {"tally": ["left"], "counting-upper-bound": ["estimate"]}

Answers = dict[str, bool | Fraction | float]


def fairsol(*arguments: str) -> str:
    ran = subprocess.run([FAIRSOL, *arguments], capture_output=True, text=True, check=False)
    assert ran.returncode in (0, 1), ran.stderr
    return ran.stdout


def own_answers(instance: list[str], commands: list[list[str]]) -> Answers:
    """The verdicts and the measures, under the names that exports give them."""
    answers: Answers = {}
    for command in commands:
        result = json.loads(fairsol(*command, *instance, "--json"))["results"][0]
        for name, entry in (result["properties"] | result["measures"]).items():
            name = {"init": "init_2"}.get(name, name.replace("-", "_"))
            if "fraction" not in entry:
                answers[name] = {"holds": True, "violated": False}[entry["verdict"]]
            else:
                answers[name] = (
                    math.inf if entry["fraction"] == "inf" else Fraction(entry["fraction"])
                )
    return answers


def queries(path: Path) -> dict[str, str]:
    written = dict(re.findall(r'^(?:// )?"(\w+)": (.*);$', path.read_text(), re.MULTILINE))
    return written | {name: f'R{{"{name}"}}=? [ LRA ]' for name in FINAL_VALUES.get(path.stem, [])}


def compare(what: str, model: Any, asked: dict[str, str], own: Answers, exact: bool) -> int:  # noqa: ANN401
    """Fails unless Storm gives fairsol's answers in each initial state. Returns their number."""
    for name, query in asked.items():
        result = storm.model_checking(model, storm.parse_property(query))
        for start in model.initial_states:
            found, wanted = result[start], own[name]
            if isinstance(wanted, bool):
                agrees = found == wanted
            elif wanted == math.inf:
                agrees = found.value == wanted
            elif exact:
                agrees = Fraction(str(found.value)) == wanted
            else:
                agrees = math.isclose(found.value, wanted, rel_tol=1e-5)
            assert agrees, f"{what}: `{name}` is {found} to Storm, but {wanted} to fairsol"
    return len(asked)


def entries(path: Path, states: int) -> str:
    """The lines of one of PRISM's lists, after checking the counts that stand before them."""
    head, *lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    assert head == f"{states} {len(lines)}", f"{path.name} begins with {head}"
    return "".join(line + "\n" for line in lines)


def explicit(stem: Path, own: Answers) -> int:
    """Storm's own explicit files differ from PRISM's only in their headers and in naming labels."""
    states = len(stem.with_suffix(".sta").read_text().splitlines()) - 1
    transitions, labelling, rewards = (stem.with_suffix(f".{part}") for part in "tlr")
    transitions.write_text("dtmc\n" + entries(stem.with_suffix(".tra"), states))
    head, *rows = stem.with_suffix(".lab").read_text().splitlines()
    labels = dict(re.findall(r'(\d+)="(\w+)"', head))
    lines = ["#DECLARATION", " ".join(labels.values()), "#END"]
    for state, indices in (row.split(":") for row in rows):
        lines.append(" ".join([state, *(labels[index] for index in indices.split())]))
    labelling.write_text("\n".join(lines) + "\n")

    compared = 0
    for name, query in queries(stem.with_suffix(".props")).items():
        named = [path for path in stem.parent.glob("*.srew") if f'"{name}"' in path.read_text()]
        if named:
            rewards.write_text(entries(named[0], states))
        model = storm.build_model_from_explicit(
            transitions, labelling, state_rewards=rewards if named else None
        )
        unnamed = {name: query.replace(f'{{"{name}"}}', "")}
        compared += compare(f"{stem.name}.tra", model, unnamed, own, exact=False)
    return compared


def chains(instance: list[str], stem: Path, own: Answers) -> list[int]:
    drn, compared = stem.with_suffix(".drn"), []
    for number, flags in [(float, []), (storm.Rational, ["--fractions"])]:
        fairsol("export", *instance, "-o", str(drn), *flags)
        model = storm.build_model_from_drn[number](drn)
        compared.append(compare(drn.name, model, queries(drn), own, exact=bool(flags)))
    fairsol("export", *instance, "--to", "explicit", "-o", str(stem))
    return [*compared, explicit(stem, own)]


def program(instance: list[str], stem: Path, own: Answers) -> int:
    path = stem.with_suffix(".prism")
    fairsol("export", *instance, "-o", str(path))
    model = storm.build_model[storm.Rational](storm.parse_prism_program(path))
    counted = json.loads(fairsol("check", *instance, "--no-reduce", "--json"))["results"][0]
    assert model.nr_states == counted["configurations"], f"{path.name} has {model.nr_states} states"
    return compare(path.name, model, queries(path), own, exact=True)


def main() -> None:
    for case in BONDED + POPULATIONS + SEVERAL_STARTS:
        file, n, least = case
        instance, has_chain = [file, f"-n{n}"], case not in SEVERAL_STARTS
        own = own_answers(instance, [["check"], ["exact", "--fractions"]][: 1 + has_chain])
        with tempfile.TemporaryDirectory() as folder:
            stem = Path(folder) / Path(file).stem
            compared = chains(instance, stem, own) if has_chain else []
            if case not in BONDED:
                compared.append(program(instance, stem, own))
        assert min(compared) >= least, f"{file}: only {compared} queries were compared"
        print(f"Storm agrees on {sum(compared)} answers for {file} at n = {n}")


if __name__ == "__main__":
    main()
