"""Random Qiskit circuits of logic, phases and arithmetic, on random chips and layouts."""

import math

import numpy as np
import qiskit
from qiskit.circuit import library
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

from tests.generators.qiskit_circuits import EXCUSED, transpiled_both_ways

BASES = [["cx", "u"], ["cz", "rz", "sx", "x"], ["ecr", "rz", "sx", "x"], ["iswap", "rx", "rz"]]


def _angle(rng):
    return rng.choice([math.pi, math.pi, math.pi / 2, -math.pi / 4, rng.uniform(-3, 3)])


def _formula(rng, size):
    def clause():
        names = rng.sample(range(size), rng.randint(2, 3))
        return rng.choice([" | ", " ^ "]).join(f"{rng.choice(['', '~'])}x{i}" for i in names)

    return " & ".join(f"({clause()})" for _ in range(rng.randint(1, 3)))


def _gate(rng, width):
    size, half = rng.randint(3, min(width, 5)), rng.randint(1, (width - 1) // 2)
    state = rng.getrandbits(size - 1)
    kinds = [
        lambda: library.MCXGate(size - 1, ctrl_state=state),
        lambda: library.MCPhaseGate(_angle(rng), size - 1, ctrl_state=state),
        lambda: library.ZGate().control(size - 1, ctrl_state=state, annotated=rng.random() < 0.5),
        lambda: library.DiagonalGate([rng.choice([1, -1]) for _ in range(1 << size)]),
        lambda: library.DiagonalGate([np.exp(1j * _angle(rng)) for _ in range(8)]),
        lambda: library.PhaseOracleGate(_formula(rng, size)),
        lambda: library.BitFlipOracleGate(_formula(rng, 3)),
        lambda: rng.choice([library.HalfAdderGate, library.ModularAdderGate])(half),
        lambda: library.IntegerComparatorGate(size - 1, rng.randint(0, 1 << size - 1), state & 1),
        lambda: rng.choice([library.RZGate, library.CPhaseGate, library.RZZGate])(_angle(rng)),
        lambda: rng.choice([library.RYGate, library.CRYGate])(_angle(rng)),
    ]
    plain = ["ccx"] * 4 + ["cx"] * 3 + ["x", "x", "h", "h", "t", "z", "cz", "ccz", "swap", "cswap"]
    if rng.random() < 0.35:
        return rng.choice(kinds)()
    return library.get_standard_gate_name_mapping()[rng.choice(plain)]


def _extend(rng, circuit, own, count, depth=0):
    """Add gates, some of them between H gates, or wrapped as one."""
    for _ in range(count):
        if depth < 2 and rng.random() < 0.08:
            part = qiskit.QuantumCircuit(rng.randint(4, len(own)), global_phase=_angle(rng))
            _extend(rng, part, range(part.num_qubits), rng.randint(1, 3), depth + 1)
            circuit.append(part.to_instruction(), rng.sample(own, part.num_qubits))
            continue
        gate = _gate(rng, len(own))
        qubits = rng.sample(own, gate.num_qubits)
        steps = [(gate, qubits)]
        if rng.random() < 0.15:
            rim = library.HGate(), [rng.choice(qubits[-1:] * 3 + qubits)]
            steps = [rim, *steps, rim]
        for step in steps:
            circuit.append(*step)
        if rng.random() < 0.05:
            circuit.barrier(rng.sample(own, rng.randint(1, len(own))))


def some_circuit(rng):
    width, idle = rng.randint(4, 7), rng.choice([0, 0, 1, 2])
    circuit = qiskit.QuantumCircuit(width + idle, global_phase=_angle(rng))
    own = rng.sample(range(width + idle), width)
    for qubit in own[rng.choice([0, 0, 2]) :]:
        circuit.u(*(rng.uniform(0.3, 2.8) for _ in range(3)), qubit)
    _extend(rng, circuit, own, rng.randint(1, 10))
    return circuit


def some_chip(rng, width):
    """A tree, perhaps with a few more edges, of which some may point one way only."""
    size, both_ways = width + rng.randint(0, 2), rng.random() < 0.8
    wires = rng.sample(range(size), size)
    edges = [(wires[k], wires[rng.randrange(max(k - 3, 0), k)]) for k in range(1, size)]
    edges += [tuple(rng.sample(wires, 2)) for _ in range(rng.choice([0, 0, 1, 3]))]
    return CouplingMap(sorted({*edges, *(edge[::-1] for edge in edges * both_ways)}))


def uneven_target(chip, names):
    """Return a target whose pairs take turns at some two-qubit gates."""
    target, gates = Target(num_qubits=chip.size()), library.get_standard_gate_name_mapping()
    for name in ("rz", "sx", "x"):
        target.add_instruction(gates[name], {(wire,): None for wire in range(chip.size())})
    for turn, name in enumerate(names):
        if pairs := [pair for pair in chip.get_edges() if min(pair) % len(names) == turn]:
            target.add_instruction(gates[name], dict.fromkeys(pairs, InstructionProperties()))
    return target


def state_of(result, width):
    """Return the state of the circuit's own qubits, in their order, where all others are 0."""
    order = result.layout.final_index_layout(filter_ancillas=False)
    axes = [result.num_qubits - 1 - wire for wire in reversed(order)]
    state = Statevector(result).data.reshape((2,) * result.num_qubits)
    return state.transpose(axes).ravel()[: 1 << width]


def chip_case(rng):
    """The result has the same state, global phase included, and no more two-qubit gates."""
    circuit = some_circuit(rng)
    chip, width = some_chip(rng, circuit.num_qubits), circuit.num_qubits
    options = {
        "coupling_map": chip,
        "basis_gates": rng.choice(BASES[:3] * 3 + BASES[3:]),
        "optimization_level": rng.randint(1, 3),
        "qubits_initially_zero": rng.random() < 0.7,
        "seed_transpiler": rng.randrange(99),
    }
    if rng.random() < 0.15:
        del options["coupling_map"], options["basis_gates"]
        options["target"] = uneven_target(chip, rng.sample(["cx", "cz", "ecr", "iswap", "rzz"], 2))
    if rng.random() < 0.3:
        options["initial_layout"] = rng.sample(range(rng.choice([width, chip.size()])), width)
    elif rng.random() < 0.2:
        options["layout_method"] = rng.choice(["trivial", "dense", "sabre"])
    if (both := transpiled_both_ways(circuit, options)) is None:
        return EXCUSED
    plain, result = both
    assert result.num_nonlocal_gates() <= plain.num_nonlocal_gates(), circuit
    pairs = (each.qubits for each in result.data if each.name != "barrier" and each.qubits[1:])
    assert {tuple(result.find_bit(q).index for q in pair) for pair in pairs} <= {*chip.get_edges()}
    wanted = Statevector(circuit).data
    if np.allclose(state_of(result, width), wanted, atol=1e-4):
        return None
    assert not np.allclose(state_of(plain, width), wanted, atol=1e-4), circuit
    return EXCUSED
