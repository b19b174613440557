"""Hold the prover to simulation, on whole and damaged routines and plans.

At small widths a routine itself is followed only as terms, so that the methods for wide ones are
tried. Its gates are never run on all rows, nor put into one decision diagram.
"""

import math
import random
from contextlib import ExitStack, contextmanager
from functools import cache
from unittest import mock

import revkit_lite as rk
from revkit_lite.analysis.objectives import toffoli
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.compiler import plans
from revkit_lite.compiler.fitting import Fit
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage1_normalize import normal_form, rules
from revkit_lite.compiler.stage4_place.placing import placed
from revkit_lite.compiler.stage5_emit.targets import RoutineTarget
from revkit_lite.ir.blocks import whole
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.routine import compiled_of
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range
from revkit_lite.ir.word_values import results_on
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from revkit_lite.prover import attempts, proof
from revkit_lite.prover.claims import claim_of_function
from revkit_lite.steering.meter import Meter
from tests.generators import routines
from tests.generators.damage import damaged, is_seen_to_be_wrong, is_wrong_on
from tests.generators.python_programs import defined

OUTCOMES = {
    "whole and proved": "whole ones are proved",
    "whole and undecided": "whole ones are undecided",
    "damaged and refuted": "damaged ones are refuted",
    "damaged and undecided": "damaged ones are undecided",
    "damaged and proved": "damaged ones are proved, and simulation finds them still right",
}


def outcome_of(claim, block, rows=()):
    """Return the status. A counterexample must be one, and a refuted block within counts too."""
    try:
        verdict = proof.prove(claim, block, rows=rows)
    except VerificationError:
        return "refuted"
    assert verdict.counterexample is None or is_wrong_on(claim, block, verdict.counterexample)
    return verdict.status


@contextmanager
def only_by_terms():
    real = proof._attempts

    def chosen(goal):
        return real(goal) if goal.is_of_the_library else [attempts.by_terms]

    with mock.patch.object(proof, "_attempts", chosen):
        yield


def small_routine(rng):
    """Return the text of a function and what it is compiled to, or None for too few ancillas."""
    form, truth = rng.choice(routines.FORMS), None
    while not truth:
        text, inputs, outputs = routines.source(rng, form)
        truth = routines.truth_of(real := defined(text)["f"], inputs, outputs)
    with ExitStack() as stack:
        for module, values, chance in routines.LOWERED[:4]:
            if rng.random() < chance:
                stack.enter_context(mock.patch.multiple(module, **values))
        routine = routines.compiled_at_random(rng, real, inputs, outputs, form)
    return f"{form} {inputs} {outputs}\n{text}", routine and compiled_of(routine)


def _has_wrong_phases(compiled, block):
    """Relative phases show only in the Clifford+T program."""
    width = block.width + 1  # a gate that was added may need one more line to borrow
    program = rk.CliffordT(
        width, tuple(BlockLowering(width, compiled.measure).statements(whole(block)))
    )
    try:
        confirm_program(compiled.planned, compiled.layout, program, [])
    except VerificationError:
        return True
    return False


def proofs_case(rng):
    """Half the routines are damaged."""
    text, compiled = small_routine(rng)
    if not compiled:
        return routines.REFUSED
    function, layout, block = compiled.planned, compiled.layout, compiled.call.block
    claim, rows = claim_of_function(function, layout), [row.start for row in compiled.rows]
    with only_by_terms():
        if rng.random() < 0.5:
            outcome = outcome_of(claim, block, rows)
            assert outcome != "refuted", text
            return f"whole and {outcome}"
        name, block = damaged(rng, block, rows[0])
        outcome = outcome_of(claim, block, rows)
    if outcome == "proved":
        assert not is_seen_to_be_wrong(function, layout, claim, block, rows[0]), (name, text)
        assert not _has_wrong_phases(compiled, block), (name, text)
    return f"damaged and {outcome}"


# The text of a function of n bits, its form, its parameters' bits, and the most bits that it gets.
# N is an odd modulus, P a prime, K a unit for both, and T a table.
WIDE = [
    ("return x, (x + y) % 2**n", "in_place", "n, n", 256),
    ("return (y - x * (x & 1)) % 2**n", "output", "n, n", 128),
    ("return x < y", "phase", "n, n", 256),
    ("return x == K", "oracle", "n,", 256),
    ("return min(x, y), max(x, y)", "output", "n, n", 128),
    ("assert x < N and y < N; return x, (x + y) % N", "in_place", "n, n", 256),
    ("assert x < N; return (x + K) % N", "in_place", "n,", 256),
    ("assert y < N; return x, y * K % N if x else y", "in_place", "1, n", 32),
    ("return x * K % 2**n", "in_place", "n,", 24),
    ("return x * y", "output", "n, n", 48),
    ("assert x < N and y < N; return x * y % N", "output", "n, n", 24),
    ("assert y > 0; return divmod(x, y)", "output", "n, n", 24),
    ("assert 0 < x < P and y < P; return x, y * pow(x, -1, P) % P", "in_place", "n, n", 16),
    ("return x, y ^ T[x]", "in_place", "6, n", 256),
    ("return pow(K, x, 251)", "output", "n,", 24),
    ("return rounds(x, y, n, 4)", "in_place", "n, n", 256),
]
BITS = 14, 16, 24, 32, 48, 64, 128, 256


