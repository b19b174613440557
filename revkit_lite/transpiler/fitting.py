"""Write a Qiskit circuit so that it fits a chip as it is, and needs no swap."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.natives import FOREIGN, Native
from revkit_lite.mapping.chips.routing import routed
from revkit_lite.mapping.chips.shapes import MAX_QUBITS, Shape, part_of, parts_of, placements
from revkit_lite.transpiler.natives import append, natives_in

_PLACEMENTS = 32  # on each shape, of which only the best are searched
# Longer circuits are left to Qiskit's router, which is far quicker, and as good on many qubits.
_MAX_GATES, _FEW_QUBITS, _MAX_GATES_ON_MANY = 4_000, 10, 200


class Fitted(NamedTuple):
    """A `qiskit.QuantumCircuit` that fits once its permutation gates are taken as renamings."""

    circuit: Any
    cx_gates: int


class _Segment(NamedTuple):
    """Gates on the qubits that interact, and then instructions that leave them where they are."""

    gates: list[Native]
    others: list[Any]


class Fitting:
    """Takes a circuit of one-qubit gates, CX, CZ and swap gates, measurements and barriers."""

    def __init__(self, circuit: Any) -> None:
        self._circuit, self._data = circuit, list(circuit.data)
        joined = {q for each in self._data if _is_joining(each) for q in each.qubits}
        self.qubits = [index for index, qubit in enumerate(circuit.qubits) if qubit in joined]
        self.cx_gates = sum(map(_is_joining, self._data))
        most = _MAX_GATES if len(joined) <= _FEW_QUBITS else _MAX_GATES_ON_MANY
        is_small = len(joined) <= MAX_QUBITS and self.cx_gates <= most
        self._parts = list(self._split()) if is_small else []

    def _split(self) -> Iterator[_Segment]:
        """A barrier ends a part. So does the end, where the final measurements must stay."""
        index = {self._circuit.qubits[qubit]: line for line, qubit in enumerate(self.qubits)}
        final, busy = set[int](), set[Any]()
        for place, each in reversed(list(enumerate(self._data))):
            if each.name in ("measure", "barrier") and busy.isdisjoint(each.qubits + each.clbits):
                final.add(place)
            else:
                busy.update(each.qubits + each.clbits)
        part = _Segment([], [])
        for place, each in enumerate(self._data):
            if place in final:
                continue
            is_apart = not _is_joining(each) and (
                len(each.qubits) != 1 or each.qubits[0] not in index
            )
            if is_apart or each.name == "barrier":
                part.others.append(each)
                continue
            if any(other.name == "barrier" or other.clbits for other in part.others):
                yield part
                part = _Segment([], [])
            part.gates.extend(natives_in(each, tuple(index[q] for q in each.qubits), place))
        part.others.extend(self._data[place] for place in sorted(final))
        yield part

    def fitted(
        self, chip: tuple[int, ...], layout: Sequence[int] | None, breadth: int, limit: float
    ) -> Fitted | None:
        """Return the circuit in under `limit` CX gates. A `layout` has each qubit's wire."""
        gates, width = [gate for part in self._parts for gate in part.gates], len(self.qubits)
        if not gates or any(map(_is_unknown, gates)):
            return None
        if layout is not None:
            shape = part_of(chip, [layout[qubit] for qubit in self.qubits])
            return self._on(shape, [range(width)], breadth, limit) if shape else None
        found = [(placements(gates, shape, _PLACEMENTS), shape) for shape in parts_of(chip, width)]
        if not found:
            return None
        placed, shape = min(found, key=lambda each: each[0].price)
        return self._on(shape, placed.places, breadth, limit)

    def _on(
        self, shape: Shape, places: Sequence[Sequence[int]], breadth: int, limit: float = math.inf
    ) -> Fitted | None:
        library = import_extra("qiskit.circuit.library", "qiskit")
        result, spent = self._circuit.copy_empty_like(), 0
        for gates, others in self._parts:
            if (found := routed(gates, shape, places, breadth, limit - spent)) is None:
                return None
            on = {wire: self.qubits[line] for line, wire in enumerate(found.starts)}
            moved = [g._replace(qubits=tuple(map(on.__getitem__, g.qubits))) for g in found.gates]
            append(result, moved, self._data)
            if found.ends != found.starts:
                pattern = list(map(found.starts.index, found.ends))
                result.append(library.PermutationGate(pattern), self.qubits)
            for other in others:
                result._append(other)
            places, spent = [found.ends], spent + sum([gate.name == "cx" for gate in moved])
        return Fitted(result, spent)


def _is_joining(instruction: Any) -> bool:
    return len(instruction.qubits) > 1 and instruction.name != "barrier"


def _is_unknown(gate: Native) -> bool:
    return gate.name == FOREIGN and len(gate.qubits) > 1
