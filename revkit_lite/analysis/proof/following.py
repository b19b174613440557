"""Prove the gates that were emitted for a graph, by following the value on each line."""

from collections.abc import Collection, Iterable, Sequence

from revkit_lite.analysis.proof.diagrams import by_diagram
from revkit_lite.analysis.proof.forms import ProductForms
from revkit_lite.analysis.proof.miter import Miter, against_graph
from revkit_lite.analysis.proof.strategy import spot_check
from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.patches import Patch
from revkit_lite.ir.steps import Step, support_of

_DIAGRAM_STEPS_PER_CONTROL = 60  # for a patch that is too wide to simulate on all rows


def confirm_emission(
    graph: Graph,
    parts: Iterable[Step | Patch],
    constants: Sequence[int | None],
    restored: Collection[int],
) -> None:
    """Raise `VerificationError` unless output j is XORed into line `graph.inputs + j`.

    >>> from revkit_lite.ir.expression import as_graph, parse
    >>> graph = as_graph([parse("(a ^ b) & c")], "abc")
    >>> gates = [(2, (0,), 1), (2, (1, 2), 3), (2, (0,), 1)]
    >>> confirm_emission(graph, gates, [None] * 4, [0, 1, 2])
    >>> confirm_emission(graph, gates[:2], [None] * 4, [0, 1, 2])
    Traceback (most recent call last):
    revkit_lite.ir.errors.VerificationError: ...(the gates for a graph leave line 1 wrong)...
    """
    if (line := unproved_line(graph, parts, constants, restored)) is not None:
        raise wrong_result(f"the gates for a graph leave line {line} wrong")


def unproved_line(
    graph: Graph,
    parts: Iterable[Step | Patch],
    constants: Sequence[int | None],
    restored: Collection[int],
) -> int | None:
    """Return a line that does not end in the form that it should, if there is one."""
    forms, proved = ProductForms(), set[object]()
    held = [forms.unknown() if value is None else value for value in constants]
    wanted = {line: held[line] for line in restored}
    for line, value in enumerate(forms.outputs(graph, held[: graph.inputs]), graph.inputs):
        wanted[line] = held[line] ^ value
    product = forms.product
    for part in parts:
        if isinstance(part, Patch):
            _follow_patch(part, forms, held, proved)
            continue
        _, controls, target = part
        fires = None
        for control in controls:
            value = held[control] if control >= 0 else held[~control] ^ 1
            fires = value if fires is None else product(fires, value)
        held[target] ^= 1 if fires is None else fires
    return next((line for line, value in wanted.items() if held[line] != value), None)


def _follow_patch(patch: Patch, forms: ProductForms, held: list[int], proved: set[object]) -> None:
    """A patch has another form than its graph, so it is compared with that on its own lines."""
    inputs, ports = patch.graph.inputs, patch.graph.inputs + len(patch.graph.outputs)
    if (key := (patch.graph, patch.steps, patch.clean)) not in proved:
        miter = _miter_of(patch)
        verdict = spot_check(miter)
        if verdict.status == "undecided":
            size = sum(len(controls) for _, controls, _ in (*miter.left, *miter.right))
            verdict = by_diagram(miter, _DIAGRAM_STEPS_PER_CONTROL * size)
        if verdict.status == "refuted":
            raise wrong_result("the gates for a cone of a graph differ from it")
        proved.add(key)
    if any(held[line] for line in patch.lines[ports : ports + patch.clean]):
        raise wrong_result("a line that was taken as clean is not")
    changes = forms.outputs(patch.graph, [held[line] for line in patch.lines[:inputs]])
    for line, change in zip(patch.lines[inputs:ports], changes, strict=True):
        held[line] ^= change


def _miter_of(patch: Patch) -> Miter:
    inputs, ports = patch.graph.inputs, patch.graph.inputs + len(patch.graph.outputs)
    used, clean = set(support_of(patch.steps)), range(ports, ports + patch.clean)
    constants = tuple(
        None if line < inputs or (line in used and line not in clean) else 0
        for line in range(len(patch.lines))
    )
    others = [*range(inputs), *range(ports, len(patch.lines))]
    return against_graph(patch.steps, patch.graph, constants, range(inputs, ports), others, True)
