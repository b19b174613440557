"""A plausibility check on garbage marks, which many published files have in the wrong order."""

import warnings

from revkit_lite.ir.circuit import Circuit, measured_lines

_UNLABELLED = ("", "g", "-", "--", "garbage")  # once any number at the end is taken off
_SHOWN = 8  # names, so that the warning fits a line or two


def _is_doubtful(circuit: Circuit, line: int) -> bool:
    """A line that starts constant and has an output label of its own is surely an output."""
    label = circuit.output_labels[line]
    return (
        circuit.constants[line] is not None
        and label.lower().rstrip("0123456789_") not in _UNLABELLED
        and not label == circuit.input_labels[line] == circuit.names[line]
    )


def trusted_garbage(circuit: Circuit) -> tuple[bool, ...]:
    """Return the garbage marks without those that a label or a measurement contradicts."""
    measured = measured_lines(circuit)
    return tuple(
        mark and line not in measured and not _is_doubtful(circuit, line)
        for line, mark in enumerate(circuit.garbage)
    )


def warn_of_doubtful_garbage(circuit: Circuit) -> None:
    """Warn of the garbage marks that are not obeyed."""
    marks = zip(circuit.names, circuit.garbage, trusted_garbage(circuit), strict=True)
    if doubtful := [name for name, marked, trusted in marks if marked and not trusted]:
        listed = ", ".join(doubtful[:_SHOWN] + (["..."] if len(doubtful) > _SHOWN else []))
        warnings.warn(
            f"ignore_garbage keeps {listed}, which start constant and have output labels of "
            "their own, or are measured; the garbage marks may be wrong",
            stacklevel=3,
        )
