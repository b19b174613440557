"""Gates of two controls, in Barenco's ladders. A gate with no free line is lent one."""

from revkit_lite.analysis.objectives.objective import Objective


class Toffoli(Objective):
    """Linear gates are free."""

    free_linear = True
    paying_kinds = frozenset()

    def toffoli(self, controls: int, free: int, all_negative: bool) -> int:
        if controls <= 2:
            return controls // 2
        if free >= controls - 2 or controls == 3:
            return 4 * (controls - 2)
        return 10 if controls == 4 else 8 * (controls - 3)


OBJECTIVE = Toffoli()
