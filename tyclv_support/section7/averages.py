"""7d: time averages against the endemic point."""

import numpy as np

from ..notebook import Run
from ..notebook.experiments import rates
from ..plots import style
from ..plots.dynamics import legend_below
from ..plots.stationary import draw_averages
from ..scenarios.scenario import Scenario
from ..simulation.ensemble import simulate
from ..simulation.results import Ensemble
from .estimates import mean_and_error
from .paths import INFECTED
from .words import named, say_changes

_LATE = 100  # records in the second half of a run
_TINY = 1e-9


def long_run(run: Run, given: Scenario, paths: int) -> Scenario:
    """With a horizon long enough to forget the start, and a step that suits the fastest rate."""
    v = given.values
    slowest = min(rate for rate in (v["gamma"], v["r_2"], v["b"] + v["r_1"]) if rate > 0)
    lifetimes = 30 if v["theta"] > 0.1 else 60  # without steady arrivals, a small infection recovers slowly
    end = float(f"{lifetimes / slowest:.1g}")
    h = float(f"{max(run.size(0.025, 0.01) / rates(given)[-1], end / run.size(30_000, 60_000)):.1g}")
    s = given.replace(noise="scaled", scheme="positive", reflect=False, horizon=end, step=h, paths=paths)
    say_changes(run, given, s)
    return s


def show_averages(run: Run, ensembles: list[Ensemble], points: list[dict[str, float]]) -> None:
    figure, axes = style.subplots(len(ensembles), 3, height=0.5 + 1.95 * len(ensembles), squeeze=False)
    data, table = [], []
    for panels, ensemble, point in zip(axes, ensembles, points, strict=True):
        s, times = ensemble.scenario, ensemble.times[-_LATE:]
        for panel, state in zip(panels, INFECTED, strict=True):
            running = ensemble.samples[state][:, -_LATE:].cumsum(axis=1) / np.arange(1, _LATE + 1)
            band, mean = np.quantile(running, [0.05, 0.95], axis=0), running.mean(axis=0)
            draw_averages(panel, times, band, mean, point.get(state))
            panel.set(xlabel=style.time_label(s.model), ylabel=f"average {style.axis_label(s.model, state)}")
            block = {"scenario": s.name, "state": state, "time": times, "mean": mean}
            data.append(block | {"q05": band[0], "q95": band[1], "endemic": point.get(state, "")})
            table.append(_row(run, ensemble, state, point.get(state)))
        panels[0].set_title(f"{style.plain(s.name)} scenario")
    legend_below(figure, *axes.flat)
    values = [e.scenario.values for e in ensembles]
    heavy = any(v["sigma_v"] ** 2 >= 2 * v["gamma"] for v in values)
    drifting = any(row.get("still drifting") for row in table)
    run.figure(
        figure,
        "time_averages",
        caption=f"""{" ".join(_finding(run, e, point) for e, point in zip(ensembles, points, strict=True))}
            The panels show running time averages over the second half of {ensembles[0].scenario.paths} paths,
            and ± is one standard error.
            {"Some averages are still drifting, and are not yet long-run values." if drifting else ""}
            {"The vectors have infinite variance here, so their errors are unreliable." if heavy else ""}""",
        data=data,
        numbers=table,
        scenarios=[ensemble.scenario for ensemble in ensembles],
    )


def _row(run: Run, ensemble: Ensemble, state: str, point: float | None) -> dict[str, object]:
    name, late = ensemble.scenario.name, ensemble.samples[state][:, -_LATE:]
    mean, error = mean_and_error(late.mean(axis=1))
    drift, drift_error = mean_and_error(
        late[:, _LATE // 2 :].mean(axis=1) - late[:, : _LATE // 2].mean(axis=1)
    )
    row: dict[str, object] = {"scenario": run.text(name), "state": f"${state}$", "endemic point": point}
    if mean < _TINY:
        return row | {"time average": "below $10^{-9}$"}
    random = error > _TINY * mean  # without noise the error is rounding
    row["time average"] = run.quote(f"{name}.average_{state}", mean, error=error if random else None)
    if point:
        shift, spread = 100 * (mean / point - 1), 100 * error / point if random else None
        row["difference, %"] = run.quote(f"{name}.shift_{state}", shift, "z.1f", error=spread)
    return row | {"still drifting": bool(abs(drift) > 3 * drift_error + 1e-3 * mean)}


def _finding(run: Run, ensemble: Ensemble, point: dict[str, float]) -> str:
    where = f"In the {named(run, ensemble.scenario)} scenario"
    mean, error = mean_and_error(ensemble.samples["I_p"][:, -_LATE:].mean(axis=1))
    if not point:
        return f"{where} the ODE settles at no endemic point, so there is none to compare with."
    if abs(gap := mean - point["I_p"]) <= 3 * error + 1e-3 * point["I_p"] + _TINY:
        return f"{where} the average number of infectious plants cannot be told from its endemic value."
    if mean < _TINY:
        return f"{where} the paths are free of infection, although the ODE has an endemic point."
    average = run.quote(f"{ensemble.scenario.name}.average_I_p", mean, error=error if error > _TINY else None)
    shift, shift_error = _step_effect(ensemble.scenario)
    return f"""{where} the paths average {abs(gap) / point["I_p"]:.1%} {"more" if gap > 0 else "fewer"}
        infectious plants than the endemic point, {average} against {point["I_p"]:.4g}; halving the step moves
        the average by {shift:z.2f} ± {shift_error:.2f}%."""


def _step_effect(s: Scenario) -> tuple[float, float]:
    """The percentage by which halving the step moves the time average of I_p, and its standard error."""
    few = s.replace(paths=s.paths // 16)
    coarse, fine = (
        simulate(few.replace(step=s.step / m), refine=2 // m, samples=few.paths).samples["I_p"][:, -_LATE:]
        for m in (1, 2)
    )
    return mean_and_error(100 * (fine - coarse).mean(axis=1) / coarse.mean())
