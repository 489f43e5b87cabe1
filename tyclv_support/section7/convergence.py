"""7e: orders of convergence, and error against cost."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..notebook import Run
from ..plots import style
from ..plots.accuracy import TITLES, draw_series, draw_slope, step_axis
from ..plots.dynamics import legend_below
from ..scenarios.scenario import Scenario
from ..simulation.kernel.cost import operations_per_step
from ..simulation.results import Array
from .boundaries import SCHEME_NAMES
from .cases import loudest
from .estimates import jackknife
from .scheme_errors import ORDERS, ErrorStudy
from .words import listed, named


def show_convergence(run: Run, s: Scenario, studies: dict[str, ErrorStudy]) -> None:
    costs = {scheme: operations_per_step(s.model, scheme) for scheme in ORDERS}
    data: list[dict[str, Any]] = []
    table: list[dict[str, Any]] = []
    for kind, study in studies.items():
        for scheme, errors in study.errors.items():
            steps, (error, stderr) = study.steps[scheme], jackknife(errors)
            clear = (error > 3 * stderr) & (error > 2 * study.floor)
            block = {"error": kind, "scheme": scheme, "step": steps}
            block |= {"operations": costs[scheme] * s.horizon / steps, "value": error, "stderr": stderr}
            data.append(block | {"fitted": clear, "gap between references": study.floor})
            row = {"error": kind, "scheme": TITLES.get(scheme, scheme), "order": "not resolved"}
            if clear.sum() >= 3:
                order, spread = _order(steps[clear], errors[:, clear])
                last = _order(steps[clear][-2:], errors[:, clear][:, -2:])
                row["order"] = run.quote(f"{kind}.{scheme}", order, ".2f", error=spread)
                row["last halving"] = "{:.2f} ± {:.2f}".format(*last)
            table.append(
                row
                | {"steps fitted": clear.sum(), "theory": ORDERS[scheme][kind], "operations": costs[scheme]}
            )
    orders = {kind: listed(row["order"] for row in table if row["error"] == kind) for kind in studies}
    run.figure(
        _draw(s, studies, data),
        "convergence",
        caption=f"""{_best_buy(data)} For {listed(SCHEME_NAMES[scheme] for scheme in ORDERS)}, the fitted
            strong orders (a) are {orders["strong"]}, and the weak orders (b) are {orders["weak"]}.
            {"" if loudest(s) else "Without noise, both are errors of an ODE method."}
            Errors are taken at day {s.horizon:g} of the {named(run, s)} scenario, on
            {studies["strong"].paths} and {studies["weak"].paths} paths. Bars and ± are one standard error. A
            hollow point is too near its own error or the reference's to be fitted; errors above 10 or at
            rounding level are not drawn.""",
        data=data,
        numbers=table,
        scenarios=s,
        parameters={k: {"steps": x.steps, "finest": x.finest, "paths": x.paths} for k, x in studies.items()},
    )


def _order(steps: Array, errors: Array) -> tuple[float, float]:
    """The fitted order, and its standard error rounded up to the second decimal."""
    order, stderr = jackknife(np.polyfit(np.log(steps), np.log(errors.T), 1)[0])
    return float(order), float(np.ceil(np.round(100 * stderr, 6))) / 100


def _best_buy(data: list[dict[str, Any]]) -> str:
    """The schemes ranked at the most work at which every one's strong error was still resolved."""
    resolved = [block for block in data if block["error"] == "strong" and block["fitted"].any()]
    budget = min((block["operations"][block["fitted"]].max() for block in resolved), default=0)
    errors = {
        SCHEME_NAMES[b["scheme"]]: np.exp(
            np.interp(np.log(budget), np.log(b["operations"]), np.log(b["value"]))
        )
        for b in resolved
        if b["operations"][0] <= budget
    }
    if len(errors) < 2:
        return "The errors are too small to rank the schemes by cost."
    best, *others = sorted(errors, key=errors.__getitem__)
    ratios = listed(f"{errors[name] / errors[best]:.1f} times as large for {name}" for name in others)
    return f"""For equal work {best} follows a path most closely: at {budget:,.0f} operations a path (c), the
        strong error is {ratios}."""


def _draw(s: Scenario, studies: dict[str, ErrorStudy], data: list[dict[str, Any]]) -> Figure:
    figure, axes = style.subplots(1, 3, height=3.2)
    for panel, kind in zip(axes, studies, strict=False):
        blocks = [block for block in data if block["error"] == kind]
        for b in blocks:
            drawn = np.where((b["value"] > 1e-12) & (b["value"] < 10), b["value"], np.nan)
            draw_series(panel, b["scheme"], b["step"], drawn, b["stderr"], b["fitted"])
            if kind == "strong":
                draw_series(axes[2], b["scheme"], b["operations"], drawn, b["stderr"], b["fitted"])
        *others, strang = blocks
        highest = max(others, key=lambda b: b["value"][-1])
        for b, factor in ((highest, 2.2), (strang, 0.55)):
            order, guide = ORDERS[b["scheme"]][kind], b["step"][[-1, -3]]
            line = factor * max(b["value"][-1], 1e-12) * (guide / guide[0]) ** order
            draw_slope(panel, guide, line, f"slope {'½' if order < 1 else int(order)}", below=factor < 1)
        step_axis(panel, np.unique([b["step"] for b in blocks])[::-1], "day")
        style.log_axis(panel.yaxis)
        panel.set_title(f"{kind} error")
    axes[0].set_ylabel("error (fraction of the population)")
    style.log_axis(axes[2].xaxis)
    style.log_axis(axes[2].yaxis)
    work = np.concatenate([block["operations"] for block in data])
    axes[2].set(xlim=(work.min() / 1.5, 1.5 * work.max()), ylim=axes[0].get_ylim())
    axes[2].set(title="strong error against cost", xlabel="operations per path")
    axes[2].grid(axis="y")
    style.letter(axes)
    style.name_scenario(figure, s.name)
    legend_below(figure, axes[0])
    return figure
