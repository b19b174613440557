"""Decompositions to write a function of `a` and `b`, as text, so that each runs with and without a source."""

# ruff: noqa: E501

import textwrap

HEADER = """
import bisect, collections, copy, dataclasses, enum, functools, heapq, itertools, math, operator
import random, statistics, typing
from decimal import Decimal
from fractions import Fraction
import attrs, numpy as np, sympy
T = [12, 5, 6, 11, 9, 0, 10, 13]
S = np.array([200, 100, 7, 255] * 2, np.uint8)
OK = np.array([True, False, False, True] * 2)
M = np.arange(64).reshape(8, 8) * 3 % 11
D = {(i, j): i ^ 2 * j for i in range(8) for j in range(8)}
ITERATOR, QUEUE, LOG = itertools.count(), collections.deque([1, 2, 3]), []
DEFAULTS = collections.defaultdict(int)
Point = collections.namedtuple("Point", "x y")
class Level(enum.IntEnum):
    LOW = 2
    HIGH = 5
@dataclasses.dataclass(frozen=True)
class Field:
    value: int
    def __add__(self, other):
        return Field(self.value ^ other.value)
    def __rmul__(self, other):
        return Field(self.value * other)
    def __lt__(self, other):
        return self.value < other.value
@attrs.frozen
class Frozen:
    value: int
class Base:
    scale = 3
    def __init__(self, value):
        self.value = value
    @classmethod
    def of(cls, value):
        return cls(value * cls.scale)
class Derived(Base):
    __slots__ = ("more",)
    def __init__(self, value):
        super().__init__(value + 1)
        self.more = value
    def __call__(self, x):
        return self.value + x
class Countdown:
    def __init__(self, n):
        self.n = n
    def __iter__(self):
        return self
    def __next__(self):
        if not self.n:
            raise StopIteration
        self.n -= 1
        return self.n
class Doubled:
    def __get__(self, owner, kind):
        return owner._value
    def __set__(self, owner, value):
        owner._value = 2 * value
class Described:
    made, value = 0, Doubled()
    def __init__(self, value):
        Described.made += 1
        self.value = value
    def __getitem__(self, index):
        return [self.value, self.more, self.plus_3()][index]
    def plus(self, k):
        return self.value + k
    plus_3, more = functools.partialmethod(plus, 3), functools.cached_property(lambda x: x.value + 1)
class Poly(list):
    def __init__(self, items):
        super().__init__(items)
        self.degree = len(self) - 1
    def __xor__(self, other):
        return Poly(x ^ y for x, y in zip(self, other))
class Bag(dict):
    pass
def guarded(x, log):
    try:
        yield x
        yield 6 // x
    except ZeroDivisionError:
        yield 9
    finally:
        log.append(1)
ADDER = Derived(4)
@functools.cache
def helper(x):
    return x * x + 1
@functools.lru_cache(maxsize=None)
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)
@functools.cache
def shared():
    return [0]
def twice(function):
    @functools.wraps(function)
    def wrapper(*arguments, **keywords):
        return 2 * function(*arguments, **keywords)
    return wrapper
@twice
def decorated(x, by=1):
    return x + by
def pairs(*words):
    yield from words
    for word in words:
        yield word + 1
"""

