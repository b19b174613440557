"""Find a basis in which a bilinear map is a convolution, and evaluate that at a few places.

Two slices of a tensor give a shift operator on each side, and the orbits of a vector under it are
bases in which the product of the ith and the jth vector often depends on i + j alone. That holds
for any product of polynomials modulo another, in whatever basis it was written. A convolution
then follows from its residues modulo small polynomials (Winograd, "Some Bilinear Forms Whose
Multiplicative Complexity Depends on the Field of Constants").
"""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, pairwise

from revkit_lite.algebra.binary_fields import remainder
from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span, combination, inverse_of, reduced_echelon, transposed
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.synthesis.permutations.product_steps import ProductStep

_MAX_DEGREE = 5  # of a modulus whose fewest products are searched for
_BASIS_TRIALS = 40  # at random, of which a fair share works if any does
_SUBSET_TRIALS = 20  # times the number of parities to choose from

Matrix = list[int]  # by rows


def sides_of(terms: Sequence[ProductStep]) -> list[ProductStep] | None:
    """Turn the terms so that the left parities are independent of the right ones, if possible."""
    lefts, rights, todo, turned = Span(), Span(), list(terms), []
    support = 0

    def leaning(term: ProductStep) -> int:
        """Positive if the term is the right way round, and negative if not."""
        known = [span.solve(form) is not None for form in term[:2] for span in (lefts, rights)]
        overlap = bool(term.left & support) - bool(term.right & support)
        return 2 * (known[0] + known[3] - known[1] - known[2]) + overlap

    while todo:
        leanings = list(map(leaning, todo))
        surest = max(map(abs, leanings))
        picked = {k for k, lean in enumerate(leanings) if abs(lean) == surest > 0} or {0}
        for k in sorted(picked):
            left, right, targets = todo[k]
            turned.append(ProductStep(right, left, targets) if leanings[k] < 0 else todo[k])
            lefts.add(turned[-1].left), rights.add(turned[-1].right)
            support |= turned[-1].left
        todo = [term for k, term in enumerate(todo) if k not in picked]
    both = Span(form for term in turned for form in term[:2])
    return turned if len(both) == len(lefts) + len(rights) else None


def _outer(left: int, right: int, size: int) -> int:
    return sum(right << size * i for i in bits(left))


def _orbit(start: int, base: Matrix, other: Matrix) -> Matrix | None:
    """Return v, Sv, SSv and so on, where S is one slice divided by the other."""
    span, orbit = Span(base), [start]
    if len(span) < len(base):
        return None
    while len(orbit) < len(base):
        orbit.append(span.coordinates(combination(orbit[-1], other)))
    return orbit if len(Span(orbit)) == len(base) else None


def _bases(slices: Sequence[Matrix], rng: random.Random) -> Iterator[tuple[Matrix, Matrix]]:
    size = len(slices[0])
    plain = [1 << i for i in range(size)]
    yield from ((plain, plain), (plain, plain[::-1]))
    for _ in range(_BASIS_TRIALS):
        masks = rng.getrandbits(len(slices)), rng.getrandbits(len(slices))
        base, other = (
            [combination(mask, rows) for rows in zip(*slices, strict=True)] for mask in masks
        )
        left = _orbit(rng.randrange(1, 1 << size), base, other)
        if left and (
            right := _orbit(rng.randrange(1, 1 << size), transposed(base), transposed(other))
        ):
            yield left, right


def as_convolution(terms: Sequence[ProductStep], rng: random.Random) -> list[ProductStep] | None:
    """Return other terms with the same sum, if some basis makes it a convolution.

    The terms must be turned by `sides_of`.

    >>> pairs = [(i, j) for i in range(6) for j in range(6)]
    >>> schoolbook = [ProductStep(1 << i, 64 << j, 4096 << i + j) for i, j in pairs]
    >>> len(as_convolution(schoolbook, random.Random(0)))
    18
    """
    lefts, rights, targets = (
        list(reduced_echelon(column).values()) for column in zip(*terms, strict=True)
    )
    size, spans = len(lefts), [Span(basis) for basis in (lefts, rights, targets)]
    if size != len(rights) or size < 2:
        return None
    slices = [[0] * size for _ in targets]
    for term in terms:
        left, right, hit = (span.coordinates(part) for span, part in zip(spans, term, strict=True))
        for k in bits(hit):
            for i in bits(left):
                slices[k][i] ^= right
    for left_basis, right_basis in _bases(slices, rng):
        wanted = [_as_hankel(matrix, left_basis, right_basis) for matrix in slices]
        if None in wanted:
            continue
        matrices = [matrix for matrix in wanted if matrix is not None]
        pool = _places(size) if size > _MAX_DEGREE else []
        squares = _as_squares(matrices, size, pool)
        left_dual, right_dual = _dual(left_basis, lefts), _dual(right_basis, rights)
        return [
            ProductStep(
                combination(form, left_dual),
                combination(form, right_dual),
                combination(hit, targets),
            )
            for form, _, hit in squares
        ]
    return None


