"""Compile small functions of all types and forms, and have kickmix count and run each on every row.

Thresholds are lowered at random, so that small words take the paths of wide ones: segments,
deferred tables, and blocks that run by their contracts.
"""

import math
import pickle
from contextlib import ExitStack
from itertools import product
from unittest import mock

import revkit_lite as rk
from revkit_lite.analysis import routine_check
from revkit_lite.compiler import segments
from revkit_lite.compiler.blocks import uniform
from revkit_lite.compiler.operators import powers
from revkit_lite.drivers import routine_routes
from revkit_lite.ir import routine as routine_module
from tests.generators.python_programs import defined
from tests.generators.reversible import pick

REFUSED = "refused"
FORMS = "oracle", "output", "add", "in_place", "phase"
LOWERED = [  # with the chance of each
    (segments, {"_MIN_BITS": 0, "_MIN_SAVED": 0.01}, 0.6),
    (uniform, {"_MAX_TAILORED": 0}, 0.5),
    (powers, {"_MAX_UNROLLED_BITS": 0, "MAX_TABLE_BITS": 1}, 0.5),
    (routine_routes, {"_MAX_COMPETING_BITS": 0}, 0.85),
    (routine_module, {"_FEW_GATES": 0}, 0.7),
    (routine_check, {"MAX_RUN_GATES": 0, "_MIN_STATED_GATES": 0}, 0.2),
]
TERMS = """{a} + {b}; {a} - {b} * {k}; {a} * {b}; {a} ^ {b} >> 1; {a} & {b} | {k}; max({a}, {b})
abs({a} - {k}); {a} if {a} < {b} else {k}; pow({k}, abs({a}), 11); {a} * {k} % 7; int({a} == {b})"""
REALS = "{a} + {b}; {a} - {k} * {b}; -{a} + 0.25; abs({a}); {a} if {a} < {b} else {b} * {k}"
STEPS = "{v} + {a}; {v} - {a} * {b}; {v} * {u}; {v} * pow({u}, abs({a}), {n}); {v} + {k}; {k} - {v}"


def any_type(rng, most):
    bits = rng.randint(1, min(most, 4))
    kinds = [rk.UInt(bits), rk.Int(bits), rk.Mod(rng.randint(2 ** (bits - 1) + 1, 2**bits))]
    kinds += [rk.Fixed(bits, rng.randrange(bits + 2), rng.random() < 0.5)]
    if most >= 8 and rng.random() < 0.15:
        return rk.Bytes(1)
    if most >= 4 and rng.random() < 0.15:
        return [any_type(rng, 2), any_type(rng, 2)]
    return rng.choice(kinds)


def bits_of(kind):
    return sum(map(bits_of, kind)) if isinstance(kind, list) else kind.bits


def values_of(kind):
    """Return each value by its raw bits, as DESIGN.md lays them out."""
    if isinstance(kind, list):
        starts = [bits_of(kind[:k]) for k in range(len(kind))]
        rows = product(*(values_of(item).items() for item in kind))
        return {
            sum(raw << at for (raw, _), at in zip(row, starts, strict=True)): [x for _, x in row]
            for row in rows
        }
    least, count = _span(kind)
    whole = {x % 2**kind.bits: x for x in range(least, least + count)}
    if isinstance(kind, rk.Fixed):
        return {raw: x / 2**kind.fraction_bits for raw, x in whole.items()}
    return {raw: bytes([x]) for raw, x in whole.items()} if isinstance(kind, rk.Bytes) else whole


