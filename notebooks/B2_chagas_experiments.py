# %% [markdown]
# # B2. A multi-host model of Chagas disease: the experiments
#
# Acuña-Zegarra, Díaz-Infante and Olmos-Liceaga's draft, *Stochastic Asymptotic Analysis of a Multi-Host Model
# with Vector Transmission*, simulates its SDE (12) twice: once where the infection dies out, and once where
# it persists. Here we redraw its eight figures with its own scheme, Linear Steklov with reflection, set its
# numbers beside ours, and ask what the scheme gains over Euler-Maruyama.
# [Notebook B1](B1_chagas_claims.ipynb) has the model and the theorems.
#
# The figures are our own simulations. Our copy of the draft has no images, so we follow its captions, and the
# panels may be arranged differently. Nothing here is proved, and ± is always one standard error.

# %% tags=["parameters"]
# Parameters: set any of these here or through papermill. None keeps the default.
scenario = None  # a built-in name or a YAML file; None runs the notebook's own choices
profile = None  # "default", or "paper" for larger ensembles
out = None  # a folder to save the figures in
model = None
H = None
A = None
K = None
mu_h = None
mu_a = None
mu_v = None
Lambda_v = None
z_h = None
z_a = None
pi_h = None
pi_a = None
pi_vh = None
pi_va = None
sigma_zh = None
sigma_za = None
I_h = None
I_a = None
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

run = start("B2_chagas_experiments", globals(), model="chagas")

# %% [markdown]
# ## The two experiments
#
# The parameters are the draft's Tables 2 to 4. The noise of Experiment 1 is unreadable in our copy, and comes
# from the authors' LaTeX source (GitHub, SaulDiazInfante/JournalArticles, e1679d9). There the units of
# $\sigma_{zh}$ and $\sigma_{za}$ are crossed, and we follow the symbols. The draft runs 10,000
# paths at the step $h = 10^{-4}$, and so does `make figures PROFILE=paper`. **The default profile is
# smaller**, with fewer paths and longer steps; the cost of those steps is measured below. A scenario of your
# own takes the place of both experiments.

# %% tags=["experiment"]
import warnings

import numpy as np

import tyclv_support as ty
from tyclv_support.notebook.showing import markdown_table
from tyclv_support.plots import style
from tyclv_support.plots.accuracy import TITLES, draw_series
from tyclv_support.plots.dynamics import legend_below, paths_and_bands, plotted_data
from tyclv_support.plots.spread import draw_estimate, draw_histogram
from tyclv_support.plots.survival import draw_extinction_times

DRAFT_STEP, INFECTED = 1e-4, ["I_h", "I_a", "I_v"]
paths = run.size(1024, 10000)
first = run.scenario("chagas-extinction", paths=paths, step=run.size(5e-4, DRAFT_STEP))
second = run.scenario("chagas-persistence", paths=paths, step=run.size(1e-3, DRAFT_STEP))
model = first.model
run.parameter_table([first] if first == second else [first, second])

# %% tags=["experiment"]
# Figure 8 lowers the noise from (0.00395, 0.00195) to (0.002, 0.001); any other noise is lowered in
# proportion.
quieter = second.replace(
    sigma_zh=second.values["sigma_zh"] / 0.00395 * 0.002, sigma_za=second.values["sigma_za"] / 0.00195 * 0.001
)
one = ty.simulate(first, records=400, samples=1024)
two, calm = (one if s == first else ty.simulate(s, records=200, samples=1024) for s in (second, quieter))
ode_one, ode_two = ty.solve_ode(first, records=400), ty.solve_ode(second, records=200)
if overflowed := sum(ensemble.non_finite.paths for ensemble in {one, two, calm}):
    run.say(
        f"""**{overflowed} paths became non-finite: try a shorter step.** They are kept, so statistics that
        include them are not available, and they count as not extinct."""
    )
    warnings.simplefilter("ignore", RuntimeWarning)  # NumPy would repeat this in every cell


