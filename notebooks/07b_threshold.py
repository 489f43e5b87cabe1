# %% [markdown]
# # 7b. Numerical results: the threshold
#
# When does a small infection take hold? For the ODE the answer is $R_0 > 1$. For the stochastic model the
# manuscript offers the number $\mathscr R_0^s = \beta_p\beta_v/(\gamma r)$ of (17), which contains no noise,
# and the two conditions of Theorem 3. Here we compute the quantity that decides the question, the growth rate
# $\lambda$ of a small infection, test the computation, and draw all of these on one map.
#
# The linearisation below is exact algebra. Every value of $\lambda$ with noise is simulated, and comes with
# its uncertainty.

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

run = start("07b_threshold", globals())

# %% [markdown]
# ## The equation of a small infection
#
# We need a state without disease to perturb, so no infected vectors may immigrate: $\theta = 0$. While
# $y = (L_p, I_p, I_v)$ is tiny, products of two of its entries are negligible and nearly every plant is
# susceptible, so we keep the terms of (6) that are of first order in $y$. The susceptible vectors need more
# care. Noise shakes them whether or not there is disease, so they cannot be frozen at $\mu/\gamma$: they keep
# an equation of their own, and enter the others as a random coefficient.

# %% tags=["experiment"]
import numpy as np
import sympy as sp
from scipy.interpolate import RectBivariateSpline
from scipy.stats import binomtest

import tyclv_support as ty
from tyclv_support.models import tomato
from tyclv_support.plots import style
from tyclv_support.plots.growth import draw_estimates, draw_growth_rate, name_level
from tyclv_support.plots.threshold_map import Plane, threshold_map

NOISES = ("sigma_L", "sigma_I", "sigma_v")
asked = run.scenario("threshold", **dict.fromkeys(NOISES, 0.2))
base = asked.replace(theta=0, noise="scaled", scheme="positive")

linear = ty.linearise(base.model)
y, rows = sp.Matrix(linear.infected), [linear.states.index(x) for x in linear.infected]
A = linear.drift[rows, :].jacobian(y)
G_p, G_v = (linear.diffusion[rows, k].jacobian(y) for k in (0, 1))
k = linear.states.index(tomato.S_v)
inflow, shaking = linear.drift[k].subs(tomato.theta, 0), linear.diffusion[k, 1]

run.equations(
    {
        "dy": r"A\,y\,dt + G_p\,y\,dB_p + G_v\,y\,dB_v",
        "dS_v": rf"({sp.latex(inflow)})\,dt {sp.latex(shaking)}\,dB_v",
        "A": A,
        r"G_p,\ G_v": rf"{sp.latex(G_p)},\ {sp.latex(G_v)}",
    }
)
printed = ty.linearise(base.replace(noise="printed").model)
same = (printed.drift, printed.diffusion) == (linear.drift, linear.diffusion)
run.say(
    f"""The `printed` and `scaled` readings of the plant noise give {"the same" if same else "different"}
    linear equations. Where this notebook simulates the full model it takes logarithms of tiny states, so it
    uses the `positive` scheme and the `scaled` noise that this requires. It also
    chooses its own starts, steps, horizons and numbers of paths.""",
    rf"Your $\theta = {asked.values['theta']:g}$ is set to 0 throughout." if asked.values["theta"] else "",
)

# %% [markdown]
# ## The growth rate, and why noise lowers it
#
# A linear equation has no preferred size, so in the long run $y$ grows or shrinks exponentially. Its rate
#
# $$
# \lambda = \lim_{t\to\infty} \frac1t \ln \lVert y(t) \rVert
# $$
#
# is the top Lyapunov exponent. By the multiplicative ergodic theorem it is one number, the same for almost
# every path. Without noise it is the leading eigenvalue of $A$, which is positive exactly when $R_0 > 1$.
#
# One equation shows what noise does. If $dy = a\,y\,dt - \sigma y\,dB$, Itô's formula gives
#
# $$
# d\ln y = \left(a - \tfrac12\sigma^2\right)dt - \sigma\,dB,
# \qquad\text{so}\qquad \lambda = a - \tfrac12\sigma^2 .
# $$
#
# Growth multiplies, and a gain does not undo a loss of the same size: up 50% and then down 50% leaves three
# quarters. The mean still grows like $e^{at}$, but it is carried by ever rarer lucky paths, while the
# typical path follows $\lambda$. Each of our three classes pays such a toll. How much it costs the whole
# depends on how the infection is shared among them, which is itself random. [Notebook 5](05_extinction.ipynb)
# proves bounds: an infection never outgrows the noise-free rate (`companion.extinction`), and strong enough
# vector noise ends it (`companion.noise_extinction`). But we have no formula for $\lambda$ itself, so we
# measure it.
#
# ## How it is estimated
#
# `ty.growth_rate` simulates the linear equation, and guards against four errors.
#
# 1. **Underflow.** $y$ is rescaled as it goes, and the logarithms of the factors are added up. A linear
#    equation does not notice.
# 2. **The start.** A first stretch is discarded, while $S_v$ and the direction of $y$ forget their start.
# 3. **The step.** Each path is run at steps $h$ and $h/2$ on the same noise. The bias is proportional to $h$
#    at first order, so $2\lambda_{h/2} - \lambda_h$ cancels it.
# 4. **Chance.** Paths are independent, so their spread gives a standard error. The 95% interval is 1.96
#    standard errors, widened by the whole of the step correction.

