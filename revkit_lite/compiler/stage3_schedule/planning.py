"""Find the reversible steps of a dataflow, by undoing it from its outputs.

An operation's turn comes when all that read it are undone. Its results then turn back into a word
that it was made from, or are XORed out, given its other operands. Operands that are not at hand are
computed, and so are erased in their own turn. What cannot be computed either is lost information:
it becomes garbage, or else the function has no plan.

Outputs beyond the layout's are relations: XORs that are known to be 0. In the turn of its latest
operation, a relation gives the rest of its XOR, as a test of a result may give one of an input.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from revkit_lite.algebra.cubes import gather_bits, mask_of
from revkit_lite.algebra.literals import is_negated
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.compiler.dataflow.graph import NOTHING, Action, Dataflow, Decomposition, Operation
from revkit_lite.compiler.dataflow.operations import looking_up
from revkit_lite.compiler.stage3_schedule.clusters import Inverse
from revkit_lite.compiler.stage3_schedule.steps import Act, Copy, Drop, Plan, Read, Take, mirrored
from revkit_lite.compiler.stage3_schedule.wires import Wires
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.word_graph import Origin
from revkit_lite.steering.meter import Meter

# The bits that may be computed for one step. A step that needs few goes before one that needs many.
_ALLOWANCES = (64, 512, 4096, math.inf)
_MAX_INVERSE_BITS = 16  # of the index of a table that is read backwards


class StuckError(Exception):
    """Information is lost. The message names the step."""

    origin: Origin | None = None
    lost: Sequence[int] = ()  # input bits that the step depends on, and that are not at hand
    obstacles: frozenset[str] = frozenset()  # the operations to open into ANDs, by their names


def planned(
    dataflow: Dataflow, layout: Layout, meter: Meter | None = None, recomputes: bool = True
) -> Plan:
    """Return a plan. Unless it `recomputes` them, all operands that are missing become garbage.

    >>> dataflow = Dataflow(3)
    >>> a, b, c = dataflow.inputs
    >>> dataflow.outputs = [a, b, dataflow.xor(c, dataflow.and_(a, b))]
    >>> [step.name for step in planned(dataflow, Layout("in_place", 3, 3)).steps]
    ['an AND']
    """
    return Planner(dataflow, layout, meter, recomputes).plan()


def bennett(plan: Plan, layout: Layout) -> Plan:
    """Given a plan in place with garbage, return one that copies its outputs and undoes it."""
    results = [wire for wire in plan.ends if wire is not None]
    copies = [~wire for wire in results] if layout.output_lines else []
    steps = list(map(mirrored, reversed(plan.steps)))
    steps += map(Copy, results, copies)
    if layout.form == "phase":
        steps.append(_sign_of(Read(results)))
    steps += plan.steps
    ends = [*plan.starts, *copies]
    if layout.form == "output":
        return Plan(ends, [], [*steps, *map(Drop, copies)], plan.starts)
    return Plan(ends, [], steps, ends)


class Planner:
    """The operations that are still to be undone, and the wires."""

    def __init__(
        self, dataflow: Dataflow, layout: Layout, meter: Meter | None, recomputes: bool
    ) -> None:
        self._dataflow, self._layout, self._wires = dataflow, layout, Wires(meter)
        self._allowances = _ALLOWANCES if recomputes else ()
        self._garbage: list[int] = []
        self._related: set[int] = set()  # the operations whose relations have been used
        self._pending: dict[int, Operation] = {}
        self._readers = Counter[int]()
        self._equals: dict[
            int, int
        ] = {}  # an earlier XOR, by an atom that a relation equates to it
        for relation in dataflow.outputs[layout.outputs :]:
            if (atom := max(dataflow.atoms(relation), default=0)) in dataflow.makers:
                self._equals.setdefault(atom, dataflow.xor(relation, atom))
        waiting = list(self._makers([*dataflow.outputs[: layout.outputs], *self._equals]))
        while waiting:
            if (index := waiting.pop()) not in self._pending:
                self._pending[index] = dataflow.operations[index]
                sources = self._sources(index)
                self._readers.update(sources)
                waiting += sources
        self._ready = {index for index in self._pending if not self._readers[index]}

    def plan(self) -> Plan:
        """Undo all, or raise `StuckError`."""
        dataflow, layout, wires = self._dataflow, self._layout, self._wires
        given, results = dataflow.inputs, dataflow.outputs[: layout.outputs]
        if layout.form == "oracle":
            before = dataflow.fresh(len(results))
            given, results = [*given, *before], list(map(dataflow.xor, results, before))
        ends: list[int | None] = []
        if layout.form != "in_place":
            is_kept = not layout.garbage or layout.form == "phase"
            ends = [self._end(bit) if is_kept else None for bit in dataflow.inputs]
        if layout.form == "phase":
            self._sign(*results)
        else:
            ends += map(self._end, results)
        while self._ready:
            self._advance()
        self._keep(given, None)
        starts = [min(wires.summands(dataflow.atoms(bit)), default=None) for bit in given]
        return Plan(ends, self._garbage, wires.steps, starts)

    def _end(self, literal: int) -> int:
        self._put(wire := self._wires.new(), literal)
        return wire

    def _advance(self) -> None:
        """Undo all that is at hand, or else take the least step that lets the plan go on."""
        turns = sorted(self._ready, reverse=True)
        if sum([self._undo(index, 0) for index in turns]):
            return
        for allowance in self._allowances:
            if any(self._undo(index, allowance) for index in turns):
                return
        if self._allowances and any(map(self._split, turns)):
            return
        if self._last_resort(turns):
            return
        operation, results = self._pending[turns[0]], self._dataflow.results[turns[0]]
        options = [[*chain(*candidate.reads), *results] for candidate in operation.candidates]
        options += [list(chain(*operation.candidates[0].reads))] if operation.xor else []
        fewest = min(options, key=lambda bits: sum(not self._has(bit) for bit in bits))
        self._keep(fewest, operation)

    def _undo(self, index: int, allowance: float) -> bool:
        operation, results = self._pending[index], self._dataflow.results[index]
        if (
            self._equals
            and index not in self._related
            and not self._equals.keys().isdisjoint(results)
        ):
            return self._relate(index, allowance)
        if not self._wires.mention(results):
            self._replace(index, None)
        elif operation.is_a_name:
            (atom,), (literal,) = results, operation.candidates[0].host
            self._wires.substitute(atom, self._dataflow.atoms(literal))
            self._replace(index, None)
        elif all(map(self._has, results)):
            for candidate in operation.candidates:
                if self._provide(chain(*candidate.reads), allowance):
                    self._turn_back(index, candidate)
                    return True
            return self._recover(index, allowance) and self._undo(index, 0)
        elif operation.xor and self._provide(operands_of(operation), allowance):
            targets = self._wires.isolate(results)
            held = [self._wires.lift(wire) for wire in targets]
            masks = [mask_of(i for i, bit in enumerate(results) if bit in each) for each in held]
            self._act(operation, _xoring(operation, masks), targets, undoes=True)
            for wire, atoms in zip(targets, held, strict=True):
                self._wires.put(wire, atoms.difference(results))
            self._replace(index, None)
        else:
            return self._complete(index, allowance) and self._undo(index, 0)
        return True

    def _complete(self, index: int, allowance: float) -> bool:
        """Compute the results that are missing. The low half of a product takes half the gates."""
        operation, results = self._pending[index], self._dataflow.results[index]
        count = max(k for k, atom in enumerate(results, 1) if not self._has(atom))
        if not operation.low or count == len(results):
            return self._provide(results, allowance)
        low = operation.low(count)
        if allowance < count or not self._provide(operands_of(low), allowance - count):
            return False
        self._do(operation, low.candidates[0], results[:count])
        return True

    def _relate(self, index: int, allowance: float) -> bool:
        """Copy or compute an operation's results, and take them for what they are equal to."""
        operation, results = self._pending[index], self._dataflow.results[index]
        related = tuple(atom for atom in results if atom in self._equals)
        if all(map(self._has, related)):
            candidate, results = Decomposition(related, (), NOTHING), related
        elif self._provide(operands_of(operation), allowance):
            candidate = operation.candidates[0]
        else:
            return False
        self._do(operation, candidate, [self._equals.get(atom, atom) for atom in results])
        self._related.add(index)
        return True

    def _turn_back(self, index: int, candidate: Decomposition) -> None:
        wires = self._wires_to_undo(index, candidate)
        self._act(self._pending[index], candidate, wires, undoes=True)
        for wire, literal in zip(wires, candidate.host, strict=True):
            self._put(wire, literal)
        self._replace(index, None)

    def _wires_to_undo(self, index: int, candidate: Decomposition) -> list[int]:
        """Return wires with just an operation's results, and as many more as its host has."""
        wires = self._wires.isolate(self._dataflow.results[index])
        for wire in wires:
            self._wires.lift(wire)
        return wires + self._taken(len(candidate.host) - len(wires))

    def _split(self, index: int) -> bool:
        """Undo a part of an operation. Nothing reads its atoms now, so they stand for the rest."""
        operation, results = self._pending[index], self._dataflow.results[index]
        for candidate, rest in operation.splits() if operation.splits else ():
            if all(map(self._has, results)) and self._provide(chain(*candidate.reads), math.inf):
                self._act(operation, candidate, self._wires.isolate(results), undoes=True)
                self._replace(index, rest())
                return True
        return False

    def _recover(self, index: int, allowance: float) -> bool:
        """Get back what an operation read, if its results and the bits at hand tell that."""
        operation, results = self._pending[index], self._dataflow.results[index]
        candidate = operation.candidates[0]
        if operation.is_involution and allowance == math.inf:
            (bits,) = candidate.reads
            self._do(operation, candidate._replace(reads=(results,)), bits)
            return True
        if not operation.table:
            return False
        (bits,) = candidate.reads
        kept = [i for i, bit in enumerate(bits) if self._has(bit)]
        lost = [i for i in range(len(bits)) if i not in kept]
        known = (*results, *(bits[i] for i in kept))
        if len(known) > (_MAX_INVERSE_BITS if allowance == math.inf else len(bits)):
            return False
        inverse: dict[int, int] = {}
        for row, value in enumerate(operation.table):
            if value is not None:
                key, wanted = value | gather_bits(row, kept) << len(results), gather_bits(row, lost)
                if inverse.setdefault(key, wanted) != wanted:
                    return False
        table = tuple(inverse.get(key, 0) for key in range(1 << len(known)))
        self._look_up(operation, Inverse(known, tuple(bits[i] for i in lost), table))
        return True

    def _look_up(self, operation: Operation, inverse: Inverse) -> None:
        lookup = looking_up(inverse.known, inverse.table, len(inverse.lost))
        self._do(operation._replace(name=f"the inverse of {operation.name}"), lookup, inverse.lost)

    def _last_resort(self, turns: Sequence[int]) -> bool:
        """Take a step by other means, if there are any."""
        return False

    def _obstacles(self) -> frozenset[str]:
        return frozenset()

    def _provide(self, literals: Iterable[int], allowance: float) -> bool:
        """Compute what some bits need, if that can be done within an allowance of new bits."""
        if (wanted := self._wanted(literals, allowance)) is None:
            return False
        self._compute(wanted)
        return True

    def _wanted(self, literals: Iterable[int], allowance: float) -> list[int] | None:
        dataflow, wanted, waiting = self._dataflow, set[int](), list(literals)
        while waiting:
            atoms = set(dataflow.atoms(waiting.pop()))
            while not self._wires.spans(atoms):
                atoms.remove(atom := max(atoms))
                if (maker := dataflow.makers.get(atom)) in wanted or self._has(atom):
                    continue
                if maker is None or (allowance := allowance - self._pending[maker].width) < 0:
                    return None
                wanted.add(maker)
                waiting += operands_of(self._pending[maker])
        return sorted(wanted)

    def _compute(self, indices: Iterable[int]) -> None:
        for index in indices:
            operation = self._pending[index]
            self._do(operation, operation.candidates[0], self._dataflow.results[index])

    def _do(self, operation: Operation, candidate: Decomposition, results: Sequence[int]) -> None:
        """Compute some bits onto new wires."""
        wires = self._taken(len(candidate.host))
        self._copy(candidate.host, wires)
        if candidate.action is not NOTHING:
            self._act(operation, candidate, wires)
        self._wires.steps += map(Drop, wires[len(results) :])
        for wire, literal in zip(wires, results, strict=False):
            self._put(wire, literal)

    def _copy(self, literals: Sequence[int], wires: Sequence[int]) -> None:
        for wire, (sources, negated) in zip(wires, map(self._read, literals), strict=True):
            self._wires.steps += [
                Copy(source, wire) for source in [*sources, *([None] if negated else [])]
            ]

    def _sign(self, literal: int) -> None:
        """A test that nothing else reads flips the sign itself, and never gets a line."""
        if is_negated(literal):
            self._wires.steps.append(Act("a global sign", Action(all_of), [[]], [], False))
        for atom in sorted(self._dataflow.atoms(literal)):
            index = self._dataflow.makers.get(atom, -1)
            test = self._pending[index] if index in self._ready else None
            if test and test.xor and test.width == 1:
                self._provide(operands_of(test), math.inf)
                self._act(test, _xoring(test, []), [])
            else:
                self._provide([atom], math.inf)
                self._wires.steps.append(_sign_of(self._read(atom)))

    def _keep(self, literals: Sequence[int], step: Operation | None) -> None:
        for literal in literals:
            if not self._has(literal):
                if not self._layout.garbage:
                    error = StuckError(step.name if step else "")
                    error.origin, error.lost = step and step.origin, self._lost(literals)
                    error.obstacles = self._obstacles()
                    raise error
                self._garbage.append(self._end(literal))

    def _lost(self, literals: Sequence[int]) -> list[int]:
        seen, atoms, waiting = set[int](), set[int](), literals
        while waiting := [atom for atom in self._atoms(waiting) - atoms if not self._has(atom)]:
            atoms.update(waiting)
            seen |= (makers := self._makers(waiting) - seen)
            waiting = [x for k in makers for x in operands_of(self._dataflow.operations[k])]
        return [line for line, atom in enumerate(self._dataflow.inputs) if atom in atoms]

    def _sources(self, index: int) -> set[int]:
        """Return the operations that must wait for this one to be undone."""
        results = self._dataflow.results[index] if self._equals else ()
        equals = [self._equals[atom] for atom in results if atom in self._equals]
        return self._makers([*operands_of(self._pending[index]), *equals]) - {index}

    def _replace(self, index: int, rest: Operation | None) -> None:
        sources = self._sources(index)
        del self._pending[index]
        if rest:
            self._pending[index] = rest._replace(origin=self._dataflow.operations[index].origin)
            sources -= self._sources(index)
        else:
            self._ready.remove(index)
        self._readers.subtract(sources)
        self._ready.update(source for source in sources if not self._readers[source])

    def _makers(self, literals: Iterable[int]) -> set[int]:
        makers = self._dataflow.makers
        return {makers[atom] for atom in self._atoms(literals) if atom in makers}

    def _atoms(self, literals: Iterable[int]) -> set[int]:
        return set[int]().union(*map(self._dataflow.atoms, literals))

    def _has(self, literal: int) -> bool:
        return self._wires.spans(self._dataflow.atoms(literal))

    def _read(self, literal: int) -> Read:
        return Read(self._wires.summands(self._dataflow.atoms(literal)), bool(literal & 1))

    def _put(self, wire: int, literal: int) -> None:
        self._wires.put(wire, self._dataflow.atoms(literal), bool(literal & 1))

    def _taken(self, count: int) -> list[int]:
        wires = [self._wires.new() for _ in range(count)]
        self._wires.steps += map(Take, wires)
        return wires

    def _act(
        self,
        operation: Operation,
        candidate: Decomposition,
        wires: Sequence[int],
        undoes: bool = False,
    ) -> None:
        words = [list(map(self._read, bits)) for bits in candidate.reads]
        act = Act(operation.name, candidate.action, words, wires, undoes, operation.origin)
        self._wires.steps.append(act)


def _xoring(operation: Operation, masks: Sequence[int]) -> Decomposition:
    assert operation.xor is not None
    return operation.candidates[0]._replace(action=operation.xor(masks))


def _sign_of(bit: Read) -> Act:
    return Act("a sign", Action(all_of), [[bit]], [], False)


def operands_of(operation: Operation) -> Iterable[int]:
    """Return the bits that an operation is made from."""
    candidate = operation.candidates[0]
    return chain(candidate.host, *candidate.reads)
