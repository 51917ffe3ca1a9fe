"""Measures normcheck against plain numpy and against a bare start of Python. See docs/speed.md.

python tools/benchmark.py [rows] [combinations] [forces] [start] [elements] [--repeats N]

Each figure is a ratio of medians from one run, in which the two sides take turns. Answers are compared first.
It ends with the table for the docs.
"""

import argparse
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import polars

import benchmark_forces
import buckling_by_hand
import normcheck

ROOT = Path(__file__).resolve().parents[1]
BUCKLING = ["flexural_buckling_y", "flexural_buckling_z"]
UNITS = dict.fromkeys(("h", "b", "t_f", "t_w", "L_cr_y", "L_cr_z"), "mm") | {"A": "mm2", "I_y": "mm4", "I_z": "mm4"}
BARE_START = [sys.executable, "-c", "import numpy; from pydantic import BaseModel"]
COMMAND = [Path(sys.executable).parent / "normcheck", "check"]
MANY = {"en-1993": "steel-frame", "snip-ii-23-81": "working-platform", "snip-ii-22-81": "brick-pier"}
ELEMENTS = 1000
HEAD = "| work | measured against | bar | aim | measured |\n|---|---|---|---|---|"


def medians(works, repeats, clock):
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            start = clock()
            work()
            taken.append(clock() - start)
    return map(statistics.median, times)


def show(label, seconds, baseline):
    print(f"  {label:<44}{seconds:7.3f} s /{baseline:6.3f} s = {seconds / baseline:5.2f}", flush=True)
    return seconds / baseline


def figure(ratio):
    return f"{ratio:.2g}" if ratio < 10 else f"{ratio:.0f}"


def span(ratios):
    return " to ".join(dict.fromkeys(map(figure, (min(ratios), max(ratios)))))


def table_row(work, against, bar, aim, ratios, remark=""):
    """The best and the worst of the ratios; the bar is held against the worst."""
    return f"| {work} | {against} | {bar} | {aim} | {span(ratios)}{', **missed**' * (max(ratios) > bar)}{remark} |"


def require_equal(found, expected, label):
    found, expected = np.ravel(np.array(found, float)), np.ravel(np.array(expected, float))
    if found.shape != expected.shape or not np.allclose(found, expected, rtol=1e-9, atol=0, equal_nan=True):
        sys.exit(f"{label}: the answers differ")


def facts_of(rows, as_words=np.asarray):
    return {name: (rows[name], unit) for name, unit in (UNITS | {"N_Ed": "N"}).items()} | {
        "kind": "member",
        "section_class": 1,
        "shape": as_words(np.where(rows["is_welded"], "welded_i", "rolled_i")),
        "steel": as_words(buckling_by_hand.GRADES[rows["grade"]]),
    }


def against_numpy(label, facts, rows, repeats, by_hand=buckling_by_hand.utilisation):
    rules = normcheck.ruleset("en-1993")
    works = lambda: rules.evaluate(facts, BUCKLING).utilisation, lambda: by_hand(rows)
    require_equal(works[0](), works[1](), label)
    return show(label, *medians(works, 3 * repeats, time.process_time))


def as_categories(words):
    return polars.Series(words).cast(polars.Categorical)


def independent_rows(repeats):
    """1,000,000 independent rows, against numpy (CPU time)"""
    generator = np.random.default_rng(1993)
    rows = buckling_by_hand.members(1_000_000, generator)
    rows["N_Ed"] = rows["A"] * generator.uniform(20, 200, 1_000_000)
    facts = facts_of(rows, as_categories)
    coded = against_numpy("words in polars Categorical series", facts, rows, repeats)
    against_numpy("  against numpy that works in chunks", facts, rows, repeats, buckling_by_hand.in_chunks)
    as_text = against_numpy("words in numpy string arrays", facts_of(rows), rows, repeats)
    against_numpy("words in polars String series", facts_of(rows, polars.Series), rows, repeats)
    against_numpy("words in lists", facts_of(rows, np.ndarray.tolist), rows, repeats)
    work = "EN 1993-1-1 6.3.1 about both axes, 1,000,000 independent rows"
    return [table_row(work, "plain numpy", 2, 1, [coded], f"; {figure(as_text)} with words as text")]