# A tracer that guesses gets these wrong without a word.
SUBTLE = """
return a * b == sympy.Integer(15)
return sympy.Integer(15) != a * b
return a * b == Fraction(30, 2) or a < Fraction(5, 2)
return np.any(a * b == np.array([15, 21]))
return M[:, 0][a] + M[a, :][b] + M[:, b].sum()
return int(S[a] + S[b])
return ~OK[a] * 1 + (OK[a] + OK[b])
return not [x for x in (a - 3, b - 5) if x]
return [x for x in (a - 3, b - 5) if x] == []
x, y = [0], [0]; r = x if a > b else y; r[0] = a; return x[0] + 8 * y[0]
s = [a]; t = s; s *= 2; return len(t) + sum(t)
s = [a, b, 1, 0]$for i, x in enumerate(s[:3] and s):$    s[(i + 1) % 4] ^= x$return s[3]
d = collections.deque([1, 2, 3])$if a > b: d.rotate(1)$return d[0]
it = iter([1, 2, 3])$if a > b: next(it)$return next(it)
c = 0; a > b and (c := 5); return c
c = 0; (c := 1) if a > b else 2; return c
c = 0; [c := c + x for x in (a, b)]; return c
t = 0$for i in range(3):$    for j in range(2):$        if a >> j & 1: break$    else: break$    t += 1$return t
g = (x for x in (a, b)); return sum(g) + sum(g)
return sum([lambda x, *, i=i: x + i for i in range(3)][k](a) for k in range(3))
s, order = [0, 0], [0, 1]; s[order.pop()] += a; return s[1] + 8 * s[0] + 64 * len(order)
return type(a) == int
return type(a > b) is bool and type(a and b > 2) is int
return isinstance(a, int) + 2 * isinstance(a or b > 1, bool)
return (a > b) is True
d = {}$if a > 3: d["x"] = 1$d["y"] = 2$d["x"] = 5$return list(d.values())[0]
s = [1, 2, 3]$for x in s:$    if x == a: s.remove(x)$return len(s) + s[0]
s = [[0] * 2] * 2; s[a & 1][0] = b; return s[0][0] + s[1][0]
p = Base(a); q = p if a > b else Base(b); q.value += 1; return p.value
it = iter([a, b, 1, 2]); return sum(x * y for x, y in zip(it, it))
c = []$def t(x): c.append(x); return x$any(t(x) for x in (a, b, 1)); return len(c)
g = (x for x in range(5))$for x in g:$    if x >= a: break$return next(g, 9)
return ((S[a] > 9) is True) + isinstance(S[a], int) + int(S[a] << 4) + int(-S[a])
return (a - 4) // (b - 4 or 5) % 16 + (a - 4) % (b - 4 or 5) % 16 * 16
"""

# Loops, patterns, containers and calls whose course depends on the inputs.
DYNAMIC = """
return all(map(bool, [a, b]))
return sum(filter(lambda x: x > 2, [a, b, 3]))
return max(enumerate([a, b, 3]), key=lambda pair: pair[1])[0]
return helper(a) + fib(40) % 7 + fib(b & 3)
return pow(a, b, mod=13)
n = 0$while a: a >>= 1; n += 1$return n
n = 0$while a: a &= a - 1; n += 1$return n
while b: a, b = b, a % b$return a
match a, b:$    case 0, _: return 1$    case x, 1 | 2 if x > 3: return x$    case _: return 9
match {"k": a, "l": [b]}:$    case {"k": 3, "l": [x]}: return x$    case {"m": _}: return 8$return 9
match Point(a, b):$    case Point(x=1): return 1$    case Point(x, y): return x + y
t = 0$def add(x):$    nonlocal t$    t += x$add(a)$if a > b: add(b)$return t
from math import gcd; import functools as f; return f.reduce(gcd, [a, b, 12])
return len({x % 3 for x in (a, b, 4)}) + {x: x + 1 for x in (a, b)}.get(3, 0)
return len({a, b, 3}) + 4 * len({a, b} & {1, 2, 3}) + 16 * ({a} <= {b, 1})
return D[a, b]
return [a, b, 3].count(3) + [a, b, 3].index(3) + T.index(T[a])
s = [a, b, 3]; s.sort(reverse=True); return s[0] + 8 * s[1]
s = [x for x in (a, b, 3) if x > 2]; return len(s) + 4 * min(s) + s[-1]
return bin(a)[2:].count("1") + format(b, "08b").count("1") + bin(a).count("0")
return int("01101001"[a]) + ("01101001"[b] == "1")
return math.gcd(a, b) + math.isqrt(a * b)
return sum(range(a)) + sum(T[b:]) + len(str(a * b))
return int(f"{a:03b}"[::-1], 2)
try: return a // b$except ZeroDivisionError: return 9
try: return {1: 5}[a]$except KeyError: return 0$finally: b += 1
return sum(Countdown(a))
@functools.cache$def ways(n): return 1 if n < 1 else ways(n - 1) + (a >> n % 3 & 1) * ways(n - 2)$return ways(25) % 64
"""

