"""Rewrite nested blocks gate by gate. Each distinct block is rewritten once."""

from collections.abc import Callable, Sequence

import attrs

from revkit_lite.ir.blocks import (
    Block,
    Call,
    Label,
    Move,
    Pair,
    Part,
    Purpose,
    Tally,
    Uncompute,
    UnderControls,
    undone,
)


def gates_in(parts: Sequence[Part]) -> int:
    """Count the gates of some parts, as a `Tally` does."""
    return sum(map(_gates_in, parts))


def _gates_in(part: Part) -> int:
    if isinstance(part, Move):
        return len(part.targets) or 1
    if isinstance(part, Pair):
        return max(map(_gates_in, part))
    return part.block.tally.gates if isinstance(part, Call) else 1 + len(part.products)


def with_parts(block: Block, pieces: Sequence[Sequence[Part]], borrowed: int = 0) -> Block:
    """Return a block with a piece in the place of each part, and with more borrowed lines."""
    parts = [part for piece in pieces for part in piece]
    sites = [site for site, piece in zip(block.sites, pieces, strict=False) for _ in piece]
    tally = Tally(block.tally.price, block.tally.undoing_price, gates_in(parts))
    return Block(block.label, parts, block.ancillas, tally, sites, None, block.borrowed + borrowed)


def without_contract(block: Block) -> Block:
    """Return a block that no longer claims to do what its label states."""
    return attrs.evolve(block, label=block.label._replace(writer=None, words=None, under=None))


def under_controls(
    block: Block, pieces: Sequence[Sequence[Part]], count: int, backwards: bool = False
) -> Block:
    """Return a block with these pieces, which do or undo it where so many last lines fire."""
    made = without_contract(with_parts(block, pieces, count))
    under = UnderControls(range(block.width, made.width), block.label, backwards)
    return attrs.evolve(made, label=made.label._replace(under=under))


@attrs.frozen
class _Rewriting:
    rewritten: Callable[[Block], Block]
    writing: Callable[[Label], Sequence[Part]]
    template: Block

    def __call__(self, label: Label) -> Sequence[Part]:
        made = attrs.evolve(self.template, label=label, parts=self.writing(label))
        return self.rewritten(made).parts


class BlockRewriter:
    """A rewriting that is the same in both directions. A block that needs none stays as it is."""

    def __init__(self) -> None:
        self._done: dict[Block, Block] = {}

    def block(self, block: Block) -> Block:
        """Return a block as it is rewritten."""
        if block.template:
            if (template := self.block(block.template)) is block.template:
                return block
            parts = _Rewriting(self._rewritten, block.writing, block.template)
            label = block.label._replace(writer=template.label.writer)
            return attrs.evolve(template, label=label, parts=parts, template=template)
        if block not in self._done:
            self._done[block] = self._rewritten(block)
        return self._done[block]

    def _rewritten(self, block: Block) -> Block:
        raise NotImplementedError

    def _mapped(
        self, block: Block, piece: Callable[[Part], Sequence[Part]]
    ) -> list[Sequence[Part]]:
        """Return the piece for each part, or nothing if all stay. A pair has two to be mapped."""

        def mapped(part: Part) -> Sequence[Part]:
            return (
                [Pair(*mapped(part.part), *mapped(part.undoing))]
                if type(part) is Pair
                else piece(part)
            )

        pieces = list(map(mapped, parts := block.parts))
        return (
            [] if all([part] == each for part, each in zip(parts, pieces, strict=True)) else pieces
        )


class _Coherent(BlockRewriter):
    def _rewritten(self, block: Block) -> Block:
        pieces = list(map(self.piece, parts := block.parts))
        is_same = all([part] == piece for part, piece in zip(parts, pieces, strict=True))
        return block if is_same else with_parts(block, pieces)

    def piece(self, part: Part) -> list[Part]:
        if isinstance(part, Uncompute):
            return [Move(Purpose.FLIP, product, (part.target,)) for product in part.products]
        if isinstance(part, Pair):
            is_the_other = self.piece(part.undoing) == [part.undoing]
            return undone([part.undoing]) if is_the_other else self.piece(part.part)
        return [part._replace(block=self.block(part.block)) if isinstance(part, Call) else part]


def coherent(call: Call) -> Call:
    """Return a call that erases its tables by gates, and never by measurement."""
    return call._replace(block=_Coherent().block(call.block))


def by_gates(pair: Pair) -> Part:
    """Return the one call that does what a pair does, and never measures."""
    (call,) = _Coherent().piece(pair)
    return call


class _SignsAsFlips(BlockRewriter):
    def _rewritten(self, block: Block) -> Block:
        def piece(part: Part) -> list[Part]:
            if isinstance(part, Move) and part.purpose is Purpose.SIGN:
                return [Move(Purpose.FLIP, part.controls, (block.width,))]
            if isinstance(part, Call) and (inner := self.block(part.block)) is not part.block:
                return [Call(inner, (*part.lines, block.width), part.backwards)]
            return [part]

        pieces = self._mapped(block, piece)
        return without_contract(with_parts(block, pieces, borrowed=1)) if pieces else block


def with_signs_as_flips(call: Call) -> Call:
    """Return a call on one more, last line, which it flips where it flipped the sign.

    >>> from revkit_lite.ir.blocks import Label, whole
    >>> sign = Block(Label("sign", (2,)), [Move(Purpose.SIGN, (0, 1), ())], 0, Tally(0, 0, 1))
    >>> with_signs_as_flips(whole(sign)).block.parts[0][1:]
    ((0, 1), (2,))
    """
    if (block := _SignsAsFlips().block(call.block)) is call.block:
        block = attrs.evolve(block, borrowed=block.borrowed + 1)
    return Call(block, (*call.lines, len(call.lines)), call.backwards)
