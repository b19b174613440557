"""Control only the gates that write the results or the sign. That serves if no other reads them."""

from functools import cache

from revkit_lite.ir.block_rewrites import by_gates, under_controls
from revkit_lite.ir.blocks import Adding, Block, Call, Move, Pair, Part, Purpose, Uncompute
from revkit_lite.ir.gate import line_of


class _ReadError(Exception):
    """The results reach another line."""


def on_the_results(block: Block, results: range, count: int) -> Block | None:
    """Return a block that restores all but its results, with so many controls as its last lines."""
    signs = Adding(lambda gate: int(isinstance(gate, Move) and gate.purpose is Purpose.SIGN))

    @cache
    def controlled(block: Block, results: frozenset[int]) -> Block:
        controls = tuple(range(block.width, block.width + count))

        def piece(part: Part) -> list[Part]:
            if isinstance(part, Uncompute):
                if results.isdisjoint(
                    [part.target, *(line_of(x) for p in part.products for x in p)]
                ):
                    return [part]
                raise _ReadError
            if isinstance(part, Move):
                return _gate(part, results, controls)
            call = part.part if isinstance(part, Pair) else part
            assert isinstance(call, Call)
            inner = frozenset(k for k, line in enumerate(call.lines) if line_of(line) in results)
            if not inner and not signs.of(part):
                return [part]
            if call.block.template or any(k in call.block.clean for k in inner):
                raise _ReadError
            if isinstance(part, Pair):
                return piece(by_gates(part))
            return [Call(controlled(call.block, inner), call.lines + controls, call.backwards)]

        return under_controls(block, list(map(piece, block.parts)), count)

    try:
        return controlled(block, frozenset(results))
    except _ReadError:
        return None


def _gate(gate: Move, results: frozenset[int], controls: tuple[int, ...]) -> list[Part]:
    written = [line for line in gate.targets if line in results]
    if others := tuple(line for line in gate.targets if line not in results):
        if not results.isdisjoint(map(line_of, gate.controls)):
            raise _ReadError
        if not written:
            return [gate]
    rest = [gate._replace(targets=others)] if others else []
    return [*rest, *under(controls, gate._replace(targets=tuple(written)))]


def under(controls: tuple[int, ...], gate: Move) -> list[Part]:
    """Return a gate with more controls. Several targets share one Toffoli gate."""
    if gate.purpose is Purpose.SIGN:
        return [gate._replace(controls=gate.controls + controls)]
    first, *others = gate.targets
    if len(all_controls := gate.controls + controls) < 2:
        return [Move(Purpose.FLIP, all_controls, gate.targets)]
    spread: list[Part] = [Move(Purpose.FLIP, (first,), tuple(others))] if others else []
    return [*spread, Move(Purpose.FLIP, all_controls, (first,)), *spread]
