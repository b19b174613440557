"""Costs against published figures: `python -m tests.benchmarks.quality [NAME ...]`."""

import resource
from statistics import geometric_mean, median

import revkit_lite as rk
from tests.benchmarks.common import corpus_circuits, corpus_files, run_named, timed
from tests.support import CORPUS, table_beside_corpus

IN_PLACE = ("hwb5_13", "hwb6_14", "hwb7_15", "hwb8_64", "urf1", "urf2", "urf5")


def report(name, pairs):
    """Print the geometric mean of result over reference."""
    mean = geometric_mean(max(ours, 1) / theirs for ours, theirs in pairs)
    above, below = sum(a > b for a, b in pairs), sum(a < b for a, b in pairs)
    print(
        f"{name}: {mean:.3f} on {len(pairs)} files; {below} below the reference, {above} above",
        flush=True,
    )


def revkit():
    costs = {name: rk.cost(rk.optimize(circuit)) for name, circuit in corpus_circuits()}
    rows = [
        row
        for row in table_beside_corpus("peers/revkit_revsimp.csv")
        if row["cost_after"].isdigit()
    ]
    pairs = {
        row["file"]: (costs[row["file"]], int(row["cost_after"]))
        for row in rows
        if row["file"] in costs
    }
    report("against RevKit's simplify", list(pairs.values()))
    print("dearer:", {name: pair for name, pair in pairs.items() if pair[0] > pair[1]} or "none")


def identities():
    corpus_files("revlib")
    pairs = {}
    for row in table_beside_corpus("published/identities.csv"):
        body = row["circuit"].replace(";", "\n")
        circuit = rk.loads(f".variables a b c d\n.begin\n{body}\n.end", "real")
        result = rk.optimize(circuit, objective="quantum_peres", effort=2)
        pairs[row["name"]] = rk.cost(result, "quantum_peres"), int(row["paper_cost"])
    report("against Younes", list(pairs.values()))
    print("dearer:", {name: pair for name, pair in pairs.items() if pair[0] > pair[1]} or "none")


def records():
    for folder in ("records", "sboxes"):
        circuits = [circuit for _, circuit in corpus_circuits(f"{folder}/*.real")]
        for effort in (1, 2):
            pairs = [(rk.cost(rk.optimize(c, effort=effort)), rk.cost(c)) for c in circuits]
            report(f"{folder} at effort {effort}", pairs)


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
    report("against tweedledum's better method", pairs)
    for name in ("AES", "KHAZAD"):
        circuit, seconds = timed(
            rk.synthesize_permutation, rk.read_function(CORPUS / "sboxes" / f"{name}.spec")
        )
        published = rk.cost(rk.read(CORPUS / "sboxes" / f"{name}_out.real"))
        print(f"{name}: {rk.cost(circuit)} in {seconds:.1f} s; published {published}")


def every_pla():
    times = []
    for path in corpus_files("pla/*.pla"):
        function = rk.read_function(path)

        def attempt(function=function):
            try:
                return rk.cost(rk.synthesize(function))
            except rk.LimitError as refusal:
                return f"refused: {refusal}"

        outcome, seconds = timed(attempt)
        times.append(seconds)
        print(f"{path.name:14} {seconds:6.1f} s  {outcome}", flush=True)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"median {median(times):.2f} s, longest {max(times):.1f} s, peak {megabytes} MB")
    print(
        "o64 with 64 ancillas:",
        rk.cost(rk.synthesize(rk.read_function(CORPUS / "pla/o64.pla"), ancillas=64)),
    )


if __name__ == "__main__":
    run_named(revkit, identities, records, in_place, every_pla)
