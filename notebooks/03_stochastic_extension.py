# %% [markdown]
# # 3. The stochastic extension
#
# Weather and labour make replanting and vector mortality fluctuate from day to day. Section 3 of the
# manuscript models this by adding white noise to three rates of the ODE (1), which turns it into the Itô
# equation (6).
#
# We derive (6) from that rule. The later proofs do not all use the same equation, so we then set its readings
# side by side and see what each conserves. Last comes a normalised form that only the draft of 4 August 2020
# has. Ids that begin with `tomato` are Salcedo-Varela and Díaz-Infante's statements, from the draft of
# 22 November unless marked `tomato-aug`; those that begin with `companion` are ours.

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

run = start("03_stochastic_extension", globals())

# %%
from dataclasses import replace

import sympy as sp

import tyclv_support as ty
from tyclv_support.claims import Domain, all_of, check, claim, nonnegative, positive
from tyclv_support.models import tomato
from tyclv_support.models.tomato import (
    N_p,
    N_v,
    b,
    beta_p,
    beta_v,
    gamma,
    mu,
    r_1,
    r_2,
    sigma_I,
    sigma_L,
    sigma_v,
    theta,
)

printed, scaled = tomato.model("printed"), tomato.model("scaled")
S_p, L_p, I_p, S_v, I_v = printed.states
populations = Domain(
    positive(N_p, N_v, gamma, S_v + I_v), nonnegative(*printed.states), name="any rates, no negative class"
)

# %% [markdown]
# ## The perturbation rule
#
# Over a short time $dt$, each of three rates receives a Brownian kick:
#
# $$
# r_1\,dt \rightsquigarrow r_1\,dt + \sigma_L\,dB_p, \qquad
# r_2\,dt \rightsquigarrow r_2\,dt + \sigma_I\,dB_p, \qquad
# \gamma\,dt \rightsquigarrow \gamma\,dt + \sigma_v\,dB_v.
# \tag{5}
# $$
#
# We take $B_p$ and $B_v$ to be independent. The two replanting rates share $B_p$, so they rise and fall
# together. The draft notes that each perturbed rate keeps its mean and has variance $\sigma^2 dt$. To check
# this, write $dB = \sqrt{dt}\,Z$ with $Z$ standard normal, whose moments come from $\mathbb{E}\,e^{sZ} =
# e^{s^2/2}$.

# %%
dt = sp.Symbol("dt", positive=True)
dB_p, dB_v, Z, s = sp.symbols("dB_p dB_v Z s", real=True)
rule = {r_1: r_1 * dt + sigma_L * dB_p, r_2: r_2 * dt + sigma_I * dB_p, gamma: gamma * dt + sigma_v * dB_v}


def mean(polynomial):
    terms = sp.Poly(polynomial.subs({dB_p: sp.sqrt(dt) * Z, dB_v: sp.sqrt(dt) * Z}), Z).terms()
    return sum(c * sp.exp(s**2 / 2).diff(s, j).subs(s, 0) for (j,), c in terms)


means = [mean(kick) for kick in rule.values()]
variances = [mean(kick**2) - mean(kick) ** 2 for kick in rule.values()]
claim(
    "tomato.eq5.moments",
    r"""The right sides of (5) have means $r_1 dt$, $r_2 dt$, $\gamma\,dt$ and variances $\sigma_L^2 dt$,
    $\sigma_I^2 dt$, $\sigma_v^2 dt$.""",
    all_of({
        "Means": check(means, "=", [r_1 * dt, r_2 * dt, gamma * dt]),
        "Variances": check(variances, "=", [sigma_L**2 * dt, sigma_I**2 * dt, sigma_v**2 * dt]),
    }),
)  # fmt: skip

