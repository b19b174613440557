"""The qubits that a program has in use, over its statements, as an SVG picture."""

from revkit_lite.drawing.svg import FAINT, INK, picture, text_at
from revkit_lite.ir import hooks
from revkit_lite.ir.clifford_t import CliffordT, qubits_in_use

_WIDTH, _HEIGHT, _LEFT, _MARGIN = 360, 100, 70, 24  # pixels, to sit beside the counts


@hooks.as_svg.register
def usage_chart(program: CliffordT) -> str:
    """Return the picture. Each column shows the most qubits of the statements that it stands for.

    >>> usage_chart(CliffordT(0, ())).splitlines()[1]
    '<title>Qubits in use: at most 0</title>'
    """
    counts = qubits_in_use(program)
    peak, columns, bottom = max(counts, default=0), min(len(counts), _WIDTH), _MARGIN + _HEIGHT
    outline = f"M{_LEFT} {bottom}"
    for column in range(columns):
        most = max(counts[column * len(counts) // columns : (column + 1) * len(counts) // columns])
        outline += f"V{bottom - _HEIGHT * most / peak:.1f}h{_WIDTH / columns:.3f}"
    parts = [
        f'<path d="{outline}V{bottom}z" fill="{FAINT}" fill-opacity=".3" stroke="{INK}"/>',
        text_at(_LEFT, _MARGIN / 2, "qubits in use"),
        text_at(_LEFT - 6, _MARGIN, f"{peak:,}", "end"),
        text_at(_LEFT - 6, bottom, "0", "end"),
        text_at(_LEFT + _WIDTH, bottom + _MARGIN / 2, f"{len(counts):,} statements", "end", FAINT),
    ]
    title = f"Qubits in use: at most {peak:,}"
    return picture(title, _LEFT + _WIDTH + _MARGIN, bottom + _MARGIN, parts)
