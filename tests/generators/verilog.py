"""Random structural Verilog, with its values worked out on Python's integers."""

from collections.abc import Callable
from functools import reduce
from operator import and_, or_, xor
from typing import NamedTuple

import revkit_lite as rk

BITWISE = {"&": and_, "|": or_, "^": xor, "~^": lambda a, b: ~(a ^ b)}
PRIMITIVES = {"and": and_, "or": or_, "xor": xor}
DELAYS = ["", "", "", "#1 ", "#0.5 ", "#(1, 2) ", "#(1:2:3) ", "(strong0, weak1) #2 "]


def ones(width):
    return (1 << width) - 1


def as_signed(value, width):
    return value - (value >> width - 1 << width)


class Term(NamedTuple):
    """`value(nets, width, signed)` is the term's value in an expression of that width and sign."""

    text: str
    width: int
    signed: bool
    value: Callable

    def alone(self, nets, context=0):
        width = max(context, self.width)
        return self.value(nets, width, self.signed) & ones(width)


class Net(NamedTuple):
    name: str
    left: int
    right: int
    signed: bool

    @property
    def width(self):
        return abs(self.left - self.right) + 1

    def declared(self, kind):
        return f"{kind} {'signed ' * self.signed}[{self.left}:{self.right}] {self.name}"


def leaf(text, width, signed, value):
    def extended(nets, _, is_signed):
        return as_signed(value(nets), width) if is_signed else value(nets)

    return Term(text, width, signed, extended)


def some_net(rng, name, wide=False):
    width = rng.choice([31, 32, 33, 40, 63, 64, 65]) if wide else rng.randint(1, 6)
    low = rng.choice([0, 0, 0, 1, 5, -2])
    ends = (low + width - 1, low) if rng.random() < 0.7 else (low, low + width - 1)
    return Net(name, *ends, rng.random() < 0.35)


def whole(net):
    return leaf(net.name, net.width, net.signed, lambda nets: nets[net.name])


def select(rng, net, width=None):
    width = width or rng.randint(1, net.width)
    skip, step = rng.randint(0, net.width - width), 1 if net.left >= net.right else -1
    right = net.right + step * skip
    left = right + step * (width - 1)
    forms = [f"{left}:{right}", f"{min(left, right)} +: {width}", f"{max(left, right)} -: {width}"]
    text = f"{net.name}[{rng.choice(forms + [str(left)] * (width == 1))}]"
    return leaf(text, width, False, lambda nets: nets[net.name] >> skip & ones(width))


def number(rng, sized):
    width = rng.choice([1, 2, 3, 4, 8, 32, 33, 40, 70])
    value, base = rng.getrandbits(width), rng.choice("bodh")
    digits = format(value, {"h": "x"}.get(base, base))
    if sized or rng.random() < 0.6:
        signed = rng.random() < 0.4
        return leaf(f"{width}'{'s' * signed}{base}{digits}", width, signed, lambda _: value)
    if base == "d":
        return leaf(digits, max(32, value.bit_length() + 1), True, lambda _: value)
    return leaf(f"'{base}{digits}", max(32, value.bit_length()), False, lambda _: value)


def term(rng, nets, depth, sized=False):
    """`sized` bars numbers with no size, whose width is up to each tool where it can show."""
    if depth <= 0:
        net = rng.choice(nets)
        return rng.choice([whole(net), whole(net), select(rng, net), number(rng, sized)])
    kind = rng.choice(["bits", "bits", "equal", "shift", "unary", "reduce", "logic", "?", "{", "$"])
    sized = sized or kind not in ("bits", "equal")
    a, b, c = (term(rng, nets, rng.randrange(depth), sized) for _ in range(3))
    width, signed = max(a.width, b.width), a.signed and b.signed
    if kind == "bits":
        op = rng.choice(list(BITWISE))
        text = f"({a.text} {op} {b.text})"
        return Term(text, width, signed, lambda *at: BITWISE[op](a.value(*at), b.value(*at)))
    if kind == "equal":
        op = rng.choice(["==", "!=", "===", "!=="])

        def compared(n):
            differ = (a.value(n, width, signed) ^ b.value(n, width, signed)) & ones(width)
            return int(bool(differ) == (op[0] == "!"))

        return leaf(f"({a.text} {op} {b.text})", 1, False, compared)
    if kind == "shift":
        op, b = (
            rng.choice(["<<", ">>", "<<<", ">>>"]),
            b if b.width < 9 else select(rng, nets[0], 1),
        )

        def shifted(n, size, is_signed):
            value = a.value(n, size, is_signed) & ones(size)
            value = as_signed(value, size) if op == ">>>" and is_signed else value
            return value << b.alone(n) if "<" in op else value >> b.alone(n)

        return Term(f"({a.text} {op} {b.text})", a.width, a.signed, shifted)
    if kind == "unary":
        op = rng.choice("~~-")
        return Term(f"({op}{a.text})", a.width, a.signed, lambda *at: ~a.value(*at) + (op == "-"))
    if kind == "reduce":
        op, negated = rng.choice("&|^"), rng.random() < 0.4

        def reduced(n):
            return reduce(BITWISE[op], map(int, f"{a.alone(n):0{a.width}b}")) ^ negated

        return leaf(f"({'~' * negated}{op}{a.text})", 1, False, reduced)
    if kind == "logic":
        op, test = rng.choice([("&&", all), ("||", any)])
        text = f"(!{a.text} {op} {b.text})"
        return leaf(text, 1, False, lambda n: int(test([not a.alone(n), b.alone(n)])))
    if kind == "?":
        text = f"({c.text} ? {a.text} : {b.text})"
        return Term(text, width, signed, lambda n, *at: (a if c.alone(n) else b).value(n, *at))
    if kind == "$":
        signed = rng.random() < 0.6
        return leaf(f"${'un' * (not signed)}signed({a.text})", a.width, signed, a.alone)
    copies = rng.randint(1, 2)

    def joined(n):
        return int(f"{a.alone(n):0{a.width}b}" + f"{b.alone(n):0{b.width}b}" * copies, 2)

    return leaf(
        f"{{{a.text}, {{{copies}{{{b.text}}}}}}}", a.width + copies * b.width, False, joined
    )


