# %% [markdown]
# # 7e. Numerical results: can the schemes be trusted?
#
# A simulation can mislead in two ways: the equation may be at fault, or the scheme that steps it. Shrinking
# the step tells them apart, because a scheme's faults fade with the step and an equation's do not. We use
# that first on the two readings of the plant noise, then on the three schemes. Everything here is simulated.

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

run = start("07e_schemes", globals())

# %% [markdown]
# ## Negative plants: the equation or the step?
#
# As `printed` in (6), the noise on $S_p$ is $(\sigma_L L_p + \sigma_I I_p)\,dB_p$. It keeps shaking $S_p$
# when no susceptible plant is left, and so can push it through zero. [Notebook 4](04_positivity.ipynb) proves
# that it sometimes does (`companion.negative_plants`), but not how often. The proofs of Theorems 2, 5 and 6
# use the `scaled` form, with a further factor $S_p/N_p$ that switches the noise off at zero. Then only a
# finite step can jump the boundary.
#
# We count the paths on which $S_p$ is the first state to turn negative. Every step sees the same Brownian
# paths: `refine=m` builds each increment from $m$ draws, which are the increments of a step $m$ times
# shorter.

# %% tags=["experiment"]
import numpy as np
from scipy import stats

import tyclv_support as ty
from tyclv_support.notebook.experiments import rates, what_was_fixed
from tyclv_support.plots import style
from tyclv_support.plots.accuracy import TITLES, draw_series, draw_slope, step_axis
from tyclv_support.plots.dynamics import legend_below
from tyclv_support.simulation.kernel.cost import operations_per_step

PATHS = run.size(1024, 8192)


def time_scale(s):
    """The fastest time scale, rounded down to a power of two."""
    return 2 ** np.floor(-np.log2(rates(s)[-1]))


def on_shared_paths(s, h, finest, **changes):
    return ty.simulate(s.replace(step=h, **changes), refine=round(h / finest), records=1, samples=0)


def percentages(counts):
    """Percentages of the paths, and the distances to the ends of their exact 95% binomial intervals."""
    share = 100 * np.array(counts) / PATHS
    low, high = 100 * np.array([stats.binomtest(int(k), PATHS).proportion_ci() for k in counts]).T
    return share, np.array([share - low, high - share])


def with_interval(name, share, margin):
    return f"{run.quote(name, share, '.2f')}% ({share - margin[0]:.2f} to {share + margin[1]:.2f})"


def whole_steps(given):
    """The scenario at its longest step, over a whole number of these, at most 64."""
    h = time_scale(given)
    horizon = h * min(np.ceil(given.horizon / h), 64)
    return given.replace(horizon=horizon, step=h, paths=PATHS, reflect=False)


# %% tags=["experiment"]
givens = run.scenarios("field", "threshold", "endemic")
figure, axes = style.subplots(1, len(givens), width=2.5 + 1.5 * len(givens), height=2.7, squeeze=False)
data, table, findings, used, uncured = [], [], [], [], []
for panel, given in zip(axes[0], givens, strict=True):
    s = whole_steps(given).replace(scheme="euler-maruyama")
    run.say(f"**{run.text(s.name)}.** {what_was_fixed(given, s)} It then halves the step, in both readings.")
    steps, last = s.step / 2.0 ** np.arange(9), {}
    for reading in ("printed", "scaled"):
        incidents = [on_shared_paths(s, h, steps[-1], noise=reading).negative for h in steps]
        share, margin = percentages([np.sum(i.component == i.states.index("S_p")) for i in incidents])
        draw_series(panel, reading, steps, share, margin)
        block = {"scenario": s.name, "noise": reading, "step": steps, "percent": share}
        data.append(block | {"low": share - margin[0], "high": share + margin[1]})
        last[reading] = with_interval(f"{s.name}.negative_{reading}", share[-1], margin[:, -1])
        by_step = {f"$h_0/{2**k}$" if k else "% at $h_0$": share[k] for k in range(0, 9, 2)}
        table.append({"scenario": run.text(s.name), "noise": reading, "$h_0$": s.step, **by_step})
        used.append(s.replace(noise=reading))
    if data[-2]["low"][-1] > data[-1]["high"][-1]:
        uncured.append(run.text(s.name))
    findings.append(f"{last['printed']} against {last['scaled']} in *{run.text(s.name)}*")
    step_axis(panel, steps, "day")
    panel.set(title=f"{style.plain(s.name)}, {s.horizon:g} days", ylim=(-4, 104))