def _span(kind):
    is_signed = isinstance(kind, rk.Int) or getattr(kind, "signed", False)
    return -(2**kind.bits // 2) * is_signed, getattr(kind, "modulus", 2**kind.bits)


def _leaves(names, kinds):
    for name, kind in zip(names, kinds, strict=True):
        if isinstance(kind, list):
            yield from _leaves([f"{name}[{k}]" for k in range(len(kind))], kind)
        else:
            yield name, kind


def _whole(name, kind):
    if isinstance(kind, rk.Fixed):
        return f"int({name} > 0.25)"
    return f"{name}[0]" if isinstance(kind, rk.Bytes) else name


def _wrapped(text, kind):
    least, count = _span(kind)
    whole = f"(({text}) + {-least}) % {count} - {-least}" if least else f"({text}) % {count}"
    return f"bytes([{whole}])" if isinstance(kind, rk.Bytes) else whole


def _term(rng, options, operands, **more):
    a, b = (rng.choice(operands or ["3"]) for _ in "ab")
    return f"({pick(rng, options).format(a=a, b=b, k=rng.randint(2, 9), **more)})"


def _result(rng, kind, wholes, reals):
    if isinstance(kind, list):
        return f"[{', '.join(_result(rng, item, wholes, reals) for item in kind)}]"
    if not isinstance(kind, rk.Fixed):
        return _wrapped(_term(rng, TERMS, [*wholes, _term(rng, TERMS, wholes)]), kind)
    low, *_, high = sorted(values_of(kind).values())
    return f"min(max({_term(rng, REALS, reals or wholes)}, {low}), {high})"


def _steps(rng, leaves):
    """Yield lines that are one to one."""
    for _ in range(rng.randint(1, 3)):
        name, kind = rng.choice(leaves)
        others = [_whole(*leaf) for leaf in leaves if leaf[0] != name]
        if isinstance(kind, rk.Fixed):
            low, *_, high = sorted(values_of(kind).values())
            line = f"{name} = {low + high} - {name}"
        else:
            count = _span(kind)[1]
            unit = rng.choice([k for k in range(1, count + 1) if math.gcd(k, count) == 1])
            step = _term(rng, STEPS, others, v=_whole(name, kind), u=unit, n=count)
            line = f"{name} = {_wrapped(step, kind)}"
        yield f"if {rng.choice(others)} & 1: {line}" if others and rng.random() < 0.25 else line


def source(rng, form):
    """Return the text of a function, and the types of its parameters and results."""
    inputs, left = [], 9
    while left > 0 and len(inputs) < 3 and (not inputs or rng.random() < 0.7):
        inputs.append(any_type(rng, left))
        left -= bits_of(inputs[-1])
    leaves = list(_leaves(names := "xyz"[: len(inputs)], inputs))
    wholes = [_whole(*leaf) for leaf in leaves]
    reals = [name for name, kind in leaves if isinstance(kind, rk.Fixed)]
    lines = [f"assert {rng.choice(wholes)} != 1"] if rng.random() < 0.15 else []
    if form == "in_place" or rng.random() < 0.3:
        lines.append(f"for _ in range({rng.choice([1, 1, 3])}):")
        lines += [f"    {line}" for line in _steps(rng, leaves)]
    outputs = [any_type(rng, 8) for _ in range(rng.choice([1, 1, 2]))]
    results = [_result(rng, kind, wholes, reals) for kind in outputs]
    if form == "phase":
        outputs, results = [rk.UInt(1)], [f"{_term(rng, TERMS, wholes)} % 3 == 1"]
    elif form == "in_place":
        outputs, results = inputs, names
    lines = [f"def f({', '.join(names)}):", *lines, f"return {', '.join(results)}\n"]
    return "\n    ".join(lines), inputs, outputs


def _rounded(kind, value):
    if isinstance(kind, list):
        return list(map(_rounded, kind, value))
    scale = 2**kind.fraction_bits if isinstance(kind, rk.Fixed) else 0
    return round(value * scale) / scale if scale else value


def _raw(kind, value):
    if isinstance(kind, list):
        pairs = enumerate(zip(kind, value, strict=True))
        return sum(_raw(*pair) << bits_of(kind[:k]) for k, pair in pairs)
    return next(raw for raw, each in values_of(kind).items() if each == value)


def truth_of(real, inputs, outputs):
    """Return the arguments and the results of each row that the assertions allow."""
    found = {}
    for raw, arguments in values_of(inputs).items():
        try:
            results = real(*pickle.loads(pickle.dumps(arguments)))
        except AssertionError:
            continue
        found[raw] = arguments, _rounded(outputs, results if outputs[1:] else [results])
    return found


def _rows(rng, form, inputs, outputs, truth):
    """Yield the own lines before and after, and the sign."""
    size, leaves = bits_of(inputs), [kind for _, kind in _leaves(map(str, outputs), outputs)]
    for x, (_, results) in truth.items():
        y, before, after = _raw(outputs, results), 0, 0
        for k, kind in enumerate(leaves):
            at, count = bits_of(leaves[:k]), _span(kind)[1] if form == "add" else 2**kind.bits
            old, new = 0 if form == "output" else rng.randrange(count), y >> at & 2**kind.bits - 1
            before |= old << at
            after |= ((old + new) % count if form == "add" else old ^ new) << at
        if form in ("in_place", "phase"):
            yield x, y if form == "in_place" else x, form == "phase" and bool(y)
        else:
            yield x | before << size, x | after << size, False


def run_by_kickmix(routine, starts):
    """Return the Toffoli gates of a routine's file, and its end and its sign on each row."""
    import kickmix

    circuit = kickmix.Circuit(rk.dumps(routine, "kmx"))
    assert circuit.num_qubits == routine.num_qubits
    simulator = kickmix.Simulator(batch_size=len(starts), seed=1)
    simulator.use_same_registers_as(circuit)
    qubits = list(map(kickmix.q, range(routine.num_qubits)))
    for shot, start in enumerate(starts):
        simulator.write_within_shot(qubits, shot, start)
    simulator.do(circuit)
    signs = simulator.read_phase_flipped_across_shots(out=int)
    ends = [simulator.read_within_shot(qubits, shot, out=int) for shot in range(len(starts))]
    rows = [(end, bool(signs >> shot & 1)) for shot, end in enumerate(ends)]
    return circuit.operation_statistics().num_toffoli_like, rows


def _check_gates(routine, rows, observed=-1):
    """Return the rows with all that the gates leave, garbage included."""
    starts = [start for start, _, _ in rows]
    toffolis, found = run_by_kickmix(routine, starts)
    assert [(end & observed, sign) for end, sign in found] == [row[1:] for row in rows]
    assert rk.simulate(routine, starts) == [end for end, _ in found]
    assert toffolis == rk.cost(routine) == sum(row.toffoli for row in routine.profile())
    assert rk.cost(routine, "t_count") == rk.cost(rk.to_clifford_t(routine, effort=0), "t_count")
    return [(start, *end) for start, end in zip(starts, found, strict=True)]


def _check_derived(rng, routine, rows):
    inverse, count = routine.inverse(), rng.choice([1, 1, 2])
    undone = [(end, start, sign) for start, end, sign in rows]
    _check_gates(inverse, undone)
    base, rows = rng.choice([(routine, rows), (inverse, undone)])
    controlled = rk.controlled(base, count)
    on, off = (
        x << controlled.num_qubits - count for x in (2**count - 1, rng.randrange(2**count - 1))
    )
    idle = [(start | off, start | off, False) for start, _, _ in rows]
    _check_gates(controlled, [(start | on, end | on, sign) for start, end, sign in rows] + idle)


def compiled_at_random(rng, function, inputs, outputs, form):
    """Return a routine for some options, or None if it is refused for its ancillas."""
    options = {"measure": rng.random() < 0.6, "ancillas": rng.choice([None, None, None, 30, 6, 2])}
    options |= {"objective": rng.choice(["toffoli", "toffoli", "t_count", "t_depth"]), "effort": 0}
    options |= {"allow_garbage": rng.random() < 0.15, "assume_assertions": True}
    try:
        routine = rk.compile_function(function, inputs, outputs, form=form, **options)
    except rk.LimitError:
        if options["ancillas"] is None:
            raise
        return None
    own = bits_of(inputs) + (0 if form in ("in_place", "phase") else bits_of(outputs))
    assert options["ancillas"] is None or routine.num_qubits <= own + options["ancillas"]
    return routine


def _compiled(rng, function, inputs, outputs, form, truth):
    """Return a routine that is checked on every row, or None if it is refused."""
    if not (routine := compiled_at_random(rng, function, inputs, outputs, form)):
        return None
    garbage = routine._compiled.garbage
    own = bits_of(inputs) + (0 if form in ("in_place", "phase") else bits_of(outputs))
    first = 0 if form == "in_place" else bits_of(inputs)
    observed = 2**own - 2**first if garbage and form != "phase" else -1
    rows = [(a, b & observed, sign) for a, b, sign in _rows(rng, form, inputs, outputs, truth)]
    _check_derived(rng, routine, _check_gates(routine, rows, observed))
    copy = pickle.loads(pickle.dumps(routine))
    assert copy == routine
    for arguments, results in rng.sample(list(truth.values()), min(len(truth), 24)):
        assert copy(*arguments) == (tuple(results) if results[1:] else results[0])
    return routine


def _caller(rng, inner, count, is_undone):
    """Return the text of a function that calls a routine, also under a condition or a control."""
    names = ", ".join("xyz"[:count])
    bodies = [f"inner({names})", f"inner({names}) if c else inner({names})", f"under({names}, 1)"]
    if is_undone:
        bodies = [f"inner({names}) if c else undo({names})", f"under({names}, c)[:-1]"]
    head = f"def f({names}, c):\n    return "
    calls = {"inner": inner, "undo": inner.inverse(), "under": rk.controlled(inner)}
    body = rng.choice(bodies)
    return head + body + ("[0]" if body.endswith("[:-1]") and count == 1 else ""), calls


def routines_case(rng):
    form, truth = rng.choice(FORMS), None
    while not truth:
        text, inputs, outputs = source(rng, form)
        truth = truth_of(real := defined(text)["f"], inputs, outputs)
    with ExitStack() as stack:
        for module, values, chance in LOWERED:
            if rng.random() < chance:
                stack.enter_context(mock.patch.multiple(module, **values))
        try:
            routine = _compiled(rng, real, inputs, outputs, form, truth)
            if routine and bits_of(inputs) <= 6 and rng.random() < 0.5:
                is_undone = form == "in_place" and "assert" not in text
                if form != "in_place" or (is_undone and not routine._compiled.garbage):
                    outer, calls = _caller(rng, routine, len(inputs), is_undone)
                    (names := defined(outer)).update(calls)
                    text, inputs = text + outer, [*inputs, rk.UInt(1)]
                    form = rng.choice([form] if form == "phase" else FORMS[:3])
                    truth = truth_of(names["f"], inputs, outputs)
                    _compiled(rng, names["f"], inputs, outputs, form, truth)
        except Exception as error:
            error.add_note(f"{form} {inputs} {outputs}\n{text}")
            raise
    return None if routine else REFUSED
