import heapq
import random
from functools import cache

import pytest

from revkit_lite import Circuit, cost, optimize
from revkit_lite.ir.ops import gates_of
from revkit_lite.synthesis.permutations.three_lines import gates_on
from tests.differential import far_controls_are_dear
from tests.support import images, random_circuit, run_gate


@cache
def optimal_costs(model):
    """Dijkstra's algorithm over all permutations of three lines."""
    moves = [
        (bytes(run_gate(gate, row % 8) for row in range(256)), cost(Circuit(3, [gate]), model))
        for gate in gates_of(gates_on(3))
    ]
    found, heap = {}, [(0, bytes(range(8)))]
    while heap:
        price, table = heapq.heappop(heap)
        if table not in found:
            found[table] = price
            for move, step in moves:
                if (moved := table.translate(move)) not in found:
                    heapq.heappush(heap, (price + step, moved))
    return found


@pytest.mark.parametrize("model", ["quantum", "gates", far_controls_are_dear])
def test_three_line_circuits_come_out_optimal(model):
    for seed in range(25):
        circuit = random_circuit(random.Random(seed), 3, 2 + seed * seed // 4, ("toffoli",))
        assert (
            cost(optimize(circuit, objective=model), model)
            == optimal_costs(model)[bytes(images(circuit))]
        )
