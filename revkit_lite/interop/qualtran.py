"""A routine as a Qualtran bloq. Importing this module needs Qualtran."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import attrs
import numpy as np

from revkit_lite.interop.qualtran_blocks import BlockBloq, NestedBloq, qualtran
from revkit_lite.ir.circuit import distinct_names
from revkit_lite.ir.definitions import Definition
from revkit_lite.ir.routine import QubitRegister, Routine, call_of, compiled_of, header_of, title_of
from revkit_lite.ir.types import Bytes, Fixed, Int, Mod, Type, UInt, bits_of


class _Port(NamedTuple):
    """A register of the bloq, and its lines, the lowest bit of its first item first."""

    register: Any
    lines: Sequence[int]


@attrs.frozen(slots=False, repr=False)
class RoutineBloq(NestedBloq):
    """Results that start as 0 are right registers, and so is any garbage."""

    routine: Routine

    @cached_property
    def _whole(self) -> BlockBloq:
        call = call_of(self.routine)
        return BlockBloq(Definition(call.block, call.backwards), compiled_of(self.routine).measure)

    @property
    def width(self) -> int:
        return self.routine.num_qubits

    @cached_property
    def _ports(self) -> list[_Port]:
        routine, sides = self.routine, qualtran.Side
        is_inverse = call_of(routine).backwards
        zeros = header_of(routine.inverse() if is_inverse else routine).constants
        registers, made = list(routine.registers), sides.LEFT if is_inverse else sides.RIGHT
        named = {line for each in registers for line in each.qubits}
        left = tuple(line for line in range(self.width) if line not in named)
        if left and compiled_of(routine).garbage:
            *_, name = distinct_names([*(each.name for each in registers), "garbage"])
            registers.append(QubitRegister(name, UInt(len(left)), left))
        return [
            _Port(_register(name, kind, made if zeros[lines[0]] == 0 else sides.THRU), lines)
            for name, kind, lines in registers
        ]

    @cached_property
    def signature(self) -> Any:
        """The registers, with their types."""
        return qualtran.Signature([port.register for port in self._ports])

    def build_composite_bloq(self, bb: Any, **soquets: Any) -> dict[str, Any]:
        """Split the registers, run the blocks, and join them. Qualtran has the top bit first."""
        qubits: list[Any] = [None] * self.width
        for register, lines in self._ports:
            if register.side & qualtran.Side.LEFT:
                items = np.asarray(soquets[register.name], object).ravel()
                bits = [bit for item in items for bit in bb.split(item)[::-1]]
                for line, bit in zip(lines, bits, strict=True):
                    qubits[line] = bit
        qubits = self._whole.added(bb, qubits)
        ends = {}
        for register, lines in self._ports:
            if register.side & qualtran.Side.RIGHT:
                bits = [qubits[line] or bb.allocate(dtype=qualtran.QBit()) for line in lines]
                words = np.array(bits, object).reshape(math.prod(register.shape), -1)
                joined = [bb.join(word[::-1], dtype=register.dtype) for word in words]
                ends[register.name] = np.array(joined, object).reshape(register.shape)[()]
                for line in lines:
                    qubits[line] = None
        for ancilla in filter(None, qubits):
            bb.free(ancilla)
        return ends

    def build_call_graph(self, ssa: Any) -> dict[Any, int]:
        """Return the blocks and gates of the plan, with how often each is called."""
        return self._whole.build_call_graph(ssa)

    def adjoint(self) -> RoutineBloq:
        """Return the routine's inverse."""
        return RoutineBloq(self.routine.inverse())

    def __repr__(self) -> str:
        return title_of(self.routine)

    __str__ = __repr__


def _register(name: str, kind: Type, side: Any) -> Any:
    """A list of one type is an array. Where Qualtran has no such type, the bits are a `QAny`."""
    shape: tuple[int, ...] = ()
    while isinstance(kind, tuple) and len(set(kind)) == 1:
        shape, kind = (*shape, len(kind)), kind[0]
    match kind:
        case UInt(1):
            dtype = qualtran.QBit()
        case UInt(bits):
            dtype = qualtran.QUInt(bits)
        case Int(bits):
            dtype = qualtran.QInt(bits)
        case Mod(modulus):
            dtype = qualtran.BQUInt(bits_of(kind), modulus)
        case Bytes(length):
            shape, dtype = (*shape, length), qualtran.QUInt(8)
        case Fixed(bits, fraction_bits, signed) if max(fraction_bits, 1) + signed <= bits:
            dtype = qualtran.QFxp(bits, fraction_bits, signed)
        case _:
            dtype = qualtran.QAny(bits_of(kind))
    return qualtran.Register(name, dtype, shape, side)
