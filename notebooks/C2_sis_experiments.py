# %% [markdown]
# # C2. An SIS model with Lévy jumps: experiments
#
# The paper of Naim, Lahmidi and Namir (2019) has two worked examples and no figures. These are ours. They
# show what [the claims](C1_sis_claims.ipynb) prove: shocks can end an epidemic, paths leave the set $\Delta$,
# and noise on the susceptibles moves a threshold that $R_{\text{jump}}$ takes to be fixed.
#
# The bounds drawn here are formulas, and everything else is simulated unless it is called exact. We use the
# `positive` scheme throughout, so that $\ln I$ is defined. A ± is one standard error over independent paths,
# and leaves out the bias of the time step except for $\lambda$, where it is extrapolated away.

# %% tags=["parameters"]
# Parameters: set any of these here or through papermill. None keeps the default.
scenario = None  # a built-in name or a YAML file; None runs the notebook's own choices
profile = None  # "default", or "paper" for larger ensembles
out = None  # a folder to save the figures in
model = None
marks = None
Lambda = None
beta = None
b = None
B = None
d = None
a = None
gamma = None
p = None
alpha_1 = None
alpha_2 = None
alpha_3 = None
sigma_1 = None
sigma_2 = None
mu_Y = None
q_1 = None
q_2 = None
S = None
I = None
scheme = None
reflect = None
horizon = None
step = None
paths = None
seed = None
extinction_level = None

# %%
from tyclv_support.notebook import start

run = start("C2_sis_experiments", globals(), model="sis")

# %% [markdown]
# ## The scenarios and the bounds
#
# `sis-extinction` is Example 5.1 and `sis-persistence` is Example 5.2. The paper gives no start, so ours is a
# point of $\Delta$. A scenario of your own takes the place of both.
#
# The notation is that of the claims. $K$ is the disease-free population, $g$ the rate of infection there, and
# $D$ the rate at which $\ln I$ falls without it, so $R_{\text{jump}} = g/D$. The companion's threshold
# $R_1 = g_1/D$ also counts the noise on $S$. Theorem 4.1 puts the long-run average of $I$ between $I^\ast$
# and $J^\ast$; the bounds that we could prove are $I_1$ and $J_1$.

# %% tags=["experiment"]
import numpy as np
import sympy as sp
from scipy import integrate, optimize, stats

import tyclv_support as ty
from tyclv_support.models.sis import (
    B,
    I,
    Lambda,
    S,
    a,
    alpha_1,
    alpha_2,
    alpha_3,
    b,
    beta,
    d,
    f,
    gamma,
    mark_symbols,
    p,
    sigma_1,
)
from tyclv_support.plots import style
from tyclv_support.plots.bounds import draw_bounds
from tyclv_support.plots.dynamics import draw_state, legend_below, plotted_data
from tyclv_support.plots.growth import draw_estimates

first = run.scenario("sis-extinction", paths=run.size(512, 10000)).replace(scheme="positive")
second = run.scenario("sis-persistence").replace(scheme="positive", paths=run.size(128, 2048))
run.parameter_table(run.scenarios("sis-extinction", "sis-persistence"))

m = d + B - b
K = Lambda / m


def theory(s):
    """The thresholds and bounds of a scenario. A bound on the average is nan where it is not offered."""
    paper, marks = s.model.thresholds, mark_symbols(len(s.model.jumps))
    g = f.subs({S: K, I: 0})
    D = g - paper["thm3_1_bound"]
    m_1 = m + sigma_1**2 / 2 + sum(rate * (size - sp.log(1 + size)) for rate, size, _ in marks)
    g_1 = beta * Lambda / (m_1 + alpha_1 * Lambda)
    formulas = {
        "R_jump": paper["R_jump"], "R_1": g_1 / D, "D": D, "g - D": paper["thm3_1_bound"], "g_1 - D": g_1 - D,
        "I_star": paper["I_star"], "J_star": paper["J_star"],
        "I_1": (1 - D / g_1) / (alpha_2 + g_1 * alpha_3 / beta + g_1 / Lambda),
        "J_1": Lambda / (m + a) * sp.Min(1, (1 + alpha_1 * K) * (1 - D / g)),
    }  # fmt: skip
    values = {name: float(s.evaluate(formula)) for name, formula in formulas.items()}
    for bound, threshold in {"I_star": "R_jump", "J_star": "R_jump", "J_1": "R_jump", "I_1": "R_1"}.items():
        if not values[threshold] > 1:
            values[bound] = np.nan
    return values


