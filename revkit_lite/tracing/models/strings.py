"""Bytes and text that depend on the inputs. The prelude builds their methods on these models."""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, reduce
from typing import Any

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.ir.word_operators import Operator
from revkit_lite.tracing.models.sequences import index_of, items_of
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import MAX_TABLE_ROWS, call_with
from revkit_lite.tracing.objects.integers import COMPARISONS, real_operator
from revkit_lite.tracing.objects.records import type_of
from revkit_lite.tracing.state.paths import MAX_CASES, Paths
from revkit_lite.tracing.state.values import (
    TEXTS,
    Either,
    Numeral,
    String,
    UntraceableError,
    boolean,
    codes_of,
    either,
    integer,
    is_integer,
    number_of,
    string_of,
)
from revkit_lite.tracing.state.words import WordRecorder, one_of

_LAST_CODES: dict[type, int] = {bytes: 0xFF, str: 0x10FFFF}
_MAX_SELECTIONS = 6  # that a map of codes looks through, since each may double its work


def fused(paths: Paths, value: Any) -> Any:
    """Return a choice of strings with one option for each length, and anything else as it is."""
    if type(value) is not Either or len(options := paths.options(value)) == 1:
        return value
    if not all(type_of(each) in TEXTS for _, each in options) or not paths.shortcuts.take():
        return value
    *others, (_, result) = ((where, _as_traced(paths, each)) for where, each in options)
    for where, other in reversed(others):
        result = either(where, other, result)
    return result


def _as_traced(paths: Paths, text: Any) -> Any:
    if type(text) is Numeral:
        return paths.cases(text, partial(_as_traced, paths))
    return String(type_of(text), codes_of(text) or ())


def binary(paths: Paths, name: str, a: Any, b: Any) -> Any:
    """Join, repeat or compare, where at least one operand is a `String`.

    >>> from revkit_lite import Bytes, compile_function
    >>> compile_function(lambda key: key[1:] + b"!" == b"ok!", [Bytes(3)], [1])(b"?ok")
    1
    """
    first, second, words = codes_of(a), codes_of(b), paths.words
    if name == "mul" and (is_integer(a) or is_integer(b)):
        text, times = (b, a) if is_integer(a) else (a, b)
        return paths.fixed(times, partial(_repeated, text))
    if type(b) is bytearray and type_of(a) is bytes:
        return binary(paths, name, a, bytes(b))
    if first is None or second is None or type_of(a) is not type_of(b):
        if name in ("eq", "ne") and {type_of(a), type_of(b)} <= {*TEXTS, int, bool, type(None)}:
            return name == "ne"
    elif name == "add":
        return string_of(type_of(a), [*first, *second])
    elif name in ("eq", "ne"):
        is_equal = len(first) == len(second) and reduce(
            words.both, map(partial(_same, words), first, second), TRUE
        )
        return boolean(words, is_equal ^ (name == "ne"))
    elif name in COMPARISONS:
        return paths.call(real_operator(name), codes(paths, a), codes(paths, b))
    return call_with(paths, real_operator(name), a, b)


def _repeated(text: String, times: Any) -> Any:
    check_limit("items of a traced string", len(text) * int(times), MAX_GATES)
    return string_of(text.kind, text.codes * int(times))


def _same(words: WordRecorder, a: Number, b: Number) -> int:
    """A digit is compared with a fixed character by its value, and not by its code."""
    for code, other in ((a, b), (b, a)):
        if isinstance(other, int) and _is_chosen(words, code):
            return words.equal(mapped_code(words, code, partial(operator.eq, other)), 1)
    return words.equal(a, b)


def _is_chosen(words: WordRecorder, code: Number) -> bool:
    if isinstance(code, int) or is_negated(code.literal):
        return False
    node = words.nodes[node_of(code.literal)]
    return node.operator in (Operator.LOOKUP, Operator.SELECT) and code.high <= _LAST_CODES[bytes]


