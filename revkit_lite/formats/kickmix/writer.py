"""Write a circuit as kickmix, or a routine as a stream of it."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from revkit_lite.constructions.ladders import borrowed_ladder
from revkit_lite.formats.kickmix.syntax import quoted
from revkit_lite.ir.blocks import (
    Block,
    Call,
    Label,
    Move,
    Purpose,
    Tally,
    Uncompute,
    vented_form,
    whole,
)
from revkit_lite.ir.circuit import Circuit, has_v_gates
from revkit_lite.ir.definitions import positive_parts
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.routine import Routine, call_of, compiled_of, header_of
from revkit_lite.ir.steps import steps_of
from revkit_lite.ir.vents import Mend, Vent, flat_form, with_vents

_PARTS_AT_ONCE = 1024  # in one piece of text, so that a long block takes little memory
_FLIPS, _SIGNS = ("X", "CX", "CCX"), ("NEG", "Z", "CZ", "CCZ")  # by the number of controls

# Rows with a field for each line of their block, or a call between such rows.
_Piece = str | Call


def render(circuit: Circuit) -> str:
    """Return a circuit's text. A gate of three or more controls borrows lines.

    >>> from revkit_lite import toffoli
    >>> render(Circuit(3, [toffoli(~0, 1, 2)])).splitlines()[4:]
    ['X q0', 'CCX q0 q1 q2', 'X q0']
    """
    if has_v_gates(circuit.gates):
        raise RevkitError("kickmix has no V gates; use to_nct first, or write qasm")
    width, moves = circuit.num_lines, []
    for _, controls, target in steps_of(circuit.gates):
        busy = {*map(line_of, controls), target}
        idle = [line for line in range(min(2 * len(busy), width)) if line not in busy]
        if len(controls) > 2 and not idle:
            raise RevkitError(
                f"kickmix has no gate of {len(controls)} controls, and there is no line to borrow "
                "for it; use to_nct with an ancilla first"
            )
        steps = borrowed_ladder(controls, target, idle)
        moves += [Move(Purpose.FLIP, some, (line,)) for _, some, line in steps]
    block = Block(Label("circuit", (width,)), moves, 0, Tally(0, 0, len(moves)))
    gates = _Stream(width, measure=False).text(block)
    return "".join(["REGISTER r0\n", *_register(0, range(width)), *gates])


def head_of(routine: Routine) -> str:
    """Return the rows that declare a routine's registers, and the qubits that start as 0."""
    constants, rows = header_of(routine).constants, []
    registers = [(name, qubits) for name, _, qubits in routine.registers]
    named = {qubit for _, qubits in registers for qubit in qubits}
    if left := tuple(x for x, value in enumerate(constants) if value is None and x not in named):
        registers.append(("garbage", left))
    for number, (name, qubits) in enumerate(registers):
        rows += [f"REGISTER r{number} {quoted(name)}\n", *_register(number, qubits)]
    return "".join(rows + [f"R q{line}\n" for line, value in enumerate(constants) if value == 0])


def body_of(routine: Routine) -> Iterator[str]:
    """Yield a routine's gates in pieces, with a tag before and after each call."""
    block, _, backwards = call_of(routine)
    stream = _Stream(routine.num_qubits, compiled_of(routine).measure)
    return _tagged(block, stream.text(block, backwards))


def _register(number: int, lines: Sequence[int]) -> list[str]:
    return [f"APPEND_TO_REGISTER q{line} r{number}\n" for line in lines]


class _Stream:
    """The text of a block that is called is made once, unless the block is deferred."""

    def __init__(self, width: int, measure: bool) -> None:
        self._measure, self._qubits = measure, [f"q{line}" for line in range(width)]
        self._fields = [f" {{{line}}}" for line in range(width)]
        self._kept = cache(lambda block, backwards: list(self._pieces(block, backwards)))

    def text(self, block: Block, backwards: bool = False) -> Iterator[str]:
        return self._filled(self._pieces(block, backwards), self._qubits)

    def _filled(self, pieces: Iterable[_Piece], qubits: Sequence[str]) -> Iterator[str]:
        for piece in pieces:
            if isinstance(piece, str):
                yield piece.format(*qubits)
                continue
            block, lines, backwards = piece
            inner = (self._pieces if block.template else self._kept)(block, backwards)
            yield from _tagged(block, self._filled(inner, [qubits[line] for line in lines]))

    def _pieces(self, block: Block, backwards: bool) -> Iterator[_Piece]:
        parts: Iterable[Move | Uncompute | Call | Vent | Mend] = positive_parts(block, backwards)
        if vented := vented_form(whole(block, backwards), self._measure):
            parts = with_vents(positive_parts(flat_form(vented), False), vented.first_record)
        texts: list[str] = []
        for part in parts:
            if not isinstance(part, Call):
                texts.append(self._rows(part))
            if texts and (isinstance(part, Call) or len(texts) >= _PARTS_AT_ONCE):
                yield "".join(texts)
                texts = []
            if isinstance(part, Call):
                yield part
        yield "".join(texts)

    def _rows(self, gate: Move | Uncompute | Vent | Mend) -> str:
        """The bit b0 takes the outcomes that are used at once, and the others are the records."""
        field = self._fields.__getitem__
        if isinstance(gate, Vent):
            return f"HMR{field(gate.line)} b{gate.record + 1}\n"
        if isinstance(gate, Mend):
            sign = _SIGNS[len(gate.controls)] + "".join(map(field, gate.controls))
            return f"{sign} if b{gate.record + 1}\n"
        if isinstance(gate, Move) and gate.purpose is Purpose.UNAND and self._measure:
            gate = Uncompute([gate.controls], *gate.targets)
        if isinstance(gate, Uncompute):
            fixes = [f"{_SIGNS[len(x)]}{''.join(map(field, x))} if b0\n" for x in gate.products]
            return "".join([f"HMR{field(gate.target)} b0\n", *fixes])
        names = _SIGNS if gate.purpose is Purpose.SIGN else _FLIPS
        head = names[len(gate.controls)] + "".join(map(field, gate.controls))
        return head + f"\n{head}".join(map(field, gate.targets)) + "\n"


def _tagged(block: Block, text: Iterable[str]) -> Iterator[str]:
    yield f"INFO_TAG {quoted(f'@enter:{block.label.name}')}\n"
    yield from text
    yield f"INFO_TAG {quoted(f'@exit:{block.label.name}')}\n"