def columns(rows):
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def offered(bound):
    return bound if np.isfinite(bound) else None


# %% [markdown]
# ## With and without jumps
#
# In Example 5.1 a shock raises the number infected by 70%. It seems odd that this should end an epidemic.
# The reason is the compensation: to keep the mean unchanged, $I$ decays at an extra rate 0.7 between shocks,
# while each shock adds only $\ln 1.7 \approx 0.53$ to $\ln I$. The difference is $\varpi$.
#
# The lower panels test Theorem 2.2, which says that $S + I$ never passes $K$. The engine looks for a crossing
# at every step.

# %% tags=["experiment"]
calm = first.replace(**{jump.rate.name: 0 for jump in first.model.jumps})
observed = {"ln_I": sp.log(I), "N": S + I}
pair = {
    title: ty.simulate(s, records=250, observe=observed, passage=S + I > K)
    for title, s in {"without jumps": calm, "with jumps": first}.items()
}

figure, axes = style.subplots(2, 2, height=4.6, sharex=True, sharey="row")
rows, FINAL = [], r"final mean $\ln I$"
for (top, bottom), (title, ensemble) in zip(axes.T, pair.items(), strict=True):
    s, known = ensemble.scenario, theory(ensemble.scenario)
    colour = style.COLOURS["persistence" if known["R_jump"] > 1 else "extinction"]
    draw_state(top, "ln_I", ensemble, colour=colour)
    draw_state(bottom, "N", ensemble, colour=colour)
    draw_bounds(bottom, ensemble.times, {"$K$": s.evaluate(K)}, "paper")
    if known["R_jump"] < 1:
        draw_bounds(
            top, ensemble.times, {"": ensemble.mean["ln_I"][0] + known["g - D"] * ensemble.times}, "paper"
        )
    top.set_title(title)
    bottom.set(title=title, xlabel=style.time_label(s.model))
    left = np.isfinite(ensemble.passage_time).sum()
    rows.append(
        {
            "run": title,
            r"$R_{\text{jump}}$": known["R_jump"],
            "$R_1$": known["R_1"],
            FINAL: run.quote(f"{title}.lnI", ensemble.mean["ln_I"][-1], error=ensemble.stderr("ln_I")[-1]),
            "median final $I$": np.median(ensemble.final["I"]),
            "paths that pass $K$": f"{left} of {s.paths}",
        }
    )
axes[0, 0].set_ylabel(r"$\ln I$")
axes[1, 0].set_ylabel("$S + I$ (individuals)")
style.letter(axes)
legend_below(figure, axes[1, 1])
run.figure(
    figure,
    "jumps",
    caption=f"""The scenario {run.text(first.name)}, with its jumps off and on: {first.paths} paths at step
        {first.step:g}. The mean of $\\ln I$ ends at {rows[0][FINAL]} without jumps, and at {rows[1][FINAL]}
        with them. Where $R_{{\\text{{jump}}}} < 1$, the upper panel has a line with the slope $g - D$ of
        Theorem 3.1. With jumps, {rows[1]["paths that pass $K$"]} paths pass $S + I = K$ by the horizon.
        A ± is one standard error.""",
    data=[
        {"run": title} | block
        for title, ensemble in pair.items()
        for block in plotted_data([ensemble], None, list(observed))
    ],
    numbers=rows,
    scenarios=[calm, first],
)

# %% [markdown]
# ## Time averages against $I^\ast$ and $J^\ast$
#
# Theorem 4.1 is about $\langle I \rangle = t^{-1}\int_0^t I\,ds$ along a single path. On the left it settles
# as $t$ grows. On the right we estimate its limit for several $\beta$, from the second half of each path, so
# that the start is forgotten.


# %% tags=["experiment"]
def whole_paths(s, quantity=I):
    ensemble = ty.simulate(s, records=1000, samples=s.paths, observe={"quantity": quantity})
    return ensemble.times, ensemble.samples["quantity"]


def late_average(s, quantity=I):
    """The average over the second half of the run, and its standard error over the paths."""
    times, values = whole_paths(s, quantity)
    averages = values[:, times >= times[-1] / 2].mean(axis=1)
    return {"average": averages.mean(), "stderr": stats.sem(averages)}


