"""Random Qiskit circuits with control flow, judged by following every outcome exactly."""

import warnings
from collections import defaultdict

import numpy as np
import qiskit
from qiskit.circuit import CASE_DEFAULT, Clbit, library
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator, random_clifford

import revkit_lite as rk

FLOW = ["if_else", "switch_case", "for_loop", "while_loop", "box"]
EXCUSED = "excused"
BASES = [["cx", "u"], ["cx", "u"], ["cz", "rz", "sx", "x"], ["ccx", "cx", "u"], None]


def _logic(rng, circuit):
    lines = rng.sample(range(circuit.num_qubits), rng.randint(3, min(circuit.num_qubits, 5)))
    for _ in range(rng.randint(2, 4)):
        *controls, target = lines[-rng.choice([1, 2, 3, 3, 3, len(lines)]) :]
        if controls:
            circuit.mcx(controls, target, ctrl_state=rng.getrandbits(len(controls)))
        else:
            circuit.x(target)
        if rng.random() < 0.3:
            rng.shuffle(lines)


def _foreign(rng):
    kinds = [
        lambda: random_clifford(2, seed=rng.randrange(99)),
        lambda: library.CUGate(np.pi, 0, np.pi, rng.choice([0, 0.3])).control(2, annotated=False),
        lambda: library.SwapGate().control(1, annotated=True),
        lambda: library.PermutationGate([1, 2, 0]),
        lambda: library.LinearFunction([[1, 1], [0, 1]]),
        lambda: library.UnitaryGate(np.eye(4)[[1, 2, 3, 0]]),
        library.RCCXGate,
        library.CSwapGate,
    ]
    return rng.choice(kinds)()


def _condition(rng, circuit, flag):
    (register,) = circuit.cregs
    a, b = rng.sample(list(register), 2)
    tests = [(a, 1), (a, 0), (register, rng.randrange(4)), expr.bit_xor(a, b), expr.logic_not(a)]
    return rng.choice(tests + [flag] * 2 * (flag is not None))


def _step(rng, circuit, flag, depth):
    qubit, bit = rng.randrange(circuit.num_qubits), rng.choice(circuit.clbits)
    kinds = ["logic"] * 5 + ["h", "measure", "measure", "other", "foreign", "store", "bare if"]
    kind = rng.choice(kinds + ["if", "if", "switch", "for", "while", "box"] * (depth < 2))

    def body():
        for _ in range(rng.randint(1, 2)):
            _step(rng, circuit, flag, depth + 1)

    if kind == "logic":
        _logic(rng, circuit)
    elif kind == "h":
        circuit.h(qubit)
    elif kind == "measure":
        circuit.measure(qubit, bit)
    elif kind == "other":
        rng.choice([circuit.reset, circuit.barrier, circuit.t])(qubit)
    elif kind == "foreign" and not depth:
        gate = _foreign(rng)
        circuit.append(gate, rng.sample(range(circuit.num_qubits), gate.num_qubits))
    elif kind == "store" and flag is not None:
        circuit.store(flag, rng.choice([bit, expr.logic_not(flag)]))
    elif kind == "bare if" and not depth:  # its condition's bits are not among its operands
        flip = qiskit.QuantumCircuit(1)
        flip.x(0)
        circuit.if_test(_condition(rng, circuit, None), flip, [qubit], [])
    elif kind == "if":
        with circuit.if_test(_condition(rng, circuit, flag)) as otherwise:
            body()
        if rng.random() < 0.4:
            with otherwise:
                body()
    elif kind == "switch":
        with circuit.switch(circuit.cregs[0]) as case:
            for label in (rng.randrange(4), CASE_DEFAULT):
                with case(label):
                    body()
    elif kind == "for":
        with circuit.for_loop(range(2)):
            body()
    elif kind == "while":  # which runs once at most
        with circuit.while_loop((bit, 1)):
            body()
            circuit.reset(qubit)
            circuit.measure(qubit, bit)
    elif kind == "box":
        with circuit.box():
            body()
    else:
        circuit.x(qubit)


def some_circuit(rng):
    circuit = qiskit.QuantumCircuit(rng.randint(4, 6), 2)
    flag = circuit.add_var("flag", False) if rng.random() < 0.4 else None
    for qubit in rng.sample(range(circuit.num_qubits), rng.randint(0, 4)):
        circuit.ry(rng.uniform(0.5, 2.5), qubit)
    for _ in range(rng.randint(3, 9)):
        _step(rng, circuit, flag, 0)
    return circuit


def _value(node, memory, bits):
    if isinstance(node, tuple):
        return _value(node[0], memory, bits) == node[1]
    if isinstance(node, Clbit):
        return memory.get(bits[node], 0)
    if isinstance(node, qiskit.ClassicalRegister):
        return sum(_value(bit, memory, bits) << k for k, bit in enumerate(node))
    if isinstance(node, expr.Var):
        return memory.get(node.name, 0) if node.standalone else _value(node.var, memory, bits)
    if isinstance(node, expr.Binary):
        return _value(node.left, memory, bits) ^ _value(node.right, memory, bits)
    return int(
        node.value if isinstance(node, expr.Value) else not _value(node.operand, memory, bits)
    )


