# %% [markdown]
# # 7d. Numerical results: stationary laws
#
# A persistent epidemic in the ODE (1) comes to rest at the endemic point. Under the SDE (6) no path ever
# rests, because the noise does not switch off there. What can settle is the *distribution* of the paths.
# Section 6 of the manuscript bounds how far paths stray from the endemic point on average; here we look at
# the distribution itself, and ask whether it is even centred on that point.

# %% tags=["parameters"]
# Parameters: set any of these here or through papermill. None keeps the default.
scenario = None  # a built-in name or a YAML file; None runs the notebook's own choices
profile = None  # "default", or "paper" for larger ensembles
out = None  # a folder to save the figures in
model = None
noise = None
vector_total = None
beta_p = None
beta_v = None
b = None
r_1 = None
r_2 = None
gamma = None
mu = None
theta = None
sigma_L = None
sigma_I = None
sigma_v = None
S_p = None
L_p = None
I_p = None
S_v = None
I_v = None
scheme = None
reflect = None
horizon = None
step = None
paths = None
seed = None
extinction_level = None

# %%
from tyclv_support.notebook import start

run = start("07d_stationary_laws", globals())

# %% [markdown]
# ## One law is known exactly
#
# Infection moves vectors from one class to the other, so it cancels from their total $n = S_v + I_v$:
#
# $$dn = (\mu - \gamma n)\,dt - \sigma_v n\,dB_v .$$
#
# A density $p$ is stationary when the probability carried by the drift, $(\mu - \gamma n)\,p$, balances that
# spread by the noise, $\tfrac12 (\sigma_v^2 n^2 p)'$. As [notebook 4](04_positivity.ipynb) shows
# (`companion.vector_law`), this first-order equation gives an inverse-gamma law,
#
# $$
# p(n) \propto n^{-\alpha - 1} e^{-\kappa / n}, \qquad
# \text{shape } \alpha = 1 + \frac{2\gamma}{\sigma_v^2}, \qquad
# \text{scale } \kappa = \frac{2\mu}{\sigma_v^2}.
# $$
#
# Its mean is $\kappa / (\alpha - 1) = \mu/\gamma$, as in the ODE, but its tail falls only like a power of
# $n$: a lucky run of low mortality multiplies the whole population. The simulator is never told of this law,
# and steps $S_v$ and $I_v$ apart, so the law is a test of the simulator.
#
# The paths must run for long enough to forget their start, so the horizon and step here come from the
# scenario's own time scales. We take `scaled` noise, since `printed` noise can carry plant numbers below
# zero, and the `positive` scheme; [notebook 7e](07e_schemes.ipynb) explains both.

# %% tags=["experiment"]
import numpy as np
from scipy import stats

import tyclv_support as ty
from tyclv_support.models.tomato import I_v, S_v
from tyclv_support.notebook.experiments import rates, what_was_fixed
from tyclv_support.plots import style
from tyclv_support.plots.dynamics import legend_below
from tyclv_support.plots.stationary import draw_averages, draw_law

PATHS, MOST_STEPS = run.size(4096, 16384), run.size(30_000, 60_000)
ensembles, endemic = [], []
for given in run.scenarios("endemic", "threshold"):
    value = given.values
    slowest = min(rate for rate in (value["gamma"], value["r_2"], value["b"] + value["r_1"]) if rate > 0)
    end = float(f"{60 / slowest:.1g}")
    h = float(f"{max(run.size(0.02, 0.01) / rates(given)[-1], end / MOST_STEPS):.1g}")
    s = given.replace(noise="scaled", scheme="positive", reflect=False, horizon=end, step=h, paths=PATHS)
    run.say(f"**{run.text(s.name)}.** {what_was_fixed(given, s)}")
    ensembles.append(ty.simulate(s, records=200, samples=PATHS, observe={"V": S_v + I_v}))
    endemic.append(ty.endemic_state(s) or {})
    if incidents := ensembles[-1].incident_report():
        run.say(*incidents)

# %% [markdown]
# ## The distributions
#
# Each path gives one value, at the horizon, so the values are independent and the Kolmogorov-Smirnov test
# applies. Its distance $D$ is the largest gap between the simulated and the exact distribution function. A
# test that accepts anything would show nothing, so we also try a near miss: reading the noise in
# Stratonovich's sense instead of Itô's would lower the shape by one. Even a perfect simulator fails the test
# one time in twenty.


