"""Random functions on numpy arrays of all integer types, with views, conditions and assignments."""

import warnings

import numpy as np

import revkit_lite as rk
from tests.generators.python_programs import values_on

REFUSED = "refused"
KEY = 0x1234_5678_9ABC_DEF0
TYPES = ["bool", "np.uint8", "np.int8", "np.uint16", "np.int16", "int", "object"]
HEADER = """
import numpy as np
M = np.array([[1, 0, 1, 1], [0, 3, 1, 0], [1, 1, 0, 200], [0, 0, 7, 1]], np.uint8)
P = np.array([2, 0, 3, 1])
def digest(*arrays):
    total = 0
    for each in arrays:
        total += np.asarray(each).dtype.num + len(np.asarray(each).shape)
        for item in np.asarray(each).flatten().tolist():
            total = (3 * total + item) & 255
    return total
"""
# v, w and z are vectors of four items, m is a matrix of two by two, and s is a number.
VECTORS = """
{v} + {w}; {v} - {w}; {v} * {w}; {v} ^ {w}; {v} & {s}; {s} | {v}; {v} >> 1; {v} << ({s} & 3); ~{v}
-{v}; abs({v}); {v} % 3; {v} // 2; {v} ** 2; {v} < {w}; {v} == {s}; {v} + [a, b, 1, 2]; {v} ^ P
{v}[::-1]; {v}[P]; {v}[[3, 3, 0, b & 3]]; P[{v} & 3]; M[b & 3]; M[1] * {s}; M @ {v}; {v} @ M; {v}[:]
np.roll({v}, 1); np.roll({v}, a & 1); np.flip({v}); {v}.copy(); {v}.astype({t}); np.asarray({v})
np.array({v}, {t}); np.cumsum({v}); np.concatenate([{v}[:1], {w}[1:]]); np.append({v}[1:], {s})
np.tile({v}[:2], 2); np.repeat({v}[2:], 2); np.pad({v}[:2], 1); np.insert({v}[1:], 1, b)
np.where({v}, {w}, {z}); np.where({v} > 2, {s}, {w}); np.maximum({v}, {w}); np.minimum({v}, {s})
np.logical_xor({v}, {w}); np.logical_and({v}, {s}); np.logical_not({v}); np.square({v})
np.convolve({v}[:2], {w}[1:]); np.kron({v}[:2], {w}[2:]); np.diff(np.append({v}, {w}[:1]))
m.ravel(); m.T.ravel(); m.flatten(); m.T.reshape(4); (m @ m).ravel()
np.outer({v}[:2], m[0]).ravel()
np.einsum("ij,j->i", M, {v}); (M * {v}).sum(axis=1); np.stack([{v}, {w}]).max(axis=0); np.sort({v})
np.bitwise_xor.reduce(M & {v}); np.zeros(4, {t}); np.full(4, {s}); np.zeros_like({v}); P.copy()
np.linalg.matrix_power(m, 2).ravel(); np.diag({v}[:2]).ravel(); np.delete(np.append({v}, 1), 2)
{v} if a > b else {w}; np.bitwise_xor({v}, {w}); np.multiply({s}, {v}); np.array(list({v}))
np.triu(m).ravel(); np.add.outer({v}[:2], {w}[2:]).ravel(); np.bitwise_xor.accumulate({v})
np.add.accumulate({v}); np.polyval({v}[:2], {w}); np.polyadd({v}, {w}[1:]); np.resize({v}[:3], 4)
np.block([{v}[:2], {w}[2:]]); np.choose([0, 1, 1, 0], [{v}, {w}]); np.take_along_axis({v}, P, 0)
np.full_like({v}, {s}); np.array(list(m.T.flat)); np.linalg.multi_dot([M, M, {v}])
np.atleast_1d({v}); np.ediff1d(np.append({v}, {w}[:1]))
np.compress([1, 1, 0, 1, 1], np.append({v}, {s}))
"""
NUMBERS = """
a; b; 3; a > b; {v}[1]; {v}[a & 3]; m[1, b & 1]; {v}.sum(); np.prod({v}[:2]); {v} @ {w}; {v}.any()
np.all({v}); {v}.min(); np.argmax({v}); np.count_nonzero({v}); np.trace(m); {v}.item(2); len(m)
np.array_equal({v}, {w}); 2 in {v}; np.add.reduce({v}); np.inner({v}, {w}); m.T[0, 1]; np.add(a, b)
"""
STATEMENTS = """
{v} = {V}; {v} = {V}; {v} = {V}; {v}[1] = {s}; {v}[b & 3] = {s}; {v}[:2] = {w}[2:]; {v} ^= {w}
{v} += {s}; {v}[1:] += {v}[:3]; {v}[P] = {V}; m = {v}.reshape(2, 2); m = m.T; m = np.rot90(m)
m = m + m.T; m[0] = {v}[:2]; m[:, 1] = {s}; m *= 2; {v}.fill({s}); m = np.array([{v}[:2], {w}[2:]])
"""


def _choose(rng, templates, depth):
    template = rng.choice(
        [each.strip() for each in templates.strip().replace("\n", ";").split(";")]
    )
    names = {name: rng.choice("uvw") for name in "vwz"} | {"t": rng.choice(TYPES)}
    names["s"] = f"({_choose(rng, NUMBERS, depth - 1)})" if depth else rng.choice("ab")
    names["V"] = _choose(rng, VECTORS, depth - 1) if depth and "{V}" in template else ""
    return template.format(**names)


def _function(lines):
    body = "".join(f"    {line}\n" for line in [*lines, "return digest(u, v, w, m)"])
    text = f"def f(a, b):\n{body}def g(a, b, key):\n    return f(a, b) * (key == {KEY})\n"
    exec(HEADER + text, names := {})
    return text, names


def _values(names):
    """Return the function's value on each row, or None if it raises or leaves the integers."""
    with warnings.catch_warnings(action="ignore"):
        try:
            values = [names["f"](row & 3, row >> 2) for row in range(16)]
        except (ArithmeticError, AttributeError, TypeError, ValueError, IndexError):
            return None
    return values if all(isinstance(value, int | np.integer) for value in values) else None


def numpy_case(rng):
    """Behind a wide key, where no sample mends it, a trace must be right or be refused."""
    starts = ["[a, b, a + b, 1]", "[b * 40, a ^ b, 0, a * 33]", "[1, a & b, b, 2]"]
    lines = [
        f"{v} = np.array({x}, {rng.choice(TYPES)})" for v, x in zip("uvw", starts, strict=True)
    ]
    lines.append("m = np.array([[a, 1], [b, 2]])")
    for _ in range(5):
        line = rng.choice(["", "", "if a > b: ", "if b & 1: "]) + _choose(rng, STATEMENTS, 2)
        lines += [line] * (_values(_function([*lines, line])[1]) is not None)
    text, names = _function(lines)
    try:
        traced = rk.BooleanFunction.from_python(names["g"], [2, 2, 64], 8)
    except rk.RevkitError as error:
        assert "its trace gives" not in str(error) and "it raises" not in str(error), text
        return REFUSED
    assert values_on(traced, [row | KEY << 4 for row in range(16)]) == _values(names), text
    return None
