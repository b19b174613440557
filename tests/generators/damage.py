"""Damage nested blocks in one place, at any depth, and tell by simulation whether that shows."""

import attrs

from revkit_lite.analysis.routine_check import confirm_call
from revkit_lite.compiler.blocks.builder import (
    BlockLibrary,
    Builder,
    OutOfAncillasError,
    side_by_side,
)
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.blocks import Call, Move, Pair, Purpose, Uncompute, whole
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_values import results_on

TABLES = "table", "multipliers", "factors"


def calls_in(parts):
    for part in parts:
        yield from (x for x in (part if isinstance(part, Pair) else [part]) if isinstance(x, Call))


def with_parts(block, parts):
    """A deferred block stays so, and is written in this way whatever its table."""
    if not block.template:
        return attrs.evolve(block, parts=parts(block.parts), sites=())
    return attrs.evolve(block, parts=lambda label: parts(block.writing(label)))


def replaced(rng, block, change, everywhere):
    """Return a block in which one, at a random depth, is changed: in one call, or in all."""
    calls = list(calls_in(block.parts))
    if not calls or rng.random() < 0.3:
        return change(block)
    old = rng.choice(calls)
    if old.block.template or block.template:  # their callees are made anew each time
        return (
            change(block) if block.template else _called(block, old, change(old.block), everywhere)
        )
    return _called(block, old, replaced(rng, old.block, change, everywhere), everywhere)


def _called(block, old, new, everywhere):
    def swapped(part):
        if isinstance(part, Pair):
            return Pair(*map(swapped, part))
        is_hit = part is old or (everywhere and isinstance(part, Call) and part.block is old.block)
        return part._replace(block=new) if is_hit else part

    return new and with_parts(block, lambda parts: list(map(swapped, parts)))


def _edited(rng, block, wanted, edit):
    places = [k for k, part in enumerate(block.parts) if wanted(part)]
    if not places:
        return None
    k = rng.choice(places)
    new = edit(block.parts[k])
    return with_parts(block, lambda parts: [*parts[:k], *new, *parts[k + 1 :]])


def _inserted(rng, block, gate):
    k = rng.randint(0, len(block.parts))
    return with_parts(block, lambda parts: [*parts[:k], gate, *parts[k:]])


def dropped_part(rng, block, _):
    return _edited(rng, block, lambda _: True, lambda _: [])


def added_gate(rng, block, _):
    target, *controls = rng.sample(range(block.width), rng.randint(1, min(block.width, 3)))
    controls = tuple(rng.choice([line, ~line]) for line in controls)
    gates = Move(Purpose.FLIP, controls, (target,)), Move(Purpose.SIGN, controls, ())
    return _inserted(rng, block, rng.choice(gates))


def wide_gate(rng, block, values):
    """Up to 30 controls, which fire at the block's start on a row that is known."""
    if block.width < 2 or not (start := values.get(block)):
        return None
    target, *controls = rng.sample(range(block.width), min(block.width, 31))
    controls = tuple(line if start[line] else ~line for line in controls)
    gate = rng.choice([Move(Purpose.FLIP, controls, (target,)), Move(Purpose.SIGN, controls, ())])
    return with_parts(block, lambda parts: [gate, *parts])


def missing_phase_fix(rng, block, _):
    def is_fixed(part):
        return part.products if isinstance(part, Uncompute) else _is(part, Purpose.UNAND)

    def without_one(part):
        if isinstance(part, Move):
            return [Uncompute([], *part.targets)]
        k = rng.randrange(len(part.products))
        return [part._replace(products=[*part.products[:k], *part.products[k + 1 :]])]

    return _edited(rng, block, is_fixed, without_one)


def _is(part, *purposes):
    return isinstance(part, Move) and part.purpose in purposes


