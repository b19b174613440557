"""What a notebook shows of a routine, and of its profile."""

from collections.abc import Iterable, Sequence
from html import escape

from revkit_lite.drawing.block_diagrams import svg_blocks
from revkit_lite.drawing.flames import flame_chart
from revkit_lite.ir import hooks
from revkit_lite.ir.profile import Profile
from revkit_lite.ir.routine import Routine, compiled_of, title_of, toffoli_count
from revkit_lite.ir.types import type_text


def register_cells(routine: Routine) -> list[list[str]]:
    """Return the table of registers as text, with its heads."""
    return [["register", "type", "qubits"]] + [
        [name, type_text(kind), f"{qubits[0]}-{qubits[-1]}" if qubits[1:] else str(qubits[0])]
        for name, kind, qubits in routine.registers
    ]


@hooks.as_html.register
def _routine_page(routine: Routine) -> str:
    compiled = compiled_of(routine)
    counts = [
        ["form", "qubits", "Toffoli gates", "erasure", "verdict"],
        [
            compiled.form,
            f"{routine.num_qubits:,}",
            f"{toffoli_count(routine):,}",
            "by measurement" if compiled.measure else "by gates",
            routine.verdict.status,
        ],
    ]
    pictures = svg_blocks(routine), flame_chart(profile := routine.profile()), *profile.notes()
    title = f"<b>Routine {escape(title_of(routine))}</b>"
    return _page([title, _table(counts), _table(register_cells(routine)), *pictures])


@hooks.as_html.register
def _profile_page(profile: Profile) -> str:
    return _page([flame_chart(profile), _table(profile.cells()), *profile.notes()])


def _page(parts: Iterable[str]) -> str:
    return "\n".join(f'<div style="overflow-x:auto;margin:6px 0">{part}</div>' for part in parts)


def _table(cells: Sequence[Sequence[str]]) -> str:
    def row(tag: str, texts: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"

    body = "".join(row("td", texts) for texts in cells[1:])
    return f"<table><thead>{row('th', cells[0])}</thead><tbody>{body}</tbody></table>"
