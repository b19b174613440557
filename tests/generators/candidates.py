"""Check every candidate plan of a small function on every row, on the paths of wide words.

A fault in a plan that is not the cheapest at 4 bits may be the cheapest at 40, where only a sample
is checked. So the planner's thresholds are lowered, and each block takes any way that fits. The
functions are the normal forms that the planner knows, and near misses of them.
"""

from contextlib import ExitStack, suppress
from functools import partial
from itertools import product
from unittest import mock

import revkit_lite as rk
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.analysis.simulation.sampling import Sample, run_steps
from revkit_lite.compiler import plans
from revkit_lite.compiler.blocks import multiples, uniform
from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, OutOfAncillasError
from revkit_lite.compiler.dataflow import sums
from revkit_lite.compiler.operators import inverses, powers
from revkit_lite.compiler.stage3_schedule import clusters, planning
from revkit_lite.compiler.stage4_place.placing import placed
from revkit_lite.ir.blocks import Purpose, steps_of_call
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from tests.generators.python_programs import defined
from tests.generators.reversible import pick

NO_PLAN = "no plan"
# Each @ becomes nothing, or for a near miss an offset of one. v changes, and a and b are read.
FORMS = """N - 1@ if {v} == 0@ else {v} - 1@; 0@ if {v} == N - 1@ else {v} + 1@
N - {v}@ if {v} else 0@; {v} - 1@ if {v} else N - 1@; {v} + 1 if {v} != N - 1@ else 0@
{v} + {a} - N@ if {v} + {a} {ge} N@ else {v} + {a}@; {v} - {k}@ if {v} {ge} {k}@ else {v} - {k} + N@
{v} - {a}@ if {v} {ge} {a}@ else {v} - {a} + N@; {v} - {a} + N@ if {v} - {a} < 0@ else {v} - {a}
2 * {v} - N@ if 2 * {v} {ge} N@ else 2 * {v}; ({v} + N@) // 2 if {v} & 1 else {v} >> 1
({s} * {v} + {k}) % (N@); ({v} + {s} * {a}@) % N; ({a} - {v}@) % N; ({v} + {a} * {b}@) % (N@)
{v} * {s} % -N; ({v} - {k}) // {s}; ({v} - {a}) % ({b} - {k} or 1); {v} // ({a} | 1); {v} * {a} % N
({v} % N + {a} % (N@)) % N; (({v} + {a}) % (N@) * {s}) % N; ({v} * {v}@) % N; ({v} - {k}) % N // 2
{v} * pow({k}, {a}, N@) % N; pow({s}, {v}, N); pow({v}, 3@, N); pow({v} - {k}, 2, N@)
pow({v}, -1, N) if U[{v} % N] else 0; {v} * pow({a}, -1, N) % (N@) if U[{a} % N] else {v}
({v} + {a}@) & M; ({v} * {s}@) & (M@); ({v} - {a} * {b}) % (M + 1@); {v} * (2 * {v} + 1@) & M
{v} * ({a} | 1@) & M; ({v} + ({v} << 2@)) & M; ({v} * {a}) >> W@; {v} * {s} >> 1; ~{v} & (M@)
{v} - 2 * ({a} - {b}) ** 2; {a} * {a} + ({b}@) ** 2; ({v} - {k}) * ({a} - {b}) >> 2
({v} << 1 | {v} >> W - 1@) & M; ({v} << {a} % W | {v} >> W - {a} % W + 1 - 1@) & (M@)
({v} << {a} % (W@) ^ {v} >> W - {a} % W) & M; ({v} >> {a} % W) + ({v} << -{a} % W) & M
{v} ^ {v} >> 1@; {v} ^ ({a} & {b}@); T[{v} & M]; T[({v} + {a}@) & M] ^ {b}; {v} ^ T[{a} & M]
min({v}, N - 1@); abs({v} - {a}@); max({v} - {k}, -{a}); ({v} - {k}).bit_length()
({v} - {a}).bit_count(); int({v} - {k} {ge} {a}@); int({v} * {s} % N == {k}); {v} + ({a} == {k})"""
TESTS = "{a} & 1; {a} < {b}@; {a} == {k}; {a} - {k} < 0; not {a}"
LOWERED = {  # a threshold, and what it may be lowered to
    (powers, "MAX_TABLE_BITS"): (0, 1, 2),
    (powers, "_MAX_UNROLLED_BITS"): (0, 4096),
    (uniform, "_MAX_TAILORED"): (0, 1 << 20),
    (inverses, "MAX_TABLE_BITS"): (0, 1, 2),
    (inverses, "_MAX_TABLE_ROWS"): (1, 4),
    (sums, "_MAX_CANDIDATES"): (1, 2),
    (sums, "_MAX_REPEATS"): (1, 2),
    (multiples, "_MAX_INDEX_BITS"): (2, 3),
    (multiples, "_MAX_CHOICE_BITS"): (1, 2),
    (multiples, "_MAX_CASE_BITS"): (0, 1),
    (multiples, "_FEW_DIGITS"): (0, 1),
    (multiples, "_MAX_DOUBTED_BITS"): (0,),
    (planning, "_MAX_INVERSE_BITS"): (0, 2),
    (clusters, "_MAX_VARIABLES"): (0, 4),
    (plans, "_LONG_XOR"): (1, 3),
    (plans, "NARROW_INPUTS"): (0,),
    (plans, "_MAX_TABULATED_INPUTS"): (0,),
}