def other_purpose(rng, block, _):
    purposes = [each for each in Purpose if each is not Purpose.SIGN]
    return _edited(
        rng,
        block,
        lambda part: _is(part, *purposes) and len(part.controls) == 2,
        lambda gate: [
            gate._replace(purpose=rng.choice([x for x in purposes if x is not gate.purpose]))
        ],
    )


def miswired_call(rng, block, _):
    def edit(call):
        lines, a, b = list(call.lines), *(rng.randrange(len(call.lines)) for _ in "ab")
        lines[a], lines[b] = (~lines[a], ~lines[a]) if a == b else (lines[b], lines[a])
        return [
            rng.choice(
                [call._replace(lines=tuple(lines)), call._replace(backwards=not call.backwards)]
            )
        ]

    return _edited(rng, block, lambda part: isinstance(part, Call) and part.lines, edit)


def wrong_table_row(rng, block, _):
    """The block is true to its own table, which is not the one that its caller means."""
    options = dict(block.label.options)
    name = next((x for x in TABLES if isinstance(options.get(x), tuple) and options[x]), None)
    if not name or not block.label.writer:
        return None
    table, row = list(options[name]), rng.randrange(len(options[name]))
    table[row] = table[row - 1] if table[row] != table[row - 1] else table[row] ^ 1
    library = BlockLibrary(lambda *_: 1, any(isinstance(x, Uncompute | Pair) for x in block.parts))
    builder = Builder(library, block.clean)
    try:
        block.label.writer(
            builder, *side_by_side(block.label.sizes), **options | {name: tuple(table)}
        )
    except (OutOfAncillasError, ValueError, IndexError):
        return None
    (call,) = builder.parts
    return attrs.evolve(call.block, ancillas=block.ancillas, borrowed=block.borrowed)


def round_short(rng, block, _):
    """Leave out the last of the calls that have the commonest name."""
    names = [x.block.label.name if isinstance(x, Call) else None for x in block.parts]
    if names.count(name := max(filter(None, names), key=names.count, default="")) < 3:
        return None
    k = len(names) - 1 - names[::-1].index(name)
    return with_parts(block, lambda parts: [*parts[:k], *parts[k + 1 :]])


DAMAGES = [
    dropped_part,
    added_gate,
    wide_gate,
    missing_phase_fix,
    other_purpose,
    miswired_call,
    wrong_table_row,
    round_short,
]


class _Watching(BlockRun):
    def __init__(self):
        super().__init__(1)
        self.starts = {}

    def after(self, call, planes):
        if not call.backwards and call.block not in self.starts:
            self.starts[call.block] = [planes[line_of(x)] ^ (x < 0) for x in call.lines]
        return super().after(call, planes)


def damaged(rng, block, row):
    """Return the name of some damage and a block that has it. A wide gate fires on `row`."""
    watching = _Watching()
    watching.after(whole(block), list(columns_of([row], block.width)))
    while True:
        damage = rng.choice(DAMAGES)
        for _ in range(10):
            found = replaced(
                rng, block, lambda x, f=damage: f(rng, x, watching.starts), rng.random() < 0.5
            )
            if found:
                return damage.__name__, found


def is_wrong_on(claim, block, row):
    """Run the gates on one row, which must be in the claim's domain."""
    words, run = claim.words, BlockRun(1)
    (wanted,), (sign,) = (
        results_on(each, [row])
        for each in (words, words._replace(outputs=(claim.sign,), output_widths=(1,)))
    )
    (end,) = columns_of(run.after(whole(block), list(columns_of([row], block.width))), 1)
    if claim.garbage:
        end = end >> claim.first_output & (1 << sum(words.output_widths)) - 1
    return bool(run.faults) or (end, run.signs) != (wanted, sign)


def is_seen_to_be_wrong(function, layout, claim, block, row):
    """Up to 16 free lines this is the truth, but for relative phases."""
    try:
        return is_wrong_on(claim, block, row) or not confirm_call(function, layout, whole(block))
    except (VerificationError, TypeError):  # the latter if a measurement is undone
        return True
