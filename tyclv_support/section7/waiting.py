"""7c: how long extinction takes, at four of the ladder's levels of noise."""

import numpy as np

from ..notebook import Run
from ..plots import style
from ..plots.dynamics import legend_below
from ..plots.survival import draw_extinction_times, draw_survival, survival_data
from ..simulation.results import Ensemble
from .estimates import median_and_interval
from .ladder import Ladder
from .words import SIGN

_RUNGS = {4: style.VERMILION, 5: style.ORANGE, 7: style.GREEN, 12: style.BLUE}


def show_waiting(run: Run, ladder: Ladder) -> None:
    s, sigmas, ensembles = ladder.base, ladder.sigmas, ladder.ensembles
    figure, (curves, bars) = style.subplots(1, 2, height=3.2, width_ratios=(1.15, 1))
    rows, data = [], []
    for k, colour in _RUNGS.items():
        label = rf"$\sigma = {sigmas[k]:.3g}$, ${SIGN[ladder.growths[k].sign]}$"
        draw_survival(curves, ensembles[k], colour=colour, label=label)
        data.append({"sigma": sigmas[k]} | survival_data(ensembles[k]))
        reached = ~np.isnan(ensembles[k].extinction_time)
        rows.append(
            {
                r"$\sigma$": sigmas[k],
                "median (95% interval)": run.quote(f"median.{k}", _median(ensembles[k])),
                "censored": int(np.sum(~reached)),
                "extinct": int(reached.sum()),
                "of those, back at the horizon": int(np.sum(reached & ~ladder.below[k])),
            }
        )
    first, _, third, last = _RUNGS
    data.append(
        {"sigma": sigmas[third]} | draw_extinction_times(bars, ensembles[third], colour=_RUNGS[third])
    )
    curves.set_title("waiting for extinction")
    bars.set_title(rf"extinction times at $\sigma = {sigmas[third]:.3g}$")
    style.letter([curves, bars])
    style.name_scenario(figure, s.name)
    legend_below(figure, curves)

    (_, quiet, _), (_, _, loud) = (median_and_interval(ensembles[k].extinction_time) for k in (first, last))
    lesson = "Louder noise ends an outbreak sooner." if np.isfinite(loud) and not loud >= quiet else ""
    if max(s.start["L_p"], s.start["I_p"]) < s.extinction_level:
        lesson = "The start already counts as extinct, so every time is zero."
    run.figure(
        figure,
        "extinction_times",
        caption=rf"""{lesson} The median time until $L_p$ and $I_p$ are both below {s.extinction_level:g} is
            {_median(ensembles[first])} at $\sigma = {sigmas[first]:.3g}$, and {_median(ensembles[last])} at
            $\sigma = {sigmas[last]:.3g}$. Arrowheads and a hatched bar mark any paths still waiting at day
            {s.horizon:g}. {ladder.in_words(run)} Brackets are 95% intervals, and each band holds its whole
            curve with 95% confidence.""",
        data=data,
        numbers=rows,
        scenarios=[ladder.cases[k] for k in _RUNGS],
    )


def _median(ensemble: Ensemble) -> str:
    beyond = f"more than {ensemble.scenario.horizon:g}"
    median, low, high = (
        beyond if np.isnan(t) else f"{t:.0f}" if t >= 10 else f"{t:.2g}"
        for t in median_and_interval(ensemble.extinction_time)
    )
    return f"{median} days" + ("" if median == beyond else f" ({low} to {high})")
