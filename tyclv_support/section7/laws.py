"""7d: long-run distributions, and the exact law of the vector total."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from ..notebook import Run
from ..plots import style
from ..plots.dynamics import legend_below
from ..plots.stationary import draw_law
from ..scenarios.scenario import Scenario
from ..simulation.results import Ensemble
from .words import named

_APART = [-101, -51, -1]  # of 200 records: many vector lifetimes apart, so as good as independent
_LABELS = {"V": "all vectors $S_v + I_v$", "I_p": "infectious plants $I_p$", "I_v": "infected vectors $I_v$"}


def show_laws(
    run: Run, ensembles: list[Ensemble], points: list[dict[str, float]], law_of: Callable[[Scenario], Any]
) -> None:
    """``law_of`` gives the exact inverse-gamma law of the vector total, or None if it is not random."""
    figure, axes = style.subplots(len(ensembles), 3, height=0.5 + 1.95 * len(ensembles), squeeze=False)
    data = []
    for panels, ensemble, point in zip(axes, ensembles, points, strict=True):
        s = ensemble.scenario
        for panel, (state, label) in zip(panels, _LABELS.items(), strict=True):
            values, exact = ensemble.final[state], None
            edges = np.linspace(0, 1.2 * max(np.quantile(values, 0.99), point.get(state, 0), 1e-3), 41)
            density = np.histogram(values, edges)[0] / (s.paths * np.diff(edges))
            block = {
                "scenario": s.name,
                "state": state,
                "from": edges[:-1],
                "to": edges[1:],
                "density": density,
            }
            if state == "V" and (law := law_of(s)):
                v = np.linspace(0, edges[-1], 300)
                exact, block["exact"] = (v, law.pdf(v)), np.diff(law.cdf(edges)) / np.diff(edges)
            draw_law(panel, edges, density, exact=exact, point=point.get(state))
            panel.set_xlabel(label)
            data.append(block | {"endemic": point.get(state, "")})
        panels[0].set(title=f"{style.plain(s.name)} scenario", ylabel="density")
    legend_below(figure, *axes.flat)
    sentences, rows = zip(*(_test(run, e, law_of(e.scenario)) for e in ensembles), strict=True)
    tested = any("distance" in row for row in rows)
    method = "The test takes three well-separated times from each path." if tested else ""
    run.figure(
        figure,
        "stationary_laws",
        caption=rf"""{" ".join(sentences)} Each histogram holds the final values of
            {ensembles[0].scenario.paths} independent paths, of which at most 1% lie beyond the axis. {method}
            A bar of $k$ paths has a relative error of about $1/\sqrt{{k}}$.""",
        data=data,
        numbers=list(rows),
        scenarios=[ensemble.scenario for ensemble in ensembles],
    )


def _test(run: Run, ensemble: Ensemble, law: Any) -> tuple[str, dict[str, object]]:
    s, total = ensemble.scenario, ensemble.samples["V"][:, _APART].ravel()
    low, median, high = np.quantile(ensemble.final["I_p"], [0.05, 0.5, 0.95]).round(9)
    row = {"scenario": run.text(s.name), "median $I_p$": median}
    opening = f"In the {named(run, s)} scenario at day {s.horizon:g},"
    if high - low > 1e-6:
        opening += f" nine paths in ten have between {low:.3g} and {high:.3g} infectious plants, and"
    if law is None:
        return rf"{opening} the number of vectors is not random, since $\sigma_v = 0$.", row
    shape, scale = law.args[0], law.kwds["scale"]
    test, limit = stats.kstest(total, law.cdf), stats.kstwo(total.size).isf(0.05)
    near_miss = stats.kstest(total, stats.invgamma(shape - 1, scale=scale).cdf)
    verdict = "follows" if test.statistic <= limit else "departs, by chance or by the step's bias, from"
    sentence = f"""{opening} the number of vectors {verdict} its exact law (Kolmogorov-Smirnov distance
        {run.quote(f"{s.name}.ks", test.statistic, ".4f")}, $p$ =
        {run.quote(f"{s.name}.ks_p", test.pvalue, ".2g")})."""
    distances = {"distance": test.statistic, "of the near miss": near_miss.statistic, "rejects at 5%": limit}
    distances["$p$ at the last time alone"] = stats.kstest(ensemble.final["V"], law.cdf).pvalue
    return sentence, row | {"step": s.step, "shape": shape, "scale": scale} | distances
