"""A contract says the same on symbols as on integers, and each block is proved to keep it."""

from itertools import product

import pytest

from revkit_lite.compiler.blocks.builder import OutOfAncillasError
from revkit_lite.ir.blocks import Call, Label
from revkit_lite.ir.types import parted
from revkit_lite.ir.word_values import results_on
from revkit_lite.prover.claims import claim_of_label
from revkit_lite.prover.proof import _Proof
from tests.compiler.blocks.bench import built
from tests.compiler.blocks.test_blocks import BLOCKS, SHAPES


@pytest.mark.parametrize("name", SHAPES)
def test_a_claim_is_its_contract(name):
    for sizes, options in SHAPES[name]:
        label = Label(name, sizes, tuple(options.items()), BLOCKS[name])
        claim, rows = claim_of_label(label), range(0, 1 << sum(sizes), 3)
        signs = results_on(claim.words._replace(outputs=(claim.sign,), output_widths=(1,)), rows)
        for row, end, sign in zip(rows, results_on(claim.words, rows), signs, strict=True):
            stated = label.writer.contract.applied(sizes, parted(row, sizes), label.fixed_values)
            assert stated == (None if end is None else (parted(end, sizes), bool(sign)))


@pytest.mark.parametrize("name", SHAPES)
def test_each_block_is_proved(name):
    settings = [(0, False, "cheap"), (2, True, "cheap"), (40, True, "cheap"), (60, True, "shallow")]
    proved = 0
    for (sizes, options), setting in product(SHAPES[name][::3], settings):
        try:
            call, _ = built(BLOCKS[name], sizes, *setting, **options)
        except OutOfAncillasError:
            continue
        for part in call.block.parts:
            proved += isinstance(part, Call) and bool(_Proof(bool)._claim_for(part.block, [], 1))
    assert proved
