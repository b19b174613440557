"""Find the syntax tree of a function, also of one lambda among several on a row."""

from __future__ import annotations

import ast
import linecache
from functools import lru_cache
from types import CodeType, FunctionType

Definition = ast.FunctionDef | ast.Lambda


def definition_of(function: FunctionType) -> Definition | None:
    """Return a function's tree, unless its source is missing or has changed since it was run."""
    code = function.__code__
    text = "".join(linecache.getlines(code.co_filename, function.__globals__))
    spans = [
        ((row, column), (end_row, end_column))
        for row, end_row, column, end_column in code.co_positions()
        if row and end_row and column is not None and end_column
    ]
    candidates = [
        node
        for node in _definitions(text).get(code.co_firstlineno, ())
        if getattr(node, "name", "<lambda>") == code.co_name
        and all(_start(node) <= start and end <= _end(node) for start, end in spans)
    ]
    # The innermost one that holds all the code's positions comes last.
    node = max(candidates, key=_start, default=None)
    if node is None or (len(candidates) > 1 and not spans):
        return None
    return node if _agrees(node, code) else None


def _start(node: Definition) -> tuple[int, int]:
    return node.lineno, node.col_offset


def _end(node: Definition) -> tuple[int, int]:
    return node.end_lineno or 0, node.end_col_offset or 0


@lru_cache(maxsize=16)
def _definitions(text: str) -> dict[int, list[Definition]]:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return {}
    found: dict[int, list[Definition]] = {}
    for node in ast.walk(tree):
        if isinstance(node, Definition):
            first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
            found.setdefault(first, []).append(node)
    return found


def _agrees(node: Definition, code: CodeType) -> bool:
    """Compile the tree again, and compare the numbers in it. The final check sees the rest."""
    statement = node if isinstance(node, ast.FunctionDef) else ast.Expr(node)
    try:
        module = compile(ast.fix_missing_locations(ast.Module([statement], [])), "", "exec")
    except SyntaxError:  # nonlocal, which the interpreter will name
        return True
    again = [each for each in module.co_consts if isinstance(each, CodeType)][-1]
    return _numbers(again) == _numbers(code) or any(
        isinstance(part, ast.Assert)
        for part in ast.walk(node)  # test runners rewrite these
    )


def _numbers(code: CodeType) -> set[int]:
    return {constant for constant in code.co_consts if isinstance(constant, int)}
