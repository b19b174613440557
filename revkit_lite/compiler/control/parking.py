"""Control a block from outside: where the controls are off, park the data and run an example.

The example's results are known, so CNOT gates clear them before the data comes back. That takes an
AND and an ancilla for each line of data, however long the block is.
"""

from revkit_lite.algebra.cubes import bits
from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.ir.blocks import Block, Label, Site, whole
from revkit_lite.ir.routine import CheckedRow


def further_ancillas(data: int, count: int) -> int:
    """Return how many ancillas parking so many lines takes, under so many controls."""
    return data + (count > 1)


def by_parking(
    block: Block, data: int, example: CheckedRow, count: int, library: BlockLibrary
) -> Block:
    """Return a block on further ancillas and then its controls. Its first lines are the `data`."""
    end = block.width + further_ancillas(data, count)
    b = Builder(library, range(block.width, end))
    controls = range(end, end + count)

    def park() -> None:
        if count > 1:
            all_of(b, controls, [end - 1], clean=True)
        for line, place in enumerate(parked):
            b.hit([is_off, line], [place], clean=True)
            b.flip([place], line)

    with b.ancillas(end - block.width) as ancillas:
        parked, is_off = ancillas[:data], ~(ancillas[-1] if count > 1 else end)
        with b.around(park):
            b.flip([is_off], *bits(example.start))
            b.parts.append(whole(block))
            b.flip([is_off], *bits(example.end))
            if example.is_negated:
                b.hit([is_off], [])
    own, sites = block.clean.start, [Site(None, end)] * len(b.parts)
    label = Label(block.label.name, block.label.sizes)
    return Block(label, b.parts, end - own, library.tally(b.parts), sites, borrowed=count)
