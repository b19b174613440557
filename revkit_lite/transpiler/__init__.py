"""Qiskit's transpiler: a pass to add by hand, and a plug-in for its init stage."""

from revkit_lite.transpiler.passes import qiskit_pass

__all__ = ["qiskit_pass"]
