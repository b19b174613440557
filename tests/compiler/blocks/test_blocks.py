"""Every block, and each of its decompositions, does what its contract states."""

import importlib
import inspect
import pkgutil
import random
import traceback
from functools import partial
from itertools import product
from unittest import mock

import pytest

from revkit_lite.compiler import blocks
from revkit_lite.compiler.blocks.builder import Builder, OutOfAncillasError
from revkit_lite.compiler.blocks.truncated import Squared
from revkit_lite.ir.piecewise import TruncatedProduct
from tests.compiler.blocks.bench import assert_runs_as, built
from tests.generators.polynomials import any_polynomial, step_tables

MODULES = [
    importlib.import_module(f"{blocks.__name__}.{each.name}")
    for each in pkgutil.iter_modules(blocks.__path__)
]
BLOCKS = {
    each.contract.name: each
    for module in MODULES
    for each in vars(module).values()
    if hasattr(each, "contract")
}
WRITERS = {each.__wrapped__.__code__ for each in BLOCKS.values()}


def table(index, below):
    return tuple(random.Random(index).choices(range(below), k=2**index))


def shapes(*sizes, **options):
    """Return all combinations. A list stands for each of its items."""

    def choices(values):
        return product(*(each if isinstance(each, list) else [each] for each in values))

    named = [dict(zip(options, each, strict=True)) for each in choices(options.values())]
    return list(product(choices(sizes), named))


