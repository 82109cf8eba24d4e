"""A label image with its matched, missed and spurious objects."""

from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from clustscore.display.figures import style
from clustscore.display.maps import SHADES, ObjectMap


def label_image(chart: ObjectMap, shape: tuple[int, ...], ax: Axes | None) -> Axes:
    """The axes count the pixels of an image of this shape, so that users can draw over it."""
    ax = style.axes(ax, (6.5, 5.5))
    height, width = shape
    ax.imshow(
        chart.shades,
        cmap=ListedColormap(list(SHADES.values())),
        vmin=-0.5,
        vmax=len(SHADES) - 0.5,
        interpolation_stage="rgba",
        extent=(-0.5, width - 0.5, height - 0.5, -0.5),
    )
    keys = [Patch(facecolor=fill, edgecolor=edge, label=kind) for kind, fill, edge in chart.legend]
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    style.title(ax, chart.title)
    return ax