# %% [markdown]
# The standard deviation $\sigma\sqrt{dt}$ is far larger than the mean $r\,dt$ when $dt$ is small, so over
# short times a perturbed rate is negative almost half the time. Negative replanting turns healthy plants into
# infected ones, and that will matter below.
#
# The rule makes sense only if a rate enters the equations linearly, for one cannot square white noise or
# divide by it. All three do. (Where $N_v$ stands for $\mu/\gamma$ it is a fixed scale, and is not perturbed.)

# %%
noisy_rates = list(rule)
f = printed.drift
sensitivity = f.jacobian(noisy_rates)
rest = f.subs(dict.fromkeys(noisy_rates, 0))

claim(
    "tomato.eq5",
    r"Rule (5) can be applied to (1): the right side is affine in $r_1$, $r_2$ and $\gamma$.",
    check(f, "=", rest + sensitivity * sp.Matrix(noisy_rates), on=populations),
)

# %% [markdown]
# ## From the rule to the SDE
#
# Multiply (1) by $dt$, substitute (5), and collect $dt$, $dB_p$ and $dB_v$. The draft's result is
#
# $$
# \begin{aligned}
# dS_p &= \Big({-\beta_p S_p \frac{I_v}{N_v}} + r_1 L_p + r_2 I_p\Big)\,dt
#   + (\sigma_L L_p + \sigma_I I_p)\,dB_p, \\
# dL_p &= \Big(\beta_p S_p \frac{I_v}{N_v} - b L_p - r_1 L_p\Big)\,dt - \sigma_L L_p\,dB_p, \\
# dI_p &= (b L_p - r_2 I_p)\,dt - \sigma_I I_p\,dB_p, \\
# dS_v &= \Big({-\beta_v S_v \frac{I_p}{N_p}} - \gamma S_v + (1 - \theta)\mu\Big)\,dt - \sigma_v S_v\,dB_v, \\
# dI_v &= \Big(\beta_v S_v \frac{I_p}{N_p} - \gamma I_v + \theta\mu\Big)\,dt - \sigma_v I_v\,dB_v.
# \end{aligned}
# \tag{6}
# $$

# %%
dX = rest * dt + sensitivity * sp.Matrix(list(rule.values()))

printed_6 = sp.Matrix([
    (-beta_p * S_p * I_v / N_v + r_1 * L_p + r_2 * I_p) * dt + (sigma_L * L_p + sigma_I * I_p) * dB_p,
    (beta_p * S_p * I_v / N_v - b * L_p - r_1 * L_p) * dt - sigma_L * L_p * dB_p,
    (b * L_p - r_2 * I_p) * dt - sigma_I * I_p * dB_p,
    (-beta_v * S_v * I_p / N_p - gamma * S_v + (1 - theta) * mu) * dt - sigma_v * S_v * dB_v,
    (beta_v * S_v * I_p / N_p - gamma * I_v + theta * mu) * dt - sigma_v * I_v * dB_v,
])  # fmt: skip

claim(
    "tomato.eq6",
    "Rule (5) turns (1) into the SDE (6).",
    all_of({
        "Derived against printed": check(dX, "=", printed_6, on=populations),
        "The companion's `printed` model is this equation": check(
            printed.drift * dt + printed.diffusion * sp.Matrix([dB_p, dB_v]), "=", printed_6, on=populations
        ),
    }),
)  # fmt: skip

# %% [markdown]
# ## Two readings of the plant noise
#
# So (6) is derived correctly. Yet the proof of Theorem 2 gives $L_p$ the variance per unit time
# $\sigma_p^2 L_p^2 S_p^2/N_p^2$, which has a factor that (6) lacks. The authors were evidently moving to a
# second equation, with the plant noise multiplied by $S_p/N_p$; their later LaTeX source prints it (GitHub,
# AdrianSalcedo/Stochastic-Tomato-Vector-Plant-Disease, commit 22578ed). We call the two `printed` and
# `scaled`. The drift and the vector noise are the same in both.

# %%
run.table([
    {"$dB_p$ term of": f"$d{x}$", "`printed`": printed.diffusion[j, 0], "`scaled`": scaled.diffusion[j, 0]}
    for j, x in enumerate(printed.states[:3])
])  # fmt: skip