# %% tags=["experiment"]
def vector_law(s, shape_less=0):
    gamma, mu, sigma = (s.values[key] for key in ("gamma", "mu", "sigma_v"))
    return stats.invgamma(1 + 2 * gamma / sigma**2 - shape_less, scale=2 * mu / sigma**2) if sigma else None


def goodness_of_fit(ensemble):
    """A sentence and a table row."""
    s, total = ensemble.scenario, ensemble.final["V"]
    row = {"scenario": run.text(s.name), "median $I_p$": shown(np.median(ensemble.final["I_p"]))}
    if (law := vector_law(s)) is None:
        return f"In *{run.text(s.name)}*, $\\sigma_v = 0$, so $n$ is not random and has no density.", row
    test, near_miss = stats.kstest(total, law.cdf), stats.kstest(total, vector_law(s, 1).cdf)
    limit = stats.kstwo(s.paths).isf(0.05)
    verdict = "agrees with" if test.statistic <= limit else "departs (by chance or by the step's bias) from"
    sentence = f"""In *{run.text(s.name)}* (day {s.horizon:g}, step {s.step:g}) the total {verdict} the exact
        law: $D$ = {run.quote(f"{s.name}.ks", test.statistic, ".4f")},
        $p$ = {run.quote(f"{s.name}.ks_p", test.pvalue, ".2g")}."""
    return sentence, row | {
        "shape": law.args[0],
        "scale": law.kwds["scale"],
        "$D$": test.statistic,
        "$D$ of the near miss": near_miss.statistic,
        "$D$ that rejects at 5%": limit,
    }


def shown(count):
    return "below $10^{-9}$" if abs(count) < 1e-9 else count


def histogram(values, point):
    """Bins from zero to past the 99th percentile and the point. The density is that of all the paths."""
    edges = np.linspace(0, 1.2 * max(np.quantile(values, 0.99), point or 0, 1e-3), 41)
    return edges, np.histogram(values, edges)[0] / (len(values) * np.diff(edges))


# %% tags=["experiment"]
model, rows = ensembles[0].scenario.model, len(ensembles)
LABELS = {"V": "$S_v + I_v$ (vectors)"} | {x: style.axis_label(model, x) for x in ("L_p", "I_p", "I_v")}
figure, axes = style.subplots(rows, 3, height=0.5 + 1.95 * rows, squeeze=False)
data = []
for panels, ensemble, point in zip(axes, ensembles, endemic, strict=True):
    s = ensemble.scenario
    for panel, state in zip(panels, ("V", "I_p", "I_v"), strict=True):
        edges, density = histogram(ensemble.final[state], point.get(state))
        block = {"scenario": s.name, "state": state, "from": edges[:-1], "to": edges[1:], "density": density}
        exact = None
        if state == "V" and (law := vector_law(s)):
            v = np.linspace(0, edges[-1], 300)
            exact, block["exact"] = (v, law.pdf(v)), np.diff(law.cdf(edges)) / np.diff(edges)
        draw_law(panel, edges, density, exact=exact, point=point.get(state))
        panel.set_xlabel(LABELS[state])
        data.append(block | {"endemic": point.get(state, "")})
    panels[0].set(title=style.plain(s.name), ylabel="density")
entries = {label: h for p in axes.flat for h, label in zip(*p.get_legend_handles_labels(), strict=True)}
figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=3)
sentences, fits = zip(*map(goodness_of_fit, ensembles), strict=True)
run.figure(
    figure,
    "stationary_laws",
    caption=f"""Long-run distributions of the vector total, infectious plants and infected vectors, from
        {PATHS} independent paths. {" ".join(sentences)} At most the top 1% of paths lie beyond an axis; the
        test uses them all. A bar that holds $k$ paths has a relative error of about $1/\\sqrt{{k}}$.""",
    data=data,
    numbers=list(fits),
    scenarios=[ensemble.scenario for ensemble in ensembles],
)

# %% [markdown]
# ## Time averages and the endemic point
#
# "Persistence in mean" is a statement about $\frac1t \int_0^t X\,ds$ along one path. It is tempting to expect
# that average to approach the endemic point, since the noise has mean zero. But averaging the equations
# leaves the mean of products such as $S_p I_v$, and that differs from the product of the means by a
# covariance. For instance, a surge of infected vectors uses up the susceptible plants, and so can add fewer
# infections than an equal lull takes away. The averages therefore solve other equations than the endemic
# point does.
#
# We discard the first half of the run and average each path over the rest, at 100 evenly spaced times.
# Comparing the last two quarters, path by path, shows whether the averages are still drifting. Rerunning some
# paths at half the step, on the same noise, shows whether the step could explain a difference.


