"""Open operations into their ANDs, since bits can often be undone where their word cannot.

In `x * (2 * x + 1)`, no operand is left to undo the product by. But each bit of it is that bit of
x, XORed with a function of the lower ones.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from itertools import chain

from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.blocks.builder import Workshop, alone, side_by_side
from revkit_lite.synthesis.plans.program import Bits, Operation, Program, Split, Way

_MAX_GATES = 200_000  # of one operation


def inlined(program: Program, names: Container[str], meter: Meter | None = None) -> Program:
    """Return the same function, with ANDs in place of the operations of some names.

    >>> from revkit_lite.synthesis.words.operations import less
    >>> program = Program(4)
    >>> program.outputs += program.perform(less, *zip(program.inputs[::2], program.inputs[1::2]))
    >>> [each.name for each in inlined(program, ["a comparison of 2 bits"]).operations]
    ['an AND', 'an AND']
    """
    result = Program(len(program.inputs), meter)
    result.inputs = list(program.inputs)
    literals = dict(zip(program.inputs, program.inputs, strict=True))

    def moved(bits: Bits) -> Bits:
        return tuple(
            result.xor_of(map(literals.__getitem__, program.atoms(x))) ^ x & 1 for x in bits
        )

    for operation, atoms in zip(program.operations, program.results, strict=True):
        made: Bits
        if operation.is_a_name:
            made = (result.named(*moved(program.gates[atoms[0]])),)
        elif atoms[0] in program.gates:
            made = (result.all_of(moved(program.gates[atoms[0]])),)
        elif operation.name in names:
            made = _simulated(result, _moved_way(operation.ways[0], moved))
        else:
            made = result.added(_moved(operation, moved))
        literals.update(zip(atoms, made, strict=False))
    result.outputs = list(moved(tuple(program.outputs)))
    result.ranges = {moved(word): known for word, known in program.ranges.items()}
    return result


def _moved_way(way: Way, moved: Callable[[Bits], Bits]) -> Way:
    return Way(moved(way.host), tuple(map(moved, way.reads)), way.action)


def _moved(operation: Operation, moved: Callable[[Bits], Bits]) -> Operation:
    def split(last: Way, rest: Callable[[], Operation]) -> Split:
        return Split(_moved_way(last, moved), lambda: _moved(rest(), moved))

    def splits() -> Iterator[Split]:
        return (split(*each) for each in (operation.splits() if operation.splits else ()))

    return operation._replace(
        ways=[_moved_way(way, moved) for way in operation.ways], splits=splits
    )


def _simulated(program: Program, way: Way) -> Bits:
    """Run an action on literals, in the plainest way of each block."""
    words = [*way.reads, way.host]
    registers = side_by_side(map(len, words))
    workshop = Workshop(lambda _, controls: controls // 2, False, style="plain")
    call = alone(workshop, way.action, registers, MAX_LINES - sum(map(len, words)))
    check_limit("gates of a step that is undone bit by bit", call.block.tally.gates, _MAX_GATES)
    values = defaultdict(int, enumerate(chain(*words)))
    for _, controls, target in steps_of_call(call):
        fires = program.all_of(values[line_of(each)] ^ (each < 0) for each in controls)
        values[target] = program.xor(values[target], fires)
    return tuple(values[line] for line in registers[-1])
