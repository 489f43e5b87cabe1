"""7e: how often paths turn negative, and how well the plant total is kept, as the step shrinks."""

import numpy as np

from ..notebook import Run
from ..plots import style
from ..plots.accuracy import TITLES, draw_series, step_axis
from ..plots.dynamics import legend_below
from ..scenarios.scenario import Scenario
from ..simulation.ensemble import simulate
from ..simulation.results import Array, Ensemble
from .estimates import binomial_interval
from .words import listed, named

SCHEME_NAMES = TITLES | {"positive": "the positive scheme", "strang": "Strang splitting"}
_LARGEST_DRAWN = 1e3  # per cent


def halving(s: Scenario, times: int) -> list[Ensemble]:
    """Ensembles at the scenario's step, and after each halving of it."""
    return [simulate(s.replace(step=s.step / 2**k), records=1, samples=0) for k in range(times + 1)]


def _percentages(ensembles: list[Ensemble], counts: list[int]) -> tuple[Array, Array, Array]:
    """The steps, the percentages of the paths, and the ends of their exact 95% intervals."""
    paths, steps = ensembles[0].scenario.paths, np.array([e.scenario.step for e in ensembles])
    return steps, 100 * np.array(counts) / paths, 100 * binomial_interval(counts, paths)


def show_negative_plants(run: Run, studies: list[dict[str, list[Ensemble]]]) -> None:
    """Each study maps the printed and the scaled noise to its ensembles."""
    figure, axes = style.subplots(1, len(studies), width=2.5 + 1.5 * len(studies), height=2.7, squeeze=False)
    data, table, used, findings, uncured = [], [], [], [], []
    for panel, study in zip(axes[0], studies, strict=True):
        words, ends = {}, {}
        for noise, ensembles in study.items():
            s = ensembles[0].scenario
            counts = [int(np.sum(e.negative.component == e.negative.states.index("S_p"))) for e in ensembles]
            steps, share, (low, high) = _percentages(ensembles, counts)
            draw_series(panel, noise, steps, share, [share - low, high - share])
            data.append(
                {
                    "scenario": s.name,
                    "noise": noise,
                    "step": steps,
                    "percent": share,
                    "low": low,
                    "high": high,
                }
            )
            quoted = run.quote(f"{s.name}.negative_{noise}", share[-1], ".2f")
            words[noise], ends[noise] = f"{quoted}%", (low[-1], high[-1])
            row = {"scenario": run.text(s.name), "noise": noise, "shortest step": steps[-1]}
            table.append(row | {"% negative": quoted, "95% interval": f"{low[-1]:.2f} to {high[-1]:.2f}"})
            used.append(s)
        uncured.append(ends["printed"][0] > ends["scaled"][1])
        findings.append(f"{words['printed']} against {words['scaled']} in the {named(run, s)} scenario")
        step_axis(panel, steps, "day")
        panel.set(title=f"{style.plain(s.name)}, {s.horizon:g} days", ylim=(-4, 104))
    axes[0, 0].set_ylabel("paths with $S_p < 0$ (%)")
    legend_below(figure, axes[0, 0])
    lesson = "At the shortest step the printed noise is not seen to make more plant numbers negative."
    if any(uncured):
        lesson = (
            "The printed noise can make the number of healthy plants negative, and a shorter step is no cure."
        )
    run.figure(
        figure,
        "negative_plants",
        caption=f"""{lesson} The panels show the share of {s.paths} Euler-Maruyama paths on which $S_p$ is the
            first state to turn negative. At the shortest step, printed against scaled noise gives
            {listed(findings)}. Bars are exact 95% binomial intervals.""",
        data=data,
        numbers=table,
        scenarios=used,
        parameters={"halvings of the step": len(steps) - 1},
    )


def show_invariants(run: Run, schemes: dict[str, list[Ensemble]]) -> None:
    figure, axes = style.subplots(1, 2, height=3.1)
    data, table, findings = [], [], []
    for scheme, ensembles in schemes.items():
        s = ensembles[0].scenario
        steps, share, (least, most) = _percentages(ensembles, [e.negative.paths for e in ensembles])
        low, drift, high = np.quantile(
            [_drift(e) for e in ensembles], [0.05, 0.5, 0.95], axis=1, method="nearest"
        )
        draw_series(axes[0], scheme, steps, share, [share - least, most - share])
        draw_series(axes[1], scheme, steps[drift < _LARGEST_DRAWN], drift[drift < _LARGEST_DRAWN])
        if (drawn := high < _LARGEST_DRAWN).any():
            axes[1].fill_between(steps, low, high, where=drawn, color=style.COLOURS[scheme], alpha=0.15, lw=0)
        block = {"scheme": scheme, "step": steps, "negative percent": share, "low": least, "high": most}
        data.append(block | {"drift percent": drift, "q05": low, "q95": high})
        sign = (
            f"turns negative at steps down to {steps[share > 0][-1]:g}"
            if share.any()
            else "never turns negative"
        )
        total = "keeps the plant total"
        if drift[-1]:
            off = run.quote(f"drift.{scheme}", drift[-1], ".2g")
            total = f"misses the plant total by {off}% even at the shortest step"
        blown = [e.scenario.step for e in ensembles if e.non_finite.paths]
        overflow = f" (overflowing on some paths down to {blown[-1]:g})" if blown else ""
        findings.append(f"{SCHEME_NAMES[scheme]} {sign}{overflow}, and {total}")
        table.append(
            {"scheme": TITLES.get(scheme, scheme)}
            | {f"% negative, $h$ = {steps[k]:g}": share[k] for k in (0, 2, 4)}
            | {f"% off the total, $h$ = {steps[-1]:g}": drift[-1]}
        )
    for panel in axes:
        step_axis(panel, steps, "day")
    axes[0].set(title="positivity", ylabel="paths with a negative state (%)", ylim=(-4, 104))
    axes[1].set(title="conservation", ylabel="error in the plant total (%)")
    axes[1].set_yscale("symlog", linthresh=0.1, linscale=0.5)
    axes[1].yaxis.set_major_formatter("{x:g}")
    axes[1].set_ylim(bottom=-0.03)
    style.letter(axes)
    style.name_scenario(figure, s.name)
    legend_below(figure, axes[0])
    run.figure(
        figure,
        "invariants",
        caption=f"""{"; ".join(findings)}. Each point has {s.paths} paths over {s.horizon:g} days in the
            {named(run, s)} scenario. (a) Bars are exact 95% binomial intervals. (b) The median error at the
            end, and the band that holds 90% of the paths. The axis is linear below 0.1%, and errors above
            1000% are not drawn.""",
        data=data,
        numbers=table,
        scenarios=s,
        parameters={"steps": steps, "schemes": list(schemes)},
    )


def _drift(ensemble: Ensemble) -> Array:
    """Per path, the percentage error in the plant total. A path that overflowed has an infinite one."""
    with np.errstate(all="ignore"):
        total = sum(ensemble.final[x] for x in ("S_p", "L_p", "I_p"))
        return np.fmin(100 * np.abs(total / ensemble.scenario.constants["N_p"] - 1), np.inf).round(9)
