"""A before-and-after table of sizes and costs."""

import attrs

from revkit_lite.analysis.objectives import ModelName, objective_of
from revkit_lite.ir.arguments import check_type
from revkit_lite.ir.circuit import Circuit

_MODELS: tuple[ModelName, ...] = ("gates", "quantum", "toffoli", "t_count", "depth")
_HEAD = ("", "before", "after", "change")
_MAX_DIGITS = 15  # a float holds no more


def measures(circuit: Circuit) -> dict[str, int]:
    """Return the number of lines, and the cost under each model that can price the circuit."""
    check_type("circuit", circuit, Circuit)
    is_ncv = all(len(gate.controls) + len(gate.targets) <= 2 for gate in circuit.gates)
    models: tuple[ModelName, ...] = (*_MODELS, "two_qubit") if is_ncv else _MODELS
    gates, width = circuit.gates, circuit.num_lines
    return {"lines": width} | {x: int(objective_of(x).circuit(gates, width)) for x in models}


def number_text(value: float) -> str:
    """Write a cost. A gate on every line of a wide circuit costs too much to spell out."""
    return f"{value:,}" if value < 10**_MAX_DIGITS else f"~2^{int(value).bit_length()}"


@attrs.frozen(repr=False)
class Comparison:
    """`rows` holds (measure, before, after). It prints as a table, also in a notebook."""

    rows: tuple[tuple[str, int, int], ...]

    def _cells(self) -> list[tuple[str, ...]]:
        return [
            (name, number_text(before), number_text(after), _change(before, after))
            for name, before, after in self.rows
        ]

    def __repr__(self) -> str:
        table = [_HEAD, *self._cells()]
        first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
        return "\n".join(
            "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
            for name, *cells in table
        )

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{cell}</th>" for cell in _HEAD)
        body = "".join(
            f"<tr><th>{name}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
            for name, *cells in self._cells()
        )
        return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _change(before: int, after: int) -> str:
    comparable = before and before != after and after < before * 10**_MAX_DIGITS
    return f"{(after - before) / before:+.0%}" if comparable else ""


def compare(before: Circuit, after: Circuit) -> Comparison:
    """Tabulate the sizes and costs of two circuits. This does not check that they agree.

    >>> from revkit_lite import cnot, toffoli
    >>> compare(Circuit(3, [toffoli(0, 1, 2), toffoli(0, ~1, 2)]), Circuit(3, [cnot(0, 2)]))
             before  after  change
    lines         3      3
    gates         2      1    -50%
    quantum      10      1    -90%
    toffoli       2      0   -100%
    t_count      14      0   -100%
    depth         2      1    -50%
    """
    old, new = measures(before), measures(after)
    return Comparison(tuple((name, old[name], new[name]) for name in old if name in new))