class Module:
    """`steps` has a function for each wire in turn, from the values so far to its own."""

    def __init__(self, rng, name, inner=None, wide=False):
        self.name, self.rows, self.steps = name, [], {}
        count = rng.randint(1, 3)
        self.inputs = [some_net(rng, f"i{k}", wide and k == 0) for k in range(count)]
        nets = list(self.inputs)
        for k in range(rng.randint(0, 4)):
            nets.append(net := some_net(rng, f"w{k}"))
            ways = [self._assign, self._gates, self._supply, *[self._instance] * 2 * bool(inner)]
            self.steps[net.name] = rng.choice(ways)(rng, net, nets[:-1], inner)
        self.output = some_net(rng, "y", wide)
        self.steps["y"] = self._assign(rng, self.output, nets, inner)

    def _assign(self, rng, net, nets, _):
        value = term(rng, nets, rng.randint(0, 4))
        self.rows += [f"{net.declared('wire')};"] * (net.name != "y")
        self.rows.append(f"assign {rng.choice(DELAYS)}{net.name} = {value.text};")
        return lambda n: value.alone(n, net.width) & ones(net.width)

    def _supply(self, rng, net, *_):
        level = rng.randrange(2)
        self.rows.append(f"{net.declared(f'supply{level}')};")
        return lambda _: ones(net.width) * level

    def _gates(self, rng, net, nets, _):
        kind, negated = rng.choice(list(PRIMITIVES)), rng.random() < 0.5
        sources = rng.choices(nets, k=rng.randint(2, 3))
        parts = [
            select(rng, s, rng.choice([1, net.width]) if s.width >= net.width else 1)
            for s in sources
        ]
        gate = {"and": "nand", "or": "nor", "xor": "xnor"}[kind] if negated else kind
        operands = ", ".join([net.name, *(part.text for part in parts)])
        self.rows.append(f"{net.declared('wire')};")
        self.rows.append(f"{gate} {rng.choice(DELAYS)}g{net.name} [1:{net.width}] ({operands});")

        def value(n):
            planes = [-p.alone(n) if p.width == 1 else p.alone(n) for p in parts]
            return (reduce(PRIMITIVES[kind], planes) ^ -negated) & ones(net.width)

        return value

    def _instance(self, rng, net, nets, inner):
        given = {port.name: whole(rng.choice(nets)) for port in inner.inputs}
        pairs = [*((port, value.text) for port, value in given.items()), ("y", net.name)]
        by_name = [f".{port}({text})" for port, text in rng.sample(pairs, len(pairs))]
        ports = ", ".join(rng.choice([by_name, [text for _, text in pairs]]))
        self.rows += [f"{net.declared('wire')};", f"{inner.name} u{net.name}({ports});"]

        def value(n):
            values = {p.name: given[p.name].alone(n, p.width) & ones(p.width) for p in inner.inputs}
            return whole(inner.output).alone(inner.values(values), net.width) & ones(net.width)

        return value

    def values(self, nets):
        for name, step in self.steps.items():
            nets[name] = step(nets)
        return nets

    def __call__(self, row):
        nets = {}
        for net in self.inputs:
            nets[net.name], row = row & ones(net.width), row >> net.width
        return self.values(nets)["y"]

    def text(self, rng):
        ports = [*(net.declared("input") for net in self.inputs), self.output.declared("output")]
        rows = [f"module {self.name}({', '.join(ports)});"]
        if rng.random() < 0.5:
            names = ", ".join(net.name for net in (*self.inputs, self.output))
            rows = [f"module {self.name}({names});", *(f"{port};" for port in ports)]
        timing = ["specify (i0 *> y) = (1.5, 2); endspecify"] * (rng.random() < 0.2)
        return "\n".join([*rows, *self.rows, *timing, "endmodule\n"])


def design(rng):
    """Return a file's text, its top module, and rows to try, with any number in the text."""
    cell = Module(rng, "inner")
    top = Module(rng, "top", cell, wide=rng.random() < 0.3)
    text = f"`timescale 1ns/1ps\n`celldefine\n{cell.text(rng)}`endcelldefine\n{top.text(rng)}"
    width = sum(net.width for net in top.inputs)
    numbers = [int(word) for word in text.replace(")", " ").split() if word.isdigit()]
    rows = [0, -1, *numbers, *(number & ones(32) for number in numbers)]
    rows += [rng.getrandbits(width) for _ in range(24)]
    return text, top, sorted({row & ones(width) for row in rows})


def verilog_case(rng):
    text, top, rows = design(rng)
    function = rk.loads_function(text, "v")
    assert list(map(function, rows)) == list(map(top, rows)), text
