"""Matplotlib's figures as SVG, for a page."""

import io
import warnings
from collections.abc import Callable
from html import escape
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def as_svg(draw: Callable[..., Axes], subject: Any, size: tuple[float, float]) -> str:
    figure, svg = Figure(figsize=size, layout="constrained"), io.StringIO()
    # Text stays text, so the browser's fonts supply the glyphs that Matplotlib's lack.
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "0"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        ax = draw(subject, ax=figure.add_subplot())
        unstamped = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(svg, format="svg", metadata=unstamped)
    opening = f'<svg role="img" aria-label="{escape(ax.get_title("left"))}"'
    return opening + svg.getvalue().partition("<svg")[2]