axes[0, 0].set_ylabel("paths with $S_p < 0$ (%)")
legend_below(figure, axes[0, 0])
verdict = "At the shortest step the intervals show no excess for printed noise."
if uncured:
    verdict = f"Shrinking the step does not cure printed noise ({', '.join(uncured)})."
run.figure(
    figure,
    "negative_plants",
    caption=f"""The share of {PATHS} Euler-Maruyama paths on which $S_p$ is the first state to turn negative.
        {verdict} Printed against scaled noise at the shortest step gives {"; ".join(findings)}.
        Bars and brackets are exact 95% binomial intervals.""",
    data=data,
    numbers=table,
    scenarios=used,
    parameters={"halvings of the step": 8},
)

# %% [markdown]
# ## A scheme that stays positive
#
# Euler-Maruyama and Linear Steklov ([notebook 7a](07a_paths_and_bands.ipynb)) both *add* the noise, and a
# normal increment can be negative enough to outweigh any state. The `positive` scheme *multiplies* instead.
# Write one component as $dy = (a\,y + c)\,dt + s\,y\,dB$ with $c \ge 0$, and hold $a$, $c$ and $s$ fixed over
# a step:
#
# 1. Solve the drift exactly: $y^* = e^{ha} y + \frac{e^{ha} - 1}{a}\,c$, a sum of non-negative terms.
# 2. Solve the noise exactly: $y^{**} = y^* \exp\!\left(s\,\Delta B - \tfrac12 s^2 h\right)$. The factor is
#    positive, and Itô's $-\tfrac12 s^2 h$ gives it mean one.
# 3. Scale the three plant classes by one common factor, so that they sum to $N_p$ again.
#
# [Appendix A](A_background.ipynb) checks that the scheme is consistent with the equation. No stage can make a
# negative number, however long the step. The second needs the noise on $y$ to have $y$ as a factor, so the
# scheme refuses `printed` noise, rather than hide what that equation does. The rest of this notebook uses
# `scaled` noise.
#
# ## Strong and weak error
#
# The **strong** error is the root mean square distance from the true path on the same noise. It matters when
# single paths do. The **weak** error is the distance between the means, in which errors of either sign
# cancel. The standard theory, which assumes better-behaved coefficients than these, leads one to expect order
# $\tfrac12$ for the first and $1$ for the second from all three schemes. Both are taken here over the five
# states at the horizon, each as a fraction of its population.
#
# The true path is unknown. A scheme compared with itself at a finer step can converge handsomely to the wrong
# equation, so each is compared with a *different* one: Euler-Maruyama with `positive`, and the other two with
# Euler-Maruyama. These two references treat both drift and noise differently, so the gap between them shows
# how small an error we can measure. For means, the reference is extrapolated from two steps to step zero.

# %% tags=["experiment"]
JUDGE = {"euler-maruyama": "positive", "steklov": "euler-maruyama", "positive": "euler-maruyama"}
given = run.scenario("endemic")
tau = time_scale(given)
short = given.replace(noise="scaled", reflect=False, horizon=4 * tau, step=tau / 8)
run.say(f"**{run.text(short.name)}.** {what_was_fixed(given, short)} It then varies scheme, step and paths.")
vectors = max(short.constants["N_v"], short.start["S_v"] + short.start["I_v"])
POPULATIONS = np.array([[short.constants["N_p"]]] * 3 + [[vectors]] * 2)


