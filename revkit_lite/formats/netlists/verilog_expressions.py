"""Split Verilog expressions into one wire a bit, by the rules of IEEE 1364 for widths and signs.

An expression is as wide as its widest operand or its target, and signed only if all operands are.
Both facts are handed down to the operands, which are extended before anything is computed. That
stops at the parts which stand for themselves: conditions, shift counts, concatenated parts, and
the operands of comparisons and reductions.
"""

from collections.abc import Mapping, Sequence
from itertools import count

from revkit_lite.formats.netlists.cells import selection
from revkit_lite.formats.netlists.verilog_syntax import Expression, Net
from revkit_lite.formats.netlists.wires import GATES, Make, Netlist
from revkit_lite.formats.parsing.macros import check_expansion
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import MAX_LINES, check_limit

# No name in a file holds a space, so these and the wires inside expressions clash with none.
_CONSTANTS = {"0": "constant 0", "1": "constant 1"}
_ZERO, _UNKNOWN = _CONSTANTS["0"], "an x or z bit"  # nothing drives the second
_GATE_OF = {"&": "and", "|": "or", "^": "xor", "~&": "nand", "~|": "nor", "~^": "xnor"}
_GATE_OF |= {"^~": "xnor", "&&": "and", "||": "or", "!": "nor"}
_COMPARISONS = {"==": "nor", "===": "nor", "!=": "or", "!==": "or"}  # the gate on the differences
_SHIFTS = ("<<", ">>", "<<<", ">>>")
_CASTS = ("$signed", "$unsigned")


class Wiring:
    """A netlist, and a count of the work that goes into it beyond what the text spells."""

    def __init__(self, source: Source) -> None:
        self.netlist = Netlist(source)
        self._numbers = count(-len(source.text))
        self.netlist.drive(_CONSTANTS["0"], (), GATES["or"])
        self.netlist.drive(_CONSTANTS["1"], (), GATES["and"])

    def number(self) -> int:
        """Count one step, and return a number that no other step gets."""
        check_expansion(number := next(self._numbers))
        return number

    def wire(self, make: Make, fanins: Sequence[str]) -> str:
        """Return a new wire."""
        self.netlist.drive(wire := f"expression {self.number()}", fanins, make)
        return wire

    def connect(self, targets: Sequence[str], values: Sequence[str]) -> None:
        """Drive the targets by the lowest of the values."""
        for target, value in zip(targets, values[: len(targets)], strict=True):
            self.number()
            self.netlist.drive(target, [value], GATES["buf"])