def mean_of(values):
    """The mean over paths, which lie along the first axis, and its standard error."""
    error = values.std(axis=0, ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
    return values.mean(axis=0), error


def sd_of(values):
    """The standard deviation and its standard error, from the spread of the squared deviations."""
    if len(values) < 2:
        return np.nan, np.nan
    sd = values.std(ddof=1)
    return sd, mean_of((values - values.mean()) ** 2)[1] / (2 * sd) if sd > 0 else 0.0


def variance_error(ensemble, state):
    """The standard error of the variance at each time. The kept paths estimate the fourth moment."""
    squares = (ensemble.samples[state] - ensemble.mean[state]) ** 2
    return mean_of(squares)[1] * np.sqrt(len(squares) / ensemble.scenario.paths)


def quoted(name, value, error):
    if not np.isfinite(value):
        return "not available"
    return run.quote(name, value, error=error) if error > 1e-9 * abs(value) else run.quote(name, value, ".6g")


def size(s):
    return f"{s.paths:,} paths at step {s.step:g}"


# %% [markdown]
# ## Experiment 1: extinction
#
# In Table 3 a vector lives for little more than a day, too briefly to keep the cycle going. Infected animals
# die off within decades, but humans live for 70 years and never recover, so the infection takes centuries to
# fade. The vectors forget their past within days: $I_v$ drops from its start at once, and then rises for a
# while as the vector population grows. They feel the noise immediately, whereas the hosts average it away.
# And since the noise carries a factor $I_v$ more than the transmission does, it fades first.


# %% tags=["experiment"]
def show_path(s, name, number, start, end):
    """Path 0 of the ensemble, recorded finely: the whole of it, and between two shares of the horizon."""
    path, ode = ty.simulate(s.replace(paths=1), records=2000), ty.solve_ode(s, records=2000)
    states, window = ["I_h", "I_v"], slice(round(2000 * start), round(2000 * end) + 1)
    figure, axes = style.subplots(2, 2, height=4.2)
    for panels, part in zip(axes, (slice(None), window), strict=True):
        for panel, x in zip(panels, states, strict=True):
            panel.plot(path.times[part], path.samples[x][0, part], lw=0.7, label="one path")
            panel.plot(ode.times[part], ode[x][part], color=style.INK, lw=1.1, ls=(0, (4, 2)), label="ODE")
            panel.set(xlabel=style.time_label(model), ylabel=style.axis_label(model, x))
            panel.margins(x=0)
    legend_below(figure, axes[0, 0])
    strays = {x: np.abs(path.samples[x][0] - np.interp(path.times, ode.times, ode[x])).max() for x in states}
    run.figure(
        figure,
        name,
        caption=f"""After the draft's Figure {number}. Infected humans and vectors along one path of
            *{run.text(s.name)}* at step {s.step:g}, with the ODE. At the times drawn, the path strays from
            it by at most {strays["I_h"]:.3g} humans and {strays["I_v"]:.3g} vectors, where the ODE's peaks
            are {ode["I_h"].max():.0f} and {ode["I_v"].max():.0f}. The lower row is a closer view of the years
            {start * s.horizon:g} to {end * s.horizon:g}. One path has no error bar: the next figure shows
            the spread of many.""",
        data=[{"state": x, "time": path.times, "path": path.samples[x][0]} for x in states]
        + [{"state": x, "time": ode.times, "ode": ode[x]} for x in states],
        numbers=[
            {"class": f"${x}$", "this path at the end": f"{path.final[x][0]:.5g}", "ODE": f"{ode[x][-1]:.5g}"}
            for x in states
        ],
        scenarios=path.scenario,
    )


show_path(first, "fig1_extinction_path", 1, 0, 0.1)


# %% tags=["experiment"]
def show_mean(ensemble, ode, name, number):
    s, rows, gaps = ensemble.scenario, [], []
    for x in INFECTED:
        gap = np.abs(ensemble.mean[x] - np.interp(ensemble.times, ode.times, ode[x]))
        k = np.argmax(gap)
        largest = quoted(f"{name}.{x}", gap[k], ensemble.stderr(x)[k])
        gaps.append(f"{largest} in ${x}$")
        rows.append(
            {
                "class": f"${x}$",
                "largest gap between mean and ODE": largest,
                "in year": ensemble.times[k],
                "the ODE there": np.interp(ensemble.times[k], ode.times, ode[x]),
            }
        )
    run.figure(
        paths_and_bands(ensemble, ode, states=INFECTED, samples=0),
        name,
        caption=f"""After the draft's Figure {number}. The mean of {size(s)} in *{run.text(s.name)}*, with
            the ODE and the bands that hold 50% and 90% of the paths, where they are wider than the line. The
            largest gaps between mean and ODE, in individuals, are {", ".join(gaps)} (± one standard error). A
            gap includes the step's bias, and the exact mean of a nonlinear SDE need not solve the ODE. The
            largest of many gaps also tends to be two or three standard errors by chance alone.""",
        data=plotted_data([ensemble], ode, INFECTED, samples=0),
        numbers=rows,
        scenarios=s,
    )


show_mean(one, ode_one, "fig2_extinction_mean", 2)

# %% tags=["experiment"]
figure, axes = style.subplots(1, 3, height=2.3)
blocks, rows, peaks = [], [], []
for panel, x in zip(axes, INFECTED, strict=True):
    variance, error = one.sd[x] ** 2, variance_error(one, x) + np.zeros_like(one.times)
    draw_estimate(panel, one.times, variance, error)
    panel.set(xlabel=style.time_label(model), ylabel=f"variance of ${x}$")
    blocks.append({"state": x, "time": one.times, "variance": variance, "stderr": error})
    k = np.argmax(variance)
    peak = quoted(f"variance.{x}", variance[k], error[k])
    peaks.append(f"That of ${x}$ peaks at {peak} in year {one.times[k]:g}, and ends at {variance[-1]:.2g}.")
    rows.append(
        {"class": f"${x}$", "largest variance": peak, "in year": one.times[k], "at the end": variance[-1]}
    )
run.figure(
    figure,
    "fig3_extinction_variance",
    caption=f"""After the draft's Figure 3. The variance of the infected classes over {size(first)} in
        *{run.text(first.name)}*, in individuals squared. {" ".join(peaks)} A ± is one standard error, and the
        bands are two each way.""",
    data=blocks,
    numbers=rows,
    scenarios=first,
)

# %% [markdown]
# No class ever dies out exactly, so the draft counts the infection as extinct at the first time $\tau$ when
# all three are below one individual. The engine tests this at every step.

# %% tags=["experiment"]
tau, censored = one.extinction_time, int(np.isnan(one.extinction_time).sum())
figure, axes = style.subplots(2, 2, height=4.2)
blocks = [{"state": "extinction time"} | draw_extinction_times(axes[0, 0], one, from_zero=False)]
if np.isfinite(ode_one.extinction_time):
    axes[0, 0].axvline(ode_one.extinction_time, color=style.INK, lw=1.1, ls=(0, (4, 2)))
blocks += [
    draw_histogram(panel, one, x, ode_one[x][-1]) for panel, x in zip(axes.flat[1:], INFECTED, strict=True)
]
legend_below(figure, axes[1, 1])

mean_tau = quoted("tau.mean", *mean_of(tau))
span = "not available" if censored else f"{tau.min():.1f} to {tau.max():.1f}"
outcome = (
    f"{censored} paths are not extinct by then."
    if censored
    else f"The extinction times run from {span} years, with mean {mean_tau} (one standard error)."
)
run.figure(
    figure,
    "fig4_extinction_histograms",
    caption=f"""After the draft's Figure 4. The extinction time of {size(first)} in *{run.text(first.name)}*,
        and their infected classes in year {first.horizon:g}. {outcome}""",
    data=blocks,
    numbers={
        r"mean of $\tau$": mean_tau,
        r"standard deviation of $\tau$": quoted("tau.sd", *sd_of(tau)),
        r"$\tau$ of the ODE": quoted("tau.ode", ode_one.extinction_time, 0),
    },
    scenarios=first,
)

# %% [markdown]
# ## Experiment 2: persistence
#
# In Table 4 vectors live for months and bite more often. The infection sweeps through both hosts, and then
# follows the vector population as it grows to $K$. Now the noise does not fade. But it acts on *new*
# infections, and few hosts are left to infect, so the paths stay close to the endemic state.

# %% tags=["experiment"]
show_path(second, "fig5_persistence_path", 5, 0.75, 1)
show_mean(two, ode_two, "fig6_persistence_mean", 6)

# %% tags=["experiment"]
states = list(second.start)
figure, axes = style.subplots(2, 2, height=4.2)
blocks = [draw_histogram(panel, two, x, ode_two[x][-1]) for panel, x in zip(axes.flat, states, strict=True)]
legend_below(figure, axes[0, 0])
totals = [second.values["H"], second.values["A"], two.final["S_v"] + two.final["I_v"]]
with np.errstate(all="ignore"):
    shares = [mean_of(100 * two.final[x] / total) for x, total in zip(INFECTED, totals, strict=True)]
infected = {
    who: quoted(f"share.{who}", *share)
    for who, share in zip(["humans", "animals", "vectors"], shares, strict=True)
}
run.figure(
    figure,
    "fig7_persistence_histograms",
    caption=f"""After the draft's Figure 7. The four classes in year {second.horizon:g}, over {size(second)}
        in *{run.text(second.name)}*. The mean percentage infected is {infected["humans"]} for humans,
        {infected["animals"]} for animals and {infected["vectors"]} for vectors (± one standard error).""",
    data=blocks,
    numbers={f"{who} infected, per cent": share for who, share in infected.items()},
    scenarios=second,
)

# %% [markdown]
# The last figure lowers the noise from $\eta_1$ to $\eta_2$, about half as much. While fluctuations are
# small, they are proportional to the noise, so the standard deviation should halve and the variance fall to a
# quarter. The draft's caption says variance, but the second-hand values from its figure, in the table below,
# match the standard deviation. We draw that, and tabulate both.


# %% tags=["experiment"]
def late_sd(ensemble, state):
    """The standard deviation, pooled over the last quarter of the run, and its standard error."""
    late = ensemble.times >= 0.75 * ensemble.times[-1]
    sd = np.sqrt(np.mean(ensemble.sd[state][late] ** 2))
    by_path = ((ensemble.samples[state] - ensemble.mean[state])[:, late] ** 2).mean(axis=1)
    error = mean_of(by_path)[1] * np.sqrt(len(by_path) / ensemble.scenario.paths)
    return sd, error / (2 * sd) if sd > 0 else 0.0


figure, axes = style.subplots(1, 3, height=2.5)
blocks, rows = [], []
for panel, x in zip(axes, INFECTED, strict=True):
    rows.append({"class": f"${x}$"})
    for k, (ensemble, colour) in enumerate([(two, style.BLUE), (calm, style.ORANGE)], start=1):
        sd, values = ensemble.sd[x], ensemble.scenario.values
        error = np.divide(variance_error(ensemble, x), 2 * sd, out=np.zeros_like(sd), where=sd > 0)
        label = rf"$\eta_{k}$ = ({values['sigma_zh']:.3g}, {values['sigma_za']:.3g})"
        draw_estimate(panel, ensemble.times, sd, error, colour=colour, label=label)
        blocks.append({"state": x, "noise": f"eta_{k}", "time": ensemble.times, "sd": sd, "stderr": error})
        late, late_error = late_sd(ensemble, x)
        rows[-1][rf"late s.d., $\eta_{k}$"] = quoted(f"sd.{x}.{k}", late, late_error)
        rows[-1][rf"late variance, $\eta_{k}$"] = quoted(f"variance.{x}.{k}", late**2, 2 * late * late_error)
    panel.set(xlabel=style.time_label(model), ylabel=f"standard deviation of ${x}$")
legend_below(figure, axes[0])
at_1, at_2 = (rows[-1][rf"late s.d., $\eta_{k}$"] for k in (1, 2))
run.figure(
    figure,
    "fig8_persistence_spread",
    caption=f"""After the draft's Figure 8. The standard deviation of the infected classes over
        {size(second)} in *{run.text(second.name)}*, at two levels of noise on the same Brownian paths. The
        lower noise takes the late value for $I_v$ from {at_1} to {at_2}, where "late" pools the last quarter
        of the run. A ± is one standard error, and the bands are two each way.""",
    data=blocks,
    numbers=rows,
    scenarios=[second, quieter],
)

# %% [markdown]
# ## Their numbers beside ours
#
# Only the range of $\tau$ is in the draft's text. The other values were read by eye from the authors'
# figures; they are model-labelled and second-hand, and good to two or three digits.

# %% tags=["experiment"]
READ_MEANS, READ_SDS = (
    {"I_h": 1456, "I_a": 2958, "S_v": 2220, "I_v": 9780},
    {"I_h": 2.8, "I_a": 2.9, "I_v": 130},
)
ode_tau = quoted("tau.ode", ode_one.extinction_time, 0)
lines = [
    (r"Experiment 1, range of $\tau$ (years)", "220 to 230 (text)", span, None),
    (r"Experiment 1, mean of $\tau$ (years)", "about 224.5", mean_tau, ode_tau),
]
lines += [
    (
        f"Experiment 2, final mean ${x}$",
        f"about {read}",
        quoted(f"mean.{x}", *mean_of(two.final[x])),
        f"{ode_two[x][-1]:.2f}",
    )
    for x, read in READ_MEANS.items()
]
lines += [
    (
        rf"Experiment 2, late s.d. of ${x}$, $\eta_1$",
        f"about {read}",
        quoted(f"sd.{x}.1", *late_sd(two, x)),
        None,
    )
    for x, read in READ_SDS.items()
]
runs = {"Experiment 1": one, r"Experiment 2, $\eta_1$": two, r"Experiment 2, $\eta_2$": calm}
lines += [
    (f"{title}, reflections", "not reported", ensemble.reflections, None) for title, ensemble in runs.items()
]

drafted = [ty.load_scenario(name) for name in ("chagas-extinction", "chagas-persistence")]
sizes = ("paths", "step", "seed")
same = all(
    s.replace(**{k: getattr(d, k) for k in sizes}) == d for s, d in zip((first, second), drafted, strict=True)
)
comparison = "\n\n".join(
    [
        markdown_table(
            [dict(zip(["quantity", "the draft", "ours", "ODE"], line, strict=True)) for line in lines]
        ),
        f"Ours: {size(first)} in Experiment 1 and {size(second)} in Experiment 2; ± is one standard error. "
        'The draft: 10,000 paths at step 0.0001. Its values marked "about" were read by eye from its figures '
        "(model-labelled, second-hand)."
        + ("" if same else " **This run's scenario is not the draft's, so the columns need not agree.**"),
        *(f"{title}: {line}" for title, ensemble in runs.items() for line in ensemble.incident_report()),
    ]
)
run.say(comparison)
run.export("B2_comparison.md", comparison + "\n")

# %% [markdown]
# ### What the longer step costs
#
# We rerun 64 paths at the draft's step, and again at this run's step on the same Brownian motions. Taken path
# by path, the difference measures the bias far more sharply than either run measures its own mean.


# %% tags=["experiment"]
def bias_rows(title, s, quantities):
    """Mean and spread at the scenario's step, against a step near the draft's."""
    refine = round(s.step / DRAFT_STEP)
    if refine < 2:
        return []
    coarse = ty.simulate(s.replace(paths=64), records=1, refine=refine)
    fine = ty.simulate(s.replace(paths=64, step=s.step / refine), records=1)
    rows = []
    for name, symbol in quantities.items():
        x, y = (e.extinction_time if name == "tau" else e.final[name] for e in (coarse, fine))
        change = (np.nan, np.nan)
        if y.std() > 1e-9 * abs(y.mean()):
            ratio = x.var() / y.var()
            influence = ((x - x.mean()) ** 2 - ratio * (y - y.mean()) ** 2) / y.var()
            change = 100 * (np.sqrt(ratio) - 1), 100 * mean_of(influence)[1] / (2 * np.sqrt(ratio))
        rows.append(
            {
                "quantity": f"{title}, {symbol}",
                "steps": f"{s.step:g} against {s.step / refine:g}",
                "change in the mean": quoted(f"bias.{name}", *mean_of(x - y)),
                "change in the s.d., per cent": quoted(f"bias.sd.{name}", *change),
            }
        )
    return rows


rows = bias_rows("Experiment 1", first, {"tau": r"$\tau$ (years)"})
rows += bias_rows("Experiment 2", second, {x: f"final ${x}$" for x in INFECTED})
run.say(markdown_table(rows) if rows else "This run's steps are about as short as the draft's, or shorter.")

# %% [markdown]
# ## What the reflection hides
#
# From here on we use the draft's Experiment 1, whatever the scenario above.
#
# [Notebook B1](B1_chagas_claims.ipynb) shows that solutions of (12) can cross $I_h = 0$, against Theorem 2.1.
# From the draft's start of ten infected humans the face is far away. To see a crossing, start with none and
# switch the reflection off. A crossing caused by the scheme would become rarer as the step shrinks. This one
# becomes more common, because a finer grid catches more of the path's first dips.

# %% tags=["experiment"]
stiff = drafted[0]
brief = stiff.replace(scheme="euler-maruyama", reflect=False, horizon=0.01, paths=1024)
rows = []
for h in (1e-3, 1e-4, 1e-5, 1e-6):
    rows.append({"step": h})
    for humans in (0, 10):
        negative = ty.simulate(brief.replace(step=h, I_h=humans), records=1).negative
        crossed = negative.component == negative.states.index("I_h")
        rows[-1][f"from $I_h = {humans}$"] = f"{crossed.sum()} of {brief.paths}"
run.say(f"Paths on which $I_h$ is the first class to turn negative, within {brief.horizon:g} years:")
run.table(rows)

# %% [markdown]
# ## Where Steklov earns its place
#
# Experiment 1 is stiff. Infected vectors die at a rate of up to $\Lambda_v \approx 282$ a year, while the
# question is what happens over centuries. Euler-Maruyama multiplies them by $1 - h\Lambda_v$ at each step,
# which overshoots zero once $h > 1/\Lambda_v$ and is unstable once $h > 2/\Lambda_v \approx 0.007$. Linear
# Steklov multiplies them by $e^{-h\Lambda_v}$, which is safe at any step.
#
# That concerns the drift alone. Both schemes add the noise as $g\,\Delta W$, undamped, though over a long
# step the true process would have forgotten most of it. So we lengthen the step at three strengths of noise,
# with reflection in both schemes.

# %% tags=["experiment"]
STEPS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1])
NOISES = {"no noise": 0, "a tenth of the noise": 0.1, "the draft's noise": 1}
trials = {}
for title, share in NOISES.items():
    noisy = stiff.replace(paths=64, **{key: share * stiff.values[key] for key in ("sigma_zh", "sigma_za")})
    for scheme in TITLES:
        trials[title, scheme] = [ty.simulate(noisy.replace(scheme=scheme, step=h), records=1) for h in STEPS]