def final(scheme, h, finest, paths):
    """The states at the horizon as fractions of their populations: a row for each, a column for each path."""
    ensemble = on_shared_paths(short, h, finest, scheme=scheme, paths=paths)
    return np.array(list(ensemble.final.values())) / POPULATIONS


def strong(gaps):
    return np.sqrt((gaps**2).sum(axis=-2).mean(axis=-1))


def weak(gaps):
    return np.linalg.norm(gaps.mean(axis=-1), axis=-1)


def study(error, steps, finest, paths):
    """For each scheme, its errors at each step, then the same with each of 16 groups of paths left out."""
    reference = {judge: final(judge, finest, finest, paths) for judge in dict.fromkeys(JUDGE.values())}
    if error is weak:
        reference = {k: 2 * x - final(k, 2 * finest, finest, paths) for k, x in reference.items()}
    found = {}
    for scheme, judge in JUDGE.items():
        gaps = np.array([final(scheme, h, finest, paths) for h in steps]) - reference[judge]
        groups = np.split(np.arange(paths), 16)
        found[scheme] = np.array([error(gaps), *(error(np.delete(gaps, g, axis=-1)) for g in groups)])
    floor = error(np.subtract(*reference.values()))
    return {"steps": steps, "finest": finest, "paths": paths, "errors": found, "floor": max(floor, 1e-12)}


studies = {
    "strong": study(strong, short.step / 2.0 ** np.arange(6), tau / 2**14, run.size(512, 4096)),
    "weak": study(weak, short.step / 2.0 ** np.arange(4), tau / 2**9, run.size(8192, 65536)),
}

# %% [markdown]
# An order is the slope of error against step on logarithmic axes. The points share their paths, so their
# errors are correlated, and a regression's own standard error would be wrong. We refit with each group of
# paths left out instead (the jackknife).
#
# An order describes the limit $h \to 0$. At a finite step the strong error is more like $A\sqrt{h} + Bh$, and
# where the drift's share $Bh$ dominates, the slope is nearer $1$ than $\tfrac12$. Such a slope is
# *pre-asymptotic*: it need not last as the step shrinks. Expect one from `positive`, whose second stage is
# exact for the vectors' noise and so leaves $A$ small. We also give the slope over the last halving alone.
# The reference's own error flattens any curve that comes near it, so read that slope with the gap between the
# references in mind.
#
# A clock would give another figure on every run, so cost is counted: the floating-point operations in the
# formulas from which the kernel is generated, with each exponential and normal draw at the length of the
# polynomials that compute it. That leaves out integer work and memory; `make bench` measures times.


# %% tags=["experiment"]
def jackknife(values):
    """The estimate from all paths, which comes first, and its standard error from the rest."""
    return values[0], np.sqrt(len(values) - 2) * values[1:].std(axis=0)


def slope(steps, errors):
    """The fitted order, and its standard error rounded up to the second decimal."""
    order, stderr = jackknife(np.polyfit(np.log(steps), np.log(errors.T), 1)[0])
    return order, np.ceil(round(100 * stderr, 6)) / 100


