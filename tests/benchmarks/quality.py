"""Costs against published figures: `python -m tests.benchmarks.quality [NAME ...]`."""

import resource
from statistics import geometric_mean, median

import revkit_lite as rk
from tests.benchmarks.common import corpus_circuits, corpus_files, figure, run_named, timed
from tests.support import CORPUS, table_beside_corpus

IN_PLACE = ("hwb5_13", "hwb6_14", "hwb7_15", "hwb8_64", "urf1", "urf2", "urf5")


def report(pairs, name=""):
    """Give the geometric mean of result over reference."""
    mean = geometric_mean(max(ours, 1) / theirs for ours, theirs in pairs)
    above, below = sum(a > b for a, b in pairs), sum(a < b for a, b in pairs)
    figure(f"{name}{mean:.3f} on {len(pairs)}, of which {below} are cheaper and {above} dearer")


def revkit():
    costs = {name: rk.cost(rk.optimize(circuit)) for name, circuit in corpus_circuits()}
    rows = table_beside_corpus("peers/revkit_revsimp.csv")
    done = [row for row in rows if row["cost_after"].isdigit() and row["file"] in costs]
    report([(costs[row["file"]], int(row["cost_after"])) for row in done])


def identities():
    corpus_files("revlib")
    pairs = {}
    for row in table_beside_corpus("published/identities.csv"):
        body = row["circuit"].replace(";", "\n")
        circuit = rk.loads(f".variables a b c d\n.begin\n{body}\n.end", "real")
        result = rk.optimize(circuit, objective="quantum_peres", effort=2)
        pairs[row["name"]] = rk.cost(result, "quantum_peres"), int(row["paper_cost"])
    report(list(pairs.values()))


def records():
    for folder in ("records", "sboxes"):
        circuits = [circuit for _, circuit in corpus_circuits(f"{folder}/*.real")]
        for effort in (1, 2):
            pairs = [(rk.cost(rk.optimize(c, effort=effort)), rk.cost(c)) for c in circuits]
            report(pairs, f"`{folder}` at effort {effort}: ")


def in_place():
    corpus_files("pla")
    peers = {row["file"]: row for row in table_beside_corpus("peers/synthesis.csv")}
    pairs = []
    for name in IN_PLACE:
        circuit = rk.synthesize_permutation(rk.read_function(CORPUS / "pla" / f"{name}.pla"))
        row = peers[f"{name}.pla"]
        pairs.append(
            (rk.cost(circuit), min(int(row["tweedledum_transform"]), int(row["tweedledum_decomp"])))
        )
    report(pairs)
    for name in ("AES", "KHAZAD"):
        circuit = rk.synthesize_permutation(rk.read_function(CORPUS / "sboxes" / f"{name}.spec"))
        published = rk.cost(rk.read(CORPUS / "sboxes" / f"{name}_out.real"))
        figure(f"The {name} S-box costs {rk.cost(circuit):,}, against the published {published:,}")


def every_pla():
    times, refused = [], []
    for path in corpus_files("pla/*.pla"):
        function = rk.read_function(path)

        def attempt(function=function):
            try:
                return rk.cost(rk.synthesize(function))
            except rk.LimitError as refusal:
                return f"refused: {refusal}"

        outcome, seconds = timed(attempt)
        times.append(seconds)
        refused += [path.stem] * isinstance(outcome, str)
        print(f"{path.name:14} {seconds:6.1f} s  {outcome}", flush=True)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    figure(
        f"Of {len(times)} functions, {len(times) - len(refused)} are synthesized with no ancillas: "
        f"median {median(times):.1f} s, longest {max(times):.0f} s, peak {megabytes} MB"
    )
    for name in refused:
        circuit = rk.synthesize(rk.read_function(CORPUS / f"pla/{name}.pla"), ancillas=64)
        figure(f"{name} is refused, and costs {rk.cost(circuit):,} given 64 ancillas")


if __name__ == "__main__":
    run_named(revkit, identities, records, in_place, every_pla)
