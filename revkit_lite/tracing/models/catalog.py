"""The list of what is modelled. Every other call is traced into, or goes through `foreign`."""

import binascii
import bisect
import copy
import functools
import heapq
import inspect
import io
import itertools
import logging
import math
import operator
import struct
import sys
import time
import warnings
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace, WrapperDescriptorType
from typing import Any

import numpy as np

from revkit_lite.tracing.models import (
    attributes,
    builtins,
    caching,
    maths,
    numerals,
    objects,
    operators,
    protocols,
    roots,
    sequences,
    strings,
    tables,
)
from revkit_lite.tracing.models.arrays import elementwise, listing
from revkit_lite.tracing.objects.foreign import call_with
from revkit_lite.tracing.objects.integers import COMPARISONS, OPERATORS, real_operator
from revkit_lite.tracing.objects.records import Bound, type_of
from revkit_lite.tracing.prelude import (
    buffers,
    containers,
    dicts,
    formats,
    intrinsics,
    iterators,
    lists,
    packing,
    reductions,
    sets,
    texts,
)
from revkit_lite.tracing.state.values import MISSING, NUMPY_KINDS, TEXTS

Model = Callable[..., Any]  # takes the `Paths`, and then the real function's arguments

_ARITHMETIC = "add sub mul floordiv truediv mod pow lshift rshift and or xor matmul".split()
_ITERTOOLS = (
    "accumulate batched chain compress count cycle dropwhile filterfalse groupby islice pairwise "
    "repeat starmap takewhile tee zip_longest"
)
_HARMLESS = (logging.getLogger, time.time, time.perf_counter, time.monotonic, time.process_time)
_OF_SETS = "union intersection difference symmetric_difference issubset issuperset isdisjoint"
_OF_STRUCT = ("pack", "pack_into", "unpack", "unpack_from", "iter_unpack")
_OF_STRINGS = (
    "join rjust ljust zfill startswith endswith find index count replace strip lstrip rstrip"
)
_CLASSES = "isalnum isalpha isdigit isspace"
_MOVES = {  # methods that only move items, each with how many of its arguments are positions
    list: {"pop": 1, "insert": 1, "reverse": 0, "clear": 0},
    deque: {
        "pop": 0,
        "popleft": 0,
        "appendleft": 0,
        "rotate": 1,
        "insert": 1,
        "reverse": 0,
        "clear": 0,
    },
}

# Models that are called once for each thing that each argument can be.
BY_CASES: dict[Any, Model] = {
    **{
        real_operator(name): partial(operators.binary, name)
        for name in (*_ARITHMETIC, *COMPARISONS)
    },
    **{real_operator(f"i{name}"): partial(operators.in_place, name) for name in _ARITHMETIC},
    **{
        real_operator(name): partial(operators.unary, name)
        for name in ("neg", "pos", "invert", "abs")
    },
    **{kind: partial(builtins.numpy_cast, kind) for kind in NUMPY_KINDS},
    **{
        kind.bit_count: partial(builtins.of_number, "bit_count")
        for kind in NUMPY_KINDS
        if hasattr(kind, "bit_count")
    },
    **{
        function: partial(builtins.as_int, function, method)
        for function, method in [
            (int, "int"),
            (operator.index, "index"),
            (round, "round"),
            (math.floor, "floor"),
            (math.ceil, "ceil"),
            (math.trunc, "trunc"),
        ]
    },
    **{getattr(int, f"__{name}__"): partial(builtins.int_method, name) for name in OPERATORS},
    **dict.fromkeys([warnings.simplefilter, warnings.filterwarnings], builtins.filter_warnings),
    **{real: partial(builtins.harmless, real) for real in _HARMLESS},
    delattr: attributes.delete_attribute,
    abs: partial(operators.unary, "abs"),
    operator.inv: partial(operators.unary, "invert"),
    operator.is_: operators.identical,
    operator.is_not: lambda paths, a, b: operators.negation(
        paths, operators.identical(paths, a, b)
    ),
    operator.not_: operators.negation,
    operator.truth: operators.truth,
    operator.contains: protocols.contains,
    operator.delitem: protocols.delete_item,
    int.bit_count: partial(builtins.of_number, "bit_count"),
    int.bit_length: partial(builtins.of_number, "bit_length"),
    np.generic.item: builtins.numpy_item,
    bool: operators.truth,
    len: protocols.size,
    iter: protocols.iterate,
    divmod: builtins.divmod_,
    pow: builtins.pow_,
    range: builtins.range_,
    slice: builtins.slice_,
    tuple: builtins.tuple_,
    frozenset: builtins.frozenset_,
    deque: builtins.deque_,
    **{
        function: partial(numerals.by_function, function, spec)
        for function, spec in [(bin, "#b"), (oct, "#o"), (hex, "#x"), (str, ""), (repr, "")]
    },
    format: numerals.format_,
    math.isqrt: roots.isqrt,
    math.log2: roots.log2,
    type: objects.exact_type,
    isinstance: objects.is_instance,
    issubclass: objects.is_subclass,
    callable: lambda paths, value: (
        objects.class_attribute(type_of(value), "__call__") is not MISSING
    ),
    hasattr: builtins.has_attribute,
    super: objects.make_super,
    tuple.__new__: builtins.new_tuple,
    object.__new__: builtins.new_object,
    WrapperDescriptorType.__get__: lambda paths, method, owner: Bound(method, owner),
    object.__init__: lambda paths, owner: None,
    functools.cache: caching.cached,
    functools.lru_cache: caching.lru_cache,
    **dict.fromkeys([copy.copy, list.copy, dict.copy, set.copy, deque.copy], builtins.copy),
    intrinsics.members: builtins.members,
    intrinsics.same: builtins.same,
    intrinsics.is_plain: builtins.is_plain,
    intrinsics.attribute_names: builtins.attribute_names,
    intrinsics.refuse: builtins.refuse,
    intrinsics.really: call_with,
    intrinsics.added_up: maths.added_up,
    intrinsics.returned: builtins.returned,
    intrinsics.overrides: objects.overrides,
    intrinsics.base: objects.base,
    intrinsics.codes: strings.codes,
    intrinsics.string: strings.string,
    intrinsics.joined: strings.joined,
    intrinsics.mapped: strings.mapped,
}

