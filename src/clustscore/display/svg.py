"""Charts as SVG. A page may have dozens, and Matplotlib takes a third of a second for each."""

import io
import math
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from html import escape

import numpy as np

from clustscore.display.charts import BLUE, ORANGE, VERMILION, Dots, HeatMap
from clustscore.display.maps import SHADES, ObjectMap
from clustscore.support.wording import printable

# In pixels. A character's width is an estimate, as the browser chooses the font.
_CHARACTER, _LINE, _TOP = 6.4, 18, 26
_DOTS_WIDTH, _IMAGE_SIDE = 300, 540
_SHADES = 24
_PALE, _DARK = np.array([247, 251, 255]), np.array([8, 69, 148])


def _svg(title: str, width: float, height: float, parts: Iterable[str]) -> str:
    width = max(width, (_CHARACTER + 0.6) * len(title))
    return (
        f'<svg role="img" aria-label="{escape(title)}" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-size="11">'
        f"{_text(0, 10, title, 'start', size=13)}{''.join(parts)}</svg>"
    )


def _text(
    x: float, y: float, text: str, anchor: str = "middle", *, size: int = 11, more: str = ""
) -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" dy="0.35em" text-anchor="{anchor}" font-size="{size}" '
        f"{more}>{escape(printable(text))}</text>"
    )


