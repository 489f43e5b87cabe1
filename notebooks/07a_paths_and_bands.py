# %% [markdown]
# # 7a. Numerical results: paths and bands
#
# Section 7 of the manuscript is empty, so these experiments are the companion's own. They begin with the
# plainest question: what does the stochastic model (6) do over time, and how well does the ODE (1) describe
# it?
#
# One path cannot answer that, because it is one outbreak among many that could have happened. So we
# simulate an ensemble, and draw its mean, the bands that hold the middle 50% and 90% of the paths at each
# time, and two single paths as a reminder of how rough each one is. Everything here is simulated; nothing
# is proved.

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

run = start("07a_paths_and_bands", globals())

# %% [markdown]
# ## The scenarios
#
# The manuscript gives no parameter values. Of the five built-in sets, `field` has rates quoted from the
# literature, `threshold` is ours, and the other three have the rates of the authors' draft of February 2021.
# Each file states its source: `tyclv scenarios field` prints one. A scenario of your own takes the place of
# all five.

# %% tags=["experiment"]
import numpy as np

import tyclv_support as ty
from tyclv_support.plots.dynamics import paths_and_bands, plotted_data

names = ["field", "threshold", "noise-extinction", "subcritical", "endemic"]
scenarios = run.scenarios(*names, paths=run.size(2000, 20000))
run.parameter_table(scenarios)

# %% [markdown]
# ## Two schemes on the same noise
#
# Write one component of the equation as $dy = (a\,y + c)\,dt + g\,dB$, where $a$, $c$ and $g$ depend on the
# state. Over a step $h$ both schemes hold these three at their current values:
#
# $$
# \begin{aligned}
# \text{Euler-Maruyama:}\quad y_{k+1} &= (1 + ha)\,y_k + h\,c + g\,\Delta B_k, \\
# \text{Linear Steklov:}\quad y_{k+1} &= e^{ha}\,y_k + \frac{e^{ha} - 1}{a}\,c + g\,\Delta B_k.
# \end{aligned}
# $$
#
# The second is (C.1) of Acuña-Zegarra, Díaz-Infante and Olmos-Liceaga's draft, *Stochastic Asymptotic
# Analysis of a Multi-Host Model with Vector Transmission*. It solves the linear part exactly, so fast decay
# cannot overshoot zero, as $1 + ha$ does once $ha < -1$. Both add the noise in the same way, and a large
# $\Delta B_k$ can push either below zero. The engine counts such paths and keeps them.
# [Appendix A](A_background.ipynb) derives the second scheme, and [notebook 7e](07e_schemes.ipynb) adds a
# third, `positive`, which cannot go below zero.
#
# With one seed, path $k$ of each scheme is driven by the same Brownian motions. A difference between the two
# therefore comes from the step, and not from the luck of the draw.

# %% tags=["experiment"]
SCHEMES = {"Linear Steklov": "steklov", "Euler-Maruyama": "euler-maruyama"}
INFECTED = ["L_p", "I_p", "I_v"]

odes = {s.name: ty.solve_ode(s, records=100) for s in scenarios}
ensembles = {
    s.name: {title: ty.simulate(s.replace(scheme=key), records=100) for title, key in SCHEMES.items()}
    for s in scenarios
}

# %% [markdown]
# ## Paths, bands and the ODE
#
# The noise has mean zero, but the ensemble's mean need not follow the ODE. Infection is a product of two
# states, such as $S_p I_v$, and the mean of a product is not the product of the means. Nor need the mean
# describe a typical path: noise that multiplies the state skews its distribution, and a few large outbreaks
# can hold the mean up while most paths fade. Each caption therefore compares three numbers at the horizon:
# the ODE, the mean and the median.