# Models that are called once for each thing that their first argument can be.
BY_OWNER: dict[Any, Model] = {
    **{
        getattr(kind, name): partial(sequences.rearrange, getattr(kind, name), positions)
        for kind, names in _MOVES.items()
        for name, positions in names.items()
    },
    operator.getitem: lambda paths, owner, index: paths.cases(
        index, partial(protocols.get_item, paths, owner)
    ),
    list.__getitem__: partial(builtins.own_item, list),
    dict.__getitem__: partial(builtins.own_item, dict),
    operator.setitem: protocols.set_item,
    getattr: builtins.get_attribute,
    setattr: attributes.set_attribute,
    object.__setattr__: attributes.store_attribute,
    list.append: sequences.append,
    deque.append: sequences.append,
    dict.get: tables.get,
    set.add: lambda paths, table, key: tables.put(paths, table, key),
    set.discard: tables.discard,
    set.update: partial(builtins.change_set, sets.add_all, set.update),
    set.difference_update: partial(builtins.change_set, sets.discard_all, set.difference_update),
    partial: builtins.partial_,
}

# These only read an array, so a choice of like arrays need not be taken apart.
OF_FUSED_ARRAYS = frozenset(
    [*map(real_operator, elementwise.OPERATORS), operator.matmul, *listing.ONLY_READING]
)

# These read only the codes of a string, so a choice of strings of one length is one string.
OF_FUSED_STRINGS = frozenset([*map(real_operator, ("add", "iadd")), intrinsics.codes, int, ord])

OF_NUMERALS = (operator.getitem, getattr)  # these take one as it is

# Functions of the prelude, which are traced in the place of the real ones.
PRELUDE: dict[Any, Any] = {
    next: reductions.next_,
    functools.cmp_to_key: reductions.cmp_to_key,
    map: iterators.map_,
    filter: iterators.filter_,
    zip: iterators.zip_,
    enumerate: iterators.enumerate_,
    reversed: iterators.reversed_,
    **{
        getattr(itertools, name): getattr(iterators, name)
        for name in _ITERTOOLS.split()
        if hasattr(itertools, name)
    },
    itertools.chain.from_iterable: iterators.from_iterable,
    **dict.fromkeys([list.extend, deque.extend], lists.extend),
    **dict.fromkeys([list.remove, deque.remove], lists.remove),
    list.sort: lists.sort,
    heapq.heappush: containers.heappush,
    heapq.heappop: containers.heappop,
    operator.call: reductions.call,
    deque.extendleft: lists.extendleft,
    defaultdict: dicts.DefaultDict,
    SimpleNamespace: dicts.Namespace,
    dict.update: dicts.update,
    dict.setdefault: dicts.setdefault,
    dict.pop: dicts.pop,
    dict.popitem: dicts.popitem,
    dict.keys: dicts.Keys,
    dict.values: dicts.Values,
    dict.items: dicts.Pairs,
    set.remove: sets.remove,
}

