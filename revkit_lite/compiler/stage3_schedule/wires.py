"""Wires that hold XORs of atoms, and the CNOT gates that keep them in reduced form.

Each wire has a pivot: an atom that it alone holds. So a bit is at hand just if it is the XOR of the
wires of its own pivots, and a wire that tells nothing new is cleared. That undoes every invertible
linear map without looking for it, and a rotation of bits takes no gate.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from revkit_lite.compiler.dataflow.graph import spend
from revkit_lite.compiler.stage3_schedule.steps import Copy, Drop, Step
from revkit_lite.steering.meter import Meter


class Wires:
    """What the wires hold, and the steps so far.

    >>> wires = Wires()
    >>> wires.put(wires.new(), {2, 4}), wires.put(wires.new(), {4}), wires.spans({2}), wires.steps
    (None, None, True, [Copy(source=1, target=0)])
    """

    def __init__(self, meter: Meter | None = None) -> None:
        self.meter = meter or Meter()
        self.steps: list[Step] = []
        self.held: dict[int, set[int]] = {}
        self._holders = defaultdict[int, set[int]](set)
        self._wire_of: dict[int, int] = {}  # by pivot
        self._pivot_of: dict[int, int] = {}
        self._count = 0

    def new(self) -> int:
        """Return a wire that has not been used."""
        self._count += 1
        return self._count - 1

    def summands(self, atoms: Iterable[int]) -> list[int]:
        """Return the wires whose XOR is that of some atoms, if any is."""
        return sorted(self._wire_of[atom] for atom in atoms if atom in self._wire_of)

    def spans(self, atoms: Collection[int]) -> bool:
        """Tell whether the XOR of some atoms is at hand."""
        return not self.rest(atoms)

    def rest(self, atoms: Collection[int]) -> set[int]:
        """Return what the XOR of some atoms has beyond the wires."""
        rest = set(atoms)
        for atom in atoms:
            if atom in self._wire_of:
                rest ^= self.held[self._wire_of[atom]]
        spend(self.meter, len(atoms) + len(rest))
        return rest

    def mention(self, atoms: Iterable[int]) -> bool:
        """Tell whether any wire depends on any of some atoms."""
        return any(self._holders[atom] for atom in atoms)

    def put(self, wire: int, atoms: Collection[int], negated: bool = False) -> None:
        """Note what a wire, which was lifted or is new, has come to hold."""
        if negated:
            self.steps.append(Copy(None, wire))
        self.held[wire] = set(atoms)
        for atom in atoms:
            self._holders[atom].add(wire)
        holder = self._wire_of.get(min(atoms)) if len(atoms) == 1 else None
        if holder is not None and len(self.held[holder]) > 1:  # the plainer wire stays as it is
            self._pivot(wire, self._pivot_of.pop(holder))
            wire = holder
        for source in self.summands(self.held[wire]):
            self._copy(source, wire)
        if self.held[wire]:
            self._pivot(wire, max(self.held[wire]))
        else:
            del self.held[wire]
            self.steps.append(Drop(wire))

    def lift(self, wire: int) -> set[int]:
        """Forget what a wire holds, since it is about to change, and return that."""
        del self._wire_of[self._pivot_of.pop(wire)]
        for atom in self.held[wire]:
            self._holders[atom].remove(wire)
        return self.held.pop(wire)

    def substitute(self, atom: int, atoms: frozenset[int]) -> None:
        """Write out an atom that stands for the XOR of others."""
        lifted = {wire: self.lift(wire) for wire in sorted(self._holders[atom])}
        for wire, held in lifted.items():
            self.put(wire, held - {atom} ^ atoms)

    def isolate(self, atoms: Sequence[int]) -> list[int]:
        """Leave some atoms on the fewest wires, and return these in the atoms' order."""
        own = set(atoms)
        for atom in atoms:
            others = [wire for wire in self._holders[atom] if self._pivot_of[wire] not in own]
            if others:
                wire = min(others, key=lambda wire: (len(self.held[wire]), wire))
                del self._wire_of[self._pivot_of[wire]]
                self._pivot(wire, atom)
        return [self._wire_of[atom] for atom in atoms if atom in self._wire_of]

    def _pivot(self, wire: int, atom: int) -> None:
        self._wire_of[atom], self._pivot_of[wire] = wire, atom
        for other in sorted(self._holders[atom] - {wire}):
            self._copy(wire, other)

    def _copy(self, source: int, target: int) -> None:
        spend(self.meter, len(self.held[source]))
        self.steps.append(Copy(source, target))
        self.held[target] ^= self.held[source]
        for atom in self.held[source]:
            self._holders[atom] ^= {target}
