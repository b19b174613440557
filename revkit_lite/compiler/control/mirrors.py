"""Control every part but those that a later part undoes. This takes no further qubit.

With the controls off, the parts that are left free run on other values than they were made for. So
each must work on any values, given the lines that are known to be 0 then. The others are opened, or
written again with a control of their own.
"""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from itertools import accumulate, pairwise
from typing import Any

import attrs

from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, OutOfAncillasError
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.compiler.control.results import under
from revkit_lite.ir.block_rewrites import by_gates, gates_in, under_controls
from revkit_lite.ir.blocks import Block, Call, Move, Pair, Part, Purpose, Uncompute, undone
from revkit_lite.ir.gate import line_of
from revkit_lite.passes.mirrors import nested_partners

# These need nothing of their values, unless an option says that `out` or the top of y is clean.
_CONTROLLABLE = {"add", "add_constant", "increment", "less", "below", "wide_and"}
_TABLES = {"xor_table", "sign_table"}
_TOTAL = {*_CONTROLLABLE, *_TABLES, "add_product", "gather"}
_CLEAN = ("clean", "clean_top")


def between_mirrors(block: Block, zeros: range, count: int, library: BlockLibrary) -> Block:
    """Return a block with so many controls as its last lines. `zeros` are 0 when those are off."""

    @cache
    def controlled(block: Block, backwards: bool, zeros: frozenset[int]) -> Block:
        controls = tuple(range(block.width, block.width + count))
        if backwards:
            block = attrs.evolve(block, parts=undone(block.parts), sites=block.sites[::-1])
        parts, known = block.parts, set(zeros)
        partners, pieces = _partners(parts), list[list[Part]]()
        freed: dict[int, tuple[Part, set[int]]] = {}  # what a later part becomes, and gives back
        for position, part in enumerate(parts):
            if position in freed:
                closing, lines = freed[position]
                pieces.append([closing])
                known |= lines
            elif partners.get(position, 0) > position and (opening := _free(part, known)):
                pieces.append([opening])
                lines = known.intersection(_written(opening))
                freed[partners[position]] = undone([opening])[0], lines
                known -= lines
            else:
                pieces.append(piece(part, known, controls))
        return under_controls(block, pieces, count, backwards)

    def piece(part: Part, zeros: set[int], controls: tuple[int, ...]) -> list[Part]:
        if isinstance(part, Pair):
            return piece(by_gates(part), zeros, controls)
        if isinstance(part, Uncompute):
            flips = (Move(Purpose.FLIP, product, (part.target,)) for product in part.products)
            return [gate for flip in flips for gate in under(controls, flip)]
        if isinstance(part, Move):
            return under(controls, part)
        with suppress(OutOfAncillasError):
            if part.block.label.writer and part.block.label.name in _CONTROLLABLE | _TABLES:
                free = sorted(zeros.intersection(part.lines[k] for k in part.block.clean))
                return _written_again(Builder(library, free), part, controls)
        inner = frozenset(k for k, line in enumerate(part.lines) if line in zeros)
        return [Call(controlled(part.block, part.backwards, inner), part.lines + controls)]

    return controlled(block, False, frozenset(zeros))


def _partners(parts: Sequence[Part]) -> dict[int, int]:
    keys = [object() if isinstance(part, Uncompute) else part for part in parts]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    undoing = (None if isinstance(part, Uncompute) else undone([part])[0] for part in parts)
    weights = [gates_in([part]) for part in parts]
    return nested_partners(
        [numbers[x] for x in keys], [numbers.get(x, -1) for x in undoing], weights
    )


def _registers(call: Call) -> dict[str, Sequence[int]]:
    label = call.block.label
    spans = pairwise(accumulate(label.sizes, initial=0))
    return {
        name: call.lines[a:b]
        for name, (a, b) in zip(label.writer.contract.registers, spans, strict=True)
    }


def _written(part: Part) -> Iterable[int]:
    if isinstance(part, Pair):
        return _written(part.part)
    if isinstance(part, Call):
        return map(line_of, part.lines[: part.block.clean.start])
    return part.targets if isinstance(part, Move) else [part.target]


def _free(part: Part, zeros: set[int]) -> Part | None:
    """Return a part in a form that works on any values, or None if it has none."""
    if isinstance(part, Move):
        is_kept = part.purpose is Purpose.SIGN or (
            part.purpose is Purpose.AND and part.targets[0] in zeros
        )
        return part if is_kept else part._replace(purpose=Purpose.FLIP)
    call = part.part if isinstance(part, Pair) else part
    if not isinstance(call, Call) or not call.block.label.writer:
        return None
    name, options = call.block.label.name, call.block.label.options
    calls = [
        each for each in (part if isinstance(part, Pair) else [part]) if isinstance(each, Call)
    ]
    needed = [each.lines[k] for each in calls for k in each.block.clean]
    if isinstance(part, Pair) or any(value for option, value in options if option in _CLEAN):
        if call.backwards or name not in _TOTAL:
            return None
        needed += _registers(call).get("out") or _registers(call).get("y", ())[-1:]
    return part if name in _TOTAL and zeros.issuperset(needed) else None


def _written_again(b: Builder, call: Call, controls: tuple[int, ...]) -> list[Part]:
    label, registers = call.block.label, _registers(call)
    options: dict[str, Any] = {
        name: False if name in _CLEAN else value for name, value in label.options
    }
    name = next(name for name in ("control", "controls", "index") if name in registers)
    with ExitStack() as held:
        fires = [*controls, *(() if name == "index" else registers[name])]
        if len(fires) > 1 and label.name != "wide_and":
            line = held.enter_context(b.ancillas(1))
            held.enter_context(b.around(all_of, b, fires, line, clean=True))
            fires = line
        if name == "index":  # as its lowest bit, so that a lookup skips the rows where it is off
            fires += registers[name]
            options["table"] = tuple(x for entry in options["table"] for x in (0, entry))
        with b.backwards(call.backwards):
            label.writer(b, *(registers | {name: fires}).values(), **options)
    return b.parts