exact = ty.solve_ode(stiff, records=1).extinction_time

# %% tags=["experiment"]
figure, axes = style.subplots(2, 3, height=4.2, sharex=True, sharey="row", height_ratios=[3, 2])
blocks, rows, longest = [], [], {}
for (title, scheme), ensembles in trials.items():
    above, below = axes[:, list(NOISES).index(title)]
    mean, error = np.transpose([mean_of(e.extinction_time) for e in ensembles])  # nan if any path is lost
    lost = np.array([e.non_finite.paths / e.scenario.paths for e in ensembles])
    draw_series(above, scheme, STEPS, mean, 2 * error)
    draw_series(below, scheme, STEPS, 100 * lost, 200 * np.sqrt(lost * (1 - lost) / noisy.paths))
    above.set_title(title)
    blocks.append(
        {"noise": title, "scheme": scheme, "step": STEPS, "tau": mean, "stderr": error, "lost": lost}
    )
    k = longest[title, scheme] = np.flatnonzero(lost == 0).max()
    rows.append(
        {
            "noise": title,
            "scheme": TITLES[scheme],
            "longest step with no path lost": STEPS[k],
            r"mean $\tau$ there": quoted(f"stiff.{scheme}.{NOISES[title]}", mean[k], error[k]),
            "reflections a path": ensembles[k].reflections / noisy.paths,
        }
    )
