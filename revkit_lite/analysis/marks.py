"""A plausibility check on garbage marks, which many published files have in the wrong order."""

import warnings

from revkit_lite.ir.circuit import Circuit

_UNLABELLED = ("", "g", "-", "--", "garbage")  # once any number at the end is taken off
_SHOWN = 8


def warn_of_doubtful_garbage(circuit: Circuit) -> None:
    """Warn if a line that starts constant and has an output label of its own is marked garbage."""
    doubtful = [
        circuit.names[line]
        for line, label in enumerate(circuit.output_labels)
        if circuit.garbage[line]
        and circuit.constants[line] is not None
        and label.lower().rstrip("0123456789_") not in _UNLABELLED
        and not label == circuit.input_labels[line] == circuit.names[line]
    ]
    if doubtful:
        listed = ", ".join(doubtful[:_SHOWN] + ["..."] * (len(doubtful) > _SHOWN))
        warnings.warn(
            f"ignore_garbage discards {listed}, which start constant and have output labels of "
            "their own; the garbage marks may be wrong",
            stacklevel=3,
        )