def draw_four_bounds(panel, x, known):
    draw_bounds(panel, x, {r"$I^\ast$": known["I_star"], r"$J^\ast$": known["J_star"]}, "paper")
    draw_bounds(panel, x, {"$I_1$": known["I_1"], "$J_1$": known["J_1"]}, "companion")


def beside_bounds(name, row):
    return {
        r"$I^\ast$": offered(row["I_star"]),
        "$I_1$": offered(row["I_1"]),
        "average of $I$": run.quote(name, row["average"], error=row["stderr"]),
        "$J_1$": offered(row["J_1"]),
        r"$J^\ast$": offered(row["J_star"]),
    }


# %% tags=["experiment"]
times, infected = whole_paths(second)
running = integrate.cumulative_trapezoid(infected, times) / times[1:]
low, median, high = np.quantile(running, [0.05, 0.5, 0.95], axis=0)

factors = np.array([0.5, 0.7, 1, 1.5, 2, 3])
varied = [second.replace(beta=factor * second.values["beta"]) for factor in factors]
rows = [{"beta": s.values["beta"]} | theory(s) | late_average(s) for s in varied]
by_beta, own = columns(rows), rows[2]

figure, axes = style.subplots(1, 2, height=3.3, sharey=True)
axes[0].fill_between(times[1:], low, high, color=style.BLUE, alpha=0.2, lw=0, label="5–95% of paths")
axes[0].plot(times[1:], median, color=style.BLUE, label="median path")
draw_four_bounds(axes[0], times, own)
axes[0].set(title="along the paths", xlabel=style.time_label(second.model), ylabel=r"time average of $I$")
draw_estimates(axes[1], by_beta["beta"], by_beta["average"], 1.96 * by_beta["stderr"], color=style.BLUE)
draw_four_bounds(axes[1], by_beta["beta"], by_beta)
axes[1].set(title="in the long run", xlabel=style.axis_label(second.model, beta))
if own["R_jump"] > 1:
    axes[0].set_yscale("log")
axes[0].margins(x=0, y=0.1)
style.letter(axes)
legend_below(figure, axes[0])

finding = r"Here $R_{\text{jump}} \leq 1$, so Theorem 4.1 offers no bounds."
if own["R_jump"] > 1:
    place = "inside" if own["I_star"] <= own["average"] <= own["J_star"] else "outside"
    top = run.quote("Jstar", own["J_star"]) if np.isfinite(own["J_star"]) else "infinity"
    average = run.quote("average", own["average"], error=own["stderr"])
    finding = f"""At the scenario's own $\\beta$ the late average, {average}, lies {place} the paper's
        interval, from {run.quote("Istar", own["I_star"])} to {top}. The bounds are on the limit, which a
        finite run only approaches."""
run.figure(
    figure,
    "averages",
    caption=f"""Time averages of $I$ in the scenario {run.text(second.name)}, from {second.paths} paths; bars
        are 95% intervals. {finding}""",
    data=[
        {"panel": "a", "time": times[1:], "q05": low, "q50": median, "q95": high},
        {"panel": "b"} | by_beta,
    ],
    numbers=[
        {r"$\beta$": row["beta"], r"$R_{\text{jump}}$": row["R_jump"]}
        | beside_bounds(f"beta{k}.average", row)
        for k, row in enumerate(rows)
    ],
    scenarios=second,
    parameters={"beta": by_beta["beta"]},
)

# %% [markdown]
# ## The true exponent, as the noise on $S$ grows
#
# While the infection is rare, $S$ follows its own linear equation and has a stationary law with mean $K$. A
# small infection then grows at the rate
#
# $$
# \lambda = \mathbb E f(S, 0) - D, \qquad g_1 - D \leq \lambda \leq g - D .
# $$
#
# Both bounds are Jensen's inequality: $f$ is concave in $S$ and convex in $1/S$. The upper one is that of
# Theorem 3.1, and it does not move with $\sigma_1$. If $S$ does not jump, its law is inverse gamma, with
# shape $1 + 2m/\sigma_1^2$ and scale $2\Lambda/\sigma_1^2$, and one integral gives $\lambda$ exactly. We draw
# that curve as a check on the simulation, which keeps the jumps of $S$.


