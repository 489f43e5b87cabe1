"""7a: an ensemble against the ODE, by two schemes on the same noise."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from ..notebook import Run
from ..plots import style
from ..plots.accuracy import TITLES
from ..plots.dynamics import draw_median, draw_state, legend_below, plotted_data
from ..simulation.results import Ensemble, Trajectory
from .estimates import mean_and_error
from .words import counted, named

INFECTED = ("L_p", "I_p", "I_v")
_TINY = 1e-9  # the ODE solver's own error would show in smaller values


@dataclass(frozen=True)
class Comparison:
    ode: Trajectory
    steklov: Ensemble
    euler: Ensemble


def show_paths(run: Run, comparison: Comparison) -> None:
    pair, s = (comparison.steklov, comparison.euler), comparison.steklov.scenario
    median = comparison.steklov.bands["I_p"][2]
    log = bool(0 < 10 * median[-1] < median.max())
    axes = ", on logarithmic axes" if log else ""
    run.figure(
        _draw(comparison, log),
        f"paths_{s.name}",
        caption=f"""{_finding(run, comparison)} The panels show the infected classes on
            {counted(s.paths, "path")} by the Linear Steklov scheme at step {s.step:g}{axes}. Circles are the
            Euler-Maruyama mean on the same noise, and ± is one standard error.""",
        data=plotted_data(pair, comparison.ode, INFECTED),
        numbers=[_at_horizon(ensemble) for ensemble in pair],
        scenarios=[ensemble.scenario for ensemble in pair],
    )


def show_step_checks(run: Run, comparisons: list[Comparison]) -> None:
    rows, incidents = [], []
    for c in comparisons:
        s = c.steklov.scenario
        with np.errstate(all="ignore"):
            gap, error = mean_and_error(c.steklov.final["I_p"] - c.euler.final["I_p"])
        rows.append(
            {
                "scenario": run.text(s.name),
                "final $I_p$, Steklov less Euler": run.quote(f"{s.name}.gap", gap, error=error),
                "drift of $N_p$, Steklov": _plant_drift(c.steklov),
                "drift of $N_p$, Euler": _plant_drift(c.euler),
            }
        )
        for e in (c.steklov, c.euler):
            incidents += [f"- {named(run, s)}, {TITLES[e.scenario.scheme]}: {x}" for x in e.incident_report()]
    run.table(rows)
    run.say("\n".join(incidents) or "No path became negative or overflowed.")


def _draw(c: Comparison, log: bool) -> Figure:
    s = c.steklov.scenario
    figure, axes = style.subplots(1, 3, height=2.75, sharex=True)
    for panel, state in zip(axes, INFECTED, strict=True):
        draw_state(panel, state, c.steklov, c.ode)
        draw_median(panel, state, c.steklov)
        euler = c.euler.times[5::10], c.euler.mean[state][5::10]
        panel.plot(*euler, "o", ms=3.6, mfc="white", mew=0.9, color=style.BLUE, label="Euler mean")
        panel.set(title=s.model.quantity(next(x for x in s.model.states if x.name == state)).meaning)
        panel.set(xlabel=style.time_label(s.model), ylabel=f"${state}$")
        late = c.steklov.bands[state][:, 1:]
        if log and np.isfinite(late).all() and late[2].min() > 0:
            style.log_axis(panel.yaxis)
            panel.set_ylim(max(late[0].min(), late[2].min() / 100) / 1.5, 2 * max(late.max(), s.start[state]))
    style.name_scenario(figure, s.name)
    legend_below(figure, axes[0])
    return figure


def _finding(run: Run, c: Comparison) -> str:
    s, ode = c.steklov.scenario, c.ode["I_p"]
    mean, error, median = c.steklov.mean["I_p"][-1], c.steklov.stderr("I_p")[-1], c.steklov.bands["I_p"][2]
    where = f"In the {named(run, s)} scenario"
    if not np.isfinite(mean):
        return f"{where} some paths overflow, so there is no mean to compare with the ODE."
    if max(abs(mean), abs(ode[-1])) < _TINY:
        return f"{where} no infectious plants are left at day {s.horizon:g}, with or without noise."
    gap = mean - ode[-1]
    if s.paths == 1:
        lesson = "a single path cannot tell how far the noise matters"
    elif abs(median[-1]) < 0.01 * min(ode[-1], median.max()):
        lesson = "the typical outbreak dies away under noise, far below the ODE"
        lesson += ", while a few large ones hold the mean up" if mean > 10 * abs(median[-1]) else ""
    elif abs(gap) <= 3 * error + _TINY:
        lesson = "the mean number of infectious plants ends within three standard errors of the ODE"
    elif abs(gap) < 0.02 * ode[-1]:
        lesson = "the mean number of infectious plants ends within 2% of the ODE"
    else:
        lesson = (
            f"the paths end with {'more' if gap > 0 else 'fewer'} infectious plants on average than the ODE"
        )
    moving = abs(ode[-1] - ode[-len(ode) // 10]) > 0.02 * ode[-1]
    return f"""{where} {lesson}. At day {s.horizon:g} the mean of $I_p$ is
        {run.quote(f"{s.name}.mean", mean, error=error)} and the median
        {run.quote(f"{s.name}.median", np.median(c.steklov.final["I_p"]))}; the ODE
        {"is still moving, at" if moving else "gives"} {run.quote(f"{s.name}.ode", ode[-1])}."""


def _at_horizon(ensemble: Ensemble) -> dict[str, object]:
    low, *_, high = ensemble.bands["I_p"][:, -1]
    means = {f"final mean ${state}$": ensemble.mean[state][-1] for state in INFECTED}
    spread = {"error of $I_p$": ensemble.stderr("I_p")[-1], "its 5%": low, "its 95%": high}
    return {"scheme": TITLES[ensemble.scenario.scheme], **means, **spread}


def _plant_drift(ensemble: Ensemble) -> str:
    """The largest relative change in the plant total over all paths, at the horizon."""
    with np.errstate(all="ignore"):
        total = sum(ensemble.final[state] for state in ("S_p", "L_p", "I_p"))
    drift = np.max(np.abs(total / ensemble.scenario.constants["N_p"] - 1))
    return "below $10^{-9}$" if drift < _TINY else f"{100 * drift:.2g}%" if np.isfinite(drift) else "overflow"
