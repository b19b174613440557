import random

import pytest

import revkit_lite as rk
from tests.support import images, random_circuit

CHI = [
    sum((x >> i ^ ~x >> (i + 1) % 5 & x >> (i + 2) % 5) % 2 << i for i in range(5))
    for x in range(32)
]


def mapped(wanted):
    circuit = rk.to_nct(rk.synthesize_permutation(wanted, objective="toffoli"))
    assert images(circuit, len(wanted).bit_length() - 1) == wanted
    return circuit.num_lines, rk.cost(circuit, "toffoli")


def test_the_present_s_box_takes_four():
    assert mapped([int(digit, 16) for digit in "C56B90AD3EF84712"]) == (4, 4)


def test_keccaks_chi_needs_no_extra_line():
    lines, toffolis = mapped(CHI)
    assert lines == 5 and toffolis <= 9


@pytest.mark.parametrize("seed", range(4))
def test_never_more_than_a_known_circuit(seed):
    known = random_circuit(random.Random(seed), 4, 14, ("toffoli",), 2)
    lines, toffolis = mapped(images(known))
    assert lines == 4 and toffolis <= rk.cost(known, "toffoli")


@pytest.mark.parametrize("width", [4, 6])
def test_only_an_odd_permutation_needs_an_extra_line(width):
    wanted = list(range(1 << width))
    for swaps, (a, b) in enumerate([(1, 7), (7, 12), (3, 9)], 1):
        wanted[a], wanted[b] = wanted[b], wanted[a]
        assert mapped(wanted)[0] == width + swaps % 2