# The standard library, numpy, and classes of the user's own.
LIBRARY = """
return functools.reduce(operator.xor, [a, b, 3]) + functools.reduce(lambda x, y: x + y, (a, b))
return sorted([a, b, 3])[1] + sorted([(a, 1), (b, 0)])[0][1] + min((a, b), (b, a))[1]
return sum(x * y for x, y in itertools.combinations([a, b, 3], 2))
return sum(x + y for x, y in itertools.product([a, b], repeat=2))
return sum(x ^ y for x, y in itertools.pairwise([a, b, 3])) + list(itertools.accumulate([a, b]))[1]
return sum(itertools.chain([a], (b,))) + sum(itertools.chain.from_iterable([[a], [b]]))
return sum(itertools.starmap(operator.mul, zip([a, b], itertools.cycle([1, 2]))))
return sum(itertools.compress([a, b], [b, a])) + sum(itertools.islice([a, b, 1], 1, 3))
return sum(x + y for x, y in itertools.zip_longest([a], [b, 1], fillvalue=2))
return sum(k * x for k, x in enumerate(reversed([a, b]), 1)) + sum(map(sum, zip(*[[a, b], [1, 2]])))
return Point(a, b).y + Point(a, y=b)._replace(x=1).x + sum(Point(*[a, b]))
return (Field(a) + 3 * Field(b)).value + (Field(a) == Field(b)) + max(Field(a), Field(b)).value
return Frozen(a).value + (Frozen(a) == Frozen(b))
return ADDER(a) + Derived.of(b).value + Derived(a).more
return decorated(a, by=b) + functools.partial(decorated, by=3)(b)
return sum(pairs(a, b))
return a * Level.HIGH + (b == Level.LOW) + sum(Level)
d = collections.deque([a, b, 1]); d.rotate(1); d.appendleft(b); return d[1] + d.pop()
return bisect.bisect([1, 3, 5], a) + bisect.bisect_left([1, 3, 5], b)
return heapq.nsmallest(2, [a, b, 3])[1] + math.prod([a, b])
return np.sum([a, b]) + np.dot([1, 2], [a, b]) + (M[:2, :2] @ np.array([a, b]))[1]
return sum(M[a]) + M[b][a] + int(S[a]) + np.int64(3) * b + len(M)
return b"abcdefgh"[a] + bytes(range(8))[b] + range(3, 99, 7)[a] + bytearray(T)[b]
return (a in range(1, 8, 3)) + (b in {1, 2}) + (a in b"\\x01\\x05") + ((a, b) in D) + (a in S)
return operator.itemgetter(1)([a, b]) + operator.attrgetter("x")(Point(a, b)) + operator.index(a)
return sum(dict(x=a, y=b).values()) + sum(k * v for k, v in {1: a, 2: b}.items())
s = copy.deepcopy([[a], [b]]); t = copy.copy(s); t[0][0] = 1; return s[0][0] + s[1][0]
rng = random.Random(1); s = [0, 1, 2]; rng.shuffle(s); s[0] = a; return s[0] + s[1] * rng.randrange(9)
s = [3, 1, 2]; heapq.heapify(s); return s[0] + a
return a + int(statistics.median([1, 5, 9])) + sympy.nextprime(8).__int__() + int(Decimal("2"))
return a + (b > 2 and int("".join(str(k) for k in range(3))) + int(math.log2(8)) + len(np.arange(3)))
return a + sum(collections.Counter("aab").values()) + collections.Counter([1, 1])[b & 1 | 1]
s = [a] * 3; s.insert(1, b); s.extend([1]); del s[0]; s.reverse(); return s.pop() + s.pop(0)
first, *rest = a, b, 1; (x, y), z = (a, b), 2; return first + sum(rest) + x * y + z
return round(a) + abs(-b) + int(a) + divmod(a, 3)[0] + int.bit_length(b) + (+a) + (a is None)
x: int = typing.cast(int, a); return x + (a if b else None is None) + (lambda *t, **k: t[0] + k["y"])(a, y=b)
return [operator.add, operator.mul][1](a, b) + {True: 1, False: 2}[True] + (a != None) + (a == "x")
return sorted([a, b, 3], key=functools.cmp_to_key(lambda x, y: y - x))[0] + callable(a)
s = [0]$if a > b: operator.methodcaller("append", 1)(s)$return len(typing.cast(list, s))
d = collections.defaultdict(int); d[a] += 1; d[b] += 2; return d[3] + sum(d.values())
import types; n = types.SimpleNamespace(x=a); n.y = b; return n.x + n.y
v = np.zeros(8, int); v[3] = 5; c = collections.Counter(); c[1] += 1; return v[a] + c[b]
return list(reversed(range(a + 1)))[0] + len(range(a, 9, b + 1)) + sum(range(b, a, -2)[::-1])
"""

