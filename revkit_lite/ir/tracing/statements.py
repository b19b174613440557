"""Run Python statements, taking both sides of each `if` and joining their variables afterwards."""

from __future__ import annotations

import ast
import builtins
import inspect
from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from types import BuiltinFunctionType, FunctionType, MethodType
from typing import Any, NamedTuple

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.limits import MAX_NESTING, check_limit
from revkit_lite.ir.tracing.arithmetic import select
from revkit_lite.ir.tracing.builtin_calls import BUILTINS, equal, get
from revkit_lite.ir.tracing.expressions import OPERATORS, Expressions, RaisesError, Scope, Unset
from revkit_lite.ir.tracing.logic import Logic, UntraceableError
from revkit_lite.ir.tracing.paths import RAISES, by_paths, merged
from revkit_lite.ir.tracing.sources import Definition, definition_of
from revkit_lite.ir.tracing.words import Word

_MAX_ROUNDS = 1 << 20
_MAX_CALL_DEPTH = MAX_NESTING // 2
_ONE_SIDED = Unset("it is set on only some of the paths that lead here")
_READERS = ("index", "count", "copy", "get", "items", "keys", "values")


class _Exit(NamedTuple):
    """A way out of a block: `ast.Return`, `ast.Break`, `ast.Continue`, or None for its end.

    Exits are listed in order, and the first whose condition holds is taken.
    """

    kind: type[ast.stmt] | None
    condition: int
    variables: dict[str, Any]
    value: Any = None