for above, below in axes.T:
    above.axhline(exact, color=style.INK, lw=1.1, ls=(0, (4, 2)), label="ODE", zorder=1)
    for panel in (above, below):
        panel.axvline(2 / stiff.values["Lambda_v"], color=style.GREY, lw=0.7, label=r"$h = 2/\Lambda_v$")
    below.set(xscale="log", xlabel="step $h$ (years)")
    below.set_xticks(STEPS[::3], [f"{h:g}" for h in STEPS[::3]])
    below.minorticks_off()
axes[0, 0].set_ylabel("mean extinction time (years)")
axes[1, 0].set_ylabel("paths lost (%)")
legend_below(figure, axes[0, 0])
euler, steklov = (
    [STEPS[longest[title, scheme]] for title in NOISES] for scheme in ("euler-maruyama", "steklov")
)
run.figure(
    figure,
    "stiffness",
    caption=f"""Experiment 1 as the step grows, with {noisy.paths} paths a point and bars of two standard
        errors each way. A path is lost when it becomes non-finite, and no mean is drawn where any is. The
        ODE's extinction time is {exact:.2f} years. Without noise, the longest step that loses no path is
        {steklov[0]:g} for Linear Steklov and {euler[0]:g} for Euler-Maruyama; with the draft's noise, it is
        {steklov[2]:g} and {euler[2]:g}.""",
    data=blocks,
    numbers=rows,
    scenarios=noisy,
    parameters={"steps": STEPS, "shares of the noise": NOISES, "schemes": list(TITLES)},
)