class Scope:
    """The expressions of one instance of a module, whose wires' names start with `prefix`.

    >>> scope = Scope(Wiring(Source("", "")), {"a": Net(1, (1, 0), signed=True)}, "")
    >>> scope.bits(Expression("name", text="a"), 4)
    ['a[0]', 'a[1]', 'a[1]', 'a[1]']
    """

    def __init__(self, wiring: Wiring, nets: Mapping[str, Net], prefix: str) -> None:
        self._wiring, self._nets, self._prefix = wiring, nets, prefix

    def net(self, name: str) -> Net:
        """Return a declaration. An undeclared name is a wire of one bit."""
        return self._nets.get(name) or Net(0)

    def wires(self, target: Expression) -> list[str]:
        """Return the wires that a name, a select or a concatenation of those stands for."""
        if target.kind == "{":
            return [wire for part in target.operands[::-1] for wire in self.wires(part)]
        if target.kind not in ("name", "[", "[+"):
            raise RevkitError("only wires can be driven, not an expression")
        name, declared = self._prefix + target.text, self.net(target.text).span
        if declared is None and target.kind == "name":
            return [name]
        left, right = declared if declared and target.kind == "name" else target.span
        if not declared or min(left, right) < min(declared) or max(left, right) > max(declared):
            raise RevkitError(f"{shown(target.text)} has no bits [{left}:{right}]")
        if (left - right) * (declared[0] - declared[1]) < 0:
            if target.kind == "[":
                raise RevkitError(
                    f"the select [{left}:{right}] runs against {shown(target.text)}, which is "
                    f"declared [{declared[0]}:{declared[1]}]"
                )
            left, right = right, left
        step = 1 if left >= right else -1
        # A scalar may have an escaped name that looks like a bit of a vector.
        marks = ((" " if f"{target.text}[{i}]" in self._nets else "") for i in count(right, step))
        return [f"{name}{next(marks)}[{index}]" for index in range(right, left + step, step)]

    def width(self, value: Expression) -> int:
        """Return how wide an expression is by itself."""
        self._wiring.number()
        if value.kind == "bits":
            return len(value.text)
        if value.kind == "name":
            return self.net(value.text).width
        if value.kind in ("[", "[+"):
            return abs(value.span[0] - value.span[1]) + 1
        if value.kind in ("{", *_CASTS):
            total = sum(map(self.width, value.operands))
            check_limit("bits of a vector", total, MAX_LINES)
            return total
        return max(map(self.width, _sized_operands(value)), default=1)

    def _is_signed(self, value: Expression) -> bool:
        if sized := _sized_operands(value):
            return all(map(self._is_signed, sized))
        return self.net(value.text).signed if value.kind == "name" else value.signed

    def bits(self, value: Expression, context: int = 0) -> list[str]:
        """Return an expression's wires, lowest first, and at least `context` of them."""
        return self._extended(value, max(context, self.width(value)), self._is_signed(value))

    def _truth(self, value: Expression) -> str:
        return self._wiring.wire(GATES["or"], self.bits(value))

    def _extended(self, value: Expression, width: int, signed: bool) -> list[str]:
        if _sized_operands(value):
            return self._in_context(value, width, signed)
        own = self._by_itself(value)
        return own + [own[-1] if signed and own else _ZERO] * (width - len(own))

    def _by_itself(self, value: Expression) -> list[str]:
        kind, parts, wire = value.kind, value.operands, self._wiring.wire
        if kind == "bits":
            return [_CONSTANTS.get(bit, _UNKNOWN) for bit in reversed(value.text)]
        if kind in ("name", "[", "[+"):
            return self.wires(value)
        if kind in ("{", *_CASTS):
            return [bit for part in parts[::-1] for bit in self.bits(part)]
        if kind in _COMPARISONS:
            width, signed = max(map(self.width, parts)), all(map(self._is_signed, parts))
            columns = zip(*(self._extended(part, width, signed) for part in parts), strict=True)
            return [wire(GATES[_COMPARISONS[kind]], [wire(GATES["xor"], c) for c in columns])]
        fanins = self.bits(parts[0]) if len(parts) == 1 else list(map(self._truth, parts))
        return [wire(GATES[_GATE_OF[kind]], fanins)]

    def _in_context(self, value: Expression, width: int, signed: bool) -> list[str]:
        kind, wire = value.kind, self._wiring.wire
        operands = [self._extended(part, width, signed) for part in _sized_operands(value)]
        if kind == "~":
            return [wire(GATES["not"], [bit]) for bit in operands[0]]
        if kind == "-":  # each bit above the lowest 1 is flipped
            bits, below = [], _ZERO
            for bit in operands[0]:
                bits.append(wire(GATES["xor"], [bit, below]))
                below = wire(GATES["or"], [bit, below])
            return bits
        if kind == "?":
            bits = operands.pop()
            for test in value.operands[-3::-2]:
                select, pairs = self._truth(test), zip(bits, operands.pop(), strict=True)
                bits = [wire(selection, [*pair, select]) for pair in pairs]
            return bits
        if kind in _SHIFTS:
            return self._shifted(operands[0], self.bits(value.operands[1]), kind, signed)
        return [wire(GATES[_GATE_OF[kind]], column) for column in zip(*operands, strict=True)]

    def _shifted(self, bits: list[str], amount: list[str], kind: str, signed: bool) -> list[str]:
        filler = bits[-1:] if kind == ">>>" and signed else [_ZERO]
        for position, select in enumerate(amount):
            if select != _ZERO:
                fill = filler * min(1 << position, len(bits))
                moved = fill + bits if "<" in kind else bits[len(fill) :] + fill
                pairs = zip(bits, moved, strict=False)
                bits = [self._wiring.wire(selection, [*pair, select]) for pair in pairs]
        return bits


def _sized_operands(value: Expression) -> Sequence[Expression]:
    """Return the operands that take their width and sign from the expression around them."""
    kind, parts = value.kind, value.operands
    if kind == "?":
        return (*parts[1::2], parts[-1])
    if kind in ("~", "-", *_SHIFTS):
        return parts[:1]
    return parts if kind in ("&", "|", "^", "~^", "^~") and len(parts) > 1 else ()
