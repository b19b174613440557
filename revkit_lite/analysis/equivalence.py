"""Compare two circuits, or a circuit and a function."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from revkit_lite.analysis.marks import trusted_garbage, warn_of_doubtful_garbage
from revkit_lite.analysis.proof.miter import Miter, within
from revkit_lite.analysis.proof.strategy import decide, spot_check
from revkit_lite.analysis.realization import realizes
from revkit_lite.analysis.routine_sides import (
    by_their_words,
    labelled_for,
    occurring_rows,
    with_ancillas_last,
)
from revkit_lite.analysis.simulation.circuits import simulate
from revkit_lite.ir.arguments import check_seconds, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import LimitError, RevkitError, wrong_result
from revkit_lite.ir.flat_routines import flat_circuit
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, function_of_words
from revkit_lite.ir.hooks import traced_with_types
from revkit_lite.ir.limits import MAX_TABLE_BITS
from revkit_lite.ir.routine import (
    Routine,
    call_of,
    compiled_of,
    controls_of,
    header_of,
    runs_backwards,
    signature_for_calls,
)
from revkit_lite.ir.steps import steps_of
from revkit_lite.ir.verdict import Verdict, refuted


def equivalent(
    a: Circuit | BooleanFunction | Routine | Callable[..., Any],
    b: Circuit | BooleanFunction | Routine | Callable[..., Any],
    *,
    assume_constants: bool = False,
    ignore_garbage: bool = False,
    time_limit: float | None = 20.0,
) -> Verdict:
    """Decide whether two circuits do the same, or whether a circuit computes a function.

    Lines are matched by position, and the marks of `a` are the ones that the options use. Lines
    that only one circuit has must be declared constant, and must be restored. `time_limit` is
    the time, in seconds from the call, after which the slowest provers give up. A routine counts
    only on the inputs that it was compiled for. Its other side may also be a Python function.

    >>> from revkit_lite import Circuit, cnot, fredkin
    >>> swap = Circuit(2, [fredkin(0, 1)])
    >>> equivalent(swap, Circuit(2, [cnot(0, 1), cnot(1, 0), cnot(0, 1)])).status
    'proved'
    >>> equivalent(swap, Circuit(2)).counterexample
    1
    """
    check_seconds("time_limit", time_limit)
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    judge = partial(decide, deadline=deadline)
    if isinstance(a, BooleanFunction) or (isinstance(b, Routine) and not isinstance(a, Routine)):
        a, b = b, a
    if isinstance(a, Routine):
        if callable(b) and not isinstance(b, Circuit | BooleanFunction | Routine):
            b = function_of_words(*traced_with_types(b, signature_for_calls(a)))
        return _of_a_routine(a, b, deadline)
    if not isinstance(a, Circuit):
        raise RevkitError(f"equivalent needs at least one Circuit, not {type(a).__name__}")
    if ignore_garbage:
        warn_of_doubtful_garbage(a)
    if isinstance(b, BooleanFunction):
        return realizes(a, b, ignore_garbage, judge, MAX_TABLE_BITS)
    check_type("the second circuit", b, Circuit)
    assert isinstance(b, Circuit)
    return judge(_miter(a, b, assume_constants, ignore_garbage))


def _of_a_routine(a: Routine, b: Circuit | BooleanFunction | Routine, deadline: float) -> Verdict:
    """The words decide at any size. Where they do not, the gates may, if they can be flattened."""
    if isinstance(b, BooleanFunction) and controls_of(a):
        raise RevkitError("a controlled routine can be compared with a routine or a circuit")
    if isinstance(b, Routine | Circuit) and call_of(a).backwards:
        # Only forwards is it known which rows occur.
        verdict = _of_a_routine(a.inverse(), b.inverse(), deadline)
        row = verdict.counterexample
        return verdict if row is None else refuted(simulate(a.inverse(), row % 2**a.num_qubits))
    found = None
    if compiled_of(a).inputs > NARROW_INPUTS and isinstance(b, Routine | BooleanFunction):
        found = by_their_words(a, b, deadline)
    if found is not None and found.status != "undecided":
        return found
    try:
        return _of_its_gates(a, b, partial(decide, deadline=deadline))
    except LimitError:
        if found is None:
            raise
        return found


def _of_its_gates(
    a: Routine, b: Circuit | BooleanFunction | Routine, judge: Callable[[Miter], Verdict]
) -> Verdict:
    garbage = compiled_of(a).garbage
    if isinstance(b, BooleanFunction):
        inside = None if runs_backwards(a) else occurring_rows(a)
        inside = inside if inside and inside.inputs <= b.num_inputs else None
        return realizes(labelled_for(a, b), b, garbage, judge, MAX_TABLE_BITS, occurring=inside)
    check_type("the second circuit", b, Routine if isinstance(b, Routine) else Circuit)
    if isinstance(b, Routine):
        first, second = with_ancillas_last(a), with_ancillas_last(b)
    else:
        first, second = flat_circuit(a), b
    miter, inside = _miter(first, second, True, garbage), occurring_rows(a)
    verdict = judge(within(miter, inside) if inside else miter)
    if (row := verdict.counterexample) is None:
        return verdict
    places = {name: line for line, name in enumerate(first.names)}
    names = header_of(a).names
    return refuted(sum((row >> places[name] & 1) << line for line, name in enumerate(names)))


def _miter(a: Circuit, b: Circuit, assume_constants: bool, ignore_garbage: bool) -> Miter:
    shared = min(a.num_lines, b.num_lines)
    wider = a if a.num_lines > shared else b
    if None in wider.constants[shared:]:
        extra = wider.names[wider.constants.index(None, shared)]
        raise RevkitError(
            f"the circuits have {a.num_lines} and {b.num_lines} lines, and the extra line "
            f"{extra!r} is not declared constant"
        )
    constants = a.constants[:shared] if assume_constants else (None,) * shared
    garbage = trusted_garbage(a)[:shared] + trusted_garbage(wider)[shared:]
    observed = tuple(line for line, mark in enumerate(garbage) if not (ignore_garbage and mark))
    return Miter(
        steps_of(a.gates), steps_of(b.gates), constants + wider.constants[shared:], observed
    )


def confirm(
    wanted: Circuit | BooleanFunction,
    result: Circuit,
    assume_constants: bool = False,
    ignore_garbage: bool = False,
    oracle: bool = False,
) -> Circuit:
    """Return `result` after the final check, or raise rather than return a wrong circuit."""
    if isinstance(wanted, BooleanFunction):
        verdict = realizes(result, wanted, ignore_garbage, spot_check, oracle=oracle)
    elif wanted == result:
        return result
    else:
        verdict = spot_check(_miter(wanted, result, assume_constants, ignore_garbage))
    if verdict.status == "refuted":
        raise wrong_result(verdict.reason)
    return result
