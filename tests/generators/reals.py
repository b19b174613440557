"""Real functions of up to 20 input bits. Their gates run on every input, against numpy.

Half of them have their bound proved by intervals, as a wide one has. A coefficient of each
polynomial is then damaged, and both proofs are held to what trying all inputs shows.
"""

import ast
import math
import re
from contextlib import ExitStack
from unittest import mock

import attrs
import numpy as np

import revkit_lite as rk
from revkit_lite.compiler.reals import designing
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.routine import call_of
from revkit_lite.prover.reals import errors
from tests.generators.python_programs import defined

NO_ROOM, NOT_PROVED, BROKEN = "no room", "gates not proved", "broken"
_OWN_ROUNDING = 1e-12  # of numpy, relative to the greatest result

OF_ONE = """M.sin({k} * {a}); M.cos({a} + {k}); M.exp(-({a} * {a})); M.tanh({a}); M.atan({a} / {k})
M.sqrt(abs({a})); M.log(1 + abs({a})); 1 / ({k} + {a} * {a}); abs({a} - {k}); max({a}, {k})
min({a}, -{k}); {a} ** 3 / 9; 1 / (1 + M.exp(-M.tanh({a}) * 6)); M.asin(M.sin({a}) * 0.99)
({k} + abs({a})) ** -0.5; M.cbrt({a}); 2 ** M.cos({a}); {k} * {a} - 0.3; M.log2({k} + {a} ** 2)
M.asinh({a}); M.cosh(M.sin({a})); M.log1p(M.exp(M.atan({a})))"""
OF_TWO = """{a} + {b}; {a} - {k} * {b}; {a} * {b}; {a} / ({k} + abs({b})); max({a}, {b})
min({a}, {b}); M.hypot({a}, {b}); ({a} if {x} < {k} else {b}); ({a} if {x} >= {y} else {b})"""
AT_THE_EDGE = "M.sqrt({x} - {low}); 1 / ({x} - {low} + 0.05); M.log({x} - {low} + 0.01)"


def one_of(rng, texts):
    return rng.choice(re.split("; |\n", texts))


def expression(rng, names, depth):
    if not depth:
        return rng.choice(names)
    a, b = (expression(rng, names, rng.randrange(depth) if k else depth - 1) for k in (0, 1))
    text = one_of(rng, OF_TWO if rng.random() < 0.25 * len(names) else OF_ONE)
    k = rng.choice([0.5, 1, 2, 3, round(rng.uniform(0.2, 3), 3)])
    return f"({text.format(a=a, b=b, k=k, x=names[0], y=names[-1])})"


def any_type(rng, bits):
    if bits <= 6 and rng.random() < 0.3:
        return rng.choice([rk.UInt, rk.Int])(bits)
    return rk.Fixed(bits, max(bits - rng.randint(0, 4), 0), rng.random() < 0.7)


def values_of(kind, raws):
    is_signed = isinstance(kind, rk.Int) or getattr(kind, "signed", False)
    whole = raws - (raws >> kind.bits - 1 << kind.bits) * is_signed
    return whole / 2.0 ** getattr(kind, "fraction_bits", 0)


def by_numpy(text, columns):
    """Evaluate an expression on arrays."""

    class Vectorized(ast.NodeTransformer):
        def visit_IfExp(self, node):
            parts = [self.visit(each) for each in (node.test, node.body, node.orelse)]
            return ast.Call(ast.Name("where", ast.Load()), parts, [])

    tree = ast.fix_missing_locations(Vectorized().visit(ast.parse(text, mode="eval")))
    names = {"M": np, "where": np.where, "max": np.maximum, "min": np.minimum}
    with np.errstate(all="ignore"):
        return eval(compile(tree, "", "eval"), names | columns)


