# %% [markdown]
# # 7f. Numerical results: a grower's question
#
# A grower has two levers in this model: pull up diseased plants and replant them ($r_1$, $r_2$), and kill
# whiteflies ($\gamma$). The question is not whether the disease persists for ever, but how much of the plot
# is diseased when the season ends: $(L_p + I_p)/N_p$. If infected whiteflies keep arriving ($\theta > 0$),
# no threshold can answer it, because there is no disease-free state to reach.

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

run = start("07f_grower", globals())

# %% [markdown]
# ## What does killing a whitefly do?
#
# A healthy plant is infected at the rate $\beta_p I_v / N_v$, and the answer depends on what stays fixed in
# that expression when $\gamma$ rises.
#
# - **Equilibrium total.** With `vector_total: equilibrium`, $N_v = \mu/\gamma$. Doubling $\gamma$ halves
#   the whiteflies, but $N_v$ with them. With $\beta_p$ fixed, each survivor bites twice as often.
# - **Current total.** With `vector_total: current`, $N_v = S_v + I_v$. Only the infected *share* of the
#   whiteflies counts, so ten are as dangerous as ten thousand.
# - **Fixed biting.** A whitefly does not feed faster because its neighbours have died. To say so, hold the
#   rate per whitefly, $\beta_p / N_v$, at the scenario's value. That is the `equilibrium` reading with
#   $\beta_p$ scaled by $\gamma_0/\gamma$, where $\gamma_0$ is the scenario's death rate.
#
# In the first two, having fewer whiteflies is no benefit in itself. Killing them acts only indirectly, as by
# leaving each less time to pick up the virus in the plot. The third is the one we take to answer the grower:
# it is our choice, not the manuscript's, and it is how the rates of `field` were stated (per whitefly) before
# they were converted. We draw all three.

# %% tags=["experiment"]
import numpy as np

import tyclv_support as ty
from tyclv_support.notebook.experiments import what_was_fixed
from tyclv_support.plots.control import control_maps

given = run.scenario("field")
season = min(given.horizon, 365)
base = given.replace(
    noise="scaled",
    vector_total="equilibrium",
    scheme="positive",
    reflect=False,
    r_2=given.values["r_2"] or 1 / season,  # a rate of zero cannot be multiplied
    horizon=season,
    step=season / run.size(1200, 2400),
    paths=run.size(256, 1024),
)
run.say(f"**{run.text(base.name)}.** {what_was_fixed(given, base)}")
rate = base.values
READINGS = ("equilibrium total", "current total", "fixed biting")


def levers(reading, latent=1, infectious=1, death=1):
    """The scenario's keys, with each of the grower's rates multiplied by a factor."""
    return {
        "r_1": latent * rate["r_1"],
        "r_2": infectious * rate["r_2"],
        "gamma": death * rate["gamma"],
        "beta_p": rate["beta_p"] / death if reading == "fixed biting" else rate["beta_p"],
        "vector_total": "current" if reading == "current total" else "equilibrium",
    }


def diseased(susceptible):
    """The percentage of plants that are latent or infectious. The scheme conserves their total."""
    return np.round(100 * (1 - susceptible / base.constants["N_p"]), 9) + 0.0


# %% [markdown]
# ## The end of the season
#
# Both replanting rates are multiplied by one factor, and the death rate by another. Every point of the map
# has the same Brownian paths, so differences between points come from the rates and not from luck.

# %% tags=["experiment"]
replanting, killing = 2 ** np.arange(-1, 5.1, 0.5), 2 ** np.arange(-1, 4.1, 0.5)
maps, errors = {}, {}
for reading in READINGS:
    points = [levers(reading, f, f, death) for death in killing for f in replanting]
    rows = ty.sweep(base, points, measure=["ensemble"])
    mean, sd = (np.reshape([row[key] for row in rows], (len(killing), -1)) for key in ("S_p_mean", "S_p_sd"))
    maps[reading], errors[reading] = diseased(mean), 100 * sd / base.constants["N_p"] / np.sqrt(base.paths)


def step_effect(point):
    """How far halving the step moves the mean, on the same Brownian paths."""
    s = base.replace(**point)
    coarse, fine = ty.simulate(s, records=1, refine=2), ty.simulate(s.replace(step=s.step / 2), records=1)
    return abs(diseased(coarse.mean["S_p"][-1]) - diseased(fine.mean["S_p"][-1]))


corners = [levers(r, f, f, d) for r in READINGS for f in replanting[[0, -1]] for d in killing[[0, -1]]]
bias = max(map(step_effect, corners))