def _expression(rng, options, changed, others, modulus):
    k, a, b = rng.randrange(1, modulus + 2), rng.choice(others), rng.choice(others)
    signed, ge = f"({rng.choice([k, k, -k])})", rng.choice([">=", ">=", ">=", ">"])
    first, *rest = pick(rng, options).format(v=changed, a=a, b=b, k=k, s=signed, ge=ge).split("@")
    offsets = [""] * len(rest)
    if rest and rng.random() < 0.4:
        offsets[rng.randrange(len(rest))] = rng.choice([" + 1", " - 1"])
    return first + "".join(offset + text for offset, text in zip(offsets, rest, strict=True))


def source(rng):
    """Return the text of a function, and the widths of its parameters."""
    names = rng.choice(["x", "xy", "xy", "xyz"])
    width = rng.choice({1: [3, 4, 5, 6, 7], 2: [3, 4, 5], 3: [2, 3]}[len(names)])
    modulus = rng.randrange(2 ** (width - 1) + 1, 2**width + 1)
    lines = [f"assert {name} < N" for name in names if rng.random() < 0.7]
    for _ in range(rng.choice([1, 1, 2, 2, 3])):
        changed = rng.choice(names)
        others = [name for name in names if name != changed] or [str(rng.randrange(modulus))]
        line = f"{changed} = {_expression(rng, FORMS, changed, others, modulus)}"
        is_conditional = len(names) > 1 and rng.random() < 0.2
        test = _expression(rng, TESTS, changed, others, modulus)
        lines.append(f"if {test}: {line}" if is_conditional else line)
    table = rng.sample(range(2**width), 2**width)
    head = f"from math import gcd\nW, M, N, T = {width}, {2**width - 1}, {modulus}, {table}\n"
    head += f"U = [gcd(k, N) == 1 for k in range(N)]\ndef f({', '.join(names)}):"
    results = "".join(f"{name} & M, " for name in names)
    return "\n    ".join([head, *lines, f"return {results}\n"]), [width] * len(names)


def _truth(real, widths):
    """Return the result on each row that the assertions allow, or None if Python itself fails."""

    def packed(values):
        return sum(int(value) << widths[0] * k for k, value in enumerate(values))

    results = {}
    for values in product(*(range(2**width) for width in widths)):
        try:
            results[packed(values)] = packed(real(*values))
        except AssertionError:
            continue
        except (ArithmeticError, ValueError):
            return None
    return results


def _any_way(rng, cheapest):
    def chosen(builder, *ways, first=False):
        if first or rng.random() < 0.3:
            return cheapest(builder, *ways, first=first)
        return cheapest(builder, *rng.sample(ways, len(ways)), first=True)

    return chosen


def _check_gates(rng, call, layout, truth):
    rows, width = len(truth), max(len(call.lines), layout.fixed_lines)
    start = list(columns_of(list(truth), layout.inputs))
    start += [rng.getrandbits(rows) for _ in range(layout.inputs, layout.free_lines)]
    start += [0] * (width - len(start))
    end, _ = run_steps(steps_of_call(call), Sample(start, rows))
    wanted = list(end if layout.garbage else start)
    outputs = columns_of(list(truth.values()), layout.outputs)
    for line, plane in zip(layout.output_lines, outputs, strict=True):
        wanted[line] = plane ^ (start[line] if layout.form == "oracle" else 0)
    assert end == wanted


def _check_plan(rng, function, layout, truth, plan):
    """Place a plan on the fewest lines of a rising series, and on ample ones."""
    style, least = rng.choice(["cheap", "cheap", "plain", "shallow"]), layout.own_lines
    for widths in ([least + more for more in (0, 1, 2, 4, 7, 11, 16, 24, 40)], [least + 300]):
        measures = rng.random() < 0.4
        for width in widths:
            lowering = BlockLowering(width, measures)
            price = partial(lowering.price, len) if measures else _toffoli_price
            with suppress(OutOfAncillasError):
                call = placed(plan, BlockLibrary(price, measures, style=style), width).call
                if measures:
                    program = rk.CliffordT(width, tuple(lowering.statements(call)))
                    confirm_program(function, layout, program)
                else:
                    _check_gates(rng, call, layout, truth)
                break


def _toffoli_price(purpose, controls):
    return max(2 * controls - 3, 0.01) * (0.5 if purpose is Purpose.UNAND else 1)


def _traced(real, widths):
    """Return None for a varying exponent that is negative, which the tracer does not take."""
    try:
        return rk.BooleanFunction.from_python(real, widths, widths, assume_assertions=True)
    except rk.RevkitError as error:
        if "an exponent is negative" in str(error):
            return None
        raise


def candidates_case(rng):
    function = None
    while function is None:
        text, widths = source(rng)
        if truth := _truth(real := defined(text)["f"], widths):
            function = _traced(real, widths)
    assert [function(row) for row in truth] == list(truth.values()), text
    bits, is_one_to_one = sum(widths), len(set(truth.values())) == len(truth)
    layouts = [Layout(rng.choice(["oracle", "output"]), bits, bits, rng.random() < 0.2)]
    layouts.append(Layout("in_place", bits, bits, not is_one_to_one))
    count = 0
    with ExitStack() as stack:
        for (module, name), values in LOWERED.items():
            if module is plans or rng.random() < 0.7:
                stack.enter_context(mock.patch.object(module, name, rng.choice(values)))
        stack.enter_context(mock.patch.object(Builder, "cheapest", _any_way(rng, Builder.cheapest)))
        for layout in layouts:
            try:
                for plan in [*(found := plans.Plans(function, layout)), *found.frugal]:
                    _check_plan(rng, function, layout, truth, plan)
                    count += 1
            except Exception as error:
                error.add_note(f"{layout}\n{text}")
                raise
    return None if count else NO_PLAN