def _applied(matrix, state, places):
    """A state is a density matrix, with an axis for each qubit's row and then for its column."""
    count, half = len(places), state.ndim // 2
    for gate, shift in ((matrix, 0), (matrix.conj(), half)):
        axes = [place + shift for place in reversed(places)]
        state = np.tensordot(gate.reshape((2,) * 2 * count), state, (range(count, 2 * count), axes))
        state = np.moveaxis(state, range(count), axes)
    return state


def _blocks(operation, memory, bits):
    if operation.name == "if_else":
        return operation.blocks[not _value(operation.condition, memory, bits) :][:1]
    if operation.name == "while_loop":
        return operation.blocks * _value(operation.condition, memory, bits)
    if operation.name == "switch_case":
        cases = operation.cases()
        return [cases.get(_value(operation.target, memory, bits), cases[CASE_DEFAULT])]
    return operation.blocks * (2 if operation.name == "for_loop" else 1)


def _outcomes(instruction, memory, state, qubits, bits):
    operation, places = instruction.operation, [qubits[qubit] for qubit in instruction.qubits]
    if operation.name in ("measure", "reset"):
        for value in (0, 1):
            matrix = np.zeros((2, 2))
            matrix[value * (operation.name == "measure"), value] = 1
            written = {bits[bit]: value for bit in instruction.clbits}
            yield memory | written, _applied(matrix, state, places)
    elif operation.name == "store":
        yield memory | {operation.lvalue.name: _value(operation.rvalue, memory, bits)}, state
    elif instruction.is_control_flow():
        branches = [(memory, state)]
        for block in _blocks(operation, memory, bits):
            inner = bits | dict(zip(block.clbits, map(bits.get, instruction.clbits), strict=True))
            branches = _run(block, branches, dict(zip(block.qubits, places, strict=True)), inner)
        yield from branches
    else:
        yield (
            memory,
            state
            if operation.name == "barrier"
            else _applied(Operator(operation).data, state, places),
        )


def _run(circuit, branches, qubits, bits):
    for instruction in circuit.data:
        merged = defaultdict(int)
        for branch in branches:
            for memory, state in _outcomes(instruction, *branch, qubits, bits):
                merged[frozenset(item for item in memory.items() if item[1])] += state
        branches = [(dict(key), state) for key, state in merged.items() if abs(state).max() > 1e-12]
    return branches


def final_states(circuit):
    """Return, for each content of the classical bits, the qubits' state times its chance."""
    state = np.zeros((2,) * 2 * circuit.num_qubits, complex)
    state.flat[0] = 1
    qubits, bits = ({x: k for k, x in enumerate(xs)} for xs in (circuit.qubits, circuit.clbits))
    order = circuit.layout.final_index_layout() if circuit.layout else range(circuit.num_qubits)
    axes = [*order, *(circuit.num_qubits + place for place in order)]
    branches = _run(circuit, [({}, state)], qubits, bits)
    return {frozenset(memory.items()): state.transpose(axes) for memory, state in branches}


def agree(first, second):
    return all(np.allclose(first.get(k, 0), second.get(k, 0), atol=1e-5) for k in first | second)


def transpiled_both_ways(circuit, options):
    """Return the results without and with the plug-in, or None if Qiskit alone fails."""
    with warnings.catch_warnings(action="ignore"):
        try:
            plain = qiskit.transpile(circuit, **options)
        except qiskit.QiskitError:
            return None
        return plain, qiskit.transpile(circuit, init_method="revkit", **options)


def qiskit_case(rng):
    """Return EXCUSED if Qiskit, without the plug-in, fails or changes the state too."""
    circuit, basis = some_circuit(rng), rng.choice(BASES)
    wanted = final_states(circuit)
    if rng.random() < 0.4:
        result = rk.qiskit_pass(objective=rng.choice(["cx", "quantum", "gates"]))(circuit)
        assert agree(wanted, final_states(result)), circuit
        return None
    options = {"basis_gates": basis and basis + FLOW, "optimization_level": rng.randint(1, 3)}
    options |= {"qubits_initially_zero": rng.random() < 0.5, "seed_transpiler": 0}
    if basis and "ccx" not in basis and rng.random() < 0.4:
        options["coupling_map"] = qiskit.transpiler.CouplingMap.from_line(circuit.num_qubits)
    if (both := transpiled_both_ways(circuit, options)) is None:
        return EXCUSED
    plain, result = both
    if agree(wanted, final_states(result)):
        return None
    # Qiskit itself changes states that are about to be measured, or no longer matter.
    assert not agree(wanted, final_states(plain)), circuit
    return EXCUSED
