"""The fate of a large infection against the growth rate of a small one."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ..simulation.results import Array
from . import style
from .growth import draw_estimates


def fate_against_growth_rate(found: Mapping[str, Array]) -> Figure:
    """Each parameter set's late slope and prevalence, against its growth rate."""
    figure, panels = style.subplots(1, 2, sharex=True)
    rate = found["lambda"]
    corners = np.array([min(rate.min(), 0), 0, max(rate.max(), 0)])
    panels[0].plot(corners, np.minimum(corners, 0), color=style.GREY, lw=1, label=r"$\min(\lambda, 0)$")
    totals = ((r"total $\mu/\gamma$", style.GREEN, "o"), ("current total", style.INK, "s"))
    for panel, key in zip(panels, ("slope", "diseased"), strict=True):
        panel.axvline(0, color=style.GREY, lw=0.5, zorder=0)
        for current, (label, colour, marker) in enumerate(totals):
            own = found["current_total"] == current
            look = {"ls": "none", "color": colour, "marker": marker, "label": label}
            margin, across = found[f"{key}_margin"][own], found["lambda_margin"][own]
            draw_estimates(panel, rate[own], found[key][own], margin, xerr=across, **look)
        panel.set_xlabel(r"growth rate $\lambda$ (per day)")
    panels[0].set(title="The rate of extinction", ylabel=r"late slope of $\ln(L_p + I_p)$ (per day)")
    panels[1].set(title="The infection that remains", ylabel="mean share of plants infected")
    panels[0].legend(loc="lower right")
    style.letter(panels)
    return figure