# %% tags=["experiment"]
def exact_exponent(s, noise):
    """lambda if S does not jump, by the midpoint rule over the quantiles of its stationary law."""
    stationary = s.evaluate(K)
    if noise > 0 and stationary > 0:
        law = stats.invgamma(1 + 2 * s.evaluate(m) / noise**2, scale=2 * s.values["Lambda"] / noise**2)
        stationary = law.ppf((np.arange(2000) + 0.5) / 2000)
    return np.mean(s.evaluate(f, S=stationary, I=0)) - loss


loss = own["D"]
# If f hardly saturates, its mean can be simulated only while S has a finite variance.
strongest = 2 if second.evaluate(alpha_1 * K) >= 1 else np.sqrt(second.evaluate(m))
noises = np.linspace(0, strongest, run.size(9, 21))
growth = ty.sweep(
    second,
    {"sigma_1": noises},
    measure=["growth_rate"],
    growth_paths=run.size(128, 1024),
    growth_steps=run.size(20_000, 200_000),
)
varied = [second.replace(sigma_1=noise) for noise in noises]
rows = [row | theory(s) | late_average(s) for row, s in zip(growth, varied, strict=True)]
by_noise = columns(rows)
margin = 1.96 * by_noise["growth_rate_stderr"] + np.abs(by_noise["growth_rate_step_bias"])
fine = np.linspace(0, noises[-1], 41)
exact = np.array([exact_exponent(second, noise) for noise in fine])
curves = columns([theory(second.replace(sigma_1=noise)) for noise in fine])

# %% tags=["experiment"]
figure, axes = style.subplots(1, 2, height=3.3, sharex=True)
axes[0].axhline(0, color=style.GREY, lw=0.5)
axes[0].plot(fine, exact, color=style.COLOURS["exact"], lw=0.9, label="exact if $S$ does not jump")
draw_bounds(axes[0], fine, {"$g - D$": curves["g - D"]}, "paper")
draw_bounds(axes[0], fine, {"$g_1 - D$": curves["g_1 - D"]}, "companion")
draw_estimates(axes[0], noises, by_noise["growth_rate"], margin, color=style.BLUE, ls="", label="simulated")
axes[0].set(title="growth of a small infection", ylabel=r"$\lambda$ (1/time)")
draw_estimates(axes[1], noises, by_noise["average"], 1.96 * by_noise["stderr"], color=style.BLUE)
draw_bounds(axes[1], fine, {r"$I^\ast$": curves["I_star"]}, "paper")
draw_bounds(axes[1], fine, {"$I_1$": curves["I_1"]}, "companion")
axes[1].set(title="the full model in the long run", ylabel="time average of $I$")
for panel in axes:
    panel.set_xlabel(style.axis_label(second.model, sigma_1))
    panel.margins(y=0.1)
style.letter(axes)
legend_below(figure, axes[0])

dying = noises[by_noise["growth_rate"] + margin < 0]
finding = "The exponent is not shown to be negative anywhere on this grid."
if dying.size:
    finding = f"The exponent is first negative on this grid at $\\sigma_1$ = {run.quote('dying', dying[0])}."
if exact[0] > 0 > exact[-1]:
    critical = optimize.brentq(lambda noise: exact_exponent(second, noise), 0, fine[-1])
    finding += f" The exact curve crosses zero at {run.quote('critical', critical)}."
run.figure(
    figure,
    "exponent",
    caption=f"""The scenario {run.text(second.name)} as $\\sigma_1$ grows; $R_{{\\text{{jump}}}}$ is
        {run.quote("Rjump", own["R_jump"])} throughout. {finding} Bars are 95% intervals.""",
    data=[
        {"series": "simulated"} | by_noise,
        {"series": "formulas", "sigma_1": fine, "exact": exact} | curves,
    ],
    numbers=[
        {
            r"$\sigma_1$": row["sigma_1"],
            "$R_1$": row["R_1"],
            r"$\lambda$": run.quote(f"noise{k}.lambda", row["growth_rate"], error=row["growth_rate_stderr"]),
            "exact if $S$ does not jump": exact_exponent(second, row["sigma_1"]),
            "average of $I$": run.quote(f"noise{k}.average", row["average"], ".4f", error=row["stderr"]),
            r"$I^\ast$": offered(row["I_star"]),
        }
        for k, row in enumerate(rows)
    ],
    scenarios=second,
    parameters={"sigma_1": noises},
)

