"""Growth rates, and other estimates with their error bars, for any model."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from ..simulation.results import Ensemble
from ..studies.growth import GrowthRate
from . import style


def in_percent(axis: Axis) -> None:
    """Label shares as percentages, without trailing zeros. It suits a logarithmic axis too."""
    axis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:.6g}%"))
    axis.set_minor_formatter("")


def draw_estimates(panel: Axes, x: ArrayLike, value: ArrayLike, margin: ArrayLike, **look: Any) -> None:
    """Joined dots with error bars. ``margin`` is a half-width, or a pair of distances below and above."""
    dots: dict[str, Any] = {"marker": "o", "ms": 3, "lw": 1.1, "elinewidth": 0.8}
    panel.errorbar(x, value, margin, **(dots | look))


def draw_growth_rate(panel: Axes, growth: GrowthRate) -> None:
    """A level line at lambda, inside its interval."""
    panel.axhspan(*growth.interval, color=style.GREEN, alpha=0.2, lw=0)
    panel.axhline(growth.value, color=style.GREEN, lw=1.3)


def name_level(panel: Axes, level: float, words: str, colour: str, *, below: bool = False) -> None:
    """Label a level line at its right end."""
    panel.annotate(
        words,
        (1, level),
        (-1, -3 if below else 2),
        xycoords=("axes fraction", "data"),
        textcoords="offset points",
        ha="right",
        va="top" if below else "bottom",
        color=colour,
        size=9,
    )


def draw_exponent(
    panel: Axes, ensemble: Ensemble, logarithm: str, growth: GrowthRate, bound: float, *, colour: str
) -> None:
    """An observed logarithm divided by time, against lambda and a paper's bound on its limit."""
    times = ensemble.times[1:]
    bands, paths = ensemble.bands[logarithm][:, 1:] / times, ensemble.samples[logarithm][:2, 1:] / times
    for k, alpha in ((0, 0.14), (1, 0.22)):
        panel.fill_between(times, bands[k], bands[-1 - k], color=colour, alpha=alpha, lw=0)
    panel.plot(times, paths.T, color=colour, lw=0.45, alpha=0.75)
    panel.plot(times, ensemble.mean[logarithm][1:] / times, color=colour, lw=1.7)
    panel.axhline(0, color=style.GREY, lw=0.5, zorder=0)
    draw_growth_rate(panel, growth)
    panel.set_xlim(0, times[-1])

    # Early values are huge, because t is small: scale the axis to the later ones.
    late = np.append(bands[:, len(times) // 6 :], [0, growth.value])
    reach = np.abs(late[np.isfinite(late)]).max() or 1.0
    shown = abs(bound) < 2 * reach
    low, high = np.sort(np.append(late[np.isfinite(late)], bound if shown else 0))[[0, -1]]
    panel.set_ylim(low - 0.3 * reach, high + 0.35 * reach)
    name_level(panel, growth.value, r"$\lambda$", style.GREEN, below=growth.value < 0)
    words = f"bound {bound:.3g}".replace("-", "−") if np.isfinite(bound) else "no finite bound"
    if shown:
        panel.axhline(bound, color=style.COLOURS["paper"], lw=1.3, ls=(0, (5, 1.5, 1, 1.5)))
        name_level(panel, bound, words, style.COLOURS["paper"])
    else:
        arrow = (r" $\downarrow$" if bound < 0 else r" $\uparrow$") if np.isfinite(bound) else ""
        name_level(
            panel,
            panel.get_ylim()[int(not bound < 0)],
            words + arrow,
            style.COLOURS["paper"],
            below=not bound < 0,
        )