class Interpreter(Expressions):
    """Calls functions on symbolic arguments."""

    def __init__(self, logic: Logic) -> None:
        super().__init__(logic)
        self._depth = 0

    def call(self, function: Any, arguments: Sequence[Any], keywords: dict[str, Any]) -> Any:
        """Interpret a function whose source is at hand, and run any other path by path."""
        if isinstance(function, _Closure):
            return function(*arguments, **keywords)
        if isinstance(function, partial):
            return self.call(
                function.func, [*function.args, *arguments], function.keywords | keywords
            )
        if isinstance(function, MethodType) and not isinstance(function.__self__, Word):
            return self.call(function.__func__, [function.__self__, *arguments], keywords)
        if (
            isinstance(function, FunctionType)
            and _is_plain(function)
            and (node := definition_of(function))
        ):
            cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
            enclosed = {name: cell.cell_contents for name, cell in cells}
            scope = ChainMap(enclosed, function.__globals__, vars(builtins))
            signature = inspect.signature(function, follow_wrapped=False)
            return self._run(node, signature, scope, *arguments, **keywords)
        table = getattr(function, "__self__", None)
        if isinstance(table, dict) and function.__name__ == "get" and arguments:
            return get(self.logic, table, *arguments)
        with suppress(TypeError):
            special = BUILTINS.get(function)
            function = partial(special, self.logic) if special and not keywords else function
        if isinstance(function, BuiltinFunctionType) and isinstance(
            function.__self__, list | dict | set
        ):
            if function.__name__ not in _READERS and self._guard(function.__self__) != TRUE:
                raise UntraceableError("it changes a list under a condition on the inputs")
            return function(*arguments, **keywords)
        written_in_python = isinstance(function, FunctionType) or not isinstance(
            function, BuiltinFunctionType | type | partial
        )
        return by_paths(self.logic, lambda: function(*arguments, **keywords), written_in_python)

    def closure(self, node: Definition, scope: Scope) -> Any:
        """Return a function that the traced code defines."""
        if getattr(node, "decorator_list", ()):
            raise UntraceableError("a function inside a traced one cannot have a decorator")
        given, kinds = node.args, inspect.Parameter
        names = [argument.arg for argument in (*given.posonlyargs, *given.args)]
        defaults = [kinds.empty] * (len(names) - len(given.defaults))
        defaults += [self.value(default, scope) for default in given.defaults]
        parameters = [
            kinds(name, kinds.POSITIONAL_OR_KEYWORD, default=default)
            for name, default in zip(names, defaults, strict=True)
        ]
        parameters += [kinds(given.vararg.arg, kinds.VAR_POSITIONAL)] if given.vararg else []
        return _Closure(self._run, node, inspect.Signature(parameters), scope)

    def _run(
        self,
        node: Definition,
        signature: inspect.Signature,
        outer: Scope,
        /,
        *given: Any,
        **named: Any,
    ) -> Any:
        bound = signature.bind(*given, **named)
        bound.apply_defaults()
        scope = outer.new_child(dict(bound.arguments))
        self._depth += 1
        try:
            if self._depth > _MAX_CALL_DEPTH:
                raise UntraceableError(f"its calls nest more than {_MAX_CALL_DEPTH} deep")
            if isinstance(node, ast.Lambda):
                return self.value(node.body, scope)
            result = RAISES
            for way in reversed(self._block(node.body, scope)):
                join = partial(merged, self.logic, way.condition, way.value, result)
                result = self.at(node, join)
            return result
        finally:
            self._depth -= 1

    def _guard(self, container: Any) -> int:
        """Return the conditions that have come to hold since the traced code made a list."""
        if id(container) not in self.lists:
            raise UntraceableError("it changes something other than a list that it made itself")
        before = self.lists[id(container)][1]
        return self.logic.all_of(each for each in self.logic.assumed if each not in before)

    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        """Store a value in a variable, in several, or in a list."""
        match target:
            case ast.Name(name):
                scope[name] = value
            case ast.Tuple(parts) | ast.List(parts):
                items = list(value)
                for star in (k for k, part in enumerate(parts) if isinstance(part, ast.Starred)):
                    end = len(items) - (len(parts) - star - 1)
                    items[star:end] = [items[star:end]]
                    self.own(items[star])
                for part, item in zip(parts, items, strict=True):
                    self.assign(part.value if isinstance(part, ast.Starred) else part, item, scope)
            case ast.Subscript(owner, place):
                items, index = self.value(owner, scope), self.value(place, scope)
                guard = self._guard(items)
                if not isinstance(index, Word):
                    items[index] = select(self.logic, guard, value, items[index])
                    return
                hits = [equal(self.logic, index % len(items), k) for k in range(len(items))]  # type: ignore[operator]
                self.value(
                    ast.copy_location(ast.Subscript(owner, place), target), scope
                )  # in range?
                for k, hit in enumerate(hits):
                    items[k] = select(self.logic, self.logic.and_(guard, hit), value, items[k])
            case _:
                raise UntraceableError("only variables and list items can be assigned")

    def _block(self, body: Iterable[ast.stmt], scope: Scope) -> list[_Exit]:
        return self._in_turn((partial(self._statement, node, scope) for node in body), scope)

    def _in_turn(self, steps: Iterable[Any], scope: Scope) -> list[_Exit]:
        """Run steps that each give their exits. Every step starts where the last one ended."""
        exits: list[_Exit] = []
        with self.logic.assuming(TRUE):
            for step in steps:
                try:
                    ways = step()
                except RaisesError:
                    return exits
                if ways is None:
                    continue
                left = [way for way in ways if way.kind]
                exits += left
                if len(left) == len(ways):
                    return exits
                self.logic.assumed += [way.condition ^ 1 for way in left]
                _restore(scope, ways[-1].variables)
        return [*exits, _Exit(None, TRUE, dict(scope.maps[0]))]

    def _statement(self, node: ast.stmt, scope: Scope) -> list[_Exit] | None:
        exits: list[_Exit] | None = self.at(node, lambda: self._carry_out(node, scope))
        return exits

    def _carry_out(self, node: ast.stmt, scope: Scope) -> list[_Exit] | None:
        match node:
            case ast.Return(result):
                return [_Exit(ast.Return, TRUE, {}, result and self.value(result, scope))]
            case ast.Break() | ast.Continue():
                return [_Exit(type(node), TRUE, dict(scope.maps[0]))]
            case ast.If(test, body, other):
                return self._branches(self.condition(test, scope), body, other, scope)
            case ast.For() | ast.While():
                rounds = (partial(self._round, node, scope) for _ in self._rounds(node, scope))
                finish = partial(self._block, node.orelse, scope)
                return self._joined(self._in_turn(chain(rounds, [finish]), scope), ast.Break)
            case ast.Assign(targets, source):
                value = self.value(source, scope)
                for target in targets:
                    self.assign(target, value, scope)
            case ast.AnnAssign(target, _, source) if source:
                self.assign(target, self.value(source, scope), scope)
            case ast.AugAssign(target, symbol, source):
                old, operand = self.value(target, scope), self.value(source, scope)
                if isinstance(old, list) and isinstance(symbol, ast.Add):
                    self.call(old.extend, [operand], {})
                else:
                    self.assign(target, OPERATORS[type(symbol)](old, operand), scope)
            case ast.FunctionDef(name):
                scope[name] = self.closure(node, scope)
            case ast.Assert(test):
                self.logic.forbid(self.condition(test, scope) ^ 1, "the assertion fails")
            case ast.Raise():
                self.logic.forbid(TRUE, "it raises")
                raise RaisesError
            case ast.Expr(source):
                self.value(source, scope)
            case ast.Pass() | ast.AnnAssign():
                pass
            case _:
                raise UntraceableError(
                    f"{type(node).__name__.lower()} statements are not supported"
                )
        return None

    def _rounds(self, loop: ast.For | ast.While, scope: Scope) -> Iterator[None]:
        """Prepare each round of a loop, which must have a fixed length."""
        if isinstance(loop, ast.For):
            items = list(islice(self.value(loop.iter, scope), _MAX_ROUNDS + 1))
            check_limit("rounds of a traced loop", len(items), _MAX_ROUNDS)
            for item in items:
                self.assign(loop.target, item, scope)
                yield None
            return
        depth = len(self.logic.assumed)
        for _ in range(_MAX_ROUNDS):
            condition = self.condition(loop.test, scope)
            if condition == FALSE:
                return
            if condition != TRUE or len(self.logic.assumed) > depth + _MAX_CALL_DEPTH**2:
                break
            yield None
        raise UntraceableError(
            "the length of this while loop is not fixed; use for with a range, and break inside it"
        )

    def _round(self, loop: ast.For | ast.While, scope: Scope) -> list[_Exit]:
        return self._joined(self._block(loop.body, scope), ast.Continue)

    def _branches(
        self, condition: int, body: list[ast.stmt], other: list[ast.stmt], scope: Scope
    ) -> list[_Exit]:
        if condition <= TRUE:
            return self._block(body if condition else other, scope)
        before, sides = dict(scope.maps[0]), []
        for literal, block in ((condition, body), (condition ^ 1, other)):
            _restore(scope, before)
            with self.logic.assuming(literal):
                sides.append(self._block(block, scope))
        ends = [way for side in sides for way in side if not way.kind]
        exits = [
            way._replace(condition=self.logic.and_(literal, way.condition))
            for literal, side in zip((condition, condition ^ 1), sides, strict=True)
            for way in side
            if way.kind
        ]
        if len(ends) == 2:
            ends = [_Exit(None, TRUE, self._chosen(condition, *(end.variables for end in ends)))]
        return exits + ends

    def _joined(self, exits: list[_Exit], kind: type[ast.stmt]) -> list[_Exit]:
        """Turn the exits of one kind into the end of the block."""
        others, ends, earlier = [], [], FALSE
        for way in exits:
            if way.kind in (kind, None):
                ends.append(way)
                earlier = self.logic.or_(earlier, way.condition)
            else:
                others.append(way._replace(condition=self.logic.and_(earlier ^ 1, way.condition)))
        if not ends:
            return others
        variables = ends.pop().variables
        for way in reversed(ends):
            variables = self._chosen(way.condition, way.variables, variables)
        return [*others, _Exit(None, TRUE, variables)]

    def _chosen(self, condition: int, one: dict[str, Any], zero: dict[str, Any]) -> dict[str, Any]:
        variables = {}
        for name in one | zero:
            sides = one.get(name, _ONE_SIDED), zero.get(name, _ONE_SIDED)
            try:
                unset = next((side for side in sides if isinstance(side, Unset)), None)
                variables[name] = unset or select(self.logic, condition, *sides)
                if sides[0] is not sides[1]:
                    self.own(variables[name])
            except UntraceableError as error:
                variables[name] = Unset(str(error))
        return variables


class _Closure(partial[Any]):
    """A function that the traced code defined. Built-in functions such as `map` can call it too."""


def _is_plain(function: FunctionType) -> bool:
    return not function.__code__.co_flags & (inspect.CO_GENERATOR | inspect.CO_COROUTINE)


def _restore(scope: Scope, variables: dict[str, Any]) -> None:
    scope.maps[0].clear()
    scope.maps[0].update(variables)
