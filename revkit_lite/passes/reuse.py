"""Hold a product that three or more gates fire on, on a clean line that is otherwise idle."""

from revkit_lite.ir.ops import Op, ops_of_steps, steps_of_ops, touched
from revkit_lite.mapping.holding import with_held_products
from revkit_lite.passes.context import PassContext


def reuse_products(ops: list[Op], context: PassContext) -> list[Op]:
    """Return the ops with each such product computed once, on whichever lines the gates read it.

    >>> from revkit_lite.steering.goal import CostGoal
    >>> ops = [(2, 3, 3), (3, 4, 4), (3, 3, 3), (4, 8, 8), (4, 3, 3)]
    >>> result = reuse_products(ops, PassContext(CostGoal("toffoli", 6), {5: 0}))
    >>> sum(care.bit_count() == 2 for _, care, _ in result)
    2
    """
    used = touched(ops)
    if not (spare := [line for line in context.known if not used >> line & 1]):
        return ops
    constants = [context.known.get(line) for line in range(context.width)]
    return ops_of_steps(with_held_products(steps_of_ops(ops), constants, spare, measured=False))
