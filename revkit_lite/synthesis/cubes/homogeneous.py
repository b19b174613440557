"""Factorization of the Reed-Muller form, degree by degree, into products of XOR groups.

Younes, "Synthesis and Optimization of Reversible Circuits for Homogeneous Boolean Functions". Past
the paper, a quadratic part is reduced by Dickson's theorem to half its rank in products, and a
product that several outputs share is computed once.
"""

from collections import Counter
from collections.abc import Collection, Sequence

from revkit_lite.algebra.cubes import bits, lowest
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.task import conjugated, fanned_out

# An XOR group is the mask of its variables, and whether 1 is added. A product's are independent.
_Group = tuple[int, bool]
_Product = tuple[_Group, ...]


def factored(outputs: Sequence[Collection[int]], inputs: int, goal: CostGoal) -> list[Op]:
    """Return a circuit for each output's monomials, which are masks of variables."""
    users: dict[_Product, int] = {}
    for output, monomials in enumerate(outputs):
        for product in _by_degree(set(monomials)):
            key = tuple(sorted(product))
            users[key] = users.get(key, 0) ^ 1 << inputs + output
    ops: list[Op] = []
    # Steps 8 and 9: with nested groups next to each other, most of their CNOT gates cancel.
    for product in sorted(
        users, key=lambda p: sorted((bits(m) for m, _ in p), key=len, reverse=True)
    ):
        if users[product]:
            for op in _gates(product, users[product], goal):
                if ops and ops[-1] == op:
                    ops.pop()
                else:
                    ops.append(op)
    return ops


def _by_degree(monomials: set[int]) -> list[_Product]:
    """Step 1. Degrees up to two stay together, where lower terms cost nothing."""
    degrees: dict[int, set[int]] = {}
    for monomial in monomials:
        degrees.setdefault(max(monomial.bit_count(), 2), set()).add(monomial)
    return [p for degree in sorted(degrees) for p in _factor(degrees[degree])]


def _factor(monomials: set[int]) -> list[_Product]:
    degree = max(map(int.bit_count, monomials), default=0)
    if degree <= 2:
        return _dickson(monomials)
    if len(monomials) == 1:  # step 10
        return [tuple((1 << variable, False) for variable in bits(min(monomials)))]
    # Steps 2 to 5: take out the most frequent variable, again and again.
    factor_variables: dict[int, int] = {}
    left = sorted(monomials)
    while left:
        counts = Counter(variable for monomial in left for variable in bits(monomial))
        bit = 1 << min(counts, key=lambda variable: (-counts[variable], variable))
        for monomial in left:
            if monomial & bit:
                factor_variables[monomial ^ bit] = factor_variables.get(monomial ^ bit, 0) | bit
        left = [monomial for monomial in left if not monomial & bit]
    # Steps 6 and 7: terms with the same factor variables form a group, which is factored again.
    groups: dict[int, set[int]] = {}
    for term, variables in factor_variables.items():
        groups.setdefault(variables, set()).add(term)
    return [
        ((variables, False), *product)
        for variables, terms in groups.items()
        for product in _factor(terms)
    ]


def _dickson(monomials: set[int]) -> list[_Product]:
    """Split off one product at a time: xy ^ xA ^ yB = (x ^ B)(y ^ A) ^ AB."""
    terms, products = set(monomials), []
    while pairs := sorted(term for term in terms if term.bit_count() == 2):
        counts = Counter(variable for pair in pairs for variable in bits(pair))
        pivot = min(pairs, key=lambda pair: sum(counts[variable] for variable in bits(pair)))
        x, y = (1 << variable for variable in bits(pivot))
        terms.remove(pivot)
        with_x, with_y = ({term ^ bit for term in terms if term & bit} for bit in (x, y))
        terms = {term for term in terms if not term & pivot}
        for first in with_x:
            for second in with_y:
                terms ^= {first | second}
        products.append(((x | sum(with_y), 0 in with_y), (y | sum(with_x), 0 in with_x)))
    rest: list[_Product] = [((sum(terms), 0 in terms),)] if terms - {0} else [()] * len(terms)
    return [*products, *rest]


def _gates(product: _Product, targets: int, goal: CostGoal) -> list[Op]:
    """Gather each group on one of its lines, apply one gate, and restore the lines."""
    if len(product) == 1:
        ((mask, plus_one),) = product
        cubes = [(1 << variable, 1 << variable) for variable in bits(mask)] + (
            [(0, 0)] if plus_one else []
        )
        return [op for cube in cubes for op in fanned_out(cube, targets, goal)]
    groups = sorted(product, key=lambda group: -group[0].bit_count())
    masks = [mask for mask, _ in groups]
    gathering: list[Op] = []
    care = ones = 0
    for index, (_, plus_one) in enumerate(groups):
        others = 0
        for later in masks[index + 1 :]:
            others |= later
        host = lowest(masks[index] & ~care & ~others or masks[index] & ~care)
        added = masks[index] ^ 1 << host
        gathering += [cnot_op(line, host) for line in bits(added)]
        masks[index + 1 :] = [m ^ added if m >> host & 1 else m for m in masks[index + 1 :]]
        care, ones = care | 1 << host, ones | (not plus_one) << host
    return conjugated(gathering, fanned_out((care, ones), targets, goal))