# %% tags=["experiment"]
ONE, EIGHT = 2, 8  # where the factors 1 and 8 stand in both grids
CASES = {"as given": (ONE, ONE), "replanting × 8": (ONE, EIGHT), "death × 8": (EIGHT, ONE)}
CASES["both × 8"] = (EIGHT, EIGHT)


def percent(reading, case):
    at = CASES[case]
    return run.quote(f"{reading}.{case.split()[0]}", maps[reading][at], ".1f", error=errors[reading][at])


x, y = rate["r_2"] * replanting, rate["gamma"] * killing
first, _, biting = READINGS
healthy = "" if any(m.any() for m in maps.values()) else "No plant is diseased at any point of the map."
run.figure(
    control_maps(
        x,
        y,
        maps,
        marked=(rate["r_2"], rate["gamma"]),
        xlabel="replanting rate $r_2$ (1/day), with $r_1$ in proportion",
        ylabel=r"vector death rate $\gamma$ (1/day)",
        label="diseased plants (%)",
    ),
    "grower",
    caption=f"""The mean percentage of plants that are diseased on day {season:g} in the scenario
        {run.text(base.name)}; the dot marks its own rates. {healthy}
        With the biting rate per whitefly fixed (c), it is
        {percent(biting, "as given")} there, {percent(biting, "replanting × 8")} with eight times the
        replanting, {percent(biting, "death × 8")} with eight times the vector death rate, and
        {percent(biting, "both × 8")} with both. With $\\beta_p$ fixed instead (a), eight times the death rate
        takes it from {percent(first, "as given")} to {percent(first, "death × 8")}. Each of the {len(x)} by
        {len(y)} points has {base.paths} paths at step {base.step:.3g}. Standard errors (±) are at most
        {max(error.max() for error in errors.values()):.1f} percentage points, and halving the step moves no
        corner by more than {np.ceil(100 * bias) / 100:.2f}.""",
    data=[
        {"reading": r, "r_2": x, "gamma": y[:, None], "diseased percent": maps[r], "stderr": errors[r]}
        for r in READINGS
    ],
    numbers=[{"% diseased": r} | {case: percent(r, case) for case in CASES} for r in READINGS],
    scenarios=base,
    parameters={"factors of r_1 and r_2": replanting, "factors of gamma": killing, "readings": READINGS},
)

# %% [markdown]
# ## What the map leaves out
#
# The map shows a mean, and a grower lives through one season. It moves $r_1$ with $r_2$, though a latent
# plant shows no symptoms to be found by. And it counts a seedling planted yesterday as a healthy plant, at no
# cost. The table puts numbers on all three, with fixed biting. Replacements are
# $\int (r_1 L_p + r_2 I_p)\,dt$, divided by the number of plants.

# %% tags=["experiment"]
PLANS = {
    "as given": {},
    "replant all diseased plants × 8": {"latent": 8, "infectious": 8},
    "replant only infectious plants × 8": {"infectious": 8},
    "vector death × 8": {"death": 8},
    "replant infectious × 8, vector death × 8": {"infectious": 8, "death": 8},
}
table = []
for plan, factors in PLANS.items():
    s = base.replace(**levers(biting, **factors), paths=4 * base.paths)
    ensemble = ty.simulate(s, samples=s.paths)
    outcome = diseased(ensemble.final["S_p"])
    flow = s.values["r_1"] * ensemble.samples["L_p"] + s.values["r_2"] * ensemble.samples["I_p"]
    replaced = np.trapezoid(flow, ensemble.times) / s.constants["N_p"]
    root = np.sqrt(s.paths)
    table.append(
        {
            "plan": plan,
            "% diseased": f"{outcome.mean():.1f} ± {outcome.std(ddof=1) / root:.1f}",
            "nine seasons in ten": "{:.0f} to {:.0f}".format(*np.quantile(outcome, [0.05, 0.95])),
            "replacements per plant": f"{replaced.mean():.3f} ± {replaced.std(ddof=1) / root:.3f}",
        }
    )
run.table(table)
run.say(f"Each row has {s.paths} paths; ± is one standard error.")

# %% [markdown]
# So the map compares levers inside one model; it is not advice. The model has no yield, prices, plant age or
# insecticide resistance, the noise intensities stay fixed while the rates change, and none of the built-in
# scenarios was fitted to a crop. The disagreement between panels, where there is one, is the practical
# lesson: before the model can value whitefly control, one must decide how biting depends on whitefly numbers.
