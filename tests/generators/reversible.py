"""Functions made of reversible statements, near misses of them, and any Python in any form.

They go through the planner alone, since a narrow function would otherwise be saved by its table.
Those that only a table of the whole or of a cluster does save are counted: at a greater width
they would be refused.
"""

from itertools import product
from math import gcd
from unittest import mock

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.compiler import plans
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage3_schedule import clusters
from revkit_lite.compiler.stage5_emit.targets import CliffordTarget
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.planning import Planning
from revkit_lite.ir.clifford_t import on_fewest_qubits
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter
from tests.generators.python_programs import defined, program

NAMES = "xyz"
BY_TABLE = "by its table"
SIDES = """{a}; {b}; {k}; {a} * {b}; {a} * {k}; {a} & {b}; {a} | {k}; {a} >> 1; {a} - {b}; {a} * {a}
min({a}, {b}); ({a} < {b}); T[{a}]; {a} // ({b} + 1); {a} % 3; ({a} if {b} & 1 else {k}); ~{a}
abs({a} - {b}); {a}.bit_count(); {a} << ({b} & 3); ({a} - {k}) // 3; ({a} == {k}); {a} ^ {b} << 1"""
TESTS = "{a} & 1; {a} < {b}; {a} == {k}; {a} > 1 and {b} != 2; not {a}"
WRAPPING = """{v} = ({v} + ({side})) & M; {v} = (({side}) + {v}) % (M + 1); {v} = T[{v}]
{v} = ({v} - ({side})) & M; {v} = (({side}) - {v}) & M; {v} ^= ({side}) & M; {v} = {v} * {unit} & M
{v} ^= {v} >> 1; {v} = ({v} << 1 | {v} >> W - 1) & M; {v} = ({v} + ({v} << 2)) & M
{v} = {v} * ({a} | 1) & M; {v} = ~{v} & M; {v}, {w} = {w}, {v}; {v} ^= {v} << 1 & M
{v} = {v} * (2 * {v} + 1) & M; {v} = ({v} << {a} % W | {v} >> W - {a} % W) & M"""
MODULAR = """{v} = ({v} + ({side})) % N; {v} = ({v} - ({side})) % N; {v} = ({a} - {v}) % N
{v} = {v} * {unit} % N; {v} = {v} + {a} - N if {v} + {a} >= N else {v} + {a}; {v}, {w} = {w}, {v}
{v} = {v} - {a} if {v} >= {a} else {v} - {a} + N; {v} = N - {v} if {v} else 0
{v} = 0 if {v} == N - 1 else {v} + 1; {v} = {v} * pow({unit}, {a}, N) % N"""
LOSSY = """{v} = {v} * 2 & M; {v} &= {a}; {v} = max({v}, 1); {v} = {v} * {v} & M; {v} = {a}
{v} = {v} * {a} & M; {v} = ({v} + ({v} >> 1)) & M; {v} = T[{v} | 1]; {v} = {v} % M"""


def pick(rng, options):
    return rng.choice(options.replace("\n", "; ").split("; "))


def statement(rng, kinds, modulus):
    v, w, other = rng.sample(NAMES, 3)
    text = pick(rng, kinds)
    free = [other] if "{w}" in text else [w, other]
    units = [k for k in range(2, modulus) if gcd(k, modulus) == 1]

    def filled(text, **more):
        a, b, k = rng.choice(free), rng.choice(free), rng.randrange(1, 9)
        return text.format(v=v, w=w, a=a, b=b, k=k, unit=rng.choice(units), **more)

    line = filled(text, side=filled(pick(rng, SIDES)))
    return f"if {filled(pick(rng, TESTS))}: {line}" if rng.random() < 0.3 else line


