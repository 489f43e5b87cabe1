"""A percentage over a plane of two control rates."""

from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from ..simulation.results import Array
from . import style


def control_maps(
    x: Array,
    y: Array,
    maps: Mapping[str, Array],
    *,
    marked: tuple[float, float],
    xlabel: str,
    ylabel: str,
    label: str,
) -> Figure:
    """A titled panel for each map, with a row for each y, on logarithmic axes and one colour scale."""
    figure, axes = style.subplots(1, len(maps), height=3.1, sharex=True, sharey=True)
    highest = max(0.01, *(values.max() for values in maps.values()))
    levels = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(0, highest)
    for panel, (title, values) in zip(axes, maps.items(), strict=True):
        panel.set(xscale="log", yscale="log", title=title)
        filled = panel.contourf(x, y, values, levels, cmap="YlOrBr")
        if crossed := [level for level in levels[1:-1] if values.min() < level < values.max()]:
            panel.contour(x, y, values, crossed, colors=style.INK, linewidths=0.35)
        panel.plot(*marked, "o", ms=6, color="white", markeredgecolor=style.INK)
        for axis, span, own, factor in ((panel.xaxis, x, marked[0], 4.0), (panel.yaxis, y, marked[1], 2.0)):
            ticks = [t for k in range(-8, 9) if 0.999 * span[0] <= (t := own * factor**k) <= 1.001 * span[-1]]
            axis.set_ticks(ticks, [f"{tick:.3g}" for tick in ticks])
            axis.set_minor_locator(NullLocator())
    axes[0].set_ylabel(ylabel)
    axes[len(axes) // 2].set_xlabel(xlabel)
    style.letter(axes)
    figure.colorbar(filled, ax=axes, label=label, pad=0.02, aspect=25)
    return figure