def _dual(basis: Matrix, forms: Sequence[int]) -> list[int]:
    """Return the parities that give a vector's coordinates in a basis."""
    return [combination(row, forms) for row in inverse_of(transposed(basis))]


def _as_hankel(matrix: Matrix, left: Matrix, right: Matrix) -> int | None:
    """Return a slice in new bases, row after row, if each entry depends only on i + j."""
    size, columns = len(matrix), transposed(right)
    rows = [combination(combination(vector, matrix), columns) for vector in left]
    if any(upper >> 1 != lower & (1 << size - 1) - 1 for upper, lower in pairwise(rows)):
        return None
    return sum(row << size * i for i, row in enumerate(rows))


def _fewest_squares(matrices: Sequence[int], size: int) -> list[int]:
    """Choose few parities l so that the products l(a) l(b) span some symmetric matrices."""
    forms, rng = list(range(1, 1 << size)), random.Random(0)
    squares, best = {form: _outer(form, form, size) for form in forms}, list(forms)
    for _ in range(_SUBSET_TRIALS * len(forms)):
        rng.shuffle(forms)
        start = rng.sample(best, max(len(best) - 3, 0)) + forms
        span, used = Span(squares[form] for form in start), 0
        for matrix in matrices:
            used |= span.coordinates(matrix)
        if used.bit_count() <= len(best):
            best = [start[k] for k in bits(used)]
    return best


@cache
def _residue_squares(modulus: int) -> list[int]:
    degree = modulus.bit_length() - 1
    if degree > _MAX_DEGREE:  # a residue's product is a convolution again
        return _enough_places(degree)
    return _fewest_squares(_product_matrices(degree, modulus), degree)


@cache
def _places(size: int, top: int = 0) -> list[int]:
    """Return parities whose squares give a whole convolution: coprime moduli of degree 2n - 1.

    None of them has a degree above `top`, and so there may be too few.
    """
    needed = 2 * size - 1
    top = top or (_MAX_DEGREE if size > 2 * _MAX_DEGREE else _MAX_DEGREE - 1)
    divisors = range(2, 2 << top // 2)
    primes = [p for p in range(2, 2 << top) if all(remainder(p, q) for q in divisors if q < p)]
    best: dict[int, list[int]] = {0: []}  # by the degree reached
    # The place at infinity is x, with the coefficients read from the top.
    for prime, mirrored in [(2, True), *((prime, False) for prime in primes)]:
        power, before = prime, dict(best)
        while power.bit_length() <= top + 1:
            residues = _powers_modulo(power, size)[:: -1 if mirrored else 1]
            coefficients = columns_of(residues, power.bit_length() - 1)
            forms = [combination(form, coefficients) for form in _residue_squares(power)]
            for degree, chosen in before.items():
                reached = min(degree + power.bit_length() - 1, needed)
                best[reached] = min(best.get(reached, chosen + forms), chosen + forms, key=len)
            power = combination(prime, [power << k for k in range(prime.bit_length())])
    return best.get(needed, [])


def _powers_modulo(modulus: int, size: int) -> list[int]:
    powers = [remainder(1, modulus)]
    while len(powers) < size:
        powers.append(remainder(powers[-1] << 1, modulus))
    return powers


def _enough_places(size: int) -> list[int]:
    """The primes of degree d have about 2^d degrees in all, so d is near the size's logarithm."""
    return next(filter(None, (_places(size, top) for top in count(max(size.bit_length() - 1, 4)))))


@cache
def field_product_steps(size: int, modulus: int) -> list[ProductStep]:
    """Return steps for the product of two polynomials of so many terms, modulo another.

    Each side of a step is a mask of one factor's bits, and its targets one of the result's.

    >>> len(field_product_steps(8, 0x11B))
    26
    """
    return _as_squares(_product_matrices(size, modulus), size)


def _product_matrices(size: int, modulus: int) -> list[int]:
    """Return the matrix of each bit of that product, row after row."""
    columns = columns_of(_powers_modulo(modulus, 2 * size - 1), modulus.bit_length() - 1)
    return [sum((x >> i & (1 << size) - 1) << size * i for i in range(size)) for x in columns]


def _as_squares(matrices: Sequence[int], size: int, pool: Sequence[int] = ()) -> list[ProductStep]:
    """Write the matrices of a convolution by products l(a) l(b), of a pool's parities or others."""
    if not pool:
        pool = _fewest_squares(matrices, size) if size <= _MAX_DEGREE else _enough_places(size)
    span = Span(_outer(form, form, size) for form in pool)
    targets = columns_of(list(map(span.coordinates, matrices)), len(pool))
    return [ProductStep(form, form, hit) for form, hit in zip(pool, targets, strict=True) if hit]