# %% tags=["experiment"]
EFFORT = {"paths": run.size(512, 2048), "steps": run.size(40_000, 100_000)}
growth = ty.growth_rate(base, **EFFORT)


def margin(estimate):
    return estimate.interval[1] - estimate.value


def stated(case, keys):
    return ", ".join(f"${sp.latex(sp.Symbol(key))} = {case.values[key]:g}$" for key in keys)


outlook = {1: "invades", -1: "fades", 0: "may invade or fade: the interval includes zero"}[growth.sign]
run.say(
    rf"""Take the rates {stated(base, ("beta_p", "beta_v", "b", "r_1", "r_2", "gamma"))} per day, and the
    noise {stated(base, NOISES)}. Then $R_0$ = {run.quote("r0", ty.reproduction_number(base))}, and without
    noise $\lambda$ would be {run.quote("noise_free", growth.noise_free)} per day. With this noise $\lambda$ =
    {run.quote("lambda", growth.value, "z.5f", error=margin(growth))} (95%), so a small infection
    {outlook}.""",
    "" if growth.settled else "The time scales differ so much that the burn-in was cut short.",
)

# %% [markdown]
# ## Can the estimate be trusted?
#
# Two cases have exact answers. As the noise vanishes, $\lambda$ must approach the leading eigenvalue of $A$;
# we leave a trace of noise, because with none the estimator would return that eigenvalue without simulating.
# And without transmission $A$ is triangular, so $\lambda$ is the largest of the three classes' own rates
# $a - \sigma^2/2$.

# %% tags=["experiment"]
faint, cut = base.replace(**dict.fromkeys(NOISES, 1e-4)), base.replace(beta_p=0, beta_v=0)
calm = {"S_v": base.constants["N_v"]}
exact = {
    "every $\\sigma = 10^{-4}$: the eigenvalue": (faint, np.linalg.eigvals(faint.evaluate(A, **calm)).real),
    "no transmission: the closed form": (cut, np.diag(cut.evaluate(A - (G_p**2 + G_v**2) / 2, **calm))),
}
checks = []
for title, (case, rates) in exact.items():
    estimate = ty.growth_rate(case, **EFFORT)
    checks.append(
        {
            "case": title,
            "exact": f"{rates.max():.5f}",
            "estimate, with its 95% margin": f"{estimate.value:.5f} ± {margin(estimate):.5f}",
            "inside the interval": bool(abs(estimate.value - rates.max()) <= margin(estimate) + 1e-12),
        }
    )
run.table(checks)

# %% [markdown]
# The third test uses neither the linearisation nor the rescaling. Simulate the full nonlinear model, and
# measure the slope of $\ln(L_p + I_p + I_v)$ along each path. If the infection clearly fades, that slope
# should settle at $\lambda$. Otherwise it does so only while the infection is small, so then we start it
# absurdly small. Repeating this at several steps, on the same Brownian paths, lays the step bias bare.


# %% tags=["experiment"]
def seeded(case, share):
    """The disease-free state, with this share of the plants infectious."""
    plants, vectors = case.constants["N_p"], case.constants["N_v"]
    return case.replace(S_p=(1 - share) * plants, L_p=0, I_p=share * plants, S_v=vectors, I_v=0)


def natural_step(case):
    """A tenth of the fastest time scale."""
    rates = np.abs(np.linalg.eigvals(case.evaluate(A, S_v=case.constants["N_v"])))
    return 0.1 / max(*rates, *(case.values[key] ** 2 for key in NOISES))


