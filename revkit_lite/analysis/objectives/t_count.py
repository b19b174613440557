"""T gates, for a circuit after Maslov, "Advantages of Using Relative-Phase Toffoli Gates"."""

from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.clifford_t import T_GATES, CliffordT, count


class _TCount(Objective):
    free_linear = by_lowering = True
    paying_kinds = frozenset()

    def toffoli(self, controls: int, free: int, all_negative: bool) -> int:
        if controls <= 2:
            return 7 * (controls // 2)
        return (8 if free >= (controls - 1) // 2 else 16) * (controls - 1)

    def program(self, program: CliffordT) -> int:
        return count(program.statements, T_GATES)


OBJECTIVE = _TCount()
