# %% [markdown]
# # 7c. Numerical results: extinction and persistence
#
# [Notebook 7b](07b_threshold.ipynb) found the growth rate $\lambda$, whose sign says whether a *small*
# infection invades. Here we follow outbreaks of ordinary size in the full model (6), and ask four questions.
# Do they fade at the rate $\lambda$? Can noise alone end one? How long does that take? And what is left of
# the threshold when infected vectors keep arriving? Everything is simulated, over a finite time, except for
# one lower bound in the last part, which is proved.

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

run = start("07c_extinction_and_persistence", globals())

# %% [markdown]
# ## The scenarios
#
# We use `threshold`; the same with twice the noise, *doubled-noise*; and *slow-replanting*, the set behind
# the map of [notebook 7b](07b_threshold.ipynb), in which infectious plants are seldom replanted. A scenario
# of your own takes the place of all three; a single key that you set is laid over each.
#
# The experiments need a few things, whatever the scenario says. Extinction needs a disease-free state, so
# $\theta = 0$ until the last part. Logarithms need positive states, hence the `positive` scheme, the `scaled`
# noise that it requires, and some infected plants at the start. Error bars need enough paths.

# %% tags=["experiment"]
import numpy as np
import sympy as sp
from matplotlib.ticker import LogLocator
from scipy.stats import binomtest

import tyclv_support as ty
from tyclv_support.models.tomato import I_p, I_v, L_p, N_p, N_v
from tyclv_support.plots import style
from tyclv_support.plots.dynamics import draw_state, legend_below, plotted_data
from tyclv_support.plots.growth import draw_estimates, draw_exponent, in_percent, name_level
from tyclv_support.plots.survival import draw_extinction_times, draw_survival, survival_data
from tyclv_support.simulation.results import Trajectory
from tyclv_support.studies.equilibria import infection_floor

NOISES = ("sigma_L", "sigma_I", "sigma_v")
EFFORT = {"paths": run.size(256, 1024), "steps": run.size(40_000, 100_000)}
CHOICES = {
    "threshold": {},
    "doubled-noise": dict.fromkeys(NOISES, 0.2),
    "slow-replanting": {"beta_p": 0.04, "beta_v": 0.04, "b": 0.2, "r_1": 0.1, "r_2": 0.002}
    | dict(zip(NOISES, (0.3, 0.05, 0.3), strict=True)),
}

asked = {}
for name, changes in CHOICES.items():
    case = run.scenario("threshold", step=run.size(0.2, 0.1), paths=run.size(1024, 5120), **changes)
    if case not in asked.values():
        asked[name] = case

cases, overruled = [], {}
for name, case in asked.items():
    needs = {"theta": 0, "noise": "scaled", "paths": max(case.paths, 64)}
    if case.values["L_p"] + case.values["I_p"] == 0:
        needs |= {"S_p": 0.98 * case.values["S_p"], "I_p": 0.02 * case.values["S_p"]}
    overruled |= {key: value for key, value in needs.items() if case.as_dict()[key] != value}
    cases.append(case.replace(**needs, scheme="positive", name=name if len(asked) > 1 else case.name))

run.parameter_table(cases)
if overruled:
    run.say(
        "In place of your values: " + ", ".join(f"`{key}: {value}`" for key, value in overruled.items()) + "."
    )

# %% [markdown]
# ## Fading and persisting
#
# Theorem 3 is about $\frac1t\ln(L_p + I_p)$, and its proof ends by bounding the limit with
#
# $$
# \frac{\beta_p^2}{2\sigma_L^2} + \frac{r_2^2}{2\sigma_I^2} + 2\beta_p - r_1 .
# $$
#
# What should we expect of that quantity? If the infection fades, it ends up small, the linear equation takes
# over, and the limit is $\lambda$. If it persists, it cannot go on growing at the rate $\lambda$, because the
# plants run out: the logarithm levels off, and dividing by $t$ sends it to zero. Either way the
# approach is slow, since the starting value lingers as a term in $1/t$. The slope of the logarithm over the
# second half of the run is free of that term, so it is the sharper number.

