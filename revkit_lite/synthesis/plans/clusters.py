"""Find a small part of a program that is one to one, though none of its gates can be undone alone.

The χ step of Keccak is such a part, as is one slice of a bit-sliced S-box. A cluster of gates grows
from one of them. Its variables are the XORs that enter it, and it is tried on all their values. If
the bits at hand tell all those rows apart, a table gets the variables back.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from operator import and_, xor
from typing import NamedTuple, TypeAlias

import numpy as np

from revkit_lite.algebra.cubes import gather_bits
from revkit_lite.algebra.tables import full_table, to_array, variable_tables
from revkit_lite.synthesis.plans.program import Bits, Program
from revkit_lite.synthesis.plans.wires import Wires

_Atoms: TypeAlias = frozenset[int]

_MAX_VARIABLES, _MAX_KNOWN = 12, 14  # of a cluster that is tried, and of its table's index
_MAX_CROSSED, _MAX_GATES = 200, 4000  # variables and gates on the way there


class Inverse(NamedTuple):
    """The bits `lost` are `table[known]`. With them, `gates` can be undone."""

    known: Bits
    lost: Bits
    table: tuple[int, ...]
    gates: Bits = ()


def inverses(
    program: Program, wires: Wires, gates: Iterable[int], seeds: Iterable[int]
) -> Iterator[Inverse]:
    """Yield the inverses of clusters of some gates, which go by their atoms, around some of them.

    >>> program, wires = Program(3), Wires()
    >>> a, b, c = program.inputs
    >>> for x, y, z in (a, b, c), (b, c, a), (c, a, b):
    ...     wires.put(wires.new(), program.atoms(program.xor(x, program.and_(y ^ 1, z))))
    >>> [sorted(each.table) for each in inverses(program, wires, program.gates, program.gates)]
    [[0, 1, 2, 3, 4, 5, 6, 7]]
    """
    readers, tried = defaultdict[int, set[int]](set), set[int]()
    for gate in gates:
        for literal in program.gates[gate]:
            for atom in program.atoms(literal):
                readers[atom].add(gate)
    for seed in seeds:
        for widens in () if seed in tried else (True, False):
            cluster = _Cluster(program, wires, readers, widens)
            inverse = cluster.grown(seed)
            tried |= cluster.gates
            if inverse:
                yield inverse
                break


class _Cluster:
    """If it `widens`, it takes in each gate that reads a lost variable, and so further ones."""

    def __init__(
        self, program: Program, wires: Wires, readers: Mapping[int, set[int]], widens: bool
    ) -> None:
        self._program, self._wires, self._readers = program, wires, readers
        self._widens = widens
        self.gates: set[int] = set()
        self._variables: dict[int, _Atoms] = {}  # independent, and by their greatest atoms
        self._neighbours: set[int] = set()  # gates that read an atom which the cluster reads

    def grown(self, seed: int) -> Inverse | None:
        """Take in the latest gate that a lost variable needs, until the cluster is one to one."""
        gate: int | None = seed
        while gate and len(self._variables) <= _MAX_CROSSED and len(self.gates) < _MAX_GATES:
            self._absorb(gate)
            while len(self._variables) <= _MAX_VARIABLES:
                cut = max(self._lost(), default=0)  # gates before it may be of an earlier cluster
                later = (each for each in sorted(self._neighbours) if each >= cut)
                if not (siblings := list(filter(self._belongs, later))):
                    if inverse := self._inverse():
                        return inverse
                    break
                for sibling in siblings:
                    self._absorb(sibling)
            needed = (atom for pivot in self._lost() for atom in self._variables[pivot])
            gate = max((atom for atom in needed if atom in self._program.gates), default=None)
        return None

    def _lost(self) -> list[int]:
        return [pivot for pivot, atoms in self._variables.items() if not self._wires.spans(atoms)]

    def _absorb(self, gate: int) -> None:
        self.gates.add(gate)
        operands = list(map(self._program.atoms, self._program.gates[gate]))
        stale = [pivot for pivot, atoms in self._variables.items() if gate in atoms]
        for atoms in [*map(self._variables.pop, stale), *operands]:
            if rest := self._reduced(atoms)[1]:
                self._variables[max(rest)] = rest
        for atom in frozenset([gate]).union(*operands):
            self._neighbours |= self._readers.get(atom, set()) - self.gates
        self._neighbours.discard(gate)

    def _reduced(self, atoms: _Atoms) -> tuple[list[int], _Atoms]:
        """Return the variables in an XOR, and what is left without them and the gates."""
        pivots, atoms = [], atoms - self.gates
        while atoms and (pivot := max(atoms)) in self._variables:
            pivots.append(pivot)
            atoms ^= self._variables[pivot]
        return pivots, atoms

    def _belongs(self, gate: int) -> bool:
        operands = list(map(self._program.atoms, self._program.gates[gate]))
        inside = [atoms for atoms in operands if not self._reduced(atoms)[1]]
        return inside == operands or (self._widens and not all(map(self._wires.spans, inside)))

    def _at_hand(self) -> Iterator[_Atoms]:
        """Yield a basis of those XORs of variables and gates that the wires hold."""
        missing: dict[int, tuple[set[int], _Atoms]] = {}
        for atoms in [*self._variables.values(), *(frozenset([x]) for x in sorted(self.gates))]:
            rest = self._wires.rest(atoms)
            while rest and max(rest) in missing:
                other_rest, other = missing[max(rest)]
                rest, atoms = rest ^ other_rest, atoms ^ other
            if rest:
                missing[max(rest)] = rest, atoms
            else:
                yield atoms

    def _inverse(self) -> Inverse | None:
        program, variables = self._program, list(self._variables.values())
        lost = [k for k, atoms in enumerate(variables) if not self._wires.spans(atoms)]
        if not lost or len(at_hand := list(self._at_hand())) < len(variables):
            return None
        rows, full = 1 << len(variables), full_table(len(variables))
        planes = dict(zip(self._variables, variable_tables(len(variables)), strict=True))

        def plane(atoms: _Atoms) -> int:
            return reduce(
                xor, map(planes.__getitem__, [*self._reduced(atoms)[0], *atoms & done]), 0
            )

        done = frozenset(self.gates)
        for gate in sorted(done):
            operands = (plane(program.atoms(x)) ^ full * (x & 1) for x in program.gates[gate])
            planes[gate] = reduce(and_, operands)
        keys, known = np.zeros(rows, np.int64), list[int]()
        for atoms in at_hand:
            finer = keys | to_array(plane(atoms), rows).astype(np.int64) << len(known)
            if len(known) < _MAX_KNOWN and len(np.unique(finer)) > len(np.unique(keys)):
                keys = finer
                known.append(program.literal_of(atoms))
        if len(row_of := {key: row for row, key in enumerate(keys.tolist())}) < rows:
            return None
        table = tuple(gather_bits(row_of.get(key, 0), lost) for key in range(1 << len(known)))
        wanted = tuple(program.literal_of(variables[k]) for k in lost)
        return Inverse(tuple(known), wanted, table, tuple(sorted(done, reverse=True)))
