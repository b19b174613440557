"""Predicates with one solution, and sparse circuits, where a word, a float or a limit runs out."""

from functools import reduce

import revkit_lite as rk
from revkit_lite.formats.netlists.wires import table_literal
from revkit_lite.ir.function import make_function
from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.ir.limits import MAX_LINES
from tests.oracle import assert_same
from tests.support import run_row

MAJORITY, PARITY, EITHER = 0xE8, 0x96, 0xFE


def some_width(rng):
    return rng.choice([17, 25, 27, 64, 64, 64, 1024]) + rng.randint(-2, 2)


def _mixed(builder, x, y):
    """Add, rotate and XOR, which is one to one, as tables that a mapper might have left."""
    carry, total = FALSE, []
    for a, b in zip(x, y, strict=True):
        total.append(table_literal(builder, PARITY, [a, b, carry]))
        carry = table_literal(builder, MAJORITY, [a, b, carry])
    return total[7:] + total[:7], list(map(builder.xor, y[-3:] + y[:-3], total))


def _counted(builder, bits):
    """Count the ones by half adders alone, with XOR spelt in ANDs."""
    digits = []
    for bit in bits:
        for k, digit in enumerate(digits):
            both = builder.and_(digit, bit)
            digits[k], bit = builder.and_(both ^ 1, builder.or_(digit, bit)), both
        digits += [bit] * (len(digits) < len(bits).bit_length())
    return digits


def needle(solution, rounds=3):
    """Return a predicate of 64 inputs whose one solution no aimed row finds.

    It has work for every rewrite: stated tables, XORs in ANDs, a wasteful sum, and twins.
    """
    builder = GraphBuilder(64)
    x, y = builder.inputs[:32], builder.inputs[32:]
    for _ in range(rounds):
        x, y = _mixed(builder, x, y)
    a, b, c = x[:3]
    twins = [builder.and_(builder.and_(a, b), c), builder.and_(a, builder.and_(b, c))]
    disjoint = [table_literal(builder, table, [a, b, c]) for table in (0x81, 0x18, 0x42)]
    either = table_literal(builder, EITHER, disjoint)
    bits = [*_counted(builder, builder.inputs[:12]), *twins, either, *x, *y]
    wanted = builder.graph(bits).planes([solution >> i & 1 for i in range(64)], 1)
    tests = (bit ^ value ^ 1 for bit, value in zip(bits, wanted, strict=True))
    return make_function(builder.graph([builder.all_of(tests)]), 64, 1, None, None)


def sparse_function_case(rng):
    """A few inputs among many must have given values, and others agree in pairs."""
    width = some_width(rng)
    used = rng.sample(range(width), min(rng.choice([2, 9, 24, 40]), width))
    solution, builder = rng.getrandbits(width), GraphBuilder(width)
    terms = []
    for line in used:
        lines = {line, rng.choice(used)} if rng.random() < 0.3 else {line}
        odd = sum(solution >> k & 1 for k in lines) & 1
        terms.append(builder.parity(builder.inputs[k] for k in lines) ^ odd ^ 1)
    function = make_function(builder.graph([reduce(builder.and_, terms)]), width, 1, None, None)
    options = {"effort": rng.choice([0, 0, 0, 1]), "oracle": rng.random() < 0.5}
    objective = rng.choice(["quantum", "toffoli", "gates"])
    ancillas = rng.choice([len(used), len(used) // 2 + 2])
    circuit = rk.synthesize(function, objective=objective, ancillas=ancillas, **options)
    for row in [solution, *(solution ^ 1 << line for line in used)]:
        assert run_row(circuit, row) == row | function(row) << width
    assert function(solution) == 1
    assert rk.equivalent(function, rk.Circuit(width + 1), time_limit=0).status == "refuted"


def sparse_circuit_case(rng):
    """A few gates on far lines, of which some have nearly all lines as controls."""
    width = MAX_LINES - rng.randrange(3) if rng.random() < 0.005 else some_width(rng)
    lines = rng.sample(range(width), min(width, rng.choice([4, 70, 1100])))
    gates = []
    for _ in range(rng.randint(1, 5)):
        *controls, target = rng.sample(lines, rng.choice([2, 3, len(lines) - 1, len(lines)]))
        gates += [rk.toffoli(*(rng.choice((c, ~c)) for c in controls), target)] * rng.randint(1, 2)
    before = rk.Circuit(width, gates)
    objective = rng.choice(["quantum", "toffoli", "gates", "t_count", "depth"])
    effort = int(len(lines) < 100 and rng.random() < 0.3)
    after = rk.optimize(before, objective=objective, effort=effort)
    assert_same(rng, before, after)
    assert rk.cost(after, objective) <= rk.cost(before, objective)
