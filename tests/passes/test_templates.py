from itertools import product

import pytest

from revkit_lite import Circuit, apply_templates, cnot, cost, not_, toffoli
from revkit_lite.ir.ops import commute, gates_of, reads_target
from revkit_lite.passes.pair_rules import crossing, rewrites
from revkit_lite.synthesis.permutations.three_lines import gates_on
from tests.support import images


def action(ops):
    return images(Circuit(4, gates_of(ops)))


def test_every_pair_rule_is_exact_on_four_lines():
    for first, second in product([gate for gate in gates_on(4) if gate[0] == 0], gates_on(4)):
        if not (first[1] >> second[0] & 1 or second[1] >> first[0] & 1):
            options = rewrites(first, second)
        else:
            pair = (first, second) if reads_target(second, first) else (second, first)
            extra = not (commute(first, second) or reads_target(*pair)) and crossing(*pair)
            options = [[second, extra, first]] if extra else []
        assert all(action(option) == action([first, second]) for option in options)


def signed(lines):
    return product(*[(line, ~line) for line in lines])


TEMPLATES = {
    1: (lambda c, x, y, z: [cnot(x, 5), cnot(~x, 5)], 1),
    2: (lambda c, x, y, z: [toffoli(c, x, 5), toffoli(c, x, 5)], 0),
    3: (lambda c, x, y, z: [toffoli(4, c, x, 5), toffoli(4, c, ~x, 5)], 5),
    4: (lambda c, x, y, z: [toffoli(4, c, x, y, 5), toffoli(4, c, ~x, ~y, 5)], 15),
    5: (lambda c, x, y, z: [toffoli(4, c, x, 5), toffoli(4, c, y, 5)], 15),
    6: (lambda c, x, y, z: [toffoli(4, c, 5), toffoli(4, c, x, 5)], 13),
    7: (lambda c, x, y, z: [toffoli(4, c, x, y, 5), toffoli(4, c, z, 5)], 27),
}


@pytest.mark.parametrize("number", TEMPLATES)
def test_each_template_in_every_polarity(number):
    build, ceiling = TEMPLATES[number]
    for literals in signed(range(4)):
        circuit = Circuit(6, build(*literals))
        result = apply_templates(circuit)
        assert images(result) == images(circuit)
        assert cost(result) <= ceiling


def test_a_template_that_does_not_pay_is_not_applied():
    circuit = Circuit(4, [toffoli(0, 1, 3), toffoli(0, 2, 3)])
    assert apply_templates(circuit, objective="gates") == circuit
    assert cost(apply_templates(circuit)) == 7


def test_gates_with_contradictory_controls_are_crossed():
    circuit = Circuit(3, [toffoli(0, 1, 2), toffoli(~0, 2, 1), toffoli(0, 1, 2)])
    assert apply_templates(circuit).gates == (toffoli(~0, 2, 1),)


def test_two_partners_meet_in_the_middle():
    circuit = Circuit(6, [toffoli(0, 1, 2), not_(3), cnot(3, 5), toffoli(0, 1, 3, 2)])
    assert len(apply_templates(circuit)) == 3