# %% [markdown]
# There is a good reason for the change. With the `printed` noise, negative replanting goes on removing
# healthy plants when none is left: the noise of $S_p$ does not vanish at $S_p = 0$. The `scaled` noise does.
# [Notebook 4](04_positivity.ipynb) draws the consequences.

# %%
damped = {sigma: sigma * S_p / N_p for sigma in (sigma_L, sigma_I)}
infected_crop = populations.given(
    positive(sigma_L, sigma_I, I_p), name="positive noise, some plants infectious"
)
faces = {model: ty.boundary_test(model) for model in (printed, scaled)}

claim(
    "companion.scaled_noise",
    r"""The `scaled` equation is rule (5) with $\sigma_L$ and $\sigma_I$ multiplied by $S_p/N_p$. In it the
    noise of every class vanishes with that class. In the `printed` equation the noise of $S_p$ does not.""",
    all_of({
        "The rule": check(dX.subs(damped).jacobian([dB_p, dB_v]), "=", scaled.diffusion, on=populations),
        "`scaled`, each class at zero": check([face.noise for face in faces[scaled].values()], "=", 0),
        "`printed`, at $S_p = 0$": check(faces[printed][S_p].noise[0], ">", 0, on=infected_crop),
    }),
)  # fmt: skip

# %% [markdown]
# Which equation does each proof use? Its noise term gives it away. For each theorem we take one such term as
# printed, with $\sigma_L = \sigma_I = \sigma_p$ where the proof has one intensity, and compute the same term
# under both readings. The Itô term of a function $V$ is what the noise adds to its drift,
# $\frac12 \operatorname{trace}(g^\top V_{xx}\, g)$.

# %%
sigma_p, L_star = sp.symbols(r"sigma_p L_p^\ast", real=True)
crop = Domain(positive(S_p, L_p, I_p, N_p, sigma_p, sigma_L, L_star), sp.Eq(S_p + L_p + I_p, N_p))


def ito_term(model, V):
    LV = ty.generator(model, V)
    return (LV - LV.subs({sigma_L: 0, sigma_I: 0})).subs({sigma_L: sigma_p, sigma_I: sigma_p})


fingerprints = [  # theorem, the term, how to compute it, and what the proof prints
    (2, "Itô term of $1/L_p$", lambda m: ito_term(m, 1 / L_p),
     sigma_p**2 * L_p**2 * S_p**2 / N_p**2 / L_p**3),
    (3, r"$L_p$'s part of the noise of $\ln(L_p + I_p)$", lambda m: m.diffusion[1, 0] / (L_p + I_p),
     -sigma_L * L_p / (L_p + I_p)),
    (4, r"Itô term of $-N_p \ln S_p$", lambda m: ito_term(m, -N_p * sp.log(S_p)),
     sigma_p**2 * N_p * ((N_p - S_p) / S_p) ** 2 / 2),
    (5, r"Itô term of $-N_p \ln S_p$", lambda m: ito_term(m, -N_p * sp.log(S_p)),
     (sigma_p * (L_p + I_p)) ** 2 / N_p / 2),
    (6, r"Itô term of $-L_p^\ast \ln L_p$", lambda m: ito_term(m, -L_star * sp.log(L_p)),
     sigma_p**2 * S_p**2 * L_star / N_p**2 / 2),
]  # fmt: skip
run.table([
    {"proof of": f"Theorem {number}", "term": term, "as the proof has it": typed}
    | {
        f"`{m.readings['noise']}`?": check(compute(m), "=", typed, on=crop).verdict == "holds"
        for m in (printed, scaled)
    }
    for number, term, compute, typed in fingerprints
])  # fmt: skip

