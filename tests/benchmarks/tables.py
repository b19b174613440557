"""Measure every figure, and write the tables of the README and of docs/benchmarks.md.

`python -m tests.benchmarks.tables [--only PREFIX ...] [--jobs N] [--outputs FOLDER] [--no-run]`. If
any command faults, nothing is written. A command whose output is in the folder, for the same
source, is not rerun. With `--only`, the rows of all other commands stay as they are.
"""

import argparse
import re
import sys
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.common import FIGURE
from tests.benchmarks.measuring import TOOLS, at_hand, measure_all
from tests.benchmarks.rows import PAGES
from tests.support import ROOT

SLOT = r"\{([^{}|]+?)(?: \| ([^{}]+))?\}"
CASE = r"(?m)^(\S.*?) +(\d+) +(\d+) +\d+\.\d\d\b"  # a name, the reference, our result, seconds


def ratios_in(output):
    """Return the cases that a scoring tool printed."""
    cases = re.findall(CASE, output)
    return {
        Path(name).stem: max(int(ours), 1) / max(int(theirs), 1) for name, theirs, ours in cases
    }


def result_of(command, part, output):
    if output is None:
        return "Not measured on this version"
    if command.split()[0] not in TOOLS:
        figures = re.findall(rf"(?m)^{FIGURE}(.*)", output)
        return f"{float(figures[0].split()[0]):.2f}" if part else "<br>".join(figures)
    if part and part.startswith("case "):
        row = rf"(?m)^{re.escape(part[5:])} +(\d+) +(\d+) +\S+ +(\d+) of (\d+) qubits"
        theirs, ours, qubits, their_qubits = map(int, re.search(row, output).groups())
        return f"{ours:,} on {qubits:,} | {theirs:,} on {their_qubits:,}"
    ratios = ratios_in(output)
    worst = max(ratios, key=ratios.get)
    if part == "worst":
        return f"{ratios[worst]:.2f}"
    if part:
        left_out = re.findall(r"\w+", part.partition(" without ")[2])
        kept = [ratio for name, ratio in ratios.items() if not any(x in name for x in left_out)]
        return f"{geometric_mean(kept):.2f}"
    above = sum(ratio > 1 for ratio in ratios.values())
    losses = f"{above} dearer, up to {ratios[worst]:.2f} ({worst})" if above else "none dearer"
    return f"{geometric_mean(ratios.values()):.3f} on {len(ratios)}; {losses}"


def lines_of(table):
    """A table with no heads is a list of sentences."""
    if not table.heads:
        return [f"- {sentence}" for (sentence,) in table.rows]
    rows = [table.heads, ["---"] * len(table.heads), *table.rows]
    return [f"| {' | '.join(row)} |" for row in rows]


def commands_in(line):
    return [command for command, _ in re.findall(SLOT, line)]


def filled(line, outputs, old_lines):
    """A line whose commands have not all run is the old one of the same words."""
    if not outputs.keys() >= set(commands_in(line)):
        pattern = ".*".join(map(re.escape, re.sub(SLOT, "\0", line).split("\0")))
        if kept := next((old for old in old_lines if re.fullmatch(pattern, old)), None):
            return kept
    return re.sub(SLOT, lambda m: result_of(m[1], m[2], outputs.get(m[1])), line)


def with_tables(page, tables, outputs, keeps=False):
    """Return a page with each table between its two comments."""
    for name, table in tables.items():
        start, end = f"<!-- generated: {name} -->\n", "<!-- end -->"
        before, rest = page.split(start)
        old, after = rest.split(end, 1)
        lines = (filled(x, outputs, old.splitlines() if keeps else []) for x in lines_of(table))
        page = before + start + "".join(f"{line}\n" for line in lines) + end + after
    return page


def commands(prefixes=("",)):
    """Return the commands that start with some prefixes, and those that share a row with them."""
    tables = (table for page in PAGES.values() for table in page.values())
    rows = [commands_in(line) for table in tables for line in lines_of(table)]
    chosen = (row for row in rows if any(each.startswith(tuple(prefixes)) for each in row))
    return list(dict.fromkeys(command for row in chosen for command in row))


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--outputs", type=Path, default=ROOT / "build" / "figures")
    parser.add_argument("--no-run", action="store_true", help="mark what is missing as such")
    parser.add_argument("--only", nargs="+", metavar="PREFIX", help="keep all other rows")
    options = parser.parse_args(arguments)
    if not (chosen := commands(options.only or [""])):
        return f"no command starts with {' or '.join(options.only)}"
    if options.no_run:
        outputs = at_hand(chosen, options.outputs)
    else:
        outputs = measure_all(chosen, options.outputs, options.jobs)
    if faults := [command for command, output in outputs.items() if output is None]:
        return f"nothing was written, since these commands faulted: {', '.join(faults)}"
    for name, tables in PAGES.items():
        page = with_tables((ROOT / name).read_text("utf-8"), tables, outputs, bool(options.only))
        (ROOT / name).write_text(page, "utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
