"""A profile as a flame chart: source lines on top, and below each the blocks that it calls."""

from collections.abc import Iterator
from html import escape

from revkit_lite.drawing.svg import CHARACTER, picture, text_at, tint
from revkit_lite.ir.profile import Flame, Profile

_WIDTH, _HEIGHT, _MARGIN, _TOP = 860, 22, 14, 30  # pixels: all bars, one bar, and around them
_LEAST_WIDTH = 1.5  # pixels of a bar that is drawn


def flame_chart(profile: Profile) -> str:
    """Return the picture. A bar is as wide as its Toffoli gates, and has a tip with its counts.

    >>> flame_chart(Profile("nothing", (), ())).splitlines()[1]
    '<title>nothing: 0 Toffoli gates</title>'
    """
    whole = Flame(1, sum(row.toffoli for row in profile))
    for row, flame in zip(profile, profile.flames, strict=True):
        line = whole.within.setdefault(row.place, Flame())
        line.add(Flame(flame.calls, flame.toffoli, {row.block: flame}))
    bars = list(_bars(whole, _MARGIN, 0, _WIDTH / max(whole.toffoli, 1)))
    title = f"{profile.name}: {whole.toffoli:,} Toffoli gates"
    height = _TOP + _HEIGHT * max((depth + 1 for depth, _ in bars), default=0) + _MARGIN
    parts = [text_at(_MARGIN, _MARGIN, title), *(bar for _, bar in bars)]
    return picture(title, _WIDTH + 2 * _MARGIN, height, parts)


def _bars(flame: Flame, x: float, depth: int, scale: float) -> Iterator[tuple[int, str]]:
    for name, inner in flame.within.items():
        if (width := inner.toffoli * scale) >= _LEAST_WIDTH:
            y, room = _TOP + _HEIGHT * depth, int((width - 6) / CHARACTER)
            cut = name[: max(room - 1, 0)] + "\u2026" if room > 3 else ""
            text = next(
                x for x in (f"{name} ({inner.toffoli:,})", name, cut, "") if len(x) <= max(room, 0)
            )
            tip = escape(f"{name}: {inner.toffoli:,} Toffoli gates in {inner.calls:,} call(s)")
            place = f'x="{x:.1f}" y="{y}" width="{width:.1f}" height="{_HEIGHT}"'
            bar = f'<rect {place} fill="{tint(name)}" stroke="white" stroke-width="1"/>'
            label = text_at(round(x + 4, 1), y + _HEIGHT / 2, text)
            yield depth, f"<g><title>{tip}</title>{bar}{label}</g>"
            yield from _bars(inner, x, depth + 1, scale)
        x += width