ARRAYS = """
return np.roll(np.array([a, b, 1]), b)[0] + np.concatenate([S[:2], [a]])[2]
m = np.array([[a, b], [1, 2]]); return (m @ m.T)[0, 1] + np.trace(m) + m.sum(axis=0)[1]
v = np.array([a, b, 3]); w = v[1:]; w[0] ^= a; v[::-1][0] = 7; return v[1] + w[1]
v = np.array([a, b]); w = v[[0, 1]]; w += 1; return v[0] + w[1]
v = np.zeros((2, 4), np.uint8)$if a > b: v[b & 1, a & 3] = 200$v += v; return int(v.max()) + v.argmax()
v = np.zeros(2, int)$if a > b: v.fill(1)$return v[0]
v = np.array([a, b])$for k in range(40): v = v ^ k if a >> k % 3 & 1 else v$return v.sum()
return int(np.bitwise_xor.reduce(S[np.array([a, b])])) + np.array_equal([a, 1], [b, 1])
return np.where(np.array([a, b]) > 3, a, -1).max() + 1 + np.vectorize(lambda x: x + a, otypes=[object])([b])[0]
return np.apply_along_axis(sum, 0, np.array([[a, b], [1, 2]]))[1] + np.fromiter((a, b), object)[0]
"""

STATEMENTS = """
import contextlib$with contextlib.suppress(ZeroDivisionError): return a // b$return 9
import contextlib$with contextlib.nullcontext(a) as x, np.errstate(all="ignore"): return x if x > b else b
import threading$with threading.Lock():$    if a > b: return a$    return b
import warnings$with warnings.catch_warnings():$    warnings.simplefilter("ignore")$    if a > b: warnings.warn("big")$    return a
import io$return sum(map(int, io.StringIO("3"))) + a
import io$with io.StringIO("35") as text: k = int(text.read())$return k + a
import logging$if a > b: logging.getLogger("f").debug("%s", a)$return b
class Local:$    def twice(self, x): return 2 * x$return Local().twice(a)
x = Base(a); x.more = b$if a > b: del x.more$return hasattr(x, "more")
return eval("x ^ y", {"x": a}, {"y": b}) + eval("a + T[b]") + eval("lambda k: k + 1")(b) + globals()["T"][a]
h = []$for x in (a, 5, b, a ^ b, 2): heapq.heappush(h, x)$return heapq.heappop(h) + 8 * heapq.heappop(h) + 64 * h[1]
v = bytearray(2); v[a & 1] = b$if a > b: v.append(1)$return len(v) + v[1]
d = collections.OrderedDict(x=a, y=b); d.move_to_end("x"); d["z"] = 1; return list(d.values())[0]
c = collections.Counter([a, b, 3]); c[1] += a; c.update([b]); return c[3] + 8 * c[1] + c.total()
return collections.ChainMap({"k": a})["k"] + collections.UserList([a, b])[1] + sympy.prod([a, b])
x, y = itertools.tee(iter([a, b, 1])); next(x); return next(x) + 8 * sum(y)
x = Described(a); first = x.more; x.value = b; return first + sum(x)
x = Base([a]); y, z = copy.copy(x), copy.deepcopy([x, x]); x.value[0] = b; z[0].value[0] += 1; return y.value[0] + 8 * z[1].value[0]
it = iter([a, b, 9]); return it.__next__() + sum(iter(it.__next__, 9)) + sum(map(T.__getitem__, [a, b]))
import sys, time$if a > b: time.perf_counter(); print(end="", file=sys.stderr)$return (collections.deque([a], 2) + collections.deque([b, 1]))[0]
p = Poly([a, 1]) ^ Poly([b, 2]); q = p; p += [3]; p.append(a); p[1] += 1; return sum(q) + p.degree + (p == q[:]) + (4 in p)
d = Bag(x=a); d[b] = 2; return d.get(3, 0) + d["x"] + len(d) + isinstance(d, dict)
def total(n):$    while True: n += yield n$g = total(a); next(g)$if a > b: g.send(b)$return g.send(1)
log = []; return sum(guarded(a, log)) + len(log)
return a.__add__(b) + operator.countOf([a, b], 3) + operator.concat([a], [b])[1] + operator.call(abs, a)
"""