# %% [markdown]
# The draft is caught between the two. Later notebooks therefore give a verdict for each reading wherever they
# differ. Simulations use `scaled` unless a scenario says `noise: printed`.
#
# ## Two readings of $N_v$
#
# The force of infection on plants is $\beta_p I_v/N_v$. Theorem 1 defines $N_v$ as the `current` total
# $S_v + I_v$, while the proofs of Sections 5 and 6 treat it as the constant $\mu/\gamma$, its `equilibrium`.
# In the ODE the difference fades, because the total converges. Whether it does with noise depends on what the
# noise conserves, so add up the equations of each population.

# %%
n = S_v + I_v
four = [tomato.model(noise, total) for noise in ("printed", "scaled") for total in ("current", "equilibrium")]


def ito(model, V):
    """Itô's formula: the coefficients in dV of dt, and then of each Brownian increment."""
    return [ty.generator(model, V), *(sp.Matrix([V]).jacobian(model.states) * model.diffusion)]


claim(
    "companion.totals",
    r"""In all four readings $S_p + L_p + I_p$ is constant, while $n = S_v + I_v$ obeys
    $dn = (\mu - \gamma n)\,dt - \sigma_v n\,dB_v$.""",
    all_of({
        "Plants": check([ito(m, S_p + L_p + I_p) for m in four], "=", 0, on=populations),
        "Vectors": check(
            [ito(m, n) for m in four], "=", 4 * [[mu - gamma * n, 0, -sigma_v * n]], on=populations
        ),
    }),
)  # fmt: skip

# %% [markdown]
# Half of Theorem 1 survives. Replanting swaps one plant for another, so noise in it cancels from the total.
# Nothing replaces a dead vector, so the vector total keeps fluctuating around $\mu/\gamma$ (its law is
# `companion.vector_law`, in [notebook 4](04_positivity.ipynb)), and the two readings never merge. Under
# `current`, $I_v/N_v$ is a true fraction. Under `equilibrium`, the simulations' default, it follows the
# number of infected vectors and can pass 1.
#
# ## The August draft: one Brownian motion, and shares
#
# The draft of 4 August has the same rule, as its (4), and the same SDE, as its (5), except that a single $B$
# drives both populations. A margin note asks whether it should, and by November there are two. The choice
# leaves the size of each population's noise alone, and only ties the two together: with one $B$, a day of
# heavy replanting is always a day of heavy vector mortality.

# %%
dB = sp.Symbol("dB", real=True)
one_motion = {dB_p: dB, dB_v: dB}
literal = tomato.model("printed", "current")
august = replace(literal, diffusion=literal.diffusion * sp.ones(2, 1))

claim(
    "tomato-aug.eq4",
    r"With one Brownian motion, the perturbed rates have the same means and variances.",
    check(
        [
            [mean(kick), mean(kick**2) - mean(kick) ** 2]
            for kick in (k.subs(dB_v, dB_p) for k in rule.values())
        ],
        "=",
        [[r_1 * dt, sigma_L**2 * dt], [r_2 * dt, sigma_I**2 * dt], [gamma * dt, sigma_v**2 * dt]],
    ),
)
claim(
    "tomato-aug.eq5",
    "The August rule (4) turns (1) into the August SDE (5), which is (6) above with $B_p = B_v = B$.",
    check(dX.subs(one_motion), "=", printed_6.subs(one_motion), on=populations),
)

g_p, g_v = literal.diffusion[:3, 0], literal.diffusion[3:, 1]
between = g_p * g_v.T
claim(
    "companion.one_motion",
    r"""To the noise, one Brownian motion in place of two adds only covariations between a plant class and a
    vector class, such as $d\langle I_p, I_v\rangle = \sigma_I\sigma_v I_p I_v\,dt$.""",
    all_of({
        "The change in $g g^\\top$": check(
            august.diffusion * august.diffusion.T - literal.diffusion * literal.diffusion.T,
            "=",
            sp.Matrix(sp.BlockMatrix([[sp.zeros(3), between], [between.T, sp.zeros(2)]])),
        ),
        "The example": check(between[2, 1], "=", sigma_I * sigma_v * I_p * I_v),
    }),
)  # fmt: skip

