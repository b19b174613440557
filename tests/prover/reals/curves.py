"""Targets for the tests of polynomials and their bounds."""

from fractions import Fraction

from revkit_lite.algebra.runs import Run
from revkit_lite.analysis.objectives.toffoli import OBJECTIVE
from revkit_lite.compiler.reals.designing import designed
from revkit_lite.compiler.reals.shapes import Room
from revkit_lite.compiler.stage5_emit.targets import RoutineTarget
from revkit_lite.ir.formulas import Formula, word
from revkit_lite.prover.reals.curves import Curve
from revkit_lite.prover.reals.errors import Target
from revkit_lite.steering.meter import Meter

X = word(literal=2)


def target_of(name, bits, fraction_bits, shift, error, is_signed=False):
    """Return a function on all values of a fixed-point number."""
    origin = Fraction(-is_signed << bits - 1)
    curve = Curve(Formula(name, (X,)), X, origin, -fraction_bits)
    return Target(curve, bits, [Run(0, 2**bits - 1)], shift, error)


def design_for(target, ancillas=200):
    library = RoutineTarget(OBJECTIVE, measure=True).library(Meter(), 999)
    return designed(target, Room(target.shift + 4, ancillas, measures=True), library)