# %% tags=["experiment"]
OBSERVE = {"plants": L_p + I_p, "log_plants": sp.log(L_p + I_p)}
outbreaks = []
for case in cases:
    growth = ty.growth_rate(case, **EFFORT)
    if growth.value * case.horizon < -500:
        case = case.replace(horizon=-500 / growth.value)
        run.say(f"This figure stops at {case.horizon:.4g} days, before the infection underflows.")
    ensemble = ty.simulate(case, records=100, samples=min(case.paths, 5120), observe=OBSERVE)
    ode = ty.solve_ode(case, records=100)
    ode = Trajectory(case, ode.times, {"plants": ode["L_p"] + ode["I_p"]}, ode.extinction_time)
    outbreaks.append((ensemble, ode, growth, case.evaluate(case.model.thresholds["thm3_plants"])))


def average(values):
    """The mean of independent values, and the half-width of its 95% interval."""
    return values.mean(), 1.96 * values.std(ddof=1) / np.sqrt(len(values))


def margin(growth):
    return growth.interval[1] - growth.value


def describe(ensemble, growth, bound):
    """A sentence and a table row on one outbreak, in words chosen by the numbers."""
    case, half = ensemble.scenario, (len(ensemble.times) - 1) // 2
    logarithm = ensemble.samples["log_plants"]
    slope, spread = average((logarithm[:, -1] - logarithm[:, half]) / (case.horizon - ensemble.times[half]))
    if abs(slope) <= spread + 1e-3 * abs(growth.value) + 1e-12:
        words = "show no trend"
    elif abs(slope - growth.value) <= np.hypot(spread, margin(growth)):
        words = r"change at a rate indistinguishable from $\lambda$"
    else:
        words = f"{'fall' if slope < 0 else 'rise'} at {abs(slope):.2g} per day"
        words += r" (neither zero nor $\lambda$ at the 95% level; the run may be too short to settle)"
    sign = {1: r"$\lambda > 0$", -1: r"$\lambda < 0$", 0: r"the sign of $\lambda$ is undecided"}[growth.sign]
    words = f"In *{run.text(case.name)}*, {sign}, and over the second half the infected plants {words}"
    if slope - spread > bound and bound < 0:
        words += f", whereas the bound is {bound:.3g} per day"
    return words + ".", {
        "scenario": run.text(case.name),
        "$R_0$": ty.reproduction_number(case),
        r"$\lambda$": run.quote(f"{case.name}.lambda", growth.value, "z.5f", error=margin(growth)),
        "late slope": run.quote(f"{case.name}.slope", slope, "z.5f", error=spread),
        "bound": run.quote(f"{case.name}.bound", bound) if np.isfinite(bound) else "not finite",
        "meets Theorem 3": bool(case.evaluate(case.model.thresholds["thm3_met"])),
    }


# %% tags=["experiment"]
figure, axes = style.subplots(2, len(cases), height=4.5, sharex="col", squeeze=False)
data = []
for (top, bottom), (ensemble, ode, growth, bound) in zip(axes.T, outbreaks, strict=True):
    colour = {1: style.COLOURS["persistence"], -1: style.COLOURS["extinction"], 0: style.GREY}[growth.sign]
    draw_state(top, "plants", ensemble, ode, colour=colour)
    draw_exponent(bottom, ensemble, "log_plants", growth, bound, colour=colour)
    top.set(title=style.plain(ensemble.scenario.name), ylim=(0, None))
    bottom.set_xlabel(style.time_label(ensemble.scenario.model))
    data += [
        {"scenario": ensemble.scenario.name} | block for block in plotted_data([ensemble], ode, [*OBSERVE])
    ]
axes[0, 0].set_ylabel("infected plants $L_p + I_p$")
axes[1, 0].set_ylabel(r"$\ln(L_p + I_p)\,/\,t$ (per day)")
style.letter(axes[0])
legend_below(figure, axes[0, 0])

sentences, rows = zip(*(describe(e, growth, bound) for e, _, growth, bound in outbreaks), strict=True)
run.figure(
    figure,
    "extinction_and_persistence",
    caption=rf"""Infected plants (top), and their exponent against $\lambda$ and the bound from the proof of
        Theorem 3 (bottom; an arrow means off the scale). {" ".join(sentences)} Each column has
        {cases[0].paths} paths at step {cases[0].step:g}, with the parameters tabulated above. The ± and the
        band round $\lambda$ are 95% intervals; the slope's leaves out the bias of the step.""",
    data=data,
    numbers=rows,
    scenarios=[ensemble.scenario for ensemble, *_ in outbreaks],
)

