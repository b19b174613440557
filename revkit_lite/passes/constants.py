"""Simplify the gates that read lines of known value."""

from revkit_lite.analysis.values import Knowledge
from revkit_lite.ir.ops import Op
from revkit_lite.passes.context import PassContext


def propagate_constants(ops: list[Op], context: PassContext) -> list[Op]:
    """Drop the gates that never fire, and the controls that always do."""
    if not context.known:
        return ops
    knowledge = Knowledge(context.known, context.width)
    result = []
    for op in ops:
        context.goal.meter.poll()
        if simple := knowledge.simplified(op):
            result.append(simple)
            knowledge.apply(simple)
    return result
