"""The cheapest way to control a compiled function."""

import warnings
from contextlib import suppress

import attrs

from revkit_lite.compiler.blocks.builder import BlockLibrary, OutOfAncillasError
from revkit_lite.compiler.control.mirrors import between_mirrors
from revkit_lite.compiler.control.parking import by_parking, further_ancillas
from revkit_lite.compiler.control.results import on_the_results
from revkit_lite.compiler.stage5_emit.narrowing import narrowed
from revkit_lite.ir.blocks import Block, Call, is_deferred, toffoli_counter, whole
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.routine import Compiled

_WORTH_QUBITS = 3  # parking takes more qubits, so any other way must take this many times its gates
_FEW_GATES = 200  # and so many more, since a small routine is simulated, where qubits count most


def controlled_call(compiled: Compiled, count: int, library: BlockLibrary) -> Call:
    """Return a call whose last lines are so many controls.

    Deferred tables cannot take a control, so around those the data is parked on any budget.

    >>> from revkit_lite import compile_function, controlled, cost
    >>> options = {"form": "in_place", "measure": True}
    >>> add = compile_function(lambda x, y: (x, (x + y) % 2**32), [32, 32], **options)
    >>> cost(add), cost(controlled(add))
    (31, 63)
    """
    block, toffolis = compiled.call.block, toffoli_counter(compiled.measure)
    check_limit("lines", block.width + count + 1, MAX_LINES)
    plain = _on_its_own_lines(compiled, block, count, library)
    if not plain:  # a gate touches every line, and needs one to borrow
        plain = _on_its_own_lines(
            compiled, attrs.evolve(block, ancillas=block.ancillas + 1), count, library
        )
    best = min(plain, key=toffolis.of, default=None)
    data = block.width if compiled.garbage else compiled.own_lines
    width = block.width + further_ancillas(data, count)
    if best and width + count > MAX_LINES:
        return best
    check_limit("lines", width + count, MAX_LINES, "give the function a control of its own")
    parked = narrowed(whole(by_parking(block, data, compiled.rows[0], count, library)))
    if best and toffolis.of(best) <= _WORTH_QUBITS * toffolis.of(parked) + _FEW_GATES:
        return best
    if best and (needed := width - compiled.own_lines) > compiled.most_ancillas:
        warnings.warn(
            f"under a control, {compiled.signature.name} takes {toffolis.of(best):,} Toffoli "
            f"gates; compiled with ancillas={needed} it would take about {toffolis.of(parked):,}",
            stacklevel=4,
        )
        return best
    return parked


def _on_its_own_lines(
    compiled: Compiled, block: Block, count: int, library: BlockLibrary
) -> list[Call]:
    found = []
    if compiled.form != "in_place" and not compiled.garbage:
        found.append(on_the_results(block, compiled.result_lines, count))
    if not is_deferred(block):
        zeros = range(0) if compiled.garbage else range(compiled.own_lines, block.width)
        found.append(between_mirrors(block, zeros, count, library))
    calls = []
    for each in filter(None, found):
        with suppress(OutOfAncillasError):
            calls.append(narrowed(whole(each)))
    return calls
