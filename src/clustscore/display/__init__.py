"""Results as text, HTML, JSON and CSV.

Each kind of result has an outline, a list of paragraphs and tables, from which the terminal, the
notebook and the page are all drawn.
"""

from importlib import import_module

from clustscore.display.blocks import Block, as_html, as_text
from clustscore.support.extras import require_extra

# Looked up by name, so that printing a comparison does not import the benchmark's machinery.
_OUTLINES = {
    "Comparison": ("comparisons", "of_comparison"),
    "Leaderboard": ("comparisons", "of_leaderboard"),
    "Cuts": ("comparisons", "of_cuts"),
    "Audit": ("audits", "of_audit"),
    "Benchmark": ("benchmarks", "of_benchmark"),
}


def _outline(result: object) -> list[Block]:
    module, function = _OUTLINES[type(result).__name__]
    return list(getattr(import_module(f"{__name__}.{module}"), function)(result))


def to_text(result: object) -> str:
    return as_text(_outline(result))


def to_notebook(result: object) -> str:
    # The classes keep MathJax from typesetting a label that has dollar signs.
    body = "".join(map(as_html, _outline(result)))
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def to_page(result: object) -> str:
    require_extra("plot", "An HTML page")
    from clustscore.display.pages import page

    return page(result)
