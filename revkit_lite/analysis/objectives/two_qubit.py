"""Runs of NCV gates on one pair of lines."""

from collections.abc import Sequence

from revkit_lite.analysis.objectives.gates import Gates
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate


class _TwoQubit(Gates):
    by_pair = True

    def circuit(self, gates: Sequence[Gate], width: int) -> int:
        operands = [gate.lines for gate in gates]
        for position, lines in enumerate(operands):
            if len(lines) > 2:
                raise RevkitError(
                    f"gate {position}, {gates[position]!r}, acts on more than two lines, so the "
                    "two_qubit model cannot price it; map the circuit with to_ncv first"
                )
        return count_runs(operands)

    def program(self, program: CliffordT) -> None:
        return None


def count_runs(operands: Sequence[Sequence[int]]) -> int:
    """Count runs of gates on one pair of lines. A one-line gate joins any run on its line."""
    run_on: dict[int, int] = {}
    alone = set()
    runs = 0
    for lines in operands:
        if len(lines) == 1:
            alone.add(lines[0])
        elif run_on.get(lines[0], -1) != run_on.get(lines[1]):
            runs += 1
            run_on[lines[0]] = run_on[lines[1]] = runs
    return runs + len(alone - run_on.keys())


OBJECTIVE = _TwoQubit()