finest, REFINE = natural_step(base) / 2, np.array([1, 2, 4, 8, 16])
count = 48 * int(min(1000, 150 / (48 * finest * abs(growth.value) + 1e-300)))  # |lambda| t stays below 150
fading = growth.value * count * finest < -60
trial = seeded(base, 0.02 if fading else 1e-100).replace(horizon=count * finest, paths=run.size(1024, 8192))
slopes = []
for m in REFINE.tolist():
    paths = ty.simulate(trial.replace(step=m * finest), records=3, samples=trial.paths, refine=m)
    logarithm = np.log(sum(paths.samples[x.name][:, [1, 3]] for x in y))  # the first third is burn-in
    slopes.append(np.diff(logarithm)[:, 0] / (paths.times[3] - paths.times[1]))
slopes = np.array([2 * slopes[0] - slopes[1], *slopes])  # the first row is extrapolated to step 0
steps = finest * np.append(0, REFINE)
slope, spread = slopes.mean(axis=1), 1.96 * slopes.std(axis=1, ddof=1) / np.sqrt(trial.paths)

# %% tags=["experiment"]
figure, panel = style.subplots(width=4.8, height=2.9)
draw_growth_rate(panel, growth)
name_level(panel, growth.interval[1], r"$\lambda$, from the linear equation", style.GREEN)
draw_estimates(panel, steps[1:], slope[1:], spread[1:], color=style.INK, label="full model")
draw_estimates(panel, 0, slope[0], spread[0], color=style.INK, mfc="white", ms=4.5, label="extrapolated")
panel.set(xlabel="step $h$ (days)", ylabel="slope of ln(infected) (per day)")
panel.margins(y=0.15)
panel.legend()

residual = abs(slope[1] - slope[0])  # as for lambda, the whole correction counts as uncertainty
agree = abs(slope[0] - growth.value) <= np.hypot(spread[0] + residual, margin(growth)) + 1e-12
run.figure(
    figure,
    "growth_rate_check",
    caption=rf"""The slope of the full model's paths {"agrees" if agree else "does not agree"} with
        $\lambda$ within their combined uncertainty. Extrapolated from the two shortest steps it is
        {run.quote("slope", slope[0], ".5f", error=spread[0])} per day, against $\lambda$ =
        {growth.value:.5f} ± {margin(growth):.5f}; the longest step shifts it by
        {run.quote("step_bias", slope[-1] - slope[0], "+.5f")}. The scenario is the one above, with
        {trial.paths} paths over {trial.horizon:.0f} days that start with
        {"2%" if fading else "a share $10^{-100}$"} of the plants infectious. Bars and band are 95% intervals;
        the bars move together, because the steps share their noise.""",
    data={
        "step": steps,
        "slope": slope,
        "margin": spread,
        "lambda": growth.value,
        "lambda_margin": margin(growth),
    },
    numbers={f"slope at step {h:.3g}": f"{value:.5f}" for h, value in zip(steps, slope, strict=True)},
    scenarios=trial.replace(step=finest),
)

# %% [markdown]
# ## The threshold map
#
# Now vary two things: multiply both transmission rates by one factor, and all three noise intensities by
# another. $R_0$ and $\mathscr R_0^s$ see only the first, so each of their thresholds is a vertical line.
# Theorem 3 promises extinction where both of these are negative:
#
# $$
# \frac{\beta_p^2}{2\sigma_L^2} + \frac{r_2^2}{2\sigma_I^2} + 2\beta_p - r_1,
# \qquad
# \frac{\beta_v^2}{2\sigma_v^2} + \beta_v - \gamma + \theta\mu .
# $$
#
# They require $2\beta_p < r_1$ and $\beta_v < \gamma$. If $r_1 = r_2$, that already forces $R_0 < 1$, and the
# theorem has no work to do. It is tested when latent plants are replanted much faster than infectious ones,
# so our own plane passes through such a set, chosen for the purpose. A scenario of yours takes its place.

# %% tags=["experiment"]
RATES = {"beta_p": 0.04, "beta_v": 0.04, "b": 0.2, "r_1": 0.1, "r_2": 0.002}
OURS = RATES | {"sigma_L": 0.3, "sigma_I": 0.05, "sigma_v": 0.3}
centre = run.scenario("threshold", **OURS).replace(theta=0, noise="scaled", scheme="positive")
if not 0 < ty.reproduction_number(centre) < np.inf:
    run.say("No transmission factor brings your $R_0$ to 1, so the map takes our rates and your noise.")
    centre = centre.replace(**RATES)