FLAG, CLEAN = [0, 1], [False, True]
POLYNOMIALS = [((4, 5), {"polynomial": any_polynomial(random.Random(k), 4)}) for k in range(10)]
WINDOWS = {"multipliers": (5, 9), "modulus": 11, "window": [2, 5]}
SHAPES = {
    "add": shapes([1, 2, 4], [1, 4, 6], FLAG) + shapes(3, 5, FLAG, clean_top=True),
    "increment": shapes([1, 6], [0, 1, 2], [0, 1]) + shapes(4, 1, 5),
    "add_constant": shapes(6, FLAG, value=[1, 2, 45, 63]),
    "add_either": shapes([1, 5], 1, constants=[(0, 0), (-3, 4), (21, -21)]),
    "add_vented": shapes([2, 7], FLAG, value=[1, 3]),
    "add_borrowing": shapes(4, 1, FLAG, 3, 3, value=[5, 14]) + shapes(1, 1, 0, 0, 0, value=1),
    "mend_carries": shapes(3, FLAG, 3, 3, value=[2, 5]),
    "less": shapes([1, 4], [2, 4], FLAG, FLAG) + shapes(3, 3, 1, FLAG, clean=True),
    "below": shapes(5, FLAG, FLAG, [0, 4], value=[13, 30])
    + shapes(4, 1, 0, 0, value=5, clean=True),
    "wide_and": shapes([3, 7], FLAG, clean=CLEAN),
    "divide_modular": shapes(2, 2, modulus=3) + shapes(4, 4, modulus=[13, 15]),
    "add_or_subtract_to_odd": shapes(3, [3, 4]),
    "reflect": shapes(4, 1, top=[6, 15]),
    "negate": shapes(4, 1, modulus=[11, 15]),
    "erase_copy": shapes(3, 3),
    "complement_unless": shapes(3, 1),
    "subtract_centred": shapes(4, 4, modulus=[9, 11, 13, 15]),
    "halve_centred": shapes(4, modulus=[9, 11, 13, 15]) + shapes(2, modulus=3),
    "reduce": shapes(7, size=4, modulus=[11, 15]) + shapes(5, size=2, modulus=3),
    "swap": shapes(3, 3, 1),
    "xor_table": [((n, 3), {"table": table(n, 8)}) for n in (0, 1, 3, 6)]
    + [((3, 3), {"table": (0, 3, 6, 1, 5, 4, 2, 7)})],
    "sign_table": [((n, 0), {"table": table(n, 2)}) for n in (1, 3, 6)],
    "uncompute_table": [((n, 3), {"table": table(n, 8)}) for n in (1, 5)]
    + [((4, 2), {"table": (0,) * 7 + (1,) + (0,) * 7 + (3,)})],
    "gather": shapes(3, 1),
    "add_modular": shapes([3, 4], 4, FLAG, modulus=[11, 15]) + shapes(3, 3, 0, modulus=6),
    "add_modular_constant": shapes(4, FLAG, value=[1, 5, 10], modulus=[11, 15]),
    "add_modular_guarded": shapes(4, 4, 1, modulus=[11, 15]),
    "hamming_weight": shapes([4, 7], 3, size=3) + shapes(6, 2, size=2),
    "copy_digits": shapes(3, 3),
    "full_adder": shapes([1, 2], 2),
    "double": shapes(2, modulus=3) + shapes(6, modulus=[35, 63]),
    "last_carry": shapes(5, 5, FLAG),
    "sum": shapes(5, 5, FLAG),
    "difference": shapes(4, 4, FLAG),
    "add_entry": [((n, 4), {"table": table(n, 11), "modulus": 11}) for n in (1, 2, 3)],
    "add_multiple": shapes(5, 5, 0, multipliers=(3,), modulus=[23, 32], clean=CLEAN)
    + shapes(4, 5, 1, multipliers=[(0, 21), (5, 9)], modulus=[23, 32], clean=CLEAN),
    "scale": shapes(0, 5, factor=7, factors=(), modulus=[23, 32])
    + shapes(3, 5, factor=1, factors=(5, 11, 19), modulus=[21, 32]),
    "multiply": shapes(5, 0, multipliers=[(4,), (12,), (22,)], modulus=23)
    + shapes(6, 1, multipliers=[(1, 63), (27, 5)], modulus=64),
    "qrom": [((n, 3), {"table": table(n, 8)}) for n in (1, 4)] + [((6, 1), {"table": table(6, 2)})],
    "uncompute_qrom": [((n, 3), {"table": table(n, 8)}) for n in (1, 4)],
    "add_row": [((n, 4), {"table": table(n, 11), "modulus": 11}) for n in (1, 3)],
    "add_windows": shapes(5, 4, 1, **WINDOWS, clean=CLEAN, reduces_once=False)
    + shapes(5, 4, 1, **WINDOWS, clean=True, reduces_once=True),
    "multiply_by_windows": shapes(
        5, 1, multipliers=(4, 22), modulus=23, window=[1, 3], reduces_once=[False, True]
    ),
    "add_product": shapes([1, 3], 3, [4, 6], clean=CLEAN),
    "add_or_subtract": shapes(3, 5, 1, grows=CLEAN),
    "division_step": shapes(3, 4, FLAG, value=0) + shapes(0, 4, FLAG, value=5),
    "restore": shapes(3, 3, 1, value=0) + shapes(0, 3, 1, value=5),
    "multiply_by_odd": shapes(4, 5),
    "divide": shapes(3, 7, size=3) + shapes(0, 7, size=3, value=5),
    "add_modular_product": shapes(3, 3, 3, highs=(4, 7), modulus=[5, 6], clean=CLEAN)
    + shapes(3, 3, 4, highs=(7, 7), modulus=13, clean=CLEAN),
    "add_modular_square": shapes(4, 4, high=12, modulus=[10, 13], clean=CLEAN),
    "add_truncated": [
        ((*each.sizes, width), {"product": each, "clean": clean})
        for each in (
            TruncatedProduct(3, 3, 0),
            TruncatedProduct(2, 2, -1),
            TruncatedProduct(3, 4, 1),
        )
        for width, clean in [(2, False), (5, False), (5, True)]
    ],
    "add_squares": shapes(3, [4, 6], words=[(Squared(3, x),) for x in CLEAN], clean=CLEAN)
    + shapes(5, 5, words=(Squared(3, True), Squared(2, False)), clean=CLEAN),
    "xor_field_product": shapes(3, 3, 3, modulus=[0b1011, 0b1000]) + shapes(2, 2, 3, modulus=8),
    "shift_up": shapes([4, 5], 1, step=[1, 2, 3]),
    "xor_steps": [((6, 5), {"tables": step_tables(random.Random(k), 6, [2, 3])}) for k in range(3)],
    "uncompute_steps": [
        ((6, 5), {"tables": step_tables(random.Random(k), 6, [2, 3])}) for k in range(3)
    ],
    "add_piecewise": POLYNOMIALS,
    "add_by_horner": [
        ((4 + {"complement": -1}.get(options["polynomial"].fold, 0), 5), options)
        for _, options in POLYNOMIALS
    ],
    "xor_piecewise": POLYNOMIALS,
}
# They measure, and a pair undoes them.
ONLY_FORWARDS = {"uncompute_table", "uncompute_qrom", "uncompute_steps", "sum", "difference"}