def _upright(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return _text(x, y, text, anchor, more=f'transform="rotate(-90 {x:.1f} {y:.1f})"')


def _line(x: float, y: float, across: float, down: float, colour: str, width: float = 1) -> str:
    path = f"M{x:.1f} {y:.1f}l{across:.1f} {down:.1f}"
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>'


def _shortened(names: Sequence[str]) -> tuple[list[str], float]:
    """And the width of the longest."""
    texts = [printable(name, most=36) for name in names]
    return texts, _CHARACTER * max(map(len, texts), default=0)


def _shade(level: int) -> str:
    red, green, blue = _PALE + (_DARK - _PALE) * level // _SHADES
    return f"#{red:02x}{green:02x}{blue:02x}"


def heat_map(chart: HeatMap) -> str:
    height, width = chart.shares.shape
    rows, rows_width = _shortened(chart.rows)
    columns, columns_width = _shortened(chart.columns)
    across, down = (36, 26) if chart.has_room_for_counts else (12, 12)
    left, bottom = _LINE + rows_width + 8, _TOP + height * down
    is_crowded = columns_width > across - 2
    below = bottom + (columns_width if is_crowded else 10) + _LINE

    def parts() -> Iterator[str]:
        yield f'<g transform="translate({left:.1f} {_TOP}) scale({across} {down})">'
        yield from _cells(chart)
        yield "</g>"
        for at, name in enumerate(rows):
            yield _text(left - 5, _TOP + (at + 0.5) * down, name, "end")
        for at, name in enumerate(columns):
            x = left + (at + 0.5) * across
            yield (
                _upright(x, bottom + 5, name, "end") if is_crowded else _text(x, bottom + 11, name)
            )
        for row, column in np.ndindex(height, width) if chart.has_room_for_counts else ():
            colour = 'fill="white"' if chart.shares[row, column] > 0.3 else ""
            x, y = left + (column + 0.5) * across, _TOP + (row + 0.5) * down
            yield _text(x, y, chart.count_text(row, column), more=colour)
        yield _upright(7, (_TOP + bottom) / 2, chart.row_title)
        yield _text(left, below, chart.column_title, "start")
        yield from _key(left, below + _LINE)

    whole_width = left + max(width * across, _CHARACTER * len(chart.column_title), 270) + 2
    return _svg(chart.title, whole_width, below + 2 * _LINE, parts())


def _cells(chart: HeatMap) -> Iterator[str]:
    """In units of cells. A square root lets small shares show."""
    height, width = chart.shares.shape
    levels = np.ceil(_SHADES * chart.shares.clip(max=1) ** 0.5).astype(int)
    yield f'<path d="M0 0h{width}v{height}H0z" fill="{_shade(0)}"/>'
    for level in set(levels.ravel().tolist()) - {0}:
        squares = "".join(f"M{x} {y}h1v1h-1z" for y, x in np.argwhere(levels == level).tolist())
        yield f'<path d="{squares}" fill="{_shade(level)}" shape-rendering="crispEdges"/>'
    stroke = 'fill="none" stroke-width="1.5" vector-effect="non-scaling-stroke"'
    matches = "".join(f"M{at} {at}h1v1h-1z" for at in range(chart.matched))
    yield f'<path d="{matches}" stroke="{ORANGE}" {stroke}/>'
    if 0 < chart.matched < height:
        yield f'<path d="M0 {chart.matched}h{width}" stroke="black" {stroke}/>'
    if 0 < chart.matched < width:
        yield f'<path d="M{chart.matched} 0v{height}" stroke="black" {stroke}/>'


def _key(x: float, y: float) -> Iterator[str]:
    yield _text(x, y, "share of the row:", "start")
    for at, share in enumerate((0.05, 0.25, 1)):
        start = x + 104 + 52 * at
        yield _line(start, y, 12, 0, _shade(math.ceil(_SHADES * share**0.5)), 12)
        yield _text(start + 15, y, f"{share:.0%}", "start")


def label_image(chart: ObjectMap) -> str:
    from PIL import Image

    picture, png = Image.fromarray(chart.shades), io.BytesIO()
    picture.putpalette(bytes.fromhex("".join(SHADES.values()).replace("#", "")))
    picture.save(png, format="png")
    scale = _IMAGE_SIDE / max(picture.size)
    width, height = picture.width * scale, picture.height * scale
    place = f'x="1" y="{_TOP}" width="{width:.0f}" height="{height:.0f}"'
    parts = [
        f'<image {place} href="data:image/png;base64,{b64encode(png.getvalue()).decode()}"/>',
        f'<rect {place} fill="none" stroke="#bbb"/>',
    ]
    y = _TOP + height + 12
    for at, (kind, fill, outline) in enumerate(chart.legend):
        square = f'x="{2 + 80 * at}" y="{y - 5:.0f}" width="10" height="10"'
        parts.append(f'<rect {square} fill="{fill}" stroke="{outline}" stroke-width="1.5"/>')
        parts.append(_text(17 + 80 * at, y, kind, "start"))
    return _svg(chart.title, max(width + 2, 320), y + 12, parts)


def dots(chart: Dots) -> str:
    names, names_width = _shortened(chart.names)
    step = 20 if len(names) <= 20 else 12
    left, bottom = _LINE + names_width + 14, _TOP + len(names) * step
    ticks = _ticks(chart)

    def x_of(value: float) -> float:
        return left + _DOTS_WIDTH * (value - ticks[0]) / (ticks[-1] - ticks[0])

    def parts() -> Iterator[str]:
        for tick in ticks:
            colour = "#777" if tick == 0 else "#e5e5e5"
            yield _line(x_of(tick), _TOP, 0, bottom - _TOP, colour)
            yield _text(x_of(tick), bottom + 10, f"{tick:.0%}" if chart.are_shares else f"{tick:g}")
        for at, name in enumerate(names):
            y, colour = _TOP + (at + 0.5) * step, VERMILION if chart.is_marked[at] else BLUE
            yield _text(left - 10, y, name, "end")
            if chart.intervals:
                low, high = (x_of(ends[at]) for ends in chart.intervals)
                yield _line(low, y, high - low, 0, f"{colour}80", 3)
            yield _dot(x_of(chart.values[at]), y, is_marked=chart.is_marked[at])
        yield _upright(7, (_TOP + bottom) / 2, chart.name_title)
        yield _text(left + _DOTS_WIDTH / 2, bottom + 10 + _LINE, chart.value_title)
        if chart.is_marked.any():
            yield _dot(left + 4, bottom + 10 + 2 * _LINE, is_marked=True)
            yield _text(left + 14, bottom + 10 + 2 * _LINE, chart.mark, "start")

    return _svg(chart.title, left + _DOTS_WIDTH + 24, bottom + 3 * _LINE + 2, parts())


def _dot(x: float, y: float, *, is_marked: bool) -> str:
    if is_marked:
        cross = f"M{x - 4:.1f} {y - 4:.1f}l8 8m0-8l-8 8"
        return f'<path d="{cross}" stroke="{VERMILION}" stroke-width="2.5"/>'
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{BLUE}"/>'


def _ticks(chart: Dots) -> list[float]:
    """Round numbers from end to end, among them 0."""
    if chart.are_shares:
        return [0, 0.25, 0.5, 0.75, 1]
    every = np.concatenate([[0], chart.values, *(chart.intervals or ())])
    span = float(np.ptp(every)) or 1.0
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= span / 4)
    first, last = math.floor(every.min() / step), math.ceil(every.max() / step)
    return [at * step for at in range(first, max(last, first + 1) + 1)]
