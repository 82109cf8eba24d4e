"""Matplotlib figures. Each function draws on `ax`, or on a new figure, and returns the axes."""

from clustscore.support.extras import require_extra

require_extra("plot", "clustscore.plot")

from clustscore.plot.benchmarks import heatmap, ranking  # noqa: E402
from clustscore.plot.comparisons import confusion, recall  # noqa: E402
from clustscore.plot.dendrograms import cuts  # noqa: E402
from clustscore.plot.scatter import points  # noqa: E402

__all__ = ["confusion", "cuts", "heatmap", "points", "ranking", "recall"]