# The same, but the real function is called if it can take its arguments, which is quicker.
PRELUDE_UNLESS_PLAIN: dict[Any, Any] = {
    sum: reductions.sum_,
    any: reductions.any_,
    all: reductions.all_,
    min: reductions.min_,
    max: reductions.max_,
    sorted: reductions.sorted_,
    list: reductions.list_,
    set: reductions.set_,
    dict: reductions.dict_,
    dict.fromkeys: reductions.fromkeys,
    math.prod: reductions.prod,
    getattr(math, "sumprod", reductions.sumprod): reductions.sumprod,
    functools.reduce: reductions.reduce,
    heapq.nsmallest: reductions.nsmallest,
    heapq.nlargest: reductions.nlargest,
    bisect.bisect_left: reductions.bisect_left,
    bisect.bisect_right: reductions.bisect_right,
    copy.deepcopy: lists.deepcopy,
    itertools.product: iterators.product,
    **{
        real: partial(iterators.choices, real)
        for real in (
            itertools.permutations,
            itertools.combinations,
            itertools.combinations_with_replacement,
        )
    },
    **{kind.count: lists.count for kind in (list, tuple, deque)},
    **{kind.index: lists.index for kind in (list, tuple, deque)},
    **{
        getattr(kind, name): getattr(sets, name)
        for kind in (set, frozenset)
        for name in _OF_SETS.split()
    },
    **listing.PRELUDE,
    operator.concat: lists.concat,
    operator.countOf: lists.count,
    operator.indexOf: lists.index,
}

# The same, for arguments of which some depend on the inputs, if shortcuts are allowed.
PRELUDE_OF_STRINGS: dict[Any, Any] = {
    bytes: texts.bytes_,
    bytearray: buffers.Bytes,
    memoryview: buffers.View,
    io.BytesIO: buffers.File,
    chr: texts.chr_,
    ord: texts.ord_,
    str.format: formats.format_,
    str.encode: texts.encode,
    bytes.decode: texts.decode,
    bytes.hex: texts.hex_,
    bytes.translate: texts.translate,
    int.to_bytes: packing.to_bytes,
    int.from_bytes: packing.from_bytes,
    bytearray.fromhex: buffers.from_hex,
    **dict.fromkeys([binascii.hexlify, binascii.b2a_hex], texts.hexlify),
    **{
        x: partial(texts.from_hex, x) for x in (bytes.fromhex, binascii.unhexlify, binascii.a2b_hex)
    },
    **{
        getattr(x, name): getattr(packing, name)
        for x in (struct, struct.Struct)
        for name in _OF_STRUCT
    },
    **{getattr(x, name): getattr(texts, name) for x in TEXTS for name in _OF_STRINGS.split()},
    **{
        real: partial(stand_in, real)
        for stand_in, names in [(texts.in_case, "lower upper swapcase"), (texts.is_all, _CLASSES)]
        for real in (getattr(kind, name) for kind in TEXTS for name in names.split())
    },
}

# The same, by module and name, for functions that are written in Python.
PRELUDE_BY_NAME: dict[tuple[str, str], Any] = {
    ("sympy.core.mul", "prod"): reductions.product_from,
    ("heapq", "merge"): iterators.merge,
}

# Real ones can do more while their items are fixed, so these stand in only if a trace fails.
PRELUDE_IF_OWNED: dict[Any, Any] = {
    bytearray: buffers.Bytes,
    io.BytesIO: buffers.File,
    Counter: containers.CounterModel,
    OrderedDict: containers.Ordered,
}

# Messages cannot change a result, so they are dropped.
SILENT = frozenset(
    [
        warnings.warn,
        *(
            getattr(owner, level)
            for owner in (logging, logging.Logger)
            for level in ("debug", "info", "warning", "error", "critical", "log")
        ),
    ]
)

# These would look at the tracer's own frames and objects.
INTROSPECTING = frozenset([sys._getframe, inspect.currentframe])

# Pure functions that read an iterator to its end, and so may be given a list of its items.
DRAINING = frozenset(
    [
        str.join,
        bytes.join,
        bytes,
        bytearray,
        int.from_bytes,
        math.fsum,
        np.fromiter,
        Counter,
        OrderedDict,
    ]
)
