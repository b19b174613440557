"""Code that sees only fixed values runs anywhere: also under a condition, and after a return."""

# ruff: noqa: E501

import random
import textwrap

import pytest

import revkit_lite as rk

HEADER = """
import array, ast, bisect, calendar, codecs, collections, csv, datetime, fnmatch, gzip, hashlib
import heapq, hmac, html, io, itertools, json, lzma, os, pathlib, queue, random, shlex
import statistics, struct, sys, textwrap, time, tomllib, urllib.parse, uuid, zlib
import numpy as np, sympy
T = [3, 1, 4, 1, 5, 9, 2, 6]
class Err(Exception):
    def __init__(self, v):
        super().__init__("failed")
        self.v = v
"""
# Each sets k. A dollar sign stands for a line break.
FIXED = r"""
k = int(16*sum(2**-k for k in range(5)))
k = int(sum([0.1]*10) == 1)
k = int(sum(x/3 for x in T))
k = int(sum((x*1j for x in T), 0.5).imag)
k = sum(len(list(g)) for _, g in itertools.groupby([1,1,2,3,3]))
k = max(len(list(g)) for _, g in itertools.groupby("aabccc"))
k = sum(key*sum(g) for key, g in itertools.groupby(T, key=lambda x: x%2))
k = len([key for key, g in itertools.groupby(sorted(T), lambda x: x//3)])
k = list(heapq.merge([1,4],[2,3]))[2]
k = list(heapq.merge([4,1],[3,2], reverse=True, key=abs))[2]
k = list(heapq.merge((i for i in range(3)), range(2)))[2]
h = [3,1,2]; heapq.heapify(h); k = heapq.heapreplace(h, 5) + heapq.heappushpop(h, 7)
k = int(next(csv.reader(["1,2"]))[1])
k = sum(int(c) for r in csv.reader(io.StringIO("1,2\n3,4")) for c in r)
k = sum(int(c) for r in csv.reader("1,2\n3,4".splitlines()) for c in r)
k = sum(int(r["p"]) for r in csv.DictReader(["p,q","1,2"]))
s = io.StringIO(); csv.writer(s).writerow([1,2]); k = len(s.getvalue())
d = {}; exec("z = 5", d); k = d["z"]
d = {}; exec("def g(x): return x + 1", d); k = d["g"](4)
d = {}; exec("z = w + 5", {"w": 3}, d); k = d["z"]
exec("1 + 1"); k = 2
d = {}; exec("import math\nz = math.isqrt(50)", d); k = d["z"]
d = {}; exec(compile("z = sum(i for i in range(4))", "f", "exec"), d); k = d["z"]
k = eval(compile("1+2", "f", "eval"))
k = hashlib.sha256(b"k").digest()[0]
h = hashlib.md5(); h.update(b"k"); h.update(b"j"); k = int(h.hexdigest()[:2], 16)
k = hashlib.new("sha1", b"k").digest()[0] + hashlib.blake2b(b"k").digest()[0] + hashlib.shake_128(b"k").digest(1)[0]
k = hmac.new(b"k", b"m", "sha256").digest()[0]
k = hmac.digest(b"k", b"m", "sha256")[0] + hashlib.pbkdf2_hmac("sha1", b"p", b"s", 2)[0]
k = random.Random(1).randrange(100)
r = random.Random(1); l = list(range(8)); r.shuffle(l); k = l[3] + r.choice(l) + r.sample(l, 2)[0] + r.randint(1, 5)
r = random.Random(); r.seed("key"); k = r.getrandbits(8) + int(9 * r.random()) + int(abs(r.gauss(0, 9))) + int(abs(r.gauss(0, 9))) + r.choices(T, k=2)[0]
r = random.Random(2); k = sum(r.getrandbits(3) for _ in range(4))
k = int(np.random.RandomState(1).randint(100))
r = np.random.default_rng(1); k = int(r.integers(100)) + int(r.permutation(8)[2])
r = np.random.default_rng(1); v = np.arange(8); r.shuffle(v); k = int(v[1])
k = int(np.random.Generator(np.random.PCG64(3)).integers(99))
s = io.StringIO(); s.write("abc"); print(12, file=s); k = len(s.getvalue())
with io.StringIO("1\n2\n") as s: k = sum(int(l) for l in s)
s = io.BytesIO(b"abc"); s.seek(1); k = s.read(1)[0]
k = ast.literal_eval("[1, 2, 3]")[1]
k = len(ast.parse("a + 1").body)
k = memoryview(b"abc")[1] + len(memoryview(b"abcd").cast("H")) + memoryview(b"abc")[1:].tobytes()[0]
v = bytearray(2); m = memoryview(v); m[0] = 7; k = v[0]
v = bytearray(b"abc"); v.reverse(); v += b"x"; v.append(3); k = v[0] + len(v)
k = datetime.date(2020, 1, 5).weekday() + (datetime.date(2020, 3, 1) - datetime.date(2020, 1, 1)).days
k = (datetime.datetime(2020, 1, 5) + datetime.timedelta(days=3)).day + datetime.datetime.strptime("2020-02-03", "%Y-%m-%d").day + datetime.date.fromisoformat("2020-02-03").month
v = np.zeros(2, int); np.add(v, 1, out=v); k = int(v[0])
v = np.zeros(2); np.multiply([1, 2], 3.0, v); k = int(v[1])
v = np.array([3, 1, 2]); v.sort(); v += 1; v[1] = 9; v.fill(v.sum()); np.put(v, 0, 1); k = int(v.sum())
v = np.zeros(4, int); v[1:][0] = 4; np.add.at(v, [1, 1], 1); k = int(v[1])
v = np.zeros((2, 2)); np.fill_diagonal(v, 3); v[0][1] = 2; k = int(v.sum())
k = json.loads('{"a": [1, 2]}')["a"][1] + len(json.dumps({"a": [1, 2]}))
k = len(json.dumps([1, 2], indent=2, sort_keys=True))
k = int(np.r_[1, 2:5].sum()) + int(np.c_[[1], [2]].sum()) + int(np.mgrid[0:3].sum())
k = int(np.frompyfunc(lambda x: x + 1, 1, 1)(np.arange(3))[2])
k = int(np.vectorize(lambda x: x + 1)(np.arange(3))[2])
k = int(np.ascontiguousarray([1, 2])[1])
k = int(np.polynomial.Polynomial([1, 2])(3)) + int(np.poly1d([1, 2])(3)) + int(np.polynomial.polynomial.polyval(2, [1, 2]))
k = int(np.array([2**70, 1])[0] >> 68)
k = int((np.matrix([[1, 1], [1, 0]]) ** 5)[0, 0])
z = 3; k = locals()["z"]
q = queue.Queue(); q.put(3); k = q.get()
q = queue.PriorityQueue(); q.put((3, 1)); q.put((2, 1)); k = q.get()[0]
q = queue.SimpleQueue(); q.put(3); k = q.get()
k = {1: 2, 3: 4}.popitem()[1]
s = {4}; k = s.pop(); s.clear(); d = {1: 2}; d.clear(); k += len(d)
s = {1, 2, 3}; s.intersection_update({2, 3}); s.symmetric_difference_update({3, 9}); k = sum(s)
def g(): return 1$g.z = 4; k = g.z
def g(): return 1$k = len(g.__name__)
try: raise ValueError(7)$except ValueError as e: k = e.args[0]
try: raise Err(7)$except Err as e: k = e.v
try: int("x")$except ValueError as e: k = len(str(e))
k = int(statistics.mean([2, 4])) + statistics.median(x for x in (1, 2, 3)) + int(statistics.pstdev(T)) + statistics.mode(T)
k = len(textwrap.wrap("aa bb cc", 3)) + len(textwrap.dedent("  a"))
k = calendar.monthrange(2020, 2)[1] + calendar.isleap(2020)
k = len(codecs.encode("abc", "rot13")) + codecs.decode(b"41", "hex")[0] + "é".encode("utf-16")[0]
k = uuid.UUID(int=5).int + uuid.uuid5(uuid.NAMESPACE_DNS, "a").int % 7
k = len(os.path.join("a", "b")) + len(os.path.basename("a/bc")) + len(pathlib.PurePosixPath("a/b.c").suffix)
k = len(os.environ.get("NOPE", "ab")) + sys.getsizeof(1) + len(sys.byteorder)
k = len(urllib.parse.quote("a b")) + len(html.escape("<")) + len(shlex.split("a b")) + fnmatch.fnmatch("a", "a*")
k = tomllib.loads("a = 4")["a"]
k = len(gzip.decompress(gzip.compress(b"abc"))) + len(lzma.decompress(lzma.compress(b"ab"))) + zlib.crc32(b"a") % 5
c = zlib.compressobj(); c.compress(b"a"); k = len(c.flush())
c = collections.Counter("aab"); c.update("b"); c["z"] += 1; k = c.most_common(1)[0][1] + len(list(c.elements()))
c = collections.OrderedDict(a=1, b=2); c.move_to_end("a"); k = c.popitem(last=False)[1]
N = collections.namedtuple("N", "p q"); k = N(1, 2)._replace(p=5).p
v = array.array("B", [1, 2]); v.append(3); v[0] = 4; k = sum(v)
k = type("Z", (), {"z": 4})().z
m = sympy.eye(2); m[0, 1] = 3; m.row_swap(0, 1); k = int(m[1, 1]) + sympy.nextprime(10) + len(sympy.factorint(12))
k = time.gmtime(0).tm_mday + len(time.strftime("%Y", time.gmtime(0)))
b = bytearray(4); struct.pack_into("<H", b, 0, 7); k = b[0] + sum(x for x, in struct.iter_unpack("B", b"ab"))
l = [1, 3]; bisect.insort(l, 2); k = l[1]
k = len(str.maketrans("a", "b")) + len("abc".translate({97: None})) + len("%s-%d" % ("a", 1))
"""
PLACES = {
    "anywhere": "{0}\nreturn (a + k) & 255",
    "under a condition": "k = 0\nif a > 70:\n{1}\nreturn (a + k) & 255",
    "after a return": "if a <= 70: return 1\n{0}\nreturn (a + k) & 255",
}


@pytest.mark.filterwarnings("ignore:the matrix subclass")
@pytest.mark.parametrize("code", FIXED.strip().splitlines())
def test_fixed_code_runs_in_every_place(code, monkeypatch):
    monkeypatch.setattr("revkit_lite.tracing.subject._SAMPLE_ROWS", 4)
    code = code.replace("$", "\n")
    for place in PLACES.values():
        body, names = place.format(code, textwrap.indent(code, "    ")), {"__name__": "user"}
        exec(f"{HEADER}\ndef f(a):\n{textwrap.indent(body, '    ')}", names)
        traced = rk.BooleanFunction.from_python(names["f"], [24])
        assert [traced(a) for a in (3, 77)] == [names["f"](a) for a in (3, 77)]


def test_rows_that_have_returned_no_longer_see_an_object():
    def function(a):
        numbers = random.Random(1)
        if a > 99:
            return 0
        if a > 9 and a & 1:
            return 1
        return numbers.getrandbits(8)

    assert list(map(rk.BooleanFunction.from_python(function, [40]), (100, 11, 12))) == [0, 1, 34]