THEORY = {"strong": 0.5, "weak": 1.0}
costs = {scheme: operations_per_step(short.model, scheme) for scheme in JUDGE}
figure, axes = style.subplots(1, 3, height=3.0)
data, table, orders, early = [], [], {kind: [] for kind in studies}, []
for panel, (kind, found) in zip(axes, studies.items(), strict=False):
    steps = found["steps"]
    for scheme, errors in found["errors"].items():
        title, (error, stderr) = TITLES.get(scheme, scheme), jackknife(errors)
        clear = (error > 3 * stderr) & (error > 2 * found["floor"])
        work, drawn = (
            costs[scheme] * short.horizon / steps,
            np.where((error > 1e-12) & (error < 10), error, np.nan),
        )
        draw_series(panel, scheme, steps, drawn, stderr, clear)
        if kind == "strong":
            draw_series(axes[2], scheme, work, drawn, stderr, clear)
        block = {"error": kind, "scheme": scheme, "step": steps, "operations": work, "value": error}
        data.append(block | {"stderr": stderr, "fitted": clear, "gap between references": found["floor"]})
        row = {"error": kind, "scheme": title, "steps fitted": clear.sum(), "order": "not resolved"}
        if clear.sum() >= 3:
            order, spread = slope(steps[clear], errors[:, clear])
            last, last_spread = slope(steps[clear][-2:], errors[:, clear][:, -2:])
            row["order"] = run.quote(f"{kind}.{scheme}", order, ".2f", error=spread)
            row["last halving"] = f"{last:.2f} ± {last_spread:.2f}"
            if abs(order - THEORY[kind]) > max(0.1, 2 * spread):
                early.append(f"{title} ({kind})")
        orders[kind].append(f"{row['order']} ({title})")
        table.append(row | {"theory": THEORY[kind], "operations a step": costs[scheme]})
    ends = np.array([errors[0, -1] for errors in found["errors"].values()]).clip(1e-12)
    guide = steps[[-2, 0]]
    draw_slope(panel, guide, 0.8 * ends.min() * guide / guide[0], "slope 1", below=True)
    if kind == "strong":
        guide = steps[[-1, -3]]
        draw_slope(panel, guide, 3 * ends.max() * np.sqrt(guide / guide[0]), "slope ½")
        for shown in axes[::2]:
            shown.axhline(found["floor"], color=style.GREY, lw=0.8, ls=":", label="gap between references")
    step_axis(panel, steps, "day")
    panel.set(yscale="log", title=f"{kind} error")
axes[0].set_ylabel("error (fraction of the population)")
axes[2].set_xlim(data[0]["operations"][0] / 1.5, 1.5 * max(block["operations"][-1] for block in data))
axes[2].set_ylim(axes[0].get_ylim())
axes[2].set(xscale="log", yscale="log", title="strong error against cost", xlabel="operations per path")
axes[2].grid(axis="y")
style.letter(axes)
legend_below(figure, axes[0])

# %% tags=["experiment"]
fine, means = studies["strong"], studies["weak"]
resolved = [block for block in data if block["error"] == "strong" and block["fitted"].any()]
# The most work at which every scheme's error was still resolved.
budget = min((block["operations"][block["fitted"]].max() for block in resolved), default=0)
at_budget = {
    block["scheme"]: np.exp(np.interp(np.log(budget), np.log(block["operations"]), np.log(block["value"])))
    for block in resolved
    if block["operations"][0] <= budget
}
ranking = ", ".join(f"{at_budget[k]:.1e} ({TITLES.get(k, k)})" for k in sorted(at_budget, key=at_budget.get))
caveat = f"More than 0.1 from the theory, and to be read as pre-asymptotic: {', '.join(early)}."
noisy = any(short.values[key] for key in ("sigma_L", "sigma_I", "sigma_v"))
run.figure(
    figure,
    "convergence",
    caption=f"""Error at day {short.horizon:g} in the scenario {run.text(short.name)}, on shared Brownian
        paths. (a) Strong orders are {", ".join(orders["strong"])}, from {fine["paths"]} paths and references
        at step {fine["finest"]:.2g} that differ by {fine["floor"]:.1e}. (b) Weak orders are
        {", ".join(orders["weak"])}, from {means["paths"]} paths and references that differ by
        {means["floor"]:.1e}. {caveat if early and noisy else ""}
        {"" if noisy else "There is no noise here, so both errors are the ODE method's, of order 1."}
        {f"(c) For {budget:,.0f} operations a path, the strong errors are {ranking}." if ranking else ""}
        Bars and ± are one jackknife standard error. A hollow point is not fitted: it is below three standard
        errors, or twice the gap between the references. Errors above 10 or at rounding level are not
        drawn.""",
    data=data,
    numbers=table,
    scenarios=short,
    parameters={
        kind: {key: found[key] for key in ("steps", "finest", "paths")} for kind, found in studies.items()
    },
)