def rounds(x, y, n, count):
    for _ in range(count):
        x, y = y, (x + (y ^ y >> 3 & y >> 1)) % 2**n
    return x, y


def _names(n):
    rng = random.Random(n)
    odd = rng.getrandbits(n) | 1 << n - 1 | 1
    prime = next(p for p in range(odd, 0, -2) if pow(2, p - 1, p) == pow(3, p - 1, p) == 1)
    unit = next(k for k in range(odd // 3 | 1, odd, 2) if math.gcd(k, odd * 251) == 1)
    table = [rng.getrandbits(n) for _ in range(64)]
    return {"n": n, "N": odd, "P": prime, "K": unit, "T": table, "rounds": rounds}


@cache
def _function(body, form, widths, n):
    widths = eval(widths, {"n": n})
    (names := defined(f"def f({', '.join('xy'[: len(widths)])}):\n    {body}\n")).update(_names(n))
    outputs = list(widths) if form == "in_place" or "max" in body or "divmod" in body else None
    function = rk.BooleanFunction.from_python(names["f"], widths, outputs, assume_assertions=True)
    return function, Layout(form, function.num_inputs, function.num_outputs)


def _plan(function, layout, measure, ancillas):
    target = RoutineTarget(toffoli.OBJECTIVE, measure)
    best = Fit(Readings(function, layout), target, ancillas, Meter()).placed
    return best and best.call.block


_whole_plan = cache(_plan)


def _some_row(rng, claim):
    while results_on(claim.words, [row := rng.getrandbits(claim.inputs)]) == [None]:
        pass
    return row


def range_off_by_one(rng, n):
    """The planner takes y to be below the modulus, though it may equal it."""
    body = "assert x < N and y <= N; return x, " + rng.choice(["(x + y) % N", "(y - x) % N"])
    function, layout = _function(body, "in_place", "n, n", n)
    real, top = normal_form.assumed_ranges, _names(n)["N"]

    def narrower(words):
        return {k: Range(low, min(high, top - 1)) for k, (low, high) in real(words).items()}

    with mock.patch.object(normal_form, "assumed_ranges", narrower):
        return function, layout, _plan(function, layout, True, 4 * n), top << n


def outside_its_needs(rng, n):
    """A plan that is right for residues, on one value more."""
    body = rng.choice(["(x + K) % N", "2 * x % N", "-x % N"])
    (planned, layout), (function, _) = (
        _function(f"assert x {test} N; return {body}", "in_place", "n,", n) for test in ("<", "<=")
    )
    return function, layout, _whole_plan(planned, layout, True, 4 * n), _names(n)["N"]


def loop_one_round_short(rng, n):
    count = rng.randint(2, 5)
    (planned, layout), (function, _) = (
        _function(f"return rounds(x, y, n, {k})", "in_place", "n, n", n) for k in (count - 1, count)
    )
    return function, layout, _whole_plan(planned, layout, True, 4 * n), rng.getrandbits(2 * n)


def negative_dividend(rng, n):
    """A decrement is taken for the remainder of x - 1, as if that could not be negative."""
    function, layout = _function(
        "assert x < N; return N - 1 if x == 0 else x - 1", "output", "n,", n
    )
    first = rules.RULES[0]._replace(
        rewritten=lambda words, *pair: words.make(Operator.REMAINDER, *pair)
    )
    with mock.patch.multiple(normal_form, RULES=[first, *rules.RULES[1:]], _breach=lambda *_: None):
        found = list(plans.Plans(function, layout))
    target = RoutineTarget(toffoli.OBJECTIVE, rng.random() < 0.5)
    blocks = [placed(each, target.library(Meter(), 9 * n), 9 * n).call.block for each in found]
    claim = claim_of_function(function, layout)
    return function, layout, next(x for x in blocks if is_wrong_on(claim, x, 0)), 0


OF_A_PLAN = range_off_by_one, outside_its_needs, loop_one_round_short, negative_dividend


def damaged_case(rng):
    """The prover is not told the row on which the damage shows."""
    if rng.random() < 0.12:
        damage = rng.choice(OF_A_PLAN)
        name, (function, layout, block, row) = damage.__name__, damage(rng, rng.choice(BITS))
        claim = claim_of_function(function, layout)
    else:
        *spelling, most = rng.choice(WIDE)
        function, layout = _function(*spelling, n := rng.choice([x for x in BITS if x <= most]))
        measure, claim = rng.random() < 0.7, claim_of_function(function, layout)
        block = rng.random() < 0.3 and _whole_plan(function, layout, measure, n + 4)
        block = block or _whole_plan(function, layout, measure, 8 * n)
        name, block = damaged(rng, block, row := _some_row(rng, claim))
    if (outcome := outcome_of(claim, block)) == "proved":
        assert not is_seen_to_be_wrong(function, layout, claim, block, row), name
    return f"damaged and {outcome}"