if all(centre.values[key] == value for key, value in OURS.items()):
    centre = centre.replace(name="slow-replanting")
loudest = max(centre.values[key] for key in NOISES)
shape = {key: centre.values[key] / loudest if loudest else 1.0 for key in NOISES}
ratio = centre.values["beta_v"] / centre.values["beta_p"]


def point(beta, sigma):
    return {"beta_p": beta, "beta_v": ratio * beta} | {key: sigma * part for key, part in shape.items()}


# R0 is proportional to the transmission factor, and R0^s to its square.
thresholds = centre.model.thresholds
at_r0 = centre.values["beta_p"] / ty.reproduction_number(centre)
at_r0s, at_h1 = (
    centre.values["beta_p"] / centre.evaluate(thresholds[key]) ** 0.5 for key in ("R0s", "R0s_H1")
)
betas = np.geomspace(at_r0s / 1.5, 6 * at_r0, run.size(17, 33))
sigmas = np.linspace(0, 2.5 * loudest or 3 * centre.values["gamma"] ** 0.5, run.size(11, 21))

# %% tags=["experiment"]
GRID_EFFORT = {"growth_paths": run.size(128, 256), "growth_steps": run.size(16_000, 20_000)}
grid = [point(beta, sigma) for sigma in sigmas for beta in betas]
swept = ty.sweep(centre, grid, measure=["growth_rate"], **GRID_EFFORT)
rate, stderr, bias = (
    np.reshape([row[f"growth_rate{part}"] for row in swept], (len(sigmas), len(betas)))
    for part in ("", "_stderr", "_step_bias")
)
margins = 1.96 * stderr + np.abs(bias)


def conditions(beta, sigma):
    """The larger of Theorem 3's two quantities, capped since they are infinite without noise."""
    both = [
        centre.evaluate(thresholds[f"thm3_{part}"], **point(beta, sigma)) for part in ("plants", "vectors")
    ]
    return np.fmin(np.maximum(*both), 1e3)


fine_betas, fine_sigmas = np.geomspace(*betas[[0, -1]], 241), np.linspace(*sigmas[[0, -1]], 201)
smooth = [
    RectBivariateSpline(sigmas, np.log(betas), values, kx=order, ky=order)(fine_sigmas, np.log(fine_betas))
    for values, order in ((rate, 3), (margins, 1))
]
plane = Plane(fine_betas, fine_sigmas, *smooth, conditions(*np.meshgrid(fine_betas, fine_sigmas)))

# %% [markdown]
# The map rests on the linear equation, so we let the full model vote. At a regular lattice of points, infect
# one plant in a million, wait, and count the paths that end with more infection than they began with. The
# infection *grew* if the 99% interval for that share lies above one half, and *shrank* if it lies below.
# The vote knows nothing of $\lambda$.