def combinations(repeats):
    """2,000 members under 500 combinations, against numpy on all the rows (CPU time)"""
    generator = np.random.default_rng(1993)
    members = {name: column[:, None] for name, column in buckling_by_hand.members(2000, generator).items()}
    forces = members["A"] * generator.uniform(20, 200, (2000, 500))
    rows = {name: column.repeat(500) for name, column in members.items()} | {"N_Ed": forces.ravel()}
    ratio = against_numpy("members by combinations", facts_of(members | {"N_Ed": forces}), rows, repeats)
    work = "the same, 2,000 members under 500 combinations"
    return [table_row(work, "plain numpy on all the rows", 0.5, 0.2, [ratio])]


def force_tables(repeats):
    """Force tables to governing rows, against polars reading the file (wall clock)"""
    found = {1_000_000: [], 10_000_000: []}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "forces.csv")
        for rows, results in found.items():
            benchmark_forces.write_table(path, rows, 5)
            for ruleset in benchmark_forces.FACTS:
                asked = ["--repeats", str(max(repeats // 2, 1)), "--measure", ruleset, path]
                results.append(json.loads(subprocess.check_output([sys.executable, benchmark_forces.__file__, *asked])))
                show(f"{ruleset}, {rows:,} rows", results[-1]["ours"], results[-1]["polars"])
    small, large = found.values()
    ratios = [each["ours"] / each["polars"] for each in small]
    growth = [after["ours"] / before["ours"] for before, after in zip(small, large, strict=True)]
    before, after = (max(each["memory"] or np.nan for each in results) for results in (small, large))
    memory = f"; memory from {before:.0f} to {after:.0f} MB{', **missed**' * (after >= 1000)}"
    work = "every member check, from a CSV force table of 1,000,000 rows"
    return [
        table_row(work, "polars reading the file", 30, 10, ratios),
        table_row("the same at 10,000,000 rows, in 1 GB", "the time at 1,000,000", 11, "flat memory", growth, memory),
    ]


class Shell:
    """Runs commands as an installed copy runs: with byte code, and with a cache of rules of its own."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.variables = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        self.variables["PYTHONPYCACHEPREFIX"] = str(self.folder / "code")

    def run(self, command, is_cold=False):
        cache = tempfile.mkdtemp(dir=self.folder) if is_cold else str(self.folder / "rules")
        ended = subprocess.run(command, env=self.variables | {"NORMCHECK_CACHE": cache}, capture_output=True)
        if ended.returncode not in (0, 1, 3):
            sys.exit(ended.stderr.decode(errors="replace"))
        return ended.stdout

    def design(self, name, ruleset, elements):
        """A TOML file, as users write."""
        lines = [f"ruleset = {_toml(ruleset)}"]
        for number, given in enumerate(elements):
            lines += ["[[element]]", f'id = "{number}"', "[element.given]"]
            lines += [f"{key} = {_toml(value)}" for key, value in given.items()]
        path = self.folder / f"{name}.toml"
        path.write_text("\n".join(lines), "utf-8")
        return path

    def verified(self, path, ruleset, elements):
        """The command that writes the design's JSON log, once that agrees with the rows of a batch."""
        command = [*COMMAND, path, "--format", "json"]
        logged = json.loads(self.run(command))["elements"]
        names = dict.fromkeys(name for given in elements for name in given)
        rows = normcheck.ruleset(ruleset).evaluate({name: [given.get(name) for given in elements] for name in names})
        ratios = np.where(np.isinf(rows.utilisation), np.nan, rows.utilisation)
        require_equal([entry["utilisation"] for entry in logged], ratios, path.stem)
        if [entry["verdict"] for entry in logged] != rows.verdict.tolist() or not all(e["steps"] for e in logged):
            sys.exit(f"{path.stem}: the verdicts differ, or a trace is empty")
        return command


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(part)}" for key, part in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)


def elements_in(path):
    content = tomllib.loads(path.read_text("utf-8"))
    return content.get("ruleset"), [content.get("given", {}) | each.get("given", {}) for each in content["element"]]


def first_elements():
    """For each shipped ruleset, the first element of its examples or else of its test cases."""
    found = {}
    for path in [*sorted(ROOT.glob("examples/*.toml")), *sorted(ROOT.glob("tests/cases/*/*.toml"))]:
        ruleset, elements = elements_in(path)
        if ruleset:
            found.setdefault(ruleset, elements[0])
    return {path.stem: found[path.stem] for path in sorted(ROOT.glob("rulesets/*.toml"))}


def start(repeats):
    """One element from the command line as a text report, against a bare start (wall clock)"""
    with tempfile.TemporaryDirectory() as folder:
        shell, ratios, first_runs = Shell(folder), [], []
        for ruleset, given in first_elements().items():
            path = shell.design(ruleset, ruleset, [given])
            shell.verified(path, ruleset, [given])
            bare, check = partial(shell.run, BARE_START), partial(shell.run, [*COMMAND, path])
            bare(), check()
            baseline, cached, cold = medians([bare, check, partial(check, True)], repeats, time.perf_counter)
            ratios.append(show(ruleset, cached, baseline))
            first_runs.append(show("  the first run, which loads the rules", cold, baseline))
    work, remark = "one element from the command line", f"; the first run {span(first_runs)}"
    return [table_row(work, "Python importing numpy and pydantic", 3, 1.5, ratios, remark)]


def varied(given, generator):
    """The element with each force, moment and length along it up to a fifth off."""

    def moved(value):
        written = re.fullmatch(r"(-?[\d.]+) (kN|kN\*m|tf|tf\*m|m)", value) if isinstance(value, str) else None
        return f"{float(written[1]) * generator.uniform(0.8, 1.2):.5g} {written[2]}" if written else value

    return {name: moved(value) for name, value in given.items()}


def many_elements(repeats):
    """1,000 different elements as a JSON log with full traces, against one of them (wall clock)"""
    with tempfile.TemporaryDirectory() as folder:
        shell, generator, ratios, as_text = Shell(folder), random.Random(9), [], []
        for ruleset, example in MANY.items():
            models = elements_in(ROOT / "examples" / f"{example}.toml")[1]
            elements = [varied(models[number % len(models)], generator) for number in range(ELEMENTS)]
            paths = [shell.design(f"{ruleset}-{len(part)}", ruleset, part) for part in (elements, elements[:1])]
            works = [
                partial(shell.run, shell.verified(path, ruleset, part))
                for path, part in zip(paths, (elements, elements[:1]), strict=True)
            ]
            ratios.append(show(ruleset, *medians(works, max(repeats // 2, 1), time.perf_counter)))
            works = [partial(shell.run, [*COMMAND, path]) for path in paths]
            works[1]()
            as_text.append(show("  as a text report", *medians(works, max(repeats // 2, 1), time.perf_counter)))
    work, remark = "1,000 different elements with full traces", f"; as a text report {span(as_text)}"
    return [table_row(work, "one element from the command line", 20, 5, ratios, remark)]


def main():
    works = {"rows": independent_rows, "combinations": combinations, "forces": force_tables}
    works |= {"start": start, "elements": many_elements}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("works", nargs="*", metavar="WORK", help=f"any of {', '.join(works)}; all by default")
    parser.add_argument("--repeats", type=int, default=7)
    asked = parser.parse_args()
    if unknown := set(asked.works) - works.keys():
        parser.error(f"no such work: {', '.join(sorted(unknown))}")
    table = [HEAD]
    for name in asked.works or works:
        print(works[name].__doc__, flush=True)
        table += works[name](asked.repeats)
    print("", *table, sep="\n")


if __name__ == "__main__":
    main()
