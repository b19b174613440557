"""Which SAT solver serves `equivalent` best: `python -m tests.benchmarks.solvers`."""

import random
import time
from contextlib import AbstractContextManager
from types import SimpleNamespace
from unittest import mock

import pycryptosat

import revkit_lite as rk
from revkit_lite.analysis.proof import sat
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.ir.steps import steps_of
from tests.analysis.test_equivalence import multiplier
from tests.benchmarks.common import timed
from tests.support import random_circuit

SECONDS = 10


class CryptoMiniSat(AbstractContextManager):
    """pycryptosat behind the part of python-sat's interface that the library uses."""

    def __init__(self, name):
        self._solver = pycryptosat.Solver()

    def __exit__(self, *_):
        return None

    def add_clause(self, clause):
        self._solver.add_clause(clause)

    def conf_budget(self, conflicts):
        self._conflicts = conflicts

    def solve_limited(self, assumptions):
        for literal in assumptions:
            self._solver.add_clause([literal, -literal])
        answer, self._model = self._solver.solve(assumptions, confl_limit=self._conflicts)
        return answer

    def get_model(self):
        return [v if value else -v for v, value in enumerate(self._model) if v]


def pairs():
    for bits in (4, 5, 6):
        yield (
            f"multiplier of {bits} bits, reordered",
            multiplier(bits, False),
            multiplier(bits, True),
        )
    for bits in (8, 12):
        yield (
            f"multiplier of {bits} bits, optimized",
            multiplier(bits, False),
            rk.optimize(multiplier(bits, False)),
        )
    for seed in range(3):
        circuit = random_circuit(random.Random(seed), 40, 150, max_controls=14)
        yield f"random {seed}, in NCT gates", circuit, rk.to_nct(rk.optimize(circuit))
    for seed in range(6):
        rng = random.Random(seed)
        cubes = [(rng.sample(range(24), 7), rng.choice((24, 25, 26))) for _ in range(20 + 6 * seed)]
        gates = [rk.toffoli(*(rng.choice((i, ~i)) for i in lines), t) for lines, t in cubes]
        circuit = rk.Circuit(28, gates)
        yield f"ESOP of {len(gates)} cubes, in NCT gates", circuit, rk.to_nct(rk.optimize(circuit))
    for seed in range(3):
        circuit = random_circuit(random.Random(seed), 9 + seed, 1500 << seed, ("toffoli",))
        yield f"{circuit.num_lines} lines, collapsed", circuit, rk.optimize(circuit)


def main():
    other = mock.patch.object(sat, "import_extra", lambda *_: SimpleNamespace(Solver=CryptoMiniSat))
    for name, first, second in pairs():
        miter, _ = Miter.on_support(steps_of(first), steps_of(second))
        sample = miter.sample(1024, 4096)
        results = [timed(sat.by_sat, miter, sample, time.monotonic() + SECONDS)]
        with other:
            results.append(timed(sat.by_sat, miter, sample, time.monotonic() + SECONDS))
        cells = [f"{verdict.status} in {seconds:.2f} s" for verdict, seconds in results]
        print(f"{name:36} CaDiCaL {cells[0]:22} CryptoMiniSat {cells[1]}", flush=True)


if __name__ == "__main__":
    main()