# A side effect stays in the state of its condition, and values travel by the rarer ways.
EFFECTS = """
h = [2, 1]$if a > b: heapq.heapify(h)$return h[0]
v = np.zeros(2, int)$if a > b: np.add(v, 1, out=v)$return v[0]
v = np.array([a, b]); np.add(v, 1, out=v); return v[0] * v[1]
s = {1, 2}$if a > b: s.clear()$return len(s)
d = {"a": a}; exec("z = a + 1", d)$if a > b: exec("z = 0", d)$return d["z"] + len(d)
d = {}; exec("def g(x): return x and x + g(x >> 1)", d); return d["g"](a)
return locals()["a"] + len(locals()) + vars(Base(b))["value"]
return sum(k * len(list(g)) for k, g in itertools.groupby([a, b, 3, a], key=lambda x: x // 2))
groups = list(itertools.groupby([1, 1, a])); return len(groups) + len(list(groups[0][1]))
return sum(x << 3 * k for k, x in enumerate(heapq.merge([a, 7], [2, 6], [b])))
try: raise ValueError(a, 3)$except ValueError as e: return e.args[0] + e.args[1]
def g():$    yield b$    return a$def h(): yield (yield from g())$return sum(h())
def g():$    return a$    yield$try: next(g())$except StopIteration as e: return e.value
def g(): return 1$g.z = 2$if a > b: g.z = a$return g.z + hasattr(g, "y")
p, q, t = [1, 2], [4, 5], 0$for v in p if a & 1 else q: p[1] = b; t += v$return t
p, q, t = [1, 2], [4, 5], 0$for v in (r := p if a & 1 else q): r[1] = b; t += v$return t
p, q, t = bytearray(b"12"), bytearray(b"45"), 0$for v in p if a & 1 else q: p[1] = b; t += v$return t
d = {1: a}$if a > b: d[2] = b$return d.popitem()[1] + len(d)
import weakref; o = Base(a); return weakref.ref(o)().value
return int(np.frompyfunc(lambda x: x + 1, 1, 1)(a)) + np.vectorize(lambda x: x + 1)([a, b])[1]
return int(4 * sum([a, 0.25, 0.5]))
y = 0$try: assert a != 7, (y := 9)$except AssertionError: pass$return y
log = []$try: assert a != 7, log.append(1)$except AssertionError: pass$return len(log)
try: assert a != 7, 1 // b$except ZeroDivisionError: return 1$except AssertionError: return 2$return 3
"""

