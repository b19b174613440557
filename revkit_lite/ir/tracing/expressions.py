"""Evaluate Python expressions, taking both sides wherever the inputs decide between them."""

from __future__ import annotations

import ast
import operator
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.tracing.arithmetic import flag, truth
from revkit_lite.ir.tracing.builtin_calls import Filtered, contains, equal, subscript
from revkit_lite.ir.tracing.logic import Logic, UntraceableError
from revkit_lite.ir.tracing.paths import RAISES, by_paths, merged

Scope = ChainMap[str, Any]

OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.MatMult: operator.matmul,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_SHOWN = 60


class PlacedError(RevkitError):
    """An error that already names its construct and its line."""


class PlacedLimitError(PlacedError, LimitError):
    """The same, for a limit."""


class RaisesError(Exception):
    """The real function would raise here. The hazard is noted, and this path ends."""


class Unset(NamedTuple):
    """A variable whose value cannot be told, which is an error only if it is read."""

    reason: str


class Expressions:
    """The half of the interpreter that gives values. Calls and assignments are the other half's."""

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        # The lists that the traced code made, by identity, and the conditions that held then.
        self.lists: dict[int, tuple[list[Any], tuple[int, ...]]] = {}

    def call(self, function: Any, arguments: Sequence[Any], keywords: dict[str, Any]) -> Any:
        """Return the result of a call."""
        raise NotImplementedError

    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        """Store a value."""
        raise NotImplementedError

    def closure(self, node: ast.Lambda | ast.FunctionDef, scope: Scope) -> Any:
        """Return a function that the traced code defines."""
        raise NotImplementedError

    def at(self, node: ast.expr | ast.stmt, work: Callable[[], Any]) -> Any:
        """Do the work of one construct, and name it in whatever goes wrong."""
        hazards = len(self.logic.hazards)
        try:
            return work()
        except (PlacedError, RaisesError):
            raise
        except (RevkitError, TypeError, AttributeError, NameError) as error:
            kind = PlacedLimitError if isinstance(error, LimitError) else PlacedError
            reason = str(error).replace("'Word'", "a traced integer")
            raise kind(f"{_place(node)} cannot be traced: {reason}") from None
        except (ArithmeticError, LookupError, ValueError) as error:
            self.logic.forbid(TRUE, f"it raises {error!r}")
            raise RaisesError from None
        finally:
            for index, hazard in enumerate(self.logic.hazards[hazards:], hazards):
                if not hazard.problem.startswith("line "):
                    problem = f"{_place(node)}: {hazard.problem}"
                    self.logic.hazards[index] = hazard._replace(problem=problem)

    def value(self, node: ast.expr, scope: Scope) -> Any:
        """Return the value of an expression."""
        result = self.at(node, lambda: self._value(node, scope))
        if result is RAISES:
            raise RaisesError
        sliced = isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Slice)
        if sliced or not isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
            self.own(result)
        return result

    def own(self, made: Any) -> None:
        """Note a list that the traced code made, and may therefore change."""
        if type(made) is list:
            self.lists.setdefault(id(made), (made, tuple(self.logic.assumed)))

    def condition(self, node: ast.expr, scope: Scope) -> int:
        """Return the literal of an expression's truth, without working out its value."""
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return self.condition(node.operand, scope) ^ 1
        if not isinstance(node, ast.BoolOp):
            return truth(self.logic, self.value(node, scope))
        negate = isinstance(node.op, ast.Or)
        return self._all(self.condition(part, scope) ^ negate for part in node.values) ^ negate

    def _all(self, conditions: Iterable[int]) -> int:
        """Return the AND of conditions, each worked out only where those before it hold."""
        result = TRUE
        with self.logic.assuming(TRUE):
            try:
                for condition in conditions:
                    if (result := self.logic.and_(result, condition)) == FALSE:
                        break
                    self.logic.assumed.append(condition)
            except RaisesError:
                if result == TRUE:
                    raise
                return FALSE
        return result

    def _under(self, condition: int, work: Callable[[], Any]) -> Any:
        if condition == FALSE:
            return RAISES
        with self.logic.assuming(condition):
            try:
                return work()
            except RaisesError:
                return RAISES

    def _items(self, nodes: Iterable[ast.expr], scope: Scope) -> list[Any]:
        items: list[Any] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                items += self.value(node.value, scope)
            else:
                items.append(self.value(node, scope))
        return items

    def _value(self, node: ast.expr, scope: Scope) -> Any:
        logic = self.logic

        def of(part: ast.expr | None) -> Any:
            return None if part is None else self.value(part, scope)

        match node:
            case ast.Constant(constant):
                return constant
            case ast.Name(name):
                found = scope.get(name, Unset("it is not defined"))
                if isinstance(found, Unset):
                    raise UntraceableError(found.reason)
                return found
            case ast.BinOp():
                return self._operations(node, scope)
            case ast.UnaryOp(ast.Not()):
                return flag(logic, self.condition(node, scope))
            case ast.UnaryOp(symbol, operand):
                return OPERATORS[type(symbol)](of(operand))
            case ast.BoolOp(symbol, parts):
                return self._short_circuit(isinstance(symbol, ast.Or), parts, scope)
            case ast.Compare():
                return flag(logic, self._all(self._comparisons(node, scope)))
            case ast.IfExp(test, body, other):
                condition = self.condition(test, scope)
                one = self._under(condition, lambda: of(body))
                return merged(logic, condition, one, self._under(condition ^ 1, lambda: of(other)))
            case ast.Call(
                ast.Attribute(ast.Call(ast.Name("bin"), [x]), "count"), [ast.Constant("1")]
            ):
                return of(x).bit_count()
            case ast.Call(function, arguments, keywords):
                callee, given = of(function), self._items(arguments, scope)
                named: dict[str, Any] = {}
                for keyword in keywords:
                    named |= {keyword.arg: of(keyword.value)} if keyword.arg else of(keyword.value)
                return self.call(callee, given, named)
            case ast.Attribute(owner, name):
                return getattr(of(owner), name)
            case ast.Subscript(table, index):
                return subscript(logic, of(table), of(index))
            case ast.Slice(lower, upper, step):
                return slice(of(lower), of(upper), of(step))
            case ast.Tuple(items):
                return tuple(self._items(items, scope))
            case ast.Set(items):
                return set(self._items(items, scope))
            case ast.List(items):
                return self._items(items, scope)
            case ast.Dict(keys, values) if None not in keys:
                return dict(zip(map(of, keys), map(of, values), strict=True))
            case ast.ListComp(item, loops) | ast.GeneratorExp(item, loops):
                pairs = list(self._comprehension(item, loops, scope.new_child(), TRUE))
                plain = all(there == TRUE for there, _ in pairs)
                return [item for _, item in pairs] if plain else Filtered(pairs)
            case ast.Lambda():
                return self.closure(node, scope)
            case ast.NamedExpr(target, inner):
                self.assign(target, result := of(inner), scope)
                return result
        raise UntraceableError(f"{type(node).__name__} expressions are not supported")

    def _operations(self, node: ast.expr, scope: Scope) -> Any:
        """Evaluate a + b + c + ... in a loop, however long it is."""
        spine = []
        while isinstance(node, ast.BinOp):
            spine.append(node)
            node = node.left
        result = self.value(node, scope)
        for step in reversed(spine):
            result = OPERATORS[type(step.op)](result, self.value(step.right, scope))
        return result

    def _short_circuit(self, is_or: bool, parts: Sequence[ast.expr], scope: Scope) -> Any:
        """`a and b` is b where a is true, and a elsewhere; `or` is the mirror image."""
        taken: list[tuple[int, Any]] = []

        def goes_on() -> Iterator[int]:
            for part in parts:
                value = self.value(part, scope)
                taken.append((truth(self.logic, value) ^ is_or, value))
                yield taken[-1][0]

        self._all(goes_on())
        result = taken.pop()[1]
        for condition, value in reversed(taken):
            is_flag = getattr(value, "low", -1) >= 0 and value.high <= 1
            known = condition > TRUE and (is_flag or not is_or)
            result = merged(self.logic, condition, result, int(is_or) if known else value)
        return result

    def _comparisons(self, node: ast.Compare, scope: Scope) -> Iterator[int]:
        logic, right = self.logic, self.value(node.left, scope)
        for symbol, operand in zip(node.ops, node.comparators, strict=True):
            left, right = right, self.value(operand, scope)
            negate = isinstance(symbol, ast.NotEq | ast.NotIn | ast.IsNot)
            if isinstance(symbol, ast.Eq | ast.NotEq):
                yield equal(logic, left, right) ^ negate
            elif isinstance(symbol, ast.In | ast.NotIn):
                yield contains(logic, right, left) ^ negate
            elif isinstance(symbol, ast.Is | ast.IsNot):
                if left is not None and right is not None:
                    raise UntraceableError('"is" can only compare with None; use ==')
                yield (left is right) ^ negate
            else:
                compare = OPERATORS[type(symbol)]
                yield truth(logic, by_paths(logic, partial(compare, left, right), False))

    def _comprehension(
        self, item: ast.expr, loops: Sequence[ast.comprehension], scope: Scope, there: int
    ) -> Iterator[tuple[int, Any]]:
        if not loops:
            if (value := self._under(there, lambda: self.value(item, scope))) is not RAISES:
                yield there, value
            return
        for element in self.value(loops[0].iter, scope):
            self.assign(loops[0].target, element, scope)
            tests = (self.condition(test, scope) for test in loops[0].ifs)
            if (kept := self.logic.and_(there, self._all(tests))) != FALSE:
                yield from self._comprehension(item, loops[1:], scope, kept)


def _place(node: ast.expr | ast.stmt) -> str:
    try:
        text = ast.unparse(node).splitlines()[0]
    except RecursionError:
        text = type(node).__name__
    return f'line {node.lineno}, "{text[:_SHOWN]}{"..." * (len(text) > _SHOWN)}"'
