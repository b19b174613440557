"""The objectives. docs/costs.md defines each.

To add one, write its file with an `OBJECTIVE` in it, and enter the file's name in `ModelName`.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Literal, get_args

from revkit_lite.analysis.objectives.objective import Objective, UserModel
from revkit_lite.ir.arguments import check_choice
from revkit_lite.ir.gate import Gate

ModelName = Literal[
    "quantum", "quantum_peres", "gates", "two_qubit", "toffoli", "t_count", "t_depth", "depth", "cx"
]
MODEL_NAMES: tuple[ModelName, ...] = get_args(ModelName)
Model = ModelName | Callable[[Gate, int], float]


def objective_of(model: Model, what: str = "objective") -> Objective:
    """Return the objective that a name or a user's callable stands for."""
    if callable(model):
        return UserModel(model)
    check_choice(what, model, MODEL_NAMES)
    return _named(model)


@cache
def _named(name: ModelName) -> Objective:
    objective: Objective = import_module(f"{__name__}.{name}").OBJECTIVE
    return objective