# %% tags=["experiment"]
def finding(ensemble, ode):
    """What the last time shows about infectious plants, in words chosen by the numbers."""
    name, final = ensemble.scenario.name, ensemble.final["I_p"]
    mean, error, deterministic = ensemble.mean["I_p"][-1], ensemble.stderr("I_p")[-1], ode["I_p"][-1]
    if not np.isfinite(error):
        return "The mean has no error bar, because there is one path only or some are not finite."
    if max(abs(mean), abs(deterministic)) < 1e-9:  # the ODE solver's own error would show in smaller values
        return "At the horizon the mean of $I_p$ and the ODE's value are both below $10^{-9}$."
    side = "above" if mean > deterministic else "below"
    relation = f"more than three standard errors {side}"
    if abs(mean - deterministic) <= 3 * error:
        relation = "within three standard errors of"
    return (
        f"At the horizon the mean of $I_p$ is {run.quote(f'{name}.mean', mean, error=error)}, {relation} the "
        f"ODE's {run.quote(f'{name}.ode', deterministic)}; "
        f"the median is {run.quote(f'{name}.median', np.median(final))}."
    )


def at_horizon(title, ensemble):
    low, *_, high = ensemble.bands["I_p"][:, -1]
    return {
        "scheme": title,
        "final mean $I_p$": ensemble.mean["I_p"][-1],
        "standard error": ensemble.stderr("I_p")[-1],
        "5%": low,
        "95%": high,
        "final mean $L_p$": ensemble.mean["L_p"][-1],
        "final mean $I_v$": ensemble.mean["I_v"][-1],
    }


# %% tags=["experiment"]
for s in scenarios:
    pair, ode = ensembles[s.name], odes[s.name]
    run.say(f"### {run.text(s.name)}")
    run.figure(
        paths_and_bands(pair, ode, states=INFECTED),
        f"paths_{s.name}",
        caption=f"""The infected classes in the scenario {run.text(s.name)}: the ODE, and {s.paths} paths
            at step {s.step:g} by each scheme. {finding(pair["Linear Steklov"], ode)} The mean and median are
            Linear Steklov's; ± is one standard error and leaves out the bias of the step.""",
        data=plotted_data(pair.values(), ode, INFECTED),
        numbers=[at_horizon(title, ensemble) for title, ensemble in pair.items()],
        scenarios=[ensemble.scenario for ensemble in pair.values()],
    )

# %% [markdown]
# ## Can the step be trusted?
#
# Three signs would show a step that is too long. The schemes could disagree: since they share their noise,
# the difference can be taken path by path, which measures it far more sharply than either mean is known. A
# state could turn negative. And the plant total $N_p = S_p + L_p + I_p$, which the equations conserve,
# could drift: Euler-Maruyama keeps it, because its increments cancel, whereas Linear Steklov damps each
# class by a factor of its own. Agreement is no proof of accuracy, since the schemes share the error of
# their noise term.


# %% tags=["experiment"]
def plant_drift(ensemble):
    """The largest relative change in the plant total over all paths, at the horizon."""
    total = sum(ensemble.final[state] for state in ("S_p", "L_p", "I_p"))
    drift = np.max(np.abs(total / ensemble.scenario.constants["N_p"] - 1))
    return "below $10^{-9}$" if drift < 1e-9 else f"{100 * drift:.2g}%"


rows, incidents = [], []
for s in scenarios:
    steklov, euler = ensembles[s.name].values()
    gap = steklov.final["I_p"] - euler.final["I_p"]
    error = gap.std(ddof=1) / np.sqrt(s.paths) if s.paths > 1 else np.nan
    rows.append(
        {
            "scenario": run.text(s.name),
            "final $I_p$, Steklov less Euler": run.quote(f"{s.name}.gap", gap.mean(), error=error),
            "drift of $N_p$, Steklov": plant_drift(steklov),
            "drift of $N_p$, Euler": plant_drift(euler),
        }
    )
    for title, ensemble in ensembles[s.name].items():
        incidents += [f"- {run.text(s.name)}, {title}: {line}" for line in ensemble.incident_report()]

run.table(rows)
run.say("\n".join(incidents) or "No path became negative or non-finite, and no state was reflected.")