# %% [markdown]
# ## What each scheme keeps
#
# Accuracy is not all. The equation keeps every state non-negative and the plant total fixed, and a scheme may
# lose either. Euler-Maruyama's increments cancel, so it keeps the total, but it can overshoot zero. Linear
# Steklov's drift cannot overshoot, though its noise can, and it damps each class by a factor of its own, so
# the total drifts. `positive` is built to keep both, which does not make a long step accurate.

# %% tags=["experiment"]
s = whole_steps(given).replace(noise="scaled")
run.say(f"**{run.text(s.name)}.** {what_was_fixed(given, s)} It then varies the scheme and the step.")
steps = s.step / 2.0 ** np.arange(7)
figure, axes = style.subplots(1, 2, height=2.9)
data, table, findings = [], [], []
for scheme in JUDGE:
    title, runs = TITLES.get(scheme, scheme), [on_shared_paths(s, h, steps[-1], scheme=scheme) for h in steps]
    share, margin = percentages([ensemble.negative.paths for ensemble in runs])
    with np.errstate(all="ignore"):
        totals = np.array([sum(ensemble.final[x] for x in ("S_p", "L_p", "I_p")) for ensemble in runs])
        # A path that overflowed stays in the count, with an infinite error.
        drifts = np.fmin(100 * abs(totals / s.constants["N_p"] - 1), np.inf).round(9)
    low, drift, high = np.quantile(drifts, [0.05, 0.5, 0.95], axis=1, method="nearest")
    visible = drift < 1e3
    draw_series(axes[0], scheme, steps, share, margin)
    draw_series(axes[1], scheme, steps[visible], drift[visible])
    if (spread := high < 1e3).any():
        axes[1].fill_between(steps, low, high, where=spread, color=style.COLOURS[scheme], alpha=0.15, lw=0)
    block = {"scheme": scheme, "step": steps, "negative percent": share, "low": share - margin[0]}
    data.append(block | {"high": share + margin[1], "drift percent": drift, "q05": low, "q95": high})
    sign = (
        f"turns negative at steps down to {steps[share > 0][-1]:g}"
        if share.any()
        else "turns negative on no path"
    )
    total = "keeps the total to rounding"
    if drift[-1]:
        total = f"is off the total by {run.quote(f'drift.{scheme}', drift[-1], '.2g')}%"
    blown = [h for h, ensemble in zip(steps, runs, strict=True) if ensemble.non_finite.paths]
    overflow = f"; some paths overflow at steps down to {blown[-1]:g}" if blown else ""
    subject = TITLES.get(scheme, "The positive scheme")
    findings.append(f"{subject} {sign}, and at the shortest step its median path {total}{overflow}.")
    table.append(
        {"scheme": title}
        | {f"% negative, $h$ = {steps[k]:g}": share[k] for k in (0, 2, 4)}
        | {f"% off the total, $h$ = {steps[k]:g}": drift[k] if visible[k] else "over 1000" for k in (2, 6)}
    )
for panel in axes:
    step_axis(panel, steps, "day")
axes[0].set(title="positivity", ylabel="paths with a negative state (%)", ylim=(-4, 104))
axes[1].set(title="conservation", ylabel="error in the plant total (%)")
axes[1].set_yscale("symlog", linthresh=0.1, linscale=0.5)
axes[1].yaxis.set_major_formatter("{x:g}")
axes[1].set_ylim(bottom=-0.03)
style.letter(axes)
legend_below(figure, axes[0])
run.figure(
    figure,
    "invariants",
    caption=f"""Positivity and conservation over {s.horizon:g} days in the scenario {run.text(s.name)}, on
        {PATHS} shared paths. {" ".join(findings)} (a) Bars are exact 95% binomial intervals. (b) The median
        over paths at the horizon, and the band that holds 90% of them. The axis is linear below
        0.1%, and errors above 1000% are not drawn.""",
    data=data,
    numbers=table,
    scenarios=s,
    parameters={"steps": steps, "schemes": list(JUDGE)},
)
