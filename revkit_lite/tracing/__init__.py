"""Turn plain Python into logic by symbolic execution. A trace is the function, or an error.

The function's own bytecode is run on a machine (`machine/`) that takes both sides of each branch.
Python's objects exist there only as models (`models/`), and integers only through `WordRecorder`.
"""

from typing import Any

from revkit_lite.ir.hooks import TracedFunction, Widths, traced, traced_with_types


@traced.register(object)
def _traced(
    function: Any, widths: Widths, num_outputs: Widths | None, assume_assertions: bool
) -> TracedFunction:
    from revkit_lite.tracing.trace import trace  # loaded on first use, like the formats

    return trace(function, widths, num_outputs, assume_assertions)


@traced_with_types.register(object)
def _traced_with_types(function: Any, signature: Any) -> TracedFunction:
    from revkit_lite.tracing.trace import trace_typed

    return trace_typed(function, signature, True)