# %% [markdown]
# Staying finite is not the same as being right. At a step that both schemes survive, we can also see what the
# reflection does: each use creates individuals from nothing. Compare the last two rows with the ODE's time.

# %% tags=["experiment"]
variants = {
    "Linear Steklov, step 0.001": {"step": 0.001},
    "Linear Steklov, step 0.005": {"step": 0.005},
    "Euler-Maruyama, step 0.005": {"step": 0.005, "scheme": "euler-maruyama"},
    "the same, not reflected": {"step": 0.005, "scheme": "euler-maruyama", "reflect": False},
}
rows = []
for k, (title, changes) in enumerate(variants.items()):
    ensemble = ty.simulate(stiff.replace(paths=256, **changes), records=1)
    rows.append(
        {
            "256 paths with the draft's noise": title,
            r"mean $\tau$": quoted(f"variant.{k}.mean", *mean_of(ensemble.extinction_time)),
            r"s.d. of $\tau$": quoted(f"variant.{k}.sd", *sd_of(ensemble.extinction_time)),
            "reflections a path": ensemble.reflections / ensemble.scenario.paths,
        }
    )
run.table(rows)
run.say(f"The ODE's extinction time is {exact:.2f} years.")

# %% [markdown]
# ## What the experiments show

# %% tags=["experiment"]
late_by = trials["no noise", "steklov"][longest["no noise", "steklov"]].extinction_time.mean() - exact
run.say(
    f"""**Steklov cures a stiff drift.** Of the steps tried without noise, Euler-Maruyama survives up to
    {euler[0]:g} and Linear Steklov up to {steklov[0]:g}. It pays in bias: at that step extinction comes
    {run.quote("stiff.late", late_by, ".0f")} years late. With a tenth of the noise Steklov survives up to
    {steklov[1]:g}, and Euler-Maruyama up to {euler[1]:g}.""",
    f"""**It does not cure strong noise.** With the draft's noise, Linear Steklov keeps every path up to a
    step of {steklov[2]:g}, and Euler-Maruyama up to {euler[2]:g}. The noise on the vectors, which neither
    scheme damps, then sets Steklov's limit. The draft's step of {DRAFT_STEP:g} is
    {steklov[2] / DRAFT_STEP:.0f} times shorter, so either scheme would have served the draft.""",
)