# %% [markdown]
# ## Extinction by noise alone
#
# Keep every rate of the first scenario, so that $R_0$ and the ODE do not change, and turn up the three noise
# intensities together. If $\lambda$ is the right threshold for outbreaks of ordinary size too, the infection
# should collapse near the noise at which $\lambda$ changes sign. Over a finite time the collapse cannot be
# sharp: where $\lambda$ is close to zero, a path takes very long to show which way it is going.

# %% tags=["experiment"]
base = cases[0]
if not 1 < (r0 := ty.reproduction_number(base)) < np.inf:
    if 0 < r0 <= 1:
        repair = {key: base.values[key] * 1.25 / r0 for key in ("beta_p", "beta_v")}
    else:
        ours = ty.load_scenario("threshold").values
        repair = {key: ours[key] for key in ("beta_p", "beta_v", "b", "r_1", "r_2", "gamma")}
    base = base.replace(**repair)
    run.say(
        f"The next two figures need a finite $R_0 > 1$, and yours is {r0:.3g}. They use "
        + ", ".join(f"`{key}: {value:.4g}`" for key, value in repair.items())
        + "."
    )
noise_free = ty.growth_rate(base.replace(**dict.fromkeys(NOISES, 0))).value
loudest = max(base.values[key] for key in NOISES)
shape = {key: base.values[key] / loudest if loudest else 1.0 for key in NOISES}


def with_noise(sigma):
    return base.replace(**{key: sigma * part for key, part in shape.items()})


# One class alone would cross at the square root of 2 lambda. Go well beyond that, and further if need be.
for factor in (2, 3, 5, 8):
    top = float(f"{factor * np.sqrt(2 * noise_free):.2g}")
    if ty.growth_rate(with_noise(top), paths=64, steps=20_000).value < -noise_free / 2:
        break
sigmas = np.linspace(0, top, 13)
ladder = [with_noise(sigma) for sigma in sigmas]
growths = [ty.growth_rate(case, **EFFORT) for case in ladder]
ensembles = [ty.simulate(case, records=1, samples=0, observe={"share": (L_p + I_p) / N_p}) for case in ladder]

rates, margins = np.transpose([(growth.value, margin(growth)) for growth in growths])
means, spreads = np.transpose([average(e.final["share"]) for e in ensembles])
bands = np.transpose([e.bands["share"][:, -1] for e in ensembles])
below = [
    np.max([e.final[x.name] for x in base.model.infected], axis=0) < base.extinction_level for e in ensembles
]
gone = np.mean(below, axis=1)
gone_interval = np.transpose([binomtest(int(b.sum()), b.size).proportion_ci(method="wilson") for b in below])


def crossing(values):
    """The noise at which the values first turn negative, or nan. They are nearly linear in its square."""
    k = np.argmax(values < 0)
    return np.sqrt(np.interp(0, values[[k, k - 1]], sigmas[[k, k - 1]] ** 2)) if k else np.nan


critical, earliest, latest = (crossing(rates + side * margins) for side in (0, -1, 1))

# %% tags=["experiment"]
figure, axes = style.subplots(1, 3, height=2.6, sharex=True)
draw_estimates(axes[0], sigmas, rates, margins, color=style.GREEN)
axes[0].axhline(0, color=style.GREY, lw=0.5)
axes[0].set(title="growth rate", ylabel=r"$\lambda$ (per day)")
for k, alpha in ((0, 0.14), (1, 0.22)):
    axes[1].fill_between(sigmas, bands[k], bands[-1 - k], color=style.VERMILION, alpha=alpha, lw=0)
draw_estimates(axes[1], sigmas, means, spreads, color=style.VERMILION)
axes[1].set(title="infected plants", ylabel="$(L_p + I_p)/N_p$ at the horizon", ylim=(0, None))
calm = ty.solve_ode(base, records=1)
ode_share = (calm["L_p"] + calm["I_p"])[-1] / base.constants["N_p"]
for panel, level, words in ((axes[0], noise_free, "no noise"), (axes[1], ode_share, "ODE")):
    panel.axhline(level, color=style.COLOURS["ode"], lw=0.9, ls=(0, (4, 2)))
    name_level(panel, level, words, style.COLOURS["ode"], below=True)
