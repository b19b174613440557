"""Find a small part of a dataflow that is one to one, though none of its gates can be undone alone.

The χ step of Keccak is such a part, as is one slice of a bit-sliced S-box. A cluster of gates grows
from one of them. Its variables are the XORs that enter it, and it is tried on all their values. If
the bits at hand tell all those rows apart, a table gets the variables back.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce
from operator import and_, xor
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import gather_bits
from revkit_lite.algebra.tables import full_table, to_array, variable_tables
from revkit_lite.compiler.dataflow.graph import Bits, Dataflow, spend
from revkit_lite.compiler.stage3_schedule.wires import Wires

_Atoms: TypeAlias = frozenset[int]

_MAX_VARIABLES, _MAX_KNOWN = 12, 14  # of a cluster that is tried, and of its table's index
_MAX_CROSSED, _MAX_GATES = 200, 4000  # variables and gates on the way there


class Inverse(NamedTuple):
    """The bits `lost` are `table[known]`. With them, `gates` can be undone."""

    known: Bits
    lost: Bits
    table: tuple[int, ...]
    gates: Bits = ()


class _Reduced(NamedTuple):
    """The variables in an XOR, and what is left without them and the cluster's gates."""

    variables: Sequence[int]
    rest: _Atoms


def inverses(
    dataflow: Dataflow, wires: Wires, gates: Iterable[int], seeds: Iterable[int]
) -> Iterator[Inverse]:
    """Yield the inverses of clusters of some gates, which go by their atoms, around some of them.

    >>> dataflow, wires = Dataflow(3), Wires()
    >>> a, b, c = dataflow.inputs
    >>> for x, y, z in (a, b, c), (b, c, a), (c, a, b):
    ...     wires.put(wires.new(), dataflow.atoms(dataflow.xor(x, dataflow.and_(y ^ 1, z))))
    >>> [sorted(each.table) for each in inverses(dataflow, wires, dataflow.gates, dataflow.gates)]
    [[0, 1, 2, 3, 4, 5, 6, 7]]
    """
    readers, tried = defaultdict[int, set[int]](set), set[int]()
    for gate in gates:
        for literal in dataflow.gates[gate]:
            for atom in dataflow.atoms(literal):
                readers[atom].add(gate)
    for seed in seeds:
        for widens in () if seed in tried else (True, False):
            cluster = _Cluster(dataflow, wires, readers, widens)
            inverse = cluster.grown(seed)
            tried |= cluster.gates
            if inverse:
                yield inverse
                break


class _Cluster:
    """If it `widens`, it takes in each gate that reads a lost variable, and so further ones."""

    def __init__(
        self, dataflow: Dataflow, wires: Wires, readers: Mapping[int, set[int]], widens: bool
    ) -> None:
        self._dataflow, self._wires, self._readers = dataflow, wires, readers
        self._widens, self._is_at_hand = widens, cache(wires.spans)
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
            needed = set[int]().union(*map(self._variables.__getitem__, self._lost()))
            spend(self._wires.meter, len(needed))
            gate = max(needed & self._dataflow.gates.keys(), default=None)
        return None

    def _lost(self) -> list[int]:
        return [pivot for pivot, atoms in self._variables.items() if not self._is_at_hand(atoms)]

    def _absorb(self, gate: int) -> None:
        self.gates.add(gate)
        operands = list(map(self._dataflow.atoms, self._dataflow.gates[gate]))
        stale = [pivot for pivot, atoms in self._variables.items() if gate in atoms]
        for atoms in [*map(self._variables.pop, stale), *operands]:
            if rest := self.reduced(atoms).rest:
                self._variables[max(rest)] = rest
        for atom in frozenset([gate]).union(*operands):
            self._neighbours |= self._readers.get(atom, set()) - self.gates
        self._neighbours.discard(gate)

    def reduced(self, atoms: _Atoms) -> _Reduced:
        pivots, atoms = [], atoms - self.gates
        while atoms and (pivot := max(atoms)) in self._variables:
            pivots.append(pivot)
            atoms ^= self._variables[pivot]
        return _Reduced(pivots, atoms)

    def _belongs(self, gate: int) -> bool:
        operands = list(map(self._dataflow.atoms, self._dataflow.gates[gate]))
        inside = [atoms for atoms in operands if not self.reduced(atoms).rest]
        return inside == operands or (self._widens and not all(map(self._is_at_hand, inside)))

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
        dataflow, variables = self._dataflow, list(self._variables.values())
        lost = [k for k, atoms in enumerate(variables) if not self._is_at_hand(atoms)]
        if not lost or len(at_hand := list(self._at_hand())) < len(variables):
            return None
        trial = _ClusterValues(dataflow, self, list(self._variables))
        rows = trial.rows_within_ranges()
        keys, known = np.zeros(len(rows), np.int64), list[int]()
        for literal in map(dataflow.literal_of, at_hand):
            finer = keys | trial.column(literal)[rows] << len(known)
            if len(known) < _MAX_KNOWN and len(np.unique(finer)) > len(np.unique(keys)):
                keys = finer
                known.append(literal)
        if len(row_of := dict(zip(keys.tolist(), rows.tolist(), strict=True))) < len(rows):
            return None
        table = tuple(gather_bits(row_of.get(key, 0), lost) for key in range(1 << len(known)))
        wanted = tuple(dataflow.literal_of(variables[k]) for k in lost)
        return Inverse(tuple(known), wanted, table, tuple(sorted(self.gates, reverse=True)))


class _ClusterValues:
    """The bits of a cluster on all values of its variables, which go by their greatest atoms."""

    def __init__(self, dataflow: Dataflow, cluster: _Cluster, variables: Sequence[int]) -> None:
        self._dataflow, self._cluster, self._count = dataflow, cluster, len(variables)
        self._planes = dict(zip(variables, variable_tables(self._count), strict=True))
        for gate in sorted(cluster.gates):
            self._planes[gate] = reduce(and_, map(self._plane, dataflow.gates[gate]))

    def _plane(self, literal: int) -> int:
        atoms = self._dataflow.atoms(literal)
        parts = [*self._cluster.reduced(atoms).variables, *atoms & self._cluster.gates]
        return reduce(
            xor, map(self._planes.__getitem__, parts), full_table(self._count) * (literal & 1)
        )

    def column(self, literal: int) -> NDArray[np.int64]:
        return to_array(self._plane(literal), 1 << self._count).astype(np.int64)

    def rows_within_ranges(self) -> NDArray[np.intp]:
        """Leave out the rows on which a word is known not to be."""
        dataflow, occurs = self._dataflow, np.ones(1 << self._count, bool)
        for word, (low, high) in dataflow.ranges.items():
            outside = (self._cluster.reduced(dataflow.atoms(bit)).rest for bit in word)
            if len(word) <= _MAX_VARIABLES and not any(outside):
                value = sum(self.column(bit) << position for position, bit in enumerate(word))
                occurs &= (low <= value) & (value <= high)
        return np.flatnonzero(occurs)
