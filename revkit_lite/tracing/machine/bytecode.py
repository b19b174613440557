"""A function's instructions, with their jumps, loops and handlers resolved."""

import dis
import linecache
import sys
from bisect import bisect_left
from functools import lru_cache
from types import CodeType
from typing import Any, NamedTuple

from revkit_lite.ir.word_graph import Origin

VERSION = sys.version_info[:2]
# An instruction can keep its name and change its meaning, so each version must be tested first.
TESTED_VERSIONS = ((3, 11), (3, 12), (3, 13), (3, 14), (3, 15))

_IDLE = {"NOP", "RESUME", "PRECALL", "EXTENDED_ARG", "NOT_TAKEN", "COPY_FREE_VARS"}
_JUMPS = {*dis.hasjrel, *dis.hasjabs}
_SHOWN = 60  # characters of a source line, so that an error stays short


class Instruction(NamedTuple):
    """`value` is what `argument` stands for. A jump's `target` is an index among these."""

    name: str
    argument: int
    value: Any
    effect: int  # on the depth of the stack, if it does not jump
    target: int | None
    code: CodeType
    positions: dis.Positions

    def place(self, whole_line: bool = False) -> str:
        """Return the line and its file, and the construct's text if the source is at hand."""
        first, last, start, end = self.positions
        text = linecache.getline(self.code.co_filename, first or 0)
        if not whole_line and start is not None:
            text = text.encode()[start : end if last == first else None].decode(errors="replace")
        text = text[:_SHOWN] + "..." if len(text := text.strip()) > _SHOWN else text
        shown = f', "{text}"' if text else ""
        return f"{Origin(self.code.co_filename, first or self.code.co_firstlineno)}{shown}"


class Handler(NamedTuple):
    """Where an exception goes, and how deep the stack is then."""

    target: int
    depth: int
    saves_place: bool


class Bytecode:
    """A code object, as the machine needs it.

    >>> program = Bytecode((lambda x: x + 1).__code__)
    >>> program.variables, program.instructions[-1].name
    (('x',), 'RETURN_VALUE')
    """

    def __init__(self, code: CodeType) -> None:
        self.code = code
        own_cells = (name for name in code.co_cellvars if name not in code.co_varnames)
        self.variables = (*code.co_varnames, *own_cells, *code.co_freevars)
        bytecode = dis.Bytecode(code)
        raw = [each for each in bytecode if each.opname not in _IDLE]
        offsets = [each.offset for each in raw]
        self.instructions = [_decoded(each, code, offsets) for each in raw]
        self.handlers: list[Handler | None] = [None] * len(raw)
        for entry in bytecode.exception_entries:  # type: ignore[attr-defined]
            start, end, target = (bisect_left(offsets, x) for x in entry[:3])
            self.handlers[start:end] = [Handler(target, entry.depth, entry.lasti)] * (end - start)
        self.joins = {each.target for each in self.instructions}
        # From 3.12 on, handlers stand after all other code, and jump back into it.
        targets = [handler.target for handler in self.handlers if handler and VERSION >= (3, 12)]
        self.cold = min(targets, default=len(raw))
        self.loop_ends = self._loop_ends()

    def _loop_ends(self) -> dict[int, int]:
        """Return, for each start of a loop, its last jump back. Overlapping loops are one."""
        ends: dict[int, int] = {}
        for index, each in enumerate(self.instructions):
            if each.target is not None and each.target <= index:
                resumes = each.target < self.cold <= index
                ends[each.target] = ends.get(each.target, each.target) if resumes else index
        for start in sorted(ends, reverse=True):
            ends[start] = max(ends[other] for other in ends if start <= other <= ends[start])
        return ends

    def head_of_loop(self, start: int) -> int:
        """Return an instruction on the first line of a loop, whose test may come last."""
        body = range(start, self.loop_ends[start] + 1)
        return min(body, key=lambda index: self.instructions[index].positions.lineno or sys.maxsize)

    def catches(self, index: int) -> bool:
        """Tell whether an instruction is within a `try`, and not just within Python's clean-up."""
        seen = set()
        while (handler := self.handlers[index]) and handler not in seen:
            seen.add(handler)
            if self.instructions[index := handler.target].name == "PUSH_EXC_INFO":
                return True
        return False


def _decoded(raw: dis.Instruction, code: CodeType, offsets: list[int]) -> Instruction:
    target = bisect_left(offsets, raw.argval) if raw.opcode in _JUMPS else None
    value = raw.argrepr if raw.opname.startswith(("BINARY_OP", "CALL_INTRINSIC")) else raw.argval
    if raw.opname == "KW_NAMES":
        value = code.co_consts[raw.arg or 0]
    elif raw.opname == "LOAD_COMMON_CONSTANT":
        value = vars(dis)["_common_constants"][raw.arg]
    effect = dis.stack_effect(raw.opcode, raw.arg, jump=False)
    positions = raw.positions or dis.Positions()
    return Instruction(raw.opname, raw.arg or 0, value, effect, target, code, positions)


def program_of(code: CodeType) -> Bytecode:
    """Return a program, decoded once."""
    return _program(code, id(code))  # equal code objects can come from different files


@lru_cache(maxsize=512)
def _program(code: CodeType, identity: int) -> Bytecode:
    return Bytecode(code)