draw_estimates(axes[2], sigmas, gone, np.abs(gone_interval - gone), color=style.BLUE)
axes[2].set(
    title="paths near extinction",
    ylabel=f"infected classes all below {base.extinction_level:g}",
    ylim=(-0.03, 1.03),
)
for panel in axes:
    panel.set_xlabel(r"noise $\sigma$ (per $\sqrt{\mathrm{day}}$)")
    if np.isfinite(critical):
        panel.axvline(critical, color=style.GREEN, lw=0.8, ls=":")
if np.isfinite(critical):
    axes[0].annotate(r"$\lambda = 0$", (critical, 0), (4, 3), textcoords="offset points", color=style.GREEN)
for panel in axes[1:]:
    in_percent(panel.yaxis)
style.letter(axes)

if np.isfinite(latest):
    finding = rf"""Noise reverses the sign of $\lambda$ at $\sigma$ = {run.quote("critical", critical, ".3f")}
        (dotted; interval {earliest:.3f} to {latest:.3f})"""
else:
    finding = r"In this range noise is not seen to reverse the sign of $\lambda$"
intensities = ", ".join({0: "0", 1: r"\sigma"}.get(part, rf"{part:.3g}\sigma") for part in shape.values())
run.figure(
    figure,
    "noise_induced_extinction",
    caption=rf"""{finding}, while $R_0$ stays at {run.quote("r0", ty.reproduction_number(base))}. From no
        noise to $\sigma = {sigmas[-1]:g}$, the mean share of infected plants at day {base.horizon:g} goes
        from {means[0]:.1%} to {run.quote("loudest.share", means[-1], ".1%")}, and the share of paths with
        every infected class below {base.extinction_level:g} from {gone[0]:.0%} to
        {run.quote("loudest.gone", gone[-1], ".0%")}. The scenario is {run.text(base.name)} with
        $(\sigma_L, \sigma_I, \sigma_v) = ({intensities})$, and {base.paths} paths a point. Bars are 95%
        intervals; the shading holds the middle 50% and 90% of the paths.""",
    data={"sigma": sigmas, "lambda": rates, "lambda_margin": margins, "share": means, "share_margin": spreads}
    | dict(zip(("q05", "q25", "q50", "q75", "q95"), bands, strict=True))
    | {"gone": gone, "gone_low": gone_interval[0], "gone_high": gone_interval[1]},
    numbers=[
        {
            r"$\sigma$": sigmas[k],
            r"$\lambda$": f"{rates[k]:.5f} ± {margins[k]:.5f}",
            "infected plants": f"{means[k]:.1%} ± {spreads[k]:.1%}",
            "paths below the level": f"{gone[k]:.1%}",
        }
        for k in range(0, len(sigmas), 3)
    ],
    scenarios=base,
    parameters={"sigma": sigmas, "noise_ratios": shape},
)

# %% [markdown]
# ## How long does extinction take?
#
# The states are continuous, and never reach zero. So we call a path extinct the first time that every
# infected class is below `extinction_level`, by default one individual. A path that has not got there by the
# horizon is *censored*: we know only that its time is longer. Averaging the others would understate the
# wait, so we draw the share still infected, which censoring does not bias, and quote the median.
#
# A real population would not come back from less than one individual, but the equation can. This is why a
# path may count as extinct here even where $\lambda > 0$, and the table counts those that were back above the
# level at the horizon.

# %% tags=["experiment"]
SHOWN = {4: style.VERMILION, 5: style.ORANGE, 7: style.GREEN, 12: style.BLUE}  # rungs of the ladder above