# %% [markdown]
# ## The counterexample to $J^\ast$
#
# The claims prove that the long-run average of $I$ is at least 600, and so above $J^\ast$, at one point with
# very strong noise on $I$. We simulate that point, whatever your scenario is, and it holds a warning. The
# average of $I$ is carried by bursts so rare and so tall that no feasible run sees them, so the plain
# estimate is far too low, and its standard error does not show it.
#
# The tail says how rare. Let $c = d + B - bp + a + \gamma$. In a tall burst $f$ is negligible, and $I$ is a
# geometric Brownian motion with drift $-c$. The share of time that it spends above a high level $x$ then
# falls as $x^{-1 - \varepsilon}$, with $\varepsilon = 2c/\sigma_2^2$, and the part of the mean that comes
# from above $x$ falls only as $x^{-\varepsilon}$. This is an approximation, and the proof does not use it.
#
# There is a better estimate. Integrate the equation for $I$: since $I(t)$ and its martingale are $o(t)$,
# $\langle fI \rangle / c - \langle I \rangle \to 0$ almost surely. Saturation caps the incidence $fI$ at
# $\beta S/\alpha_2$ however tall a burst is, so $\langle fI \rangle / c$ settles far sooner. It is this
# estimate that should be compared with $J^\ast$.

# %% tags=["experiment"]
bursty = ty.load_scenario("sis-persistence").replace(
    Lambda=1000, beta=100, d=1, b=0.01, B=0.01, a=0.01, gamma=0.01, p=0.5, alpha_1=1, alpha_2=5, alpha_3=0,
    sigma_1=0.1, sigma_2=10, q_1=0, q_2=0, S=500, I=100,
    scheme="positive", horizon=10, step=1e-4, paths=run.size(128, 4096),
)  # fmt: skip
c = d + B - b * p + a + gamma
estimates = {r"$\langle I \rangle$": I, r"$\langle fI \rangle / c$": f * I / c}
rows = []
for k, (title, quantity) in enumerate(estimates.items()):
    late = late_average(bursty, quantity)
    estimate = run.quote(f"bursty{k}", late["average"], error=late["stderr"])
    rows.append({"estimator": title, "late average": estimate, r"$J^\ast$": theory(bursty)["J_star"]})
run.table(rows)
epsilon = 2 * bursty.evaluate(c) / bursty.values["sigma_2"] ** 2
run.say(
    rf"""Here $\varepsilon$ = {run.quote("epsilon", epsilon)}. To halve what the plain estimate misses, a run
    must see bursts about {run.quote("decades", np.log10(2) / epsilon, ".0f")} powers of ten taller."""
)

# %% [markdown]
# ## Several kinds of shock
#
# The paper lets the size of a jump depend on a mark $u$, though its examples use one size. Here Example 5.1
# gets two marks, each at half the rate: one raises $I$ by 70% and the other cuts it by 70%. The compensated
# shocks still have mean zero, and the same variance. But $q - \ln(1 + q)$ is larger for a fall than for an
# equal rise, so $\varpi$ grows. The variance alone does not say what shocks will do.

# %% tags=["experiment"]
one = ty.load_scenario("sis-extinction")
two = one.replace(marks=2, mu_u1=0.5, q_1_u1=0.03, q_2_u1=0.7, mu_u2=0.5, q_1_u2=-0.03, q_2_u2=-0.7)
rows = []
for title, s in {"rises": one, "rises and falls": two}.items():
    known, rate = theory(s), ty.growth_rate(s, paths=run.size(256, 2048), steps=run.size(50_000, 200_000))
    rows.append(
        {
            "shocks": title,
            r"$\varpi$": s.evaluate(s.model.thresholds["varpi"]),
            r"$R_{\text{jump}}$": known["R_jump"],
            "$g_1 - D$": f"{known['g_1 - D']:.4f}",
            r"$\lambda$": run.quote(f"{title}.lambda", rate.value, error=rate.stderr),
            "$g - D$": f"{known['g - D']:.4f}",
        }
    )
run.table(rows)

# %% [markdown]
# ## What the experiments add
#
# At the paper's own parameters the noise on $S$ is slight, and $R_{\text{jump}}$ is an accurate threshold,
# although paths do leave $\Delta$. With more noise on $S$ it errs on the safe side: $R_{\text{jump}} < 1$
# still guarantees extinction, but the infection can also die out when it is well above 1. In the built-in
# runs the sign of $\lambda$ is what decides. That it always does, we have not proved.
