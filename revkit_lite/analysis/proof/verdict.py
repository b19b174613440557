"""Where release 0.3.0 had `Verdict`. Its pickles name this module."""

from revkit_lite.ir.verdict import Verdict

__all__ = ["Verdict"]