def median_time(ensemble):
    """The median and its 95% interval from order statistics, in which a censored time counts as long."""
    times, n = np.sort(ensemble.extinction_time), ensemble.scenario.paths
    ranks = [(n - 1) // 2, int(n / 2 - 0.98 * np.sqrt(n)) - 1, int(np.ceil(n / 2 + 0.98 * np.sqrt(n)))]
    median, low, high = (f"{t:.0f}" if t >= 10 else f"{t:.2g}" for t in times[ranks])
    if median == "nan":
        return "beyond the horizon"
    return f"{median} days ({low} to {high.replace('nan', 'beyond the horizon')})"


figure, (curves, bars) = style.subplots(1, 2, height=3.1, width_ratios=(1.15, 1))
rows, data = [], []
for k, colour in SHOWN.items():
    sign = {1: "> 0", -1: "< 0", 0: r"\approx 0"}[growths[k].sign]
    draw_survival(curves, ensembles[k], colour=colour, label=rf"$\sigma = {sigmas[k]:.3g}$, $\lambda {sign}$")
    reached = ~np.isnan(ensembles[k].extinction_time)
    data.append({"sigma": sigmas[k]} | survival_data(ensembles[k]))
    rows.append(
        {
            r"$\sigma$": sigmas[k],
            "median (95% interval)": run.quote(f"median.{k}", median_time(ensembles[k])),
            "censored": int(np.sum(~reached)),
            "extinct": int(reached.sum()),
            "of those, back at the horizon": int(np.sum(reached & ~below[k])),
        }
    )
first, _, third, last = SHOWN
data.append({"sigma": sigmas[third]} | draw_extinction_times(bars, ensembles[third], colour=SHOWN[third]))
curves.set_title("waiting for extinction")
bars.set_title(rf"extinction times at $\sigma = {sigmas[third]:.3g}$")
style.letter([curves, bars])
legend_below(figure, curves)

at_once = max(base.start[x.name] for x in base.model.infected) < base.extinction_level
run.figure(
    figure,
    "extinction_times",
    caption=rf"""{"The start is already below the level, so every time is zero." if at_once else ""}
        The median time until every infected class is below {base.extinction_level:g} is
        {median_time(ensembles[first])} at $\sigma = {sigmas[first]:.3g}$, and
        {median_time(ensembles[last])} at $\sigma = {sigmas[last]:.3g}$. Of {base.paths} paths,
        {rows[0]["censored"]} and {rows[-1]["censored"]} are censored at day {base.horizon:g}; arrowheads and
        a hatched bar mark any such paths. The scenario is {run.text(base.name)}, with the noise scaled as in
        the last figure. Brackets are 95% intervals, and each band holds its whole curve with 95%
        confidence. The level is tested once a step, which can only make a time longer.""",
    data=data,
    numbers=rows,
    scenarios=[ladder[k] for k in SHOWN],
)

# %% [markdown]
# ## Infected immigrants remove the threshold
#
# So far $\theta = 0$. If a share $\theta > 0$ of the arriving vectors is infected, there is no disease-free
# state, and no $\lambda$. Take expectations in the last equation of (6). The noise has mean zero and new
# infections are not negative, so
#
# $$
# \frac{d}{dt}\,\mathbb E I_v \ge \theta\mu - \gamma\,\mathbb E I_v,
# \qquad\text{and hence}\qquad
# \liminf_{t\to\infty} \frac{\mathbb E I_v}{N_v} \ge \theta, \quad N_v = \frac\mu\gamma .
# $$
#
# This floor holds for any noise, as long as the states stay non-negative, and
# [notebook 5](05_extinction.ipynb) proves it for the time average of each path too (`companion.floor`). What
# remains of the threshold is the behaviour as $\theta$ shrinks. If the crop sustains the disease, prevalence
# should level off. If it cannot, each arrival starts a chain of infections that ends, and prevalence should
# fall with $\theta$. We average each path over the second half of its run.

# %% tags=["experiment"]
thetas = np.logspace(-4, 0, 9)
SHARES = {"vectors": I_v / N_v, "plants": (L_p + I_p) / N_p}
series = []
for case, (_, _, growth, _) in zip(cases[:2], outbreaks[:2], strict=True):
    # The floor is a limit, so the vectors must have time to forget their start.
    case = case.replace(horizon=max(case.horizon, 20 / case.values["gamma"]))
    found = {"theta": thetas, "floor": [], "unsettled": []}
    for theta in thetas:
        arriving = case.replace(theta=theta)
        paths = ty.simulate(arriving, records=40, samples=min(case.paths, 5120), observe=SHARES).samples
        resting = ty.endemic_state(arriving)
        found["floor"].append(infection_floor(arriving)["I_v"] / case.constants["N_v"])
        for key, share in SHARES.items():
            third, fourth = (part.mean(axis=1) for part in np.array_split(paths[key][:, 21:], 2, axis=1))
            mean, spread = average((third + fourth) / 2)
            ode = arriving.evaluate(share, **resting) if resting else np.nan
            for column, value in ((key, mean), (f"{key}_margin", spread), (f"{key}_ode", ode)):
                found.setdefault(column, []).append(value)
        change, spread = average(fourth - third)  # of the plants, which are the slower
        found["unsettled"].append(abs(change) > 3 * spread / 1.96 + 0.01 * mean)
    series.append((case, growth, {column: np.array(values) for column, values in found.items()}))

# %% tags=["experiment"]
figure, axes = style.subplots(1, 2, height=3.1, sharex=True)
colours = (style.BLUE, style.VERMILION) if series[0][1].sign < 0 else (style.VERMILION, style.BLUE)
for panel, (key, label) in zip(
    axes, (("vectors", "$I_v/N_v$"), ("plants", "$(L_p + I_p)/N_p$")), strict=True
):
    for (case, growth, found), colour in zip(series, colours, strict=False):
        sign = {1: "> 0", -1: "< 0", 0: r"\approx 0"}[growth.sign]
        name = rf"{style.plain(case.name)} ($\lambda {sign}$ at $\theta = 0$)"
        draw_estimates(panel, thetas, found[key], found[f"{key}_margin"], color=colour, label=name)
        panel.plot(thetas, found[f"{key}_ode"], color=style.INK, lw=1.1, ls=(0, (4, 2)), label="ODE")
    panel.set(title=f"infected {key}", ylabel=f"long-run mean of {label}", xscale="log")
    panel.set_xlabel(r"infected share of arriving vectors $\theta$")
    lowest = np.nanmin([found[key], found[f"{key}_ode"]])
    panel.set_yscale("log" if lowest > 1e-12 else "linear")
    if key == "plants" and lowest > max(1e-12, found[key].max() / 200):
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    in_percent(panel.xaxis)
    in_percent(panel.yaxis)
axes[0].plot(thetas, found["floor"], color=style.GREY, lw=1)
axes[0].fill_between(thetas, found["floor"], found["floor"][0], color=style.GREY, alpha=0.15, lw=0)
axes[0].text(
    0.7, 0.25, "ruled out by\nthe floor $\\theta$", transform=axes[0].transAxes, ha="center", color="#555555"
)
style.letter(axes)
legend_below(figure, axes[0])

ceilings = [(f["vectors"] + 3 * f["vectors_margin"] / 1.96) / f["floor"] for *_, f in series]
breaches, unsettled = int(np.sum(np.less(ceilings, 0.999))), sum(f["unsettled"].sum() for *_, f in series)
declines = " ".join(
    rf"""In *{run.text(case.name)}*, cutting $\theta$ from 0.1% to 0.01% takes the infected plants from
    {100 * f["plants"][2]:.3g}% to {100 * f["plants"][0]:.3g}%."""
    for case, _, f in series
)
settling = "At every point the plants' averages over the last two quarters agree, to within chance and 1%."
if unsettled:
    settling = f"At {unsettled} of the points the plants' average is still moving, and is no long-run value."
run.figure(
    figure,
    "infected_immigration",
    caption=rf"""Long-run prevalence against infected immigration, with the ODE's equilibrium. {declines} Of
        the {np.size(ceilings)} estimates for vectors, {run.quote("breaches", breaches or "none")} fall
        short of the floor by more than three standard errors plus 0.1% of it. Each point averages
        {len(paths["plants"])} paths over days
        {case.horizon / 2:.4g} to {case.horizon:.4g}; bars are 95% intervals. {settling}""",
    data=[{"scenario": case.name} | found for case, _, found in series],
    numbers=[
        {"scenario": run.text(case.name), r"$\theta$, the floor": f"{thetas[k]:.2%}"}
        | {f"infected {key}": f"{f[key][k]:.2%} ± {f[f'{key}_margin'][k]:.2%}" for key in SHARES}
        for case, _, f in series
        for k in (0, 4, 8)
    ],
    scenarios=[case for case, *_ in series],
    parameters={"theta": thetas},
)