# %% [markdown]
# ### The change of variables
#
# The August draft divides each class by its population's total, with $N_v = S_v + I_v$ as in Theorem 1:
#
# $$
# x = \frac{S_p}{N_p}, \quad y = \frac{L_p}{N_p}, \quad z = \frac{I_p}{N_p}, \quad
# v = \frac{S_v}{N_v}, \quad w = \frac{I_v}{N_v}.
# \tag{Aug. 2}
# $$
#
# Our machine-read copy has $I_p$ in the numerator of $v$. The equations that follow need $S_v$, and no other
# draft has this line, so we cannot tell whose slip it is and do not count it against the authors.

# %%
x, y, z, v, w = sp.symbols("x y z v w", real=True)
shares = {x: S_p / N_p, y: L_p / N_p, z: I_p / N_p, v: S_v / n, w: I_v / n}
back = {S_p: N_p * x, L_p: N_p * y, I_p: N_p * z, S_v: N_v * (1 - w), I_v: N_v * w}
totals = Domain(positive(N_p, N_v), name="$N_p, N_v > 0$, with $v = 1 - w$")

claim(
    "tomato-aug.eq2",
    r"Read with $v = S_v/N_v$, the variables (2) are shares: $x + y + z = 1$ and $v + w = 1$.",
    check(
        [(x + y + z).subs(shares), (v + w).subs(shares)],
        "=",
        1,
        on=populations.given(sp.Eq(S_p + L_p + I_p, N_p)),
    ),
)

# %% [markdown]
# For the ODE the chain rule is enough. The vector shares have a moving denominator, and its motion cancels
# $\gamma$: deaths take susceptible and infected vectors alike, so only arrivals and infection change the mix.

# %%
printed_aug_3 = sp.Matrix([
    -beta_p * x * w + r_1 * y + r_2 * z,
    beta_p * x * w - (b + r_1) * y,
    b * y - r_2 * z,
    -beta_v * v * z + (1 - theta - v) * mu / N_v,
    beta_v * v * z + (theta - w) * mu / N_v,
])  # fmt: skip
run.equations({rf"\dot {share}": rate for share, rate in zip(shares, printed_aug_3, strict=True)})

chain_rule = sp.Matrix(list(shares.values())).jacobian(august.states) * august.drift
claim(
    "tomato-aug.eq3",
    "In the shares, the ODE (1) becomes the August system (3).",
    check(chain_rule.subs(back), "=", printed_aug_3.subs(v, 1 - w), on=totals),
)

# %% [markdown]
# The August system (6) keeps these drifts, adds $(\sigma_L y + \sigma_I z)\,dB$, $-\sigma_L y\,dB$ and
# $-\sigma_I z\,dB$ to the plant shares, and adds nothing to $v$ and $w$. That looks like an oversight,
# since a quotient of two noisy processes usually has both noise and an Itô correction. Here it is right. The
# noise multiplies $S_v$ and $I_v$ by the same factor, which their ratio cannot see.

# %%
by_ito = sp.Matrix([ito(august, share) for share in shares.values()]).subs(back)
printed_aug_6 = printed_aug_3.row_join(
    sp.Matrix([sigma_L * y + sigma_I * z, -sigma_L * y, -sigma_I * z, 0, 0])
)

claim(
    "tomato-aug.eq6",
    "In the shares, the August SDE (5) becomes the August system (6), with no noise in $v$ and $w$.",
    check(by_ito, "=", printed_aug_6.subs(v, 1 - w), on=totals),
)

# %% [markdown]
# Two cautions go with it. The five equations are not closed: $\mu/N_v$ is random, so $\sigma_v$ still acts,
# through a sixth equation, that of the total. And the cancellation needs the `current` total. Divide by the
# constant $\mu/\gamma$ instead, and the noise stays.