def source(rng, lossy=False):
    width = rng.choice([2, 3, 3, 4])
    modulus = (
        2**width if lossy or rng.random() < 0.6 else rng.randrange(2**width // 2 + 1, 2**width)
    )
    kinds = WRAPPING if modulus == 2**width else MODULAR
    lines = [statement(rng, kinds, modulus) for _ in range(rng.randint(1, 5))]
    if lossy:
        lines.insert(rng.randint(0, len(lines)), statement(rng, LOSSY, modulus))
    table = rng.sample(range(2**width), 2**width)
    head = f"W, M, N, T = {width}, {2**width - 1}, {modulus}, {table}\ndef f(x, y, z):"
    lines = [head, "assert x < N and y < N and z < N", *lines, "return x, y, z\n"]
    return "\n    ".join(lines), width, modulus


def planning(function, layout, ancillas, measure=None):
    call = CallOptions.checked("t_count", 1, ancillas, True, layout.garbage)
    with (
        mock.patch.object(plans, "NARROW_INPUTS", 0),
        mock.patch.object(plans, "_MAX_TABULATED_INPUTS", 0),
    ):
        target = None if measure is None else CliffordTarget(call.objective, measure)
        return Planning(Readings(function, layout), call, target)


def planned_circuit(rng, function, layout, text):
    """Plan on few lines or on many, as Clifford+T too, and try the figure of a refusal."""
    ancillas = rng.choice([0, 2, 6, 200])
    if not (found := (first := planning(function, layout, ancillas)).gates()):
        ancillas = first.fewest_ancillas
        assert ancillas is not None, f"{text}\n{first.refusal()}"
        found = planning(function, layout, ancillas).gates()
    gates, width = found
    assert width <= layout.own_lines + ancillas
    fit = planning(function, layout, ancillas + 1, rng.random() < 0.7)
    (statements,) = fit.target.programs(fit.placed.call, fit.lines, fit.width, Meter())
    confirm_program(function, layout, on_fewest_qubits(statements, layout.fixed_lines))
    return first.confirmed(rk.Circuit(width, gates))


def reversible_case(rng):
    text, width, modulus = source(rng)
    real = defined(text)["f"]
    function = rk.BooleanFunction.from_python(
        real, [width] * 3, [width] * 3, assume_assertions=True
    )
    layout = Layout("in_place", 3 * width, 3 * width)
    with mock.patch.object(clusters, "_MAX_VARIABLES", 0):
        scales = planning(function, layout, 2000).gates()
    if scales or planning(function, layout, 2000).gates():
        circuit = planned_circuit(rng, function, layout, text)
    else:
        circuit = rk.synthesize_permutation(function, ancillas=40, effort=0)

    def packed(values):
        return sum(value << width * k for k, value in enumerate(values))

    inputs = list(product(range(modulus), repeat=3))
    found = rk.simulate(circuit, list(map(packed, inputs)))
    assert found == [packed(real(*each)) for each in inputs], text
    return None if scales else BY_TABLE


def near_miss_case(rng):
    text, width, modulus = source(rng, lossy=True)
    real = defined(text)["f"]
    if len({real(*each) for each in product(range(modulus), repeat=3)}) == modulus**3:
        return "one to one after all"
    function = rk.BooleanFunction.from_python(real, [width] * 3, [width] * 3)
    with pytest.raises(rk.RevkitError, match="not one to one"):
        rk.synthesize_permutation(function, ancillas=100)
    return None


def planned_case(rng):
    """A program of the tracer's own generator, in a form that any function has."""
    real = defined(text := program(rng))["f"]
    function = rk.BooleanFunction.from_python(real, [3, 3], 6)
    form = rng.choice(["oracle", "output", "in_place"])
    layout = Layout(form, 6, 6, garbage=form == "in_place" or rng.random() < 0.3)
    found = rk.simulate(planned_circuit(rng, function, layout, text), range(64))
    with np.errstate(all="ignore"):
        wanted = [real(row & 7, row >> 3) for row in range(64)]
    assert [row >> layout.output_lines.start & 63 for row in found] == wanted, text
