"""The growth rate over a plane of two parameters, with a paper's thresholds laid over it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import NDArray

from ..simulation.results import Array
from . import style

_THEOREM = "#7B2C6B"  # the papers' purple, dark enough to read on both halves of the colour map
_NAVY = "#08306B"
_BOX = {"boxstyle": "round,pad=0.28", "facecolor": "white", "alpha": 0.88, "linewidth": 0}
_LABEL_ROWS = (0.2, 0.4, 0.6, 0.8)  # heights, as shares of the panel, that the dots should leave free


@dataclass(frozen=True, eq=False)
class Plane:
    """Values of shape (y, x), with x evenly spaced in its logarithm and y evenly spaced."""

    x: Array
    y: Array
    growth: Array
    margin: Array  # half the width of the growth rate's interval
    condition: Array  # negative where the theorem promises extinction


def threshold_map(
    plane: Plane,
    *,
    theorem: str,
    claimed: tuple[float, str],
    noise_free: tuple[float, str],
    dots: Mapping[str, Array],
    star: tuple[float, float, str],
    unit: str,
) -> tuple[Figure, Axes]:
    """Noise is on the y-axis. ``claimed`` and ``noise_free`` are thresholds in x, each with its label.

    ``dots`` has ``x``, ``y`` and ``outcome``, which is 1 for grew, -1 for shrank and 0 for undecided.
    """
    figure, panel = style.subplots(height=5.2)
    panel.set(xscale="log", xlim=plane.x[[0, -1]], ylim=plane.y[[0, -1]])
    panel.xaxis.set(major_locator=LogLocator(subs=(1, 2, 3, 5, 7)), minor_formatter=NullFormatter())
    panel.xaxis.set_major_formatter("{x:g}")
    panel.spines[:].set_visible(True)
    _draw_growth(figure, panel, plane, unit)
    _draw_theorem(panel, plane, theorem, star)
    _name_regions(panel, plane, claimed[0], noise_free[0])
    for (x, label), dashes, side in ((claimed, (1, 1.8), -1), (noise_free, (5, 2.5), 1)):
        side *= 1 if claimed[0] <= noise_free[0] else -1
        panel.axvline(x, ymax=1.05, color=style.INK, lw=0.9, ls=(0, dashes), clip_on=False)
        place: dict[str, Any] = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
        panel.annotate(label, (x, 1), (4 * side, 5), ha="left" if side > 0 else "right", **place)
    for outcome, marker, face, label in (
        (1, "o", style.INK, "full model: infection grew"),
        (-1, "o", "white", "shrank"),
        (0, "x", style.INK, "no clear trend"),
    ):
        if (chosen := dots["outcome"] == outcome).any():
            x_y = dots["x"][chosen], dots["y"][chosen]
            panel.plot(*x_y, marker, ms=4.6, mfc=face, mec=style.INK, mew=0.8, label=label)
    if plane.x[0] <= star[0] <= plane.x[-1]:
        panel.plot(*star[:2], "*", ms=12, mfc="#F0E442", mec=style.INK, mew=0.7, label=star[2], clip_on=False)
    figure.legend(loc="outside lower center", ncols=5, handletextpad=0.5, columnspacing=1.4, handlelength=1.2)
    return figure, panel


def _draw_growth(figure: Figure, panel: Axes, plane: Plane, unit: str) -> None:
    x, y, growth = plane.x, plane.y, plane.growth
    # Steps of 1, 2, 5 show both signs, though one may be ten times the size of the other.
    top = np.abs(growth).max()
    ladder = np.outer(10.0 ** (np.floor(np.log10(top)) + np.arange(-2, 2)), [1, 2, 5]).ravel()
    ladder = ladder[: np.searchsorted(ladder, top) + 1][-6:]
    levels = np.concatenate([-ladder[::-1], [0], ladder])
    shades = np.linspace(0.05, 0.29, len(ladder))
    colours = colormaps[style.DIVERGING](np.concatenate([0.5 - shades[::-1], 0.5 + shades]))
    first, last = max(np.searchsorted(levels, growth.min()) - 1, 0), np.searchsorted(levels, growth.max())
    filled = panel.contourf(x, y, growth, levels[first : last + 1], colors=colours[first:last])
    bar = figure.colorbar(filled, pad=0.02, aspect=28, ticks=filled.levels)
    bar.set_ticklabels([f"{level:g}".replace("-", "−") for level in filled.levels])
    bar.set_label(rf"growth rate $\lambda$ of a small infection (per {unit})")
    if growth.min() < 0 < growth.max():
        _fill(panel, plane, np.abs(growth) - plane.margin, colors=[style.INK], alpha=0.3)
        curve = panel.contour(x, y, growth, [0], colors=style.INK, linewidths=1.7)
        panel.plot(
            [],
            [],
            color=style.INK,
            alpha=0.3,
            lw=6,
            solid_capstyle="butt",
            label=r"95% band of $\lambda = 0$",
        )
        points = max(curve.allsegs[0], key=len)
        anchor = points[np.abs(points[:, 1] - 0.6 * points[:, 1].max()).argmin()]
        panel.text(
            anchor[0],
            anchor[1],
            r"$\lambda = 0$",
            size=11.5,
            ha="center",
            va="center",
            bbox=_BOX | {"alpha": 1},
        )


def _draw_theorem(panel: Axes, plane: Plane, theorem: str, star: tuple[float, float, str]) -> None:
    met = plane.condition < 0
    if not met.any():
        return
    panel.contour(plane.x, plane.y, plane.condition, [0], colors=_THEOREM, linewidths=1.5)
    conflict = np.maximum(plane.condition, plane.margin - plane.growth)
    if hatched := _fill(panel, plane, conflict, colors="none", hatches=["////"]):
        hatched.set(edgecolor=(_THEOREM, 0.5), linewidth=0, hatch_linewidth=0.5)
    words = f"{theorem} promises\nextinction, yet $\\lambda > 0$"
    _name_region(panel, (conflict < 0) & (plane.x < star[0]), words, 0.4, color=_THEOREM, bbox=_BOX)
    column = min(int(met.any(axis=0).argmax()) + len(plane.x) // 10, len(plane.x) - 1)
    if met[:, column].any():
        edge = plane.y[met[:, column].argmax()]
        panel.annotate(
            f"{theorem}'s\nconditions hold\nabove this line",
            (plane.x[column], edge),
            (-7, 41 if edge < 0.8 * plane.y[-1] else -41),
            textcoords="offset points",
            arrowprops={"arrowstyle": "-", "color": _THEOREM, "lw": 0.7, "relpos": (0.62, 0), "shrinkB": 0},
            ha="center",
            va="center",
            color=_THEOREM,
            size=9.5,
            linespacing=1.0,
        )


def _name_regions(panel: Axes, plane: Plane, claimed: float, noise_free: float) -> None:
    fades, invades = plane.growth < 0, (plane.growth > 0) & (plane.condition >= 0)
    bold: dict[str, Any] = {"size": 12.5, "weight": "bold"}
    _name_region(panel, invades, "infection\ninvades", 0.2, color="#67000D", **bold)
    _name_region(
        panel, fades & (plane.x < min(claimed, noise_free)), "infection\nfades", 0.8, color=_NAVY, **bold
    )
    stopped = fades & (plane.x > max(claimed, noise_free))
    _name_region(panel, stopped, "noise alone\nmakes it fade", 0.8, color=_NAVY, size=11.5, style="italic")


def _fill(panel: Axes, plane: Plane, field: Array, **look: Any) -> Any:
    """Fill where the field is negative, if it is anywhere."""
    return panel.contourf(plane.x, plane.y, field, [field.min(), 0], **look) if field.min() < 0 else None


def _name_region(panel: Axes, region: NDArray[np.bool_], words: str, row: float, **look: Any) -> None:
    """Write in the region's middle, on the first free row where it is wide enough."""
    for height in (row, *_LABEL_ROWS):
        inside = np.flatnonzero(region[round(height * (len(region) - 1))]) / (region.shape[1] - 1)
        if inside.size > 0.14 * region.shape[1]:
            middle, look = float(np.median(inside)), look | {"linespacing": 1.0}
            panel.text(middle, height, words, transform=panel.transAxes, ha="center", va="center", **look)
            return