def name_of(candidate):
    """A decomposition is a function, or one with its arguments."""
    if not isinstance(candidate, partial):
        return candidate.__qualname__
    inner = [name_of(each) for each in candidate.args if callable(each)]
    return " of ".join([name_of(candidate.func), *inner[:1]])


class Forcing:
    """Takes one of a block's decompositions wherever it fits, and notes those offered and taken."""

    def __init__(self):
        self.wanted, self.offered, self.taken = None, {}, set()

    def _is_inside_the_block(self):
        """The blocks that it calls choose for themselves."""
        return sum(frame.f_code in WRITERS for frame, _ in traceback.walk_stack(None)) == 1

    def _holds_it(self, candidate):
        inner = filter(callable, candidate.args) if isinstance(candidate, partial) else ()
        return name_of(candidate) == self.wanted or any(map(self._holds_it, inner))

    def patch(self):
        real = Builder.cheapest

        def noted(candidate):
            candidate()
            self.taken.add(name_of(candidate))

        def cheapest(builder, *candidates, first=False):
            if not self._is_inside_the_block():
                return real(builder, *candidates, first=first)
            for each in candidates:
                self._offer(each)
            wanted = [partial(noted, each) for each in candidates if self._holds_it(each)]
            return real(builder, *wanted, *candidates, first=first or bool(wanted))

        return mock.patch.object(Builder, "cheapest", cheapest)

    def _offer(self, candidate):
        if name_of(candidate).startswith("Builder.cheapest"):
            for each in candidate.args:
                self._offer(each)
        else:
            self.offered[name_of(candidate)] = None


def stated(write, sizes, options):
    """Return each input that the contract allows, with its results and its sign."""
    parameters = inspect.signature(write).parameters.values()
    fixed = {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}
    rows = product(*(range(2**size) for size in sizes))
    found = {row: write.contract.applied(sizes, row, fixed | options) for row in rows}
    return {row: result for row, result in found.items() if result}


def test_every_block_has_its_shapes():
    assert BLOCKS.keys() == SHAPES.keys()


@pytest.mark.parametrize("name", SHAPES)
def test_each_decomposition_keeps_the_contract(name):
    write, forcing = BLOCKS[name], Forcing()
    cases = [(sizes, options, stated(write, sizes, options)) for sizes, options in SHAPES[name]]

    def check(*settings):
        for (sizes, options, rows), (ancillas, measure, style) in product(cases, settings):
            try:
                call, lowering = built(write, sizes, ancillas, measure, style, **options)
            except OutOfAncillasError:
                assert ancillas < 40
                continue
            assert_runs_as(call, lowering, sizes, rows, name not in ONLY_FORWARDS)

    assert all(rows for *_, rows in cases)
    with forcing.patch():
        check(*product((0, 1, 3, 40), (False, True), ["cheap"]), *product([60], CLEAN, ["shallow"]))
        for candidate in list(forcing.offered):
            forcing.wanted = candidate
            check((2, False, "cheap"), (40, True, "cheap"), (60, True, "shallow"))
    assert forcing.offered.keys() <= forcing.taken