# What would have a side effect, or is not modelled, with what the error says.
REFUSED = {
    "if a > b: QUEUE.rotate(1)$return QUEUE[0]": "QUEUE.rotate.* changes a deque from outside",
    "if a > b: next(ITERATOR)$return a": "next.* an iterator from outside",
    "h = [a, b]; heapq.heapify(h); return h[0]": "heapify is not modelled",
    "if a > b: heapq.heapify(T)$return a": "heapify under a condition, on data that others",
    "if a > b: random.Random(1).shuffle(T)$return a": "on data that others",
    "if a > b: np.random.default_rng(1).shuffle(S)$return a": "on data that others",
    "if a > b: np.random.sample()$return a": "sample under a condition",
    "if a > b: '%(x)s' % DEFAULTS$return a": "changes an array or a dict",
    "if a > b: random.seed(1)$return a": "seed under a condition",
    "import hashlib; h = hashlib.md5()$if a > b: h.update(b'x')$return h.digest()[0]": "update under a",
    "import io, csv; s = io.StringIO()$if a > b: csv.writer(s).writerow([1])$return s.tell()": "writer under",
    "import io; s = io.StringIO('ab')$if a > b: list(s)$return s.tell()": "advances an iterator",
    "v = np.zeros(1)$if a > b: v[:][0] = 1$return int(v[0])": "on data that others",
    "v = np.zeros(1); w = v[:]$if a > b: np.asarray(w).fill(1)$return int(v[0])": "changes an array",
    "r = random.Random(1)$def g():$    if a > b: return 0$    return r.random()$g(); return r.getrandbits(3)": "random under",
    "if a > b: np.zeros(1).tofile('x')$return a": "tofile under a condition",
    "import gzip$if a > b: gzip.open('x', 'w')$return a": "under a condition|not modelled",
    "import weakref; return weakref.ref(Base(a))() is None": "no variable holds",
    "o = Base(a); d = vars(o); o.value = b; return d['value']": "its __dict__ has been taken",
    "if a > b: LOG.append(1)$return a": "changes a list from outside",
    "rng = random.Random(1)$if a > b: rng.random()$return a": "random under a condition",
    "if a > b: S.fill(1)$return a": "under a condition",
    "v = S$if a > b: v += 1$return a": "iadd under a condition",
    "v = np.array([a, b]); np.put(v, 0, 1); return v[0]": "changes an array|too many values",
    "m = np.array([[a, b], [1, 2]]).T + 1; m.ravel()[1] = 0; return m[0, 1]": "may or may not have copied",
    "with np.errstate(over='raise'): return a": "errstate that acts on errors",
    "if a > b: np.random.seed(1)$return a": "seed under a condition",
    "v = np.zeros(2, int)$if a > b: np.add.at(v, 0, 1)$return v[0]": "at under a condition",
    "m = sympy.eye(2)$if a > b: m.row_swap(0, 1)$return a": "row_swap under a condition",
    "shared()[0] = a; return shared()[0]": "a cached function made it",
    "ADDER.value += 1; return a + ADDER.value": "a count that earlier calls have changed|reads value and then",
    "return Described(a).made": "reads made and then changes it",
    "log = []; next(guarded(a | 1, log)); return len(log)": "must run to its end",
    "m = S.reshape(2, 4); return np.linalg.multi_dot([m, m.T, np.array([[a, b], [b, a]])])[0, 0]": "of one type only",
    "return list({a, b})[0]": "the order of this set",
    "return a is b": '"is" is not modelled',
    "return id(a) == id(b)": "id is not modelled",
    "return a == Decimal(5) or np.float64(2) * b > 9": "too many values",
    "class Local: x = a$return a": "a class statement",
}


def function_text(spelling):
    """Return a spelling as `f(a, b)`. A dollar sign stands for a line break."""
    return "def f(a, b):\n" + textwrap.indent(spelling.replace("$", "\n"), "    ") + "\n"
