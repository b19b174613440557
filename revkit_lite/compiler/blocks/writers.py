"""`@block`, which makes a function that writes gates a named block with a contract."""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Any, TypeVar, cast

import attrs

from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, Lines, side_by_side
from revkit_lite.ir.blocks import (
    Block,
    Call,
    Label,
    Pair,
    Part,
)
from revkit_lite.ir.contracts import Conditions, Contract, no_conditions

_Writer = TypeVar("_Writer", bound=Callable[..., None])


def block(
    does: Callable[[Any], Mapping[str, Any]],
    needs: Conditions = no_conditions,
    ensures: Conditions = no_conditions,
    lemma: str | None = None,
    defers: str | None = None,
) -> Callable[[_Writer], _Writer]:
    """Make a function a block with a `contract`. It is built once for each shape, and then called.

    Its positional arguments are registers, and its keyword arguments are fixed values. If it
    `defers` one of those, a template is built with () in its place, and that is counted. Such a
    block must make no choice, and take the same Toffoli gates whatever that value is. It only
    hands the value on, or if it is a lookup, chooses the targets of its CNOT gates by it.
    """

    def decorated(write: _Writer) -> _Writer:
        names = write.__code__.co_varnames[1 : write.__code__.co_argcount]
        contract = Contract(write.__name__.lstrip("_"), names, does, needs, ensures, lemma)

        @wraps(write)
        def call(caller: Builder, /, *registers: Lines, **options: Any) -> None:
            sizes = (*map(len, registers), *[0] * (len(names) - len(registers)))
            shape = options | {defers: ()} if defers else options
            label = Label(contract.name, sizes, tuple(shape.items()), call)
            made = caller.library.block(label, caller.available, partial(_write, label))
            if defers and options[defers] != ():
                label = label._replace(options=tuple(options.items()))
                parts = _Writing(made, caller.library.measures)
                made = Block(label, parts, made.ancillas, made.tally, template=made)
            caller.call(made, *registers)

        vars(call)["contract"] = contract
        return cast(_Writer, call)

    return decorated


def _write(label: Label, builder: Builder) -> None:
    label.writer.__wrapped__(builder, *side_by_side(label.sizes), **dict(label.options))


@attrs.frozen
class _Writing:
    """Writes a deferred block, with the very blocks that its template calls."""

    template: Block
    measures: bool

    def __call__(self, label: Label) -> list[Part]:
        library = BlockLibrary(lambda *_: 0, self.measures)
        for part in self.template.parts:
            for each in part if isinstance(part, Pair) else [part]:
                if isinstance(each, Call):
                    library.adopt(each.block)
        _write(label, builder := Builder(library, self.template.clean))
        return builder.parts