def table_at(words: WordRecorder, table: Sequence[int], index: Number) -> Number:
    """Return `table[index]`, as a sum or a selection if it is no more than that."""
    if len(table) <= 2:
        return words.select(words.equal(index, 1), table[-1], table[0])
    is_a_sum = len({value - row for row, value in enumerate(table)}) == 1
    return words.add(index, table[0]) if is_a_sum else words.lookup(table, index)


def mapped_code(
    words: WordRecorder, code: Number, function: Callable[[int], int], depth: int = _MAX_SELECTIONS
) -> Number:
    """Return a function of a small number. If that was looked up, its table is changed.

    >>> words = WordRecorder([4])
    >>> digit = table_at(words, b"0123456789abcdef", nibble := words.input(0, 4))
    >>> mapped_code(words, digit, lambda code: int(chr(code), 16)) == nibble
    True
    """
    if isinstance(code, int):
        return int(function(code))
    node = words.nodes[node_of(code.literal)]
    if not is_negated(code.literal):
        first, *sides = map(words.number, node.operands or [0])
        if node.operator is Operator.SELECT and depth:
            one, zero = (mapped_code(words, side, function, depth - 1) for side in sides)
            return words.select(words.literal(first), one, zero)
        if node.operator is Operator.LOOKUP and bounds(first) == (0, len(node.detail) - 1):
            return table_at(words, [int(function(entry)) for entry in node.detail], first)
    if code.high - code.low >= MAX_TABLE_ROWS:
        raise UntraceableError("a character here has too many values")
    table = [int(function(value)) for value in range(code.low, code.high + 1)]
    return table_at(words, table, words.subtract(code, code.low))


def mapped(paths: Paths, code: Any, function: Callable[..., int], *fixed: Any) -> Any:
    """The model of the prelude's `mapped`."""
    if is_fixed(fixed):
        with suppress(ValueError):  # a code's range may reach past the last character
            return integer(mapped_code(paths.words, number_of(code), lambda x: function(x, *fixed)))
    raise UntraceableError("a character here has too many values")


def codes(paths: Paths, text: Any) -> tuple[Any, ...]:
    """The model of the prelude's `codes`."""
    if (found := codes_of(text)) is None:
        raise UntraceableError(f"a {type_of(text).__name__} is not modelled as a string")
    return tuple(map(integer, found))


def string(paths: Paths, kind: type, items: Any) -> Any:
    """The model of the prelude's `string`."""
    words, last = paths.words, _LAST_CODES[kind]

    def as_a_code(item: Any) -> Number:
        (_, value), *others = paths.options(item)
        if others:
            raise UntraceableError(f"an item of a {kind.__name__} must be an integer")
        number = index_of(value)
        outside = one_of(words, words.less(number, 0), words.less(last, number))
        paths.throw_if(outside, ValueError, f"an item of a {kind.__name__} is not from 0 to {last}")
        return words.and_(number, (1 << last.bit_length()) - 1)

    return items_of(paths, items, lambda listed: string_of(kind, list(map(as_a_code, listed))))


def joined(paths: Paths, parts: Any) -> Any:
    """The model of the prelude's `joined`. Parts of fixed lengths take no copy each."""

    def of_parts(listed: list[Any]) -> Any:
        result, *rest = (fused(paths, part) for part in listed)
        run: list[Number] = []
        for part in rest:
            if (own := codes_of(part)) is None:
                result, run = _extended(paths, _extended(paths, result, run), part), []
            else:
                run += own
        return _extended(paths, result, run)

    return items_of(paths, parts, of_parts)


def _extended(paths: Paths, text: Any, more: Any) -> Any:
    if type(more) is list and not more:
        return text
    if type(text) in TEXTS and not text and type(more) is not list:
        return more  # which may be a numeral
    text, more = (fused(paths, x.text() if type(x) is Numeral else x) for x in (text, more))
    if len(paths.options(text)) * len(paths.options(more)) > MAX_CASES:
        raise UntraceableError("a text here has too many lengths")

    def both(head: Any, tail: Any) -> Any:
        rest = tail if type(tail) is list else codes_of(tail) or ()
        return string_of(type_of(head), [*(codes_of(head) or ()), *rest])

    return paths.all_cases([text, more], both)
