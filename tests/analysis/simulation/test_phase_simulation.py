import random

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.phase_simulation import run_program
from revkit_lite.ir.clifford_t import Statement
from tests.mapping.clifford_t.states import run


def random_program(rng):
    """Return H gates around rotations on parities, which leave few rows in superposition."""
    layer, inner = (
        [Statement("h", (qubit,)) for qubit in rng.sample(range(4), rng.randint(1, 3))],
        [],
    )
    for _ in range(rng.randint(1, 5)):
        mixing = [Statement("cx", tuple(rng.sample(range(4), 2))) for _ in range(rng.randrange(4))]
        name = rng.choice(["z", "z", "cz", "cz", "s", "sdg", "t", "tdg", "x"])
        gate = Statement(name, tuple(rng.sample(range(4), 1 + (name == "cz"))))
        inner += [*mixing, *[gate] * rng.choice([1, 2, 4]), *reversed(mixing)]
    position = rng.randint(0, len(inner))
    return [*layer, *inner[:position], *layer[: rng.random() < 0.2], *inner[position:], *layer]


@pytest.mark.parametrize("seed", range(10))
def test_each_row_that_is_not_lost_has_its_exact_amplitude(seed):
    rng, judged = random.Random(seed), 0
    for _ in range(60):
        program = rk.CliffordT(4, tuple(random_program(rng)))
        planes, phases, lost = run_program(program.statements, every_row([None] * 4))
        for row in (row for row in range(16) if not lost >> row & 1):
            image, eighths = (
                sum((p >> row & 1) << i for i, p in enumerate(x)) for x in (planes, phases)
            )
            assert np.isclose(
                run(program, np.eye(16)[row], rng)[image], np.exp(0.25j * np.pi * eighths)
            )
            judged += 1
    assert judged > 200
