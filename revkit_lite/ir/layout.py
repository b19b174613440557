"""Where a circuit or a program holds a function's inputs and outputs."""

from typing import Literal, NamedTuple

Form = Literal["oracle", "output", "in_place", "phase"]


class Layout(NamedTuple):
    """Input i starts on line i. Without `garbage`, all but the outputs end as they began."""

    form: Form
    inputs: int
    outputs: int
    garbage: bool = False

    @property
    def own_lines(self) -> int:
        """How many lines there are besides the ancillas."""
        return self.inputs + (self.outputs if self.form in ("oracle", "output") else 0)

    @property
    def must_be_one_to_one(self) -> bool:
        """Whether no line is left to keep what the function loses."""
        return self.form == "in_place" and not self.garbage

    @property
    def output_lines(self) -> range:
        """The lines on which the outputs end."""
        first = 0 if self.form == "in_place" else self.inputs
        return range(first, first + (self.outputs if self.form != "phase" else 0))

    @property
    def fixed_lines(self) -> int:
        """How many lines must keep their numbers. In place, outputs may end on ancillas."""
        return max(self.own_lines, self.output_lines.stop)

    @property
    def free_lines(self) -> int:
        """How many lines may start with any value. The others start as 0."""
        return self.own_lines if self.form == "oracle" else self.inputs

    def swaps_down(self) -> list[tuple[int, int]]:
        """Return the CNOT gates that bring outputs from beside the inputs onto the first lines."""
        pairs = [(line, self.inputs + line) for line in range(self.outputs if self.inputs else 0)]
        return [pair for a, b in pairs for pair in ((a, b), (b, a), (a, b))]
