"""Show that some linear inequalities have no solution in integers.

This is the elimination of Fourier and Motzkin, with each inequality rounded to the integers as in
Pugh, "The Omega Test". It is sound, and not complete.
"""

import math
from collections.abc import Sequence

from revkit_lite.prover.definitions import Terms

_MAX_INEQUALITIES = 200  # each elimination may square their number


def is_infeasible(inequalities: Sequence[Terms]) -> bool:
    """Each polynomial is at least 0. A product of variables counts as one more variable.

    >>> from revkit_lite.prover.definitions import Variable
    >>> x = (Variable(0),)
    >>> is_infeasible([{x: 2, (): -1}, {x: -2, (): 1}]), is_infeasible([{x: 2}, {x: -2, (): 1}])
    (True, False)
    """
    columns = list({product: None for terms in inequalities for product in terms if product})
    new = [([terms.get(x, 0) for x in columns], terms.get((), 0)) for terms in inequalities]
    least: dict[tuple[int, ...], int] = {}  # the least constant that goes with some weights
    while True:
        for weights, constant in new:
            if divisor := math.gcd(*weights):
                row = tuple(weights if divisor == 1 else [k // divisor for k in weights])
                least[row] = min(constant // divisor, least.get(row, constant // divisor))
            elif constant < 0:
                return True
        if not least or len(least) > _MAX_INEQUALITIES:
            return False
        uses = [len(least) - column.count(0) or math.inf for column in zip(*least, strict=True)]
        k = uses.index(min(uses))
        lower = [(row, least.pop(row)) for row in list(least) if row[k] > 0]
        upper = [(row, least.pop(row)) for row in list(least) if row[k] < 0]
        new = [
            ([x * -b[k] + y * a[k] for x, y in zip(a, b, strict=True)], c * -b[k] + d * a[k])
            for a, c in lower
            for b, d in upper
        ]