def results_of(routine, rows, before):
    """Run the gates on all rows. Return the results' register, once all else is as it was."""

    def plane(values, bit):
        packed = np.packbits((values >> bit & 1).astype(bool), bitorder="little")
        return int.from_bytes(packed.tobytes(), "little")

    lines = routine.registers[-1].qubits
    start = [plane(rows, k) for k in range(lines[0])] + [
        plane(before, k) for k in range(len(lines))
    ]
    start += [0] * (routine.num_qubits - len(start))
    end = (run := BlockRun(len(rows))).after(call_of(routine), list(start))
    assert not run.faults and not run.signs
    assert all(start[line] == end[line] for line in range(len(end)) if line not in lines)
    found = np.zeros_like(rows)
    for k, line in enumerate(lines):
        raw = np.frombuffer(end[line].to_bytes(len(rows) // 8 + 1, "little"), np.uint8)
        found |= np.unpackbits(raw, bitorder="little")[: len(rows)].astype(int) << k
    return found


def damaged(rng, polynomial):
    k = rng.randrange(len(tables := list(polynomial.coefficients)))
    values = list(tables[k].values)
    values[rng.randrange(len(values))] ^= 1 << rng.randrange(tables[k].width)
    tables[k] = attrs.evolve(tables[k], values=tuple(values))
    return attrs.evolve(polynomial, coefficients=tuple(tables))


def check_the_proofs(polynomial, target):
    """Return whether a polynomial breaks its target, once both proofs have said so too."""
    inputs = np.concatenate([np.arange(low, high + 1) for low, high, _ in target.runs])
    results, wanted = polynomial.value(inputs) + 0 * inputs, target.at(inputs)
    gaps, totals = np.maximum(results - wanted.high, wanted.low - results), results + target.offset
    is_wrong = (gaps > target.error) | (totals < target.low) | (totals > target.high)
    for few in (len(inputs), 0):
        with mock.patch.object(errors, "FEW_INPUTS", few):
            bound = errors.error_bound(polynomial, target)
        assert bound.error is None or (not is_wrong.any() and bound.error >= gaps.max())
        assert bound.counterexample is None or bound.counterexample in inputs[is_wrong]
        assert not (few and is_wrong.any()) or bound.counterexample is not None
    return is_wrong.any()


def reals_case(rng, most_bits=20):
    names = ["x", "y", "z"][: rng.choice([1, 1, 1, 2, 2, 3])]
    bits = rng.randint(max(most_bits // 2, 3 * len(names)), most_bits)
    inputs = [any_type(rng, bits // len(names)) for _ in names]
    rows, columns, start = np.arange(2 ** sum(kind.bits for kind in inputs)), {}, 0
    for name, kind in zip(names, inputs, strict=True):
        columns[name], start = values_of(kind, rows >> start & 2**kind.bits - 1), start + kind.bits
    text, test = expression(rng, names, rng.randint(1, 3)), "x == x"
    if rng.random() < 0.4:
        low, high = sorted(round(float(rng.choice(columns["x"])), 2) for _ in range(2))
        test = f"(x >= {low}) & (x <= {high + 1})"
        text += f" + {one_of(rng, AT_THE_EDGE).format(x='x', low=f'({low})')}" * rng.randrange(2)
    occurs = by_numpy(test, columns)
    if not occurs.any():
        return reals_case(rng, most_bits)
    rows, wanted = rows[occurs], by_numpy(text, columns)[occurs]
    size, fraction_bits = float(np.abs(wanted).max()), rng.randint(6, 20)
    error = 2.0**-fraction_bits * rng.choice([0.75, 1, 2, 5, 20, 100])
    is_signed = bool(wanted.min() < 0) or rng.random() < 0.4
    whole_bits = max(math.frexp(size + error)[1], 0) + is_signed + rng.randrange(2)
    output = rk.Fixed(whole_bits + fraction_bits, fraction_bits, is_signed)
    source = f"def f({', '.join(names)}):\n    assert {test}\n    return {text}\n"
    source = f"import {rng.choice(['math', 'math', 'numpy'])} as M\n{source}"
    options = {
        "form": rng.choice(["oracle", "output", "add"]),
        "measure": rng.random() < 0.7,
        "ancillas": rng.choice([None, None, rng.randint(40, 120) * len(names)]),
    }
    proved, real = [], designing.error_bound

    def noted(polynomial, target, beat):
        bound = real(polynomial, target, beat)
        proved.extend([] if bound.error is None else [(polynomial, target)])
        return bound

    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(designing, "error_bound", noted))
        if rng.random() < 0.5 and error >= 2.0**-fraction_bits:
            patches.enter_context(mock.patch.object(errors, "FEW_INPUTS", 0))
        try:
            routine = rk.compile_function(
                defined(source)["f"],
                inputs,
                [output],
                error=error,
                assume_assertions=True,
                **options,
            )
        except rk.RevkitError as problem:
            if "ancillas would do" in str(problem):
                return NO_ROOM
            raise AssertionError(f"{source}{inputs}, {output}, {error}, {options}") from problem
    before = rows * 0x9E3779B1 % 2**output.bits * (options["form"] != "output")
    after = results_of(routine, rows, before)
    raws = after ^ before if options["form"] == "oracle" else (after - before) % 2**output.bits
    worst, bound = np.abs(values_of(output, raws) - wanted).max(), routine.profile().error_bound
    assert worst - _OWN_ROUNDING * size <= bound <= error, source
    is_broken = False
    for polynomial, target in proved:
        if sum(high - low for low, high, _ in target.runs) < 2**most_bits:
            assert not check_the_proofs(polynomial, target)
            is_broken |= check_the_proofs(damaged(rng, polynomial), target)
    return NOT_PROVED if routine.verdict.status != "proved" else BROKEN if is_broken else None
