"""Open operations into their ANDs, since bits can often be undone where their word cannot.

In `x * (2 * x + 1)`, no operand is left to undo the product by. But each bit of it is that bit of
x, XORed with a function of the lower ones.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from itertools import chain

from revkit_lite.compiler.blocks.builder import BlockLibrary, alone, side_by_side
from revkit_lite.compiler.dataflow.graph import Bits, Dataflow, Decomposition, Operation, Split
from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.steering.meter import Meter

_MAX_GATES = 200_000  # of one operation


def inlined(dataflow: Dataflow, names: Container[str], meter: Meter | None = None) -> Dataflow:
    """Return the same function, with ANDs in place of the operations of some names.

    >>> from revkit_lite.compiler.dataflow.operations import less
    >>> dataflow = Dataflow(4)
    >>> a, b, c, d = dataflow.inputs
    >>> dataflow.outputs += dataflow.perform(less, (a, b), (c, d))
    >>> [each.name for each in inlined(dataflow, ["a comparison of 2 bits"]).operations]
    ['an AND', 'an AND']
    """
    result = Dataflow(len(dataflow.inputs), meter)
    result.inputs = list(dataflow.inputs)
    literals = dict(zip(dataflow.inputs, dataflow.inputs, strict=True))

    def moved(bits: Bits) -> Bits:
        return tuple(
            result.xor_of(map(literals.__getitem__, dataflow.atoms(x))) ^ x & 1 for x in bits
        )

    for operation, atoms in zip(dataflow.operations, dataflow.results, strict=True):
        made: Bits
        result.origin = operation.origin
        if operation.is_a_name:
            made = (result.named(*moved(dataflow.gates[atoms[0]])),)
        elif atoms[0] in dataflow.gates:
            made = (result.all_of(moved(dataflow.gates[atoms[0]])),)
        elif operation.name in names:
            made = _simulated(result, _moved_candidate(operation.candidates[0], moved))
        else:
            made = result.added(_moved(operation, moved))
        literals.update(zip(atoms, made, strict=False))
    result.outputs = list(moved(tuple(dataflow.outputs)))
    result.ranges = {moved(word): known for word, known in dataflow.ranges.items()}
    return result


def _moved_candidate(candidate: Decomposition, moved: Callable[[Bits], Bits]) -> Decomposition:
    return Decomposition(
        moved(candidate.host), tuple(map(moved, candidate.reads)), candidate.action
    )


def _moved(operation: Operation, moved: Callable[[Bits], Bits]) -> Operation:
    def split(last: Decomposition, rest: Callable[[], Operation]) -> Split:
        return Split(_moved_candidate(last, moved), lambda: _moved(rest(), moved))

    def splits() -> Iterator[Split]:
        return (split(*each) for each in (operation.splits() if operation.splits else ()))

    return operation._replace(
        candidates=[_moved_candidate(candidate, moved) for candidate in operation.candidates],
        splits=splits,
    )


def _simulated(dataflow: Dataflow, candidate: Decomposition) -> Bits:
    """Run an action on literals, by the plainest decomposition of each block."""
    words = [*candidate.reads, candidate.host]
    registers = side_by_side(map(len, words))
    library = BlockLibrary(lambda _, controls: controls // 2, False, style="plain")
    call = alone(library, candidate.action.__call__, registers, MAX_LINES - sum(map(len, words)))
    check_limit("gates of a step that is undone bit by bit", call.block.tally.gates, _MAX_GATES)
    values = defaultdict(int, enumerate(chain(*words)))
    for _, controls, target in steps_of_call(call):
        fires = dataflow.all_of(values[line_of(each)] ^ (each < 0) for each in controls)
        values[target] = dataflow.xor(values[target], fires)
    return tuple(values[line] for line in registers[-1])
