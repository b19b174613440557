"""Blocks as Qualtran bloqs on plain qubits. Importing this module needs Qualtran."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.blocks import Call, Move, Purpose, Uncompute, Vented, vented_form, whole
from revkit_lite.ir.definitions import Definition, positive_parts
from revkit_lite.ir.vents import Vent, flat_form, with_vents

qualtran = import_extra("qualtran", "qualtran")
_gates = import_extra("qualtran.bloqs.basic_gates", "qualtran")
_costs = import_extra("qualtran.resource_counting", "qualtran")
_AND = import_extra("qualtran.bloqs.mcmt", "qualtran").And()
_UNAND, _TOFFOLI, _HADAMARD = _AND.adjoint(), _gates.Toffoli(), _gates.Hadamard()

# By the number of controls.
_FLIPS = _gates.XGate(), _gates.CNOT(), _TOFFOLI
_SIGNS = _gates.GlobalPhase(exponent=1), _gates.ZGate(), _gates.CZ()


class NestedBloq(qualtran.Bloq):  # type: ignore[name-defined,misc]
    """A bloq that knows its qubits, so that Qualtran need not open it to count them."""

    @property
    def width(self) -> int:
        """The qubits, ancillas included."""
        raise NotImplementedError

    def my_static_costs(self, cost_key: Any) -> Any:
        """Answer `QubitCount`. All else is added up through the call graph."""
        return self.width if isinstance(cost_key, _costs.QubitCount) else NotImplemented


class _OnQubits(NestedBloq):
    @cached_property
    def signature(self) -> Any:
        return qualtran.Signature([qualtran.Register("q", qualtran.QBit(), (self.width,))])


@attrs.frozen(slots=False, repr=False)
class Erase(_OnQubits):
    """Measure the last qubit, which holds a sum of `products` of the others, and mend the sign."""

    products: tuple[tuple[int, ...], ...]

    @cached_property
    def width(self) -> int:
        return 2 + max((line for product in self.products for line in product), default=-1)

    def build_call_graph(self, ssa: Any) -> dict[Any, int]:
        """Return the measurement, and each gate that its outcome may call for."""
        return {_gates.MeasureX(): 1, **Counter(_SIGNS[len(each)] for each in self.products)}

    def on_classical_vals(self, q: Any) -> dict[str, Any]:
        """Clear the last qubit, if it holds what it should."""
        if q[-1] != sum(all(q[line] for line in each) for each in self.products) % 2:
            raise ValueError("the qubit does not hold the sum that is to be erased")
        return {"q": np.array([*q[:-1], 0], q.dtype)}

    def __repr__(self) -> str:
        return "Erase"

    __str__ = __repr__


@attrs.frozen(slots=False, repr=False)
class VentedBloq(_OnQubits):
    """A block that keeps outcomes for later. It is counted and run, but not opened."""

    vented: Vented

    @property
    def width(self) -> int:
        return self.vented.first_record

    def build_call_graph(self, ssa: Any) -> dict[Any, int]:
        """Count its gates, its measurements, and each sign that an outcome may call for."""
        counts: Counter[Any] = Counter()
        for gate in with_vents(positive_parts(flat_form(self.vented), False), self.width):
            if isinstance(gate, Move):
                counts[_flip(gate, measure=True)] += len(gate.targets)
            else:
                counts[
                    _gates.MeasureX() if isinstance(gate, Vent) else _SIGNS[len(gate.controls)]
                ] += 1
        return dict(counts)

    def on_classical_vals(self, q: Any) -> dict[str, Any]:
        """Run its gates."""
        block = self.vented.block
        planes = BlockRun(1).after(whole(block), [*map(int, q), *[0] * (block.width - len(q))])
        return {"q": np.array(planes[: len(q)], q.dtype)}

    def __repr__(self) -> str:
        return self.vented.block.label.name

    __str__ = __repr__


@attrs.frozen(slots=False, repr=False)
class BlockBloq(_OnQubits):
    """Without `measure`, an AND is undone by a Toffoli gate, since Qualtran's `And†` measures."""

    definition: Definition
    measure: bool

    @property
    def width(self) -> int:
        return self.definition.block.width

    def _steps(self, counting: bool) -> Iterator[tuple[Any, tuple[int, ...], tuple[int, ...]]]:
        """Yield each bloq, the lines that all its calls share, and the last line of each call."""
        for part in positive_parts(self.definition.block, self.definition.backwards):
            if isinstance(part, Call) and (vented := vented_form(part, self.measure)):
                yield VentedBloq(vented), part.lines[: vented.first_record], ()
            elif isinstance(part, Call):
                block = (part.block.template if counting else None) or part.block
                inner = attrs.evolve(self.definition, block=block, backwards=part.backwards)
                yield BlockBloq(inner, self.measure), part.lines, ()
            elif isinstance(part, Uncompute):
                lines = dict.fromkeys(line for each in part.products for line in each)
                place = {line: k for k, line in enumerate(lines)}.__getitem__
                products = tuple(tuple(map(place, each)) for each in part.products)
                yield Erase(products), tuple(lines), (part.target,)
            elif part.purpose is not Purpose.SIGN:
                yield _flip(part, self.measure), part.controls, part.targets
            elif len(part.controls) < 3:
                yield _SIGNS[len(part.controls)], part.controls, ()
            else:
                turn = _HADAMARD, part.controls[-1:], ()
                yield from (turn, (_TOFFOLI, part.controls, ()), turn)

    def build_call_graph(self, ssa: Any) -> dict[Any, int]:
        """Count the callees. Lookups that differ only in their entries count as one bloq."""
        counts: Counter[Any] = Counter()
        for bloq, _, targets in self._steps(counting=True):
            counts[bloq] += len(targets) or 1
        return dict(counts)

    def added(self, bb: Any, qubits: Sequence[Any]) -> list[Any]:
        """Add the gates to a `BloqBuilder`. None stands for a 0 that is not allocated."""
        qubits = list(qubits)
        for bloq, shared, targets in self._steps(counting=False):
            for lines in [(*shared, target) for target in targets] or [shared]:
                for line, qubit in zip(
                    lines, _added(bb, bloq, [qubits[x] for x in lines]), strict=True
                ):
                    qubits[line] = qubit
        return qubits

    def build_composite_bloq(self, bb: Any, q: Any) -> dict[str, Any]:
        """Open the block by one level."""
        return {"q": np.array(_allocated(bb, self.added(bb, q)), object)}

    def adjoint(self) -> BlockBloq:
        """Return the block backwards."""
        return BlockBloq(self.definition.inverse(), self.measure)

    def __repr__(self) -> str:
        return self.definition.name

    __str__ = __repr__


def _flip(gate: Move, measure: bool) -> Any:
    if len(gate.controls) == 2 and gate.purpose is Purpose.AND:
        return _AND
    is_measured = len(gate.controls) == 2 and gate.purpose is Purpose.UNAND and measure
    return _UNAND if is_measured else _FLIPS[len(gate.controls)]


def _allocated(bb: Any, qubits: Sequence[Any]) -> list[Any]:
    return [qubit or bb.allocate(dtype=qualtran.QBit()) for qubit in qubits]


def _added(bb: Any, bloq: Any, qubits: list[Any]) -> list[Any]:
    """Apply a bloq to qubits in the order of its signature. `And` allocates its own target."""
    if bloq is _AND and (zero := qubits.pop()):
        bb.free(zero)
    given, arguments = iter(_allocated(bb, qubits)), {}
    for register in bloq.signature.lefts():
        several = [next(given) for _ in range(register.total_bits())]
        arguments[register.name] = np.array(several, object) if register.shape else several[0]
    ends = [qubit for end in bb.add_t(bloq, **arguments) for qubit in np.ravel(end)]
    return [*ends, None] if bloq is _UNAND else ends
