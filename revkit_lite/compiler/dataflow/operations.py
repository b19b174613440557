"""The operations other than sums: tests, tables, divisions and merges."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from operator import and_, or_

from revkit_lite.algebra.cubes import bits, gather_bits, mask_of, scatter_bits
from revkit_lite.compiler.blocks import (
    adders,
    constants,
    inverses,
    lookups,
    multiples,
    products,
    weights,
)
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.dataflow.graph import (
    Action,
    Bits,
    Dataflow,
    Decomposition,
    Operation,
    Split,
    one_bit_test,
    padded,
)
from revkit_lite.ir.graph import TRUE


def less(x: Bits, y: Bits) -> Operation:
    """x < y."""
    return one_bit_test(f"a comparison of {max(len(x), len(y))} bits", Action(adders.less), x, y)


def below(x: Bits, value: int) -> Operation:
    """x < value."""
    action = Action(constants.below).given(value=value)
    return one_bit_test(f"a comparison of {len(x)} bits", action, x)


def weight(x: Bits, size: int) -> Operation:
    """The low bits of the number of ones in x."""

    def xor(masks: Sequence[int]) -> Action:
        return Action(_xor_weight).given(size=size, masks=tuple(masks))

    action = Action(weights.hamming_weight).given(size=size)
    onto_zero = Decomposition(padded((), size), (x,), action)
    return Operation(f"a count of the ones in {len(x)} bits", size, [onto_zero], xor)


def _xor_weight(b: Builder, x: Lines, out: Lines, *, size: int, masks: Sequence[int]) -> None:
    xor_by_masks(b, partial(weights.hamming_weight, b, x, size=size), out, size, masks)


def xor_by_masks(
    b: Builder,
    xor_into: Callable[[Lines], None],
    out: Lines,
    width: int,
    masks: Sequence[int],
    is_clean_only: bool = False,
) -> None:
    """XOR each mask's results into a line, or with no mask the one result into the sign."""
    plain = [1 << k for k in range(width)]
    if sorted(masks) == plain and not is_clean_only:
        xor_into([out[masks.index(mask)] for mask in plain])
        return
    with b.ancillas(width) as results, b.around(xor_into, results):
        for k, result in enumerate(results):
            b.flip([result], *(x for x, mask in zip(out, masks, strict=True) if mask >> k & 1))
        if not masks:
            b.hit(results, [])


def looked_up(dataflow: Dataflow, index: Bits, rows: Sequence[int | None], width: int) -> Bits:
    """Return the low bits of `rows[index]`. Fixed bits of either take no lines.

    >>> dataflow = Dataflow(2)
    >>> looked_up(dataflow, (*dataflow.inputs, TRUE), [0, 0, 0, 0, 1, 3, 3, 3], 3)
    (1, 6, 0)
    """
    varying = [i for i, bit in enumerate(index) if bit > TRUE]
    fixed = mask_of(i for i, bit in enumerate(index) if bit == TRUE)
    rows = [rows[fixed | scatter_bits(row, varying)] for row in range(1 << len(varying))]
    known = [value % (1 << width) for value in rows if value is not None] or [0]
    columns = bits(reduce(or_, known) ^ reduce(and_, known))
    result = [known[0] >> position & 1 for position in range(width)]
    if len(varying) == 1:
        made = tuple(index[varying[0]] ^ result[position] for position in columns)
    else:
        mask, is_whole = (1 << width) - 1, len(columns) == width
        table = tuple(x and (x & mask if is_whole else gather_bits(x, columns)) for x in rows)
        index = tuple(index[i] for i in varying)
        made = dataflow.perform(_lookup, index, table, len(columns)) if columns else ()
    for position, literal in zip(columns, made, strict=True):
        result[position] = literal
    return tuple(result)


def _lookup(index: Bits, rows: Sequence[int | None], width: int) -> Operation:
    table = tuple(value or 0 for value in rows)

    def xor(masks: Sequence[int]) -> Action:
        def mixed(value: int) -> int:
            return sum(((value & mask).bit_count() & 1) << i for i, mask in enumerate(masks))

        if not masks:
            return Action(lookups.sign_table).given(table=table)
        return Action(lookups.xor_table).given(table=tuple(map(mixed, table)))

    onto_zero = looking_up(index, table, width)
    return Operation(f"a table of {len(rows)} rows", width, [onto_zero], xor, rows)


def looking_up(index: Bits, table: lookups.Table, width: int) -> Decomposition:
    """Return a lookup onto clean lines."""
    return Decomposition(padded((), width), (index,), Action(lookups.look_up).given(table=table))


def division(dividend: Bits, divisor: Bits, size: int, steps: int, value: int) -> Operation:
    """`size` bits of remainder, and `steps` of quotient. With no bits, the divisor is `value`."""
    action = Action(products.divide).given(size=size, value=value)
    in_place = Decomposition(padded(dividend, size + steps), (divisor,), action)
    return Operation(f"a division by {size} bits", size + steps, [in_place])


def ratio(residue: Bits, unit: Bits, modulus: int) -> Operation:
    """residue / unit % modulus."""
    size, action = modulus.bit_length(), Action(inverses.divide_modular).given(modulus=modulus)
    in_place = Decomposition(padded(residue, size), (padded(unit, size),), action)
    name = f"a modular division of {size} bits"
    return Operation(name, size, [in_place], is_involution=residue == (TRUE,))


def scaling(
    base: Bits, factor: int, chosen: tuple[tuple[int, int], ...], modulus: int
) -> Operation:
    """base * factor % modulus, times the second of each pair whose first is 1. All are units."""
    size = (modulus - 1).bit_length()

    def by(first: int, pairs: Sequence[tuple[int, int]]) -> Decomposition:
        flags, factors = (tuple(pair[k] for pair in pairs) for k in (0, 1))
        action = Action(multiples.scale).given(factor=first, factors=factors, modulus=modulus)
        return Decomposition(padded(base, size), (flags,), action)

    def splits() -> Iterator[Split]:
        for k in range(len(chosen) if len(chosen) > 1 else 0):
            rest = chosen[:k] + chosen[k + 1 :]
            yield Split(by(1, chosen[k : k + 1]), partial(scaling, base, factor, rest, modulus))

    name = f"a product of {size} bits with {len(chosen)} chosen constant(s)"
    return Operation(name, size, [by(factor, chosen)], splits=splits)


def merge(flag: int, one: Bits, zero: Bits, *idle: int) -> Operation:
    """A selection, of whose sides the one that is not chosen has its idle value."""
    in_place = Decomposition(zero + one, ((flag,),), Action(_merge).given(idle=idle))
    return Operation(f"a merge of {len(one)} bits", len(one), [in_place])


def _merge(b: Builder, flag: Lines, lines: Lines, *, idle: tuple[int, int]) -> None:
    size = len(lines) // 2
    (chooses_one,), result, other, (idle_one, idle_zero) = flag, lines[:size], lines[size:], idle
    b.flip([chooses_one], *(result[i] for i in bits(idle_zero % (1 << size))))
    b.flip([~chooses_one], *(other[i] for i in bits(idle_one % (1 << size))))
    b.copy(other, result)
    with b.backwards():
        for bit, line in zip(result, other, strict=True):
            b.hit([chooses_one, bit], [line], clean=True)