# %%
claim(
    "companion.vector_share",
    r"""With the two Brownian motions of November too, $w = I_v/(S_v + I_v)$ has no noise term, whereas
    $u = I_v/(\mu/\gamma)$ has the noise $-\sigma_v u\,dB_v$.""",
    all_of({
        "$w$": check([ito(m, I_v / n)[1:] for m in four], "=", 0, on=populations),
        "$u$": check(ito(scaled, I_v / N_v)[1:], "=", [0, -sigma_v * I_v / N_v], on=populations),
    }),
)  # fmt: skip

# %% [markdown]
# ## The readings on one Brownian path
#
# To see what the two choices do, we take the first path of the scenario's seed, and drive three
# readings with the same Brownian motions. One path illustrates and proves nothing;
# [notebook 7e](07e_schemes.ipynb) counts how often $S_p$ turns negative.

# %% tags=["experiment"]
import numpy as np

from tyclv_support.plots.readings import paths_by_reading

base = run.scenario("field").replace(paths=1, scheme="euler-maruyama", reflect=False)


def first_path(noise, vector_total):
    ensemble = ty.simulate(base.replace(noise=noise, vector_total=vector_total), records=600, samples=1)
    return {"time": ensemble.times} | {name: paths[0] for name, paths in ensemble.samples.items()}


default = first_path("scaled", "equilibrium")
as_printed, by_current = first_path("printed", "equilibrium"), first_path("scaled", "current")

plants = {"printed": as_printed["S_p"], "scaled": default["S_p"]}
plants = {name: path / base.constants["N_p"] for name, path in plants.items()}
vectors = {
    "equilibrium": base.evaluate(I_v / N_v, I_v=default["I_v"]),
    "current": base.evaluate(I_v / n, S_v=by_current["S_v"], I_v=by_current["I_v"]),  # nan with no vectors
}
lowest = {name: np.nanmin(path) for name, path in plants.items()}
negative = " and ".join(f"`{name}`" for name in plants if lowest[name] < 0)
finding = f"goes below zero under {negative}" if negative else "is negative under neither"
if lowest["scaled"] < 0 or not all(np.isfinite(path[-1]) for path in plants.values()):
    finding += ", but the step is too long to trust: a `scaled` path turned negative, or a path diverged"

run.figure(
    paths_by_reading(
        default["time"],
        base.model,
        {
            ("The plant noise", "susceptible share $S_p/N_p$"): plants,
            ("The vector total", "infected share $I_v/N_v$"): vectors,
        },
    ),
    "readings",
    caption=f"""One path of the scenario {run.text(base.name)}, by Euler-Maruyama at step {base.step:g}.
        (a) Susceptible plants under the two plant noises, with the `equilibrium` total. At the times drawn,
        $S_p$ {finding}. (b) The factor $I_v/N_v$ in the force of infection under the two totals, with the
        `scaled` noise. Any vector noise enters it directly under `equilibrium` only.""",
    data=[
        {"reading": name, "time": default["time"], "share": path} for name, path in (plants | vectors).items()
    ],
    numbers=[
        {
            "share": share,
            "reading": f"`{name}`",
            "lowest": np.nanmin(path),
            "highest": np.nanmax(path),
            "final": path[-1],
        }
        for share, paths in (("$S_p/N_p$", plants), ("$I_v/N_v$", vectors))
        for name, path in paths.items()
    ],
    scenarios=base,
)

# %% [markdown]
# ## What stands, and what to watch
#
# **Stands.** Everything in Section 3: the rule (5), its means and variances, and the SDE (6). So do both
# normalised systems of August, with $v = S_v/N_v$ and the `current` total.
#
# **To watch.** The proofs of Theorems 2, 5 and 6 use a plant noise that (6) does not print, and $N_v$ is
# sometimes a process and sometimes a constant. The noise conserves the plants but not the vectors.
# [Notebook 4](04_positivity.ipynb) shows what this does to the invariant set of Theorem 2.