# %% tags=["experiment"]
def mean_and_error(values):
    return values.mean(), values.std(ddof=1) / np.sqrt(len(values))


def step_effect(s):
    """The percentage by which halving the step moves the time average of I_p, and its standard error."""
    few = s.replace(paths=PATHS // 16)
    coarse, fine = (
        ty.simulate(few.replace(step=s.step / m), refine=2 // m, samples=few.paths).samples["I_p"][:, -100:]
        for m in (1, 2)
    )
    return mean_and_error(100 * (fine - coarse).mean(axis=1) / coarse.mean())


def long_run(ensemble, state, point):
    """A table row for one state."""
    name, late = ensemble.scenario.name, ensemble.samples[state][:, -100:]
    mean, error = mean_and_error(late.mean(axis=1))
    drift, drift_error = mean_and_error(late[:, 50:].mean(axis=1) - late[:, :50].mean(axis=1))
    row = {"scenario": run.text(name), "state": f"${state}$", "endemic point": point}
    if mean < 1e-9:
        return row | {"time average": shown(mean)}
    error = error if error > 1e-9 * mean else None  # without noise it is rounding
    return row | {
        "time average": run.quote(f"{name}.average_{state}", mean, error=error),
        "difference, %": point
        and run.quote(
            f"{name}.shift_{state}", 100 * (mean / point - 1), "z.1f", error=error and 100 * error / point
        ),
        "still drifting": bool(abs(drift) > 3 * drift_error + 1e-3 * mean),
    }


def finding(ensemble, point):
    name = run.text(ensemble.scenario.name)
    if not point:
        return f"In *{name}* the ODE settles at no endemic point, so there is none to compare with."
    mean, error = mean_and_error(ensemble.samples["I_p"][:, -100:].mean(axis=1))
    if mean < 1e-9:
        return f"In *{name}* infection is absent from the paths, although the ODE has an endemic point."
    gap = mean - point["I_p"]
    if abs(gap) <= 3 * error + 1e-3 * point["I_p"] + 1e-9:
        return f"In *{name}* the time average of $I_p$ cannot be told from its endemic value."
    quoted = run.quote(f"{ensemble.scenario.name}.average_I_p", mean, error=error if error > 1e-9 else None)
    shift, shift_error = step_effect(ensemble.scenario)
    return f"""In *{name}* the time average of $I_p$, {quoted}, lies
        {"above" if gap > 0 else "below"} its endemic value of {point["I_p"]:.4g}; halving the step moves it
        by {shift:z.3f} ± {shift_error:.3f}%."""


# %% tags=["experiment"]
figure, axes = style.subplots(rows, 3, height=0.5 + 1.95 * rows, squeeze=False)
data, table = [], []
for panels, ensemble, point in zip(axes, ensembles, endemic, strict=True):
    s, times = ensemble.scenario, ensemble.times[-100:]
    for panel, state in zip(panels, ("L_p", "I_p", "I_v"), strict=True):
        running = ensemble.samples[state][:, -100:].cumsum(axis=1) / np.arange(1, 101)
        band, mean = np.quantile(running, [0.05, 0.95], axis=0), running.mean(axis=0)
        draw_averages(panel, times, band, mean, point.get(state))
        panel.set(xlabel=style.time_label(model), ylabel=f"average {LABELS[state]}")
        block = {"scenario": s.name, "state": state, "time": times, "mean": mean}
        data.append(block | {"q05": band[0], "q95": band[1], "endemic": point.get(state, "")})
        table.append(long_run(ensemble, state, point.get(state)))
    panels[0].set_title(style.plain(s.name))
legend_below(figure, axes[0, 0])
heavy = any((law := vector_law(e.scenario)) and law.args[0] <= 2 for e in ensembles)
drifting = any(row.get("still drifting") for row in table)
run.figure(
    figure,
    "time_averages",
    caption=f"""Running time averages of the infected classes over the second half of the run, on the same
        {PATHS} paths. {" ".join(map(finding, ensembles, endemic))}
        {"Some averages are still drifting, and are not yet long-run values." if drifting else ""}
        {"A shape of 2 or less gives the vectors infinite variance: distrust their ±." if heavy else ""}
        Each ± is one standard error over paths, and leaves out the bias of the step.""",
    data=data,
    numbers=table,
    scenarios=[ensemble.scenario for ensemble in ensembles],
)

# %% [markdown]
# Only the law of the vector total is derived here. That the infected classes have a stationary law, and that
# one path's average converges to its mean, is something these figures can suggest but not prove.
