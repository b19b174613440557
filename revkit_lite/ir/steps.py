"""What each gate means: a sequence of controlled powers of NOT.

Simulators, provers and writers all read gates through `steps_of`.
"""

from collections.abc import Iterable, Iterator, Sequence

from revkit_lite.ir.gate import PERES_KINDS, Gate, Kind, line_of

# NOT is two quarter turns: V^2 = NOT and V^4 = I.
V, NOT, V_DAGGER = 1, 2, 3
KIND_OF_TURNS: dict[int, Kind] = {V: "v", NOT: "toffoli", V_DAGGER: "v_dagger"}

Step = tuple[int, tuple[int, ...], int]  # quarter turns, controls, target


def steps_of(gates: Iterable[Gate]) -> list[Step]:
    """Open Fredkin and Peres gates into steps of one target each."""
    steps: list[Step] = []
    for gate in gates:
        kind, controls, target = gate.kind, gate.controls, gate.targets[-1]
        if kind == "toffoli":
            steps.append((NOT, controls, target))
        elif kind in ("v", "v_dagger"):
            steps.append((V if kind == "v" else V_DAGGER, controls, target))
        else:
            middle = gate.targets[0]
            core = (NOT, tuple(sorted((*controls, middle), key=line_of)), target)
            if kind == "fredkin":
                steps += [(NOT, (target,), middle), core, (NOT, (target,), middle)]
            elif kind == "peres":
                steps += [core, (NOT, controls, middle)]
            else:
                steps += [(NOT, controls, middle), core]
    return steps


def gate_of(step: Step) -> Gate:
    """Return the gate that performs one step."""
    turns, controls, target = step
    return Gate(KIND_OF_TURNS[turns], controls, (target,))


def gates_of_steps(steps: Sequence[Step]) -> list[Gate]:
    """Return steps as gates. Equal steps share one gate."""
    made = {step: gate_of(step) for step in set(steps)}
    return [made[step] for step in steps]


def without_peres(gates: Iterable[Gate]) -> Iterator[Gate]:
    """Yield the gates, with each Peres gate as its Toffoli gate and its CNOT."""
    for gate in gates:
        yield from map(gate_of, steps_of([gate])) if gate.kind in PERES_KINDS else [gate]


def undo(steps: Iterable[Step]) -> list[Step]:
    """Return the inverse sequence."""
    return [(4 - turns, controls, target) for turns, controls, target in steps][::-1]


def support_of(steps: Iterable[Step]) -> list[int]:
    """Return the lines that the steps touch, in order."""
    signed: set[int] = set()
    for _, controls, target in steps:
        signed.add(target)
        signed.update(controls)
    return sorted(set(map(line_of, signed)))


def most_controls(steps: Iterable[Step]) -> int:
    """Return the controls of the widest step."""
    return max([len(controls) for _, controls, _ in steps], default=0)


def renumbered(steps: Iterable[Step], lines: Iterable[int]) -> list[Step]:
    """Return the steps with `lines` renamed 0, 1, 2 and so on."""
    index = {line: position for position, line in enumerate(lines)}
    index.update({~line: ~position for line, position in index.items()})
    return [
        (turns, tuple([index[control] for control in controls]), index[target])
        for turns, controls, target in steps
    ]


def with_positive_controls(steps: Iterable[Step]) -> list[Step]:
    """Replace each negative control by a positive one between two NOT gates."""
    result: list[Step] = []
    for turns, controls, target in steps:
        flips: list[Step] = [(NOT, (), ~control) for control in controls if control < 0]
        result += [*flips, (turns, tuple(map(line_of, controls)), target), *flips]
    return result