# %% tags=["experiment"]
VOTERS, WAIT = run.size(128, 1024), 40_000  # paths, and steps
every = run.size(2, 4)
votes = []
for i in range(every // 2, len(sigmas), every):
    for j in range(every // 2, len(betas), every):
        case = seeded(centre.replace(**point(betas[j], sigmas[i])), 1e-6)
        h = natural_step(case)
        final = ty.simulate(case.replace(step=h, horizon=WAIT * h, paths=VOTERS), records=1, samples=0).final
        grew = int(np.sum(sum(final[x.name] for x in y) > case.values["I_p"]))
        low, high = binomtest(grew, VOTERS).proportion_ci(0.99, "wilson")
        predicted = np.sign(rate[i, j]) * (abs(rate[i, j]) > margins[i, j])
        votes.append(
            (betas[j], sigmas[i], int(low > 0.5) - int(high < 0.5), predicted, grew / VOTERS, WAIT * h)
        )
dots = dict(zip(("x", "y", "outcome", "predicted", "grew", "horizon"), np.transpose(votes), strict=True))
agreement = dots["outcome"] * dots["predicted"]


# %% tags=["experiment"]
def multiples(parts):
    """Such as 'sigma_L = sigma_v = 6 sigma_I', in LaTeX, with the symbols held at zero left out."""
    names = {key: sp.latex(sp.Symbol(key)) for key, part in parts.items() if part}
    order = sorted(names, key=lambda key: parts[key] != 1)
    return " = ".join(("" if parts[key] == 1 else rf"{1 / parts[key]:.3g}\,") + names[key] for key in order)


at_centre, met = ty.growth_rate(centre, **EFFORT), bool(centre.evaluate(thresholds["thm3_met"]))
figure, panel = threshold_map(
    plane,
    theorem="Theorem 3",
    claimed=(at_r0s, "manuscript's $R_0^s = 1$"),
    noise_free=(at_r0, "$R_0 = 1$, the threshold without noise"),
    dots=dots,
    star=(
        centre.values["beta_p"],
        loudest,
        "counterexample to Theorem 3" if met and at_centre.sign > 0 else "the scenario",
    ),
    unit="day",
)
panel.set_title("When does a small infection invade?", loc="center", size=13, weight="bold", pad=27)
panel.set_xlabel(f"transmission ${multiples({'beta_p': 1, 'beta_v': ratio})}$ (per day)")
panel.set_ylabel(rf"noise ${multiples(shape)}$ (per $\sqrt{{\mathrm{{day}}}}$)")

promised = conditions(*np.meshgrid(betas, sigmas)) < 0
invaded, quenched = promised & (rate > margins), (betas > at_r0) & (rate < -margins)
noise_finding = (
    f"Noise moves the threshold: at {run.quote('quenched', int(quenched.sum()))} of the {rate.size} "
    "grid points $R_0 > 1$, and yet a small infection fades."
    if quenched.any()
    else "At no grid point with $R_0 > 1$ is the noise seen to stop a small infection."
)
theorem_finding = (
    f"Theorem 3's conditions hold at {run.quote('promised', int(promised.sum()))} grid points "
    f"(above the purple line), and at {run.quote('invaded', int(invaded.sum()))} of those a small "
    f"infection invades{' (hatched)' if invaded.any() else ''}."
    if promised.any()
    else "Theorem 3's conditions hold at no grid point."
)
fixed = stated(centre, ("b", "r_1", "r_2", "gamma"))
run.figure(
    figure,
    "threshold_map",
    caption=rf"""Where a small infection invades. {noise_finding} {theorem_finding} Of {len(votes)} ensembles
        of the full model (dots, {VOTERS} paths each), {run.quote("agree", int(np.sum(agreement > 0)))} agree
        with the sign of $\lambda$ and {run.quote("disagree", int(np.sum(agreement < 0)))} disagree; at
        {run.quote("undecided", int(np.sum(agreement == 0)))} the vote or the sign is undecided. Here
        $\theta = 0$, {fixed} per day, and $\mathscr R_0^s$ has $r = r_2$. Colour is $\lambda$, in uneven
        steps, interpolated from a {len(betas)} × {len(sigmas)} grid with {GRID_EFFORT["growth_paths"]} paths
        a point. In the grey band its pointwise 95% interval includes zero; the points share one seed, so
        their errors are correlated.""",
    data=[
        {"kind": "grid", "beta_p": betas, "sigma": sigmas[:, None], "lambda": rate, "margin": margins}
        | {"theorem_3": promised, "R0": betas / at_r0, "R0s": (betas / at_r0s) ** 2},
        {"kind": "ensemble", "beta_p": dots["x"], "sigma": dots["y"]}
        | {key: dots[key] for key in ("outcome", "grew", "horizon")},
    ],
    numbers={
        r"$\beta_p$ at $R_0 = 1$": run.quote("beta_r0", at_r0),
        r"$\beta_p$ at $\mathscr R_0^s = 1$, with $r = r_2$": run.quote("beta_r0s", at_r0s),
        r"$\beta_p$ at $\mathscr R_0^s = 1$, with $r = r_1 + r_2$ as in H-1": run.quote("beta_r0s_h1", at_h1),
        rf"$\lambda$ of the scenario, at {stated(centre, ['beta_p'])} and noise {loudest:g}": (
            run.quote("centre", at_centre.value, ".5f", error=margin(at_centre))
        ),
        "it meets Theorem 3's conditions": met,
    },
    scenarios=centre,
    parameters={"beta_p": betas, "sigma": sigmas, "noise_ratios": shape, "voters": VOTERS, **GRID_EFFORT},
)

# %% [markdown]
# ## What the sign of $\lambda$ does not say
#
# $\lambda$ describes an infection while it is small. A positive value says that the disease-free state repels
# it, and nothing of how large the outbreak becomes. A negative value says that a small enough infection very
# probably fades, and does not prove that a large one must.
# [Notebook 7c](07c_extinction_and_persistence.ipynb) follows outbreaks of ordinary size to see what they do.
# [Notebook 5](05_extinction.ipynb) proves that outbreaks of any size fade in one region and persist in
# another, with a gap between the two. It also examines the proof of Theorem 3.
